#include "radio/ptt/guard/switch.h"

#include "radio/live/clock.h"
#include "radio/ptt/guard/guard.h"
#include "radio/ptt/wires/wire.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static const double bounce_s = 0.02;
static const double reopen_interval_s = 1;

bool hfv_guard_switch_open(hfv_guard_switch *input, hfv_error *error) {
    input->descriptor = hfv_wire_driver_for(input->method->kind)->open(input->method, false, error);
    input->armed = input->warned = false;
    input->sensed = true;
    input->changed_s = hfv_steady_seconds();
    input->reopen_s = input->changed_s + reopen_interval_s;
    return input->descriptor >= 0;
}

static void lose(hfv_guard_switch *input) {
    hfv_switch_report report = {0};
    hfv_fail(&report.trouble, "the PTT input %s was lost: %s", input->method->options.spelling,
             strerror(errno));
    hfv_guard_send(input->socket, &report, sizeof report);
    close(input->descriptor);
    input->descriptor = -1;
    input->held = false;
}

/* A switch that is closed from the start is stuck or miswired, and nobody has asked to transmit. */
static void await_release(hfv_guard_switch *input) {
    input->armed = !input->sensed;
    if (input->armed || input->warned) return;
    hfv_switch_report report = {0};
    hfv_fail(&report.trouble,
             "the PTT input %s is held, and is ignored until it is let go; if nobody holds it, "
             "see --ptt-input-invert",
             input->method->options.spelling);
    input->warned = hfv_guard_send(input->socket, &report, sizeof report);
}

void hfv_guard_switch_watch(hfv_guard_switch *input, bool keyed) {
    const hfv_ptt_method *method = input->method;
    const double now_s = hfv_steady_seconds();
    if (input->descriptor < 0) {
        if (!keyed && now_s >= input->reopen_s) hfv_guard_switch_open(input, &(hfv_error){0});
        return;
    }
    bool closed = false;
    if (!hfv_wire_driver_for(method->kind)->sense(input->descriptor, method, &closed)) {
        lose(input);
        return;
    }
    const bool sensed = closed != method->options.invert;
    if (sensed != input->sensed) input->changed_s = now_s;
    input->sensed = sensed;
    if (!input->armed) {
        await_release(input);
    } else if (sensed != input->held && now_s - input->changed_s >= bounce_s) {
        const hfv_switch_report report = {.held = sensed};
        if (hfv_guard_send(input->socket, &report, sizeof report)) input->held = sensed;
    }
}
