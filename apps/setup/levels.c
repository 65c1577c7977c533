#include "apps/interrupt.h"
#include "apps/setup/steps.h"
#include "apps/talk/engine/level.h"
#include "dsp/maths.h"
#include "radio/card/card.h"
#include "radio/endpoint.h"
#include "radio/live/clock.h"

#include <stdio.h>
#include <unistd.h>

enum { BAR_CELLS = 30, LOWEST_DBFS = -60, GOOD_FROM_DBFS = -30, GOOD_TO_DBFS = -10 };
static const double ring_s = 1, redraw_interval_s = 0.08;
static const double unattended_s = 1; /* For which it listens when nobody can watch. */

typedef struct {
    const char *title;
    hfv_port *port;
    hfv_level level;
    bool failed;
} meter;

static size_t open_meter(meter *one, const char *title, const char *name,
                         const hfv_endpoint_options *options) {
    if (!name || hfv_endpoint_kind_of(name) != HFV_ENDPOINT_AUDIO) return 0;
    hfv_error error;
    *one = (meter){.title = title, .port = hfv_card_open(name, false, ring_s, options, &error)};
    if (one->port)
        one->port->open = true;
    else
        hfv_say("%s", error.text);
    return one->port != NULL;
}

static void take_sound(meter *one) {
    float samples[1024];
    uint64_t gap;
    for (size_t count; (count = hfv_port_read(one->port, samples, HFV_COUNT(samples), &gap)) > 0;)
        hfv_level_push(&one->level, samples, count, one->port->rate_hz);
    one->failed |= !hfv_port_check(one->port, false, hfv_steady_seconds(), &(hfv_error){0});
}

static void draw(const meter *one) {
    const double dbfs = fmax(20 * log10(one->level.peak), -99);
    const char *verdict = one->failed                 ? "the card was lost"
                          : one->level.clipping_s > 0 ? "CLIPPING"
                          : dbfs > GOOD_TO_DBFS       ? "too high"
                          : dbfs >= GOOD_FROM_DBFS    ? "good"
                          : dbfs > LOWEST_DBFS        ? "too low"
                                                      : "silent";
    char bar[BAR_CELLS + 1] = "";
    for (int cell = 0; cell < BAR_CELLS; cell++) {
        const int cell_dbfs = LOWEST_DBFS - LOWEST_DBFS * cell / BAR_CELLS;
        const bool is_good = cell_dbfs >= GOOD_FROM_DBFS && cell_dbfs < GOOD_TO_DBFS;
        bar[cell] = (char)(dbfs > cell_dbfs ? '#' : is_good ? '-' : ' ');
    }
    printf("  %-10s [%s] %3.0f dBFS  %-17s\n", one->title, bar, dbfs, verdict);
}

/* Between drawings the cursor rests below the meters, where Enter is echoed. */
static void show(meter *meters, size_t count, bool watched) {
    const double began_s = hfv_steady_seconds();
    for (bool first = true, done = false; !done; first = false) {
        for (size_t i = 0; i < count; i++) take_sound(&meters[i]);
        done = !watched && (hfv_steady_seconds() - began_s > unattended_s || hfv_interrupted());
        if (watched && !first) printf("\r\033[%zuA", count);
        for (size_t i = 0; i < count && (watched || done); i++) draw(&meters[i]);
        fflush(stdout);
        if (watched)
            done = hfv_answer_waits(redraw_interval_s);
        else
            hfv_sleep_s(redraw_interval_s);
    }
}

bool hfv_setup_levels(hfv_draft *draft) {
    hfv_talk_settings settings;
    hfv_draft_settings(draft, &settings);
    hfv_say_heading("Levels");
    meter meters[2];
    size_t count = open_meter(meters, "Radio", hfv_draft_radio(draft, false), &settings.endpoint);
    settings.endpoint.in_channel = settings.microphone_channel;
    count += open_meter(meters + count, "Microphone", settings.microphone, &settings.endpoint);
    if (count == 0) return true;
    hfv_say("Tune in a signal and speak. Set the rig's and the system's volumes so that each peaks "
            "on the dashes, between %d and %d dBFS. Press Enter to go on.",
            GOOD_FROM_DBFS, GOOD_TO_DBFS);
    show(meters, count, isatty(STDIN_FILENO) && isatty(STDOUT_FILENO));
    for (size_t i = 0; i < count; i++) hfv_port_close(meters[i].port, &(hfv_error){0});
    return hfv_ask(NULL, "", &(hfv_answer){0});
}
