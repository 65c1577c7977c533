/* A thread minds the keyer, so that PTT drops on time even while the writer waits for its input. */
#include "radio/live/port_sink.h"

#include "dsp/maths.h"
#include "dsp/resampler.h"
#include "radio/live/clock.h"
#include "radio/live/drift.h"
#include "radio/ptt/keyer.h"

#include <stdlib.h>

static const double poll_interval_s = 0.005;
static const double head_start_s = 0.2; /* Gathered before playing, to ride out uneven writes. */
static const double keyed_silence_limit_s = 2;
static const double low_water_span_s = 1;
static const double most_correction = 500e-6;

typedef struct {
    hfv_sink sink;
    hfv_endpoint_options options;
    hfv_port *port;
    bool transmits;
    hfv_resampler *resampler;
    hfv_drift *drift; /* NULL for IQ. */

    /* The writer's, and started afresh whenever the ring runs dry. */
    hfv_low_water low_water;
    double run_s, wanted_level_s;
    bool outruns_device;

    pthread_t thread;
    bool has_thread;
    pthread_mutex_t lock; /* Of the ring's writing end and everything below. */
    hfv_keyer keyer;
    double waiting_s, dry_s;
    bool finishing, done, failed;
    hfv_error failure;
} port_sink;

static void conclude(port_sink *self, bool succeeded) {
    hfv_keyer_drop(&self->keyer);
    self->failed |= !succeeded;
    self->done = true;
}

static void mind_idle(port_sink *self, double now_s) {
    const double queued_s = hfv_port_queued_s(self->port);
    self->waiting_s = queued_s > 0 ? self->waiting_s + poll_interval_s : 0;
    if (queued_s > 0 && (self->finishing || fmax(queued_s, self->waiting_s) >= head_start_s))
        hfv_keyer_key(&self->keyer, now_s);
    else if (self->finishing && hfv_ptt_state_of(self->keyer.ptt) != HFV_PTT_CHANGING)
        conclude(self, true);
}

static void mind_sending(port_sink *self) {
    const bool dry = hfv_ring_level(&self->port->ring) == 0;
    self->dry_s = dry ? self->dry_s + poll_interval_s : 0;
    if (self->finishing || (dry && !self->transmits))
        hfv_keyer_release(&self->keyer);
    else if (self->dry_s > keyed_silence_limit_s)
        conclude(self, hfv_fail(&self->failure, "PTT was dropped because the input stalled"));
}

static void mind(port_sink *self, double now_s) {
    if (hfv_endpoint_stopped(&self->options))
        conclude(self, true);
    else if (!hfv_port_check(self->port, self->transmits, now_s, &self->failure) ||
             hfv_keyer_poll(&self->keyer, now_s, &self->failure) != HFV_KEYER_FINE)
        conclude(self, false);
    else if (self->keyer.stage == HFV_KEYER_IDLE)
        mind_idle(self, now_s);
    else if (self->keyer.stage == HFV_KEYER_SENDING)
        mind_sending(self);
}

static void *run_minder(void *user) {
    port_sink *self = user;
    for (bool done = false; !done; hfv_sleep_s(poll_interval_s)) {
        pthread_mutex_lock(&self->lock);
        if (!self->done) mind(self, hfv_steady_seconds());
        done = self->done;
        pthread_mutex_unlock(&self->lock);
    }
    return NULL;
}

static void enqueue(void *user, const float *samples, size_t count) {
    port_sink *self = user;
    hfv_ring *ring = &self->port->ring;
    for (;;) {
        pthread_mutex_lock(&self->lock);
        /* Sound that follows a silence gets its own head start. */
        if (self->keyer.stage == HFV_KEYER_TRAILING) hfv_keyer_drop(&self->keyer);
        const size_t taken = self->done ? count : hfv_ring_write(ring, samples, count);
        pthread_mutex_unlock(&self->lock);
        if (taken == count) return;
        samples += taken * ring->width;
        count -= taken;
        self->outruns_device = true;
        hfv_sleep_s(poll_interval_s);
    }
}

/* A writer with a clock of its own is held at the level that it began with. One that fills the ring
 * is reading a file, and needs no help. */
static void follow_writer(port_sink *self, double written_s) {
    const double queued_s = hfv_port_queued_s(self->port);
    if (queued_s == 0) {
        self->run_s = 0;
        self->outruns_device = false;
        self->low_water = hfv_low_water_start(low_water_span_s);
    }
    self->run_s += written_s;
    hfv_low_water_note(&self->low_water, queued_s, written_s);
    const double level_s = hfv_low_water_of(&self->low_water);
    if (self->run_s < HFV_PORT_SINK_RING_S + 2 * low_water_span_s) self->wanted_level_s = level_s;
    hfv_drift_steer(self->drift, self->outruns_device ? 0 : level_s - self->wanted_level_s,
                    most_correction);
}

static void on_resampled(void *user, const float *samples, size_t count) {
    port_sink *self = user;
    if (self->drift)
        hfv_drift_push(self->drift, samples, count);
    else
        enqueue(self, samples, count);
}

static bool outcome(port_sink *self, hfv_error *error) {
    pthread_mutex_lock(&self->lock);
    const bool failed = self->failed;
    if (failed) *error = self->failure;
    pthread_mutex_unlock(&self->lock);
    return !failed;
}

static bool write_port(hfv_sink *sink, const float *samples, size_t count, hfv_error *error) {
    port_sink *self = (port_sink *)sink;
    if (self->drift) follow_writer(self, (double)count / sink->info.rate_hz);
    hfv_resampler_push(self->resampler, samples, count);
    return outcome(self, error);
}

static void stop_minder(port_sink *self, bool at_once) {
    if (!self->has_thread) return;
    pthread_mutex_lock(&self->lock);
    self->finishing = true;
    if (at_once) conclude(self, true);
    pthread_mutex_unlock(&self->lock);
    pthread_join(self->thread, NULL);
    self->has_thread = false;
}

static bool close_ptt(port_sink *self, hfv_error *error) {
    hfv_ptt *ptt = self->keyer.ptt;
    self->keyer.ptt = NULL;
    return hfv_ptt_close(ptt, error);
}

static bool finish(hfv_sink *sink, hfv_error *error) {
    port_sink *self = (port_sink *)sink;
    hfv_resampler_finish(self->resampler);
    if (self->drift && self->run_s > 0) hfv_drift_finish(self->drift);
    stop_minder(self, false);
    if (self->transmits && self->port->mishaps)
        hfv_endpoint_warn(&self->options, "%s: underruns left %u gaps in the signal",
                          self->port->name, (unsigned)self->port->mishaps);
    return close_ptt(self, error) && outcome(self, error);
}

static void close_sink(hfv_sink *sink) {
    port_sink *self = (port_sink *)sink;
    hfv_error error = {0};
    stop_minder(self, true);
    if (!close_ptt(self, &error)) hfv_endpoint_warn(&self->options, "%s", error.text);
    hfv_port_close(self->port, &error);
    hfv_resampler_destroy(self->resampler);
    hfv_drift_destroy(self->drift);
    pthread_mutex_destroy(&self->lock);
    free(self);
}

static bool start(port_sink *self, hfv_error *error) {
    static const hfv_ptt_options no_keying = {.spelling = "vox", .limit_s = INFINITY};
    const hfv_resampler_config config = {.in_rate_hz = self->sink.info.rate_hz,
                                         .out_rate_hz = self->port->rate_hz,
                                         .iq = self->port->iq,
                                         .live = true,
                                         .on_samples = on_resampled,
                                         .user = self};
    if (!self->keyer.ptt) self->keyer.ptt = hfv_ptt_open(&no_keying, error);
    if (!config.iq) self->drift = hfv_drift_create(enqueue, self);
    self->has_thread = self->keyer.ptt && (config.iq || self->drift) &&
                       hfv_resampler_create(&config, &self->resampler) == HFV_OK &&
                       pthread_create(&self->thread, NULL, run_minder, self) == 0;
    return self->has_thread || hfv_fail(error, "%s: out of memory", self->port->name);
}

hfv_sink *hfv_port_sink_open(hfv_port *port, hfv_ptt *ptt, double rate_hz,
                             const hfv_endpoint_options *options, hfv_error *error) {
    static const hfv_sink_ops ops = {.write = write_port, .finish = finish, .close = close_sink};
    port_sink *self = malloc(sizeof *self);
    if (!self) {
        hfv_ptt_close(ptt, error);
        hfv_port_close(port, error);
        hfv_fail(error, "out of memory");
        return NULL;
    }
    const hfv_sink_info info = {
        .name = port->name, .rate_hz = rate_hz, .iq = port->iq, .center_hz = NAN, .device = true};
    *self = (port_sink){.sink = {.ops = &ops, .info = info},
                        .options = *options,
                        .port = port,
                        .transmits = ptt != NULL,
                        .lock = PTHREAD_MUTEX_INITIALIZER,
                        .keyer = {.ptt = ptt, .port = port}};
    if (start(self, error)) return &self->sink;
    close_sink(&self->sink);
    return NULL;
}
