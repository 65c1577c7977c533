#include "radio/live/port.h"

#include "dsp/maths.h"

#include <string.h>
#include <time.h>

static const double keyed_patience_s = 0.8, idle_patience_s = 3;
static const double longest_step_s = 0.1; /* A longer one means that the program itself stood. */
enum { JOIN_PATIENCE_S = 2 };

bool hfv_port_init(hfv_port *port, const char *name, double rate_hz, bool iq, double ring_s,
                   hfv_error *error) {
    port->name = name;
    port->rate_hz = rate_hz;
    port->iq = iq;
    port->center_hz = NAN;
    return hfv_ring_init(&port->ring, (size_t)(rate_hz * ring_s), iq ? 2 : 1) ||
           hfv_fail(error, "%s: out of memory", name);
}

/* Once the ring is full, nothing goes in until it is empty. So an overrun is one gap at a known
 * place, and leaves no delay behind. */
void hfv_port_capture(hfv_port *port, const float *samples, size_t count) {
    if (port->open) {
        const bool overrun = port->missed > 0;
        const size_t lost = count - (overrun ? 0 : hfv_ring_write(&port->ring, samples, count));
        if (lost && !overrun) port->mishaps++;
        port->missed += lost;
    }
    port->moved += count;
}

size_t hfv_port_read(hfv_port *port, float *samples, size_t capacity, uint64_t *gap) {
    const bool at_gap = port->missed > 0 && hfv_ring_level(&port->ring) == 0;
    *gap = at_gap ? atomic_exchange(&port->missed, 0) : 0;
    return hfv_ring_read(&port->ring, samples, capacity);
}

void hfv_port_play(hfv_port *port, float *samples, size_t count) {
    const bool open = port->open;
    const size_t width = port->ring.width;
    const size_t given = hfv_ring_read(&port->ring, samples, open ? count : 0);
    memset(samples + given * width, 0, (count - given) * width * sizeof *samples);
    const bool dry = given < count;
    if (dry && !port->dry && open && port->expecting) port->mishaps++;
    port->dry = dry;
    port->moved += count;
}

double hfv_port_queued_s(const hfv_port *port) {
    return (double)hfv_ring_level(&port->ring) / port->rate_hz;
}

/* A card works through its buffer in quarters, and an output's latency counts the buffer twice. */
double hfv_port_draw_s(const hfv_port *port) {
    return port->latency_s / 8;
}

void hfv_port_fail(hfv_port *port, const hfv_error *error) {
    if (port->failed) return;
    port->failure = *error;
    port->failed = true;
}

bool hfv_port_check(hfv_port *port, bool keyed, double now_s, hfv_error *error) {
    if (port->failed) {
        *error = port->failure;
        return false;
    }
    const uint64_t moved = port->moved;
    const double step_s = hfv_clamp(now_s - port->checked_s, 0, longest_step_s);
    port->still_s = moved == port->last_moved ? port->still_s + step_s : 0;
    port->last_moved = moved;
    port->checked_s = now_s;
    const double patience_s = (keyed ? keyed_patience_s : idle_patience_s) + port->latency_s;
    if (port->may_pause || port->still_s < patience_s) return true;
    return hfv_fail(error, "%s: the device has stopped responding", port->name);
}

bool hfv_port_tune(hfv_port *port, double dial_hz, hfv_sideband sideband, hfv_error *error) {
    if (!port->tunable) return hfv_fail_usage(error, "%s cannot be tuned", port->name);
    if (port->tune_state == HFV_PORT_TUNING)
        return hfv_fail(error, "%s is still being tuned", port->name);
    port->wanted_dial_hz = dial_hz;
    port->wanted_sideband = sideband;
    port->tune_state = HFV_PORT_TUNING;
    return true;
}

hfv_port_tune_state hfv_port_tune_outcome(const hfv_port *port, hfv_error *error) {
    const hfv_port_tune_state state = port->tune_state;
    if (state == HFV_PORT_TUNE_FAILED) *error = port->tune_failure;
    return state;
}

bool hfv_port_join(pthread_t thread) {
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec += JOIN_PATIENCE_S;
    if (pthread_timedjoin_np(thread, NULL, &deadline) == 0) return true;
    pthread_detach(thread);
    return false;
}

bool hfv_port_close(hfv_port *port, hfv_error *error) {
    return !port || port->close(port, error);
}
