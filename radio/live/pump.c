#include "radio/live/pump.h"

#include "dsp/maths.h"
#include "radio/live/clock.h"

#include <stdlib.h>

static const double block_s = 0.005, nap_s = 0.002;
static const double least_lead_s = 0.1;    /* Kept in a device, against a late thread. */
static const double longest_wait_s = 0.25; /* For late samples, before silence is sent instead. */
static const double live_speed = 1.002;    /* More than any receiver's clock is fast by. */
static const double ssb_hold_s = 0.03;

typedef struct {
    hfv_port port;
    hfv_source *source; /* One of these two. */
    hfv_sink *sink;
    bool device;
    double lead_s;
    hfv_ssb *ssb;
    hfv_tuning tuning; /* Of `ssb`. */
    size_t block;      /* In the samples that `buffer` holds: the source's, or else the port's. */
    float *buffer;
    pthread_t thread;
    bool has_thread;
    atomic_bool closing;
} pump;

static void capture(void *user, const float *samples, size_t count) {
    hfv_port_capture(user, samples, count);
}

/* Starts afresh, with nothing left in its filters. The port fails without memory. */
static bool renew_ssb(pump *self, hfv_tuning tuning) {
    hfv_sink *sink = self->sink;
    hfv_ssb *ssb = hfv_ssb_create(
        &(hfv_ssb_config){.modulate = sink != NULL,
                          .iq_rate_hz = sink ? sink->info.rate_hz : self->source->info.rate_hz,
                          .tuning = tuning,
                          .on_samples = sink ? hfv_sink_on_samples : capture,
                          .user = sink ? (void *)sink : &self->port});
    if (!ssb) {
        hfv_error error;
        hfv_fail(&error, "%s: out of memory", self->port.name);
        hfv_port_fail(&self->port, &error);
        return false;
    }
    hfv_ssb_destroy(self->ssb);
    self->ssb = ssb;
    self->tuning = tuning;
    return true;
}

static double center_hz(const pump *self) {
    return self->sink ? self->sink->info.center_hz : self->source->info.center_hz;
}

/* IQ that has no tuner is still good for any dial within it. */
static bool retune(pump *self, double dial_hz, hfv_sideband sideband, hfv_error *error) {
    hfv_source *source = self->source;
    hfv_sink *sink = self->sink;
    if (sink ? sink->ops->tune && !sink->ops->tune(sink, dial_hz, error)
             : source->info.tunable && !hfv_source_tune(source, dial_hz, error))
        return false;
    const hfv_tuning tuning = {dial_hz - center_hz(self), sideband};
    const double rate_hz = sink ? sink->info.rate_hz : source->info.rate_hz;
    if (!hfv_tuning_fits(tuning, rate_hz))
        return hfv_fail(error, "%s: %.10g kHz lies outside its %.10g kHz", self->port.name,
                        dial_hz / 1e3, rate_hz / 1e3);
    return renew_ssb(self, tuning) || hfv_fail(error, "%s: out of memory", self->port.name);
}

static void tune_if_asked(pump *self) {
    hfv_port *port = &self->port;
    if (port->tune_state != HFV_PORT_TUNING) return;
    const bool tuned =
        retune(self, port->wanted_dial_hz, port->wanted_sideband, &port->tune_failure);
    port->tune_state = tuned ? HFV_PORT_TUNED : HFV_PORT_TUNE_FAILED;
}

static void pass_in(pump *self, const hfv_block *block) {
    const double rate_hz = self->source->info.rate_hz;
    if (block->gap) {
        if (!block->retuned) self->port.mishaps++;
        const double gap_s = fmin((double)block->gap / rate_hz, 1);
        hfv_port_capture(&self->port, NULL, (size_t)(gap_s * self->port.rate_hz));
    }
    if (self->ssb)
        hfv_ssb_push(self->ssb, self->buffer, block->count);
    else
        hfv_port_capture(&self->port, self->buffer, block->count);
}

static void *run_input(void *user) {
    pump *self = user;
    const hfv_source_info *info = &self->source->info;
    for (; !self->port.open && !self->closing; hfv_sleep_s(nap_s)) tune_if_asked(self);
    double due_s = hfv_steady_seconds() - self->lead_s;
    hfv_read_status status = HFV_READ_OK;
    while (status == HFV_READ_OK && !self->closing) {
        hfv_block block = {0};
        hfv_error error = {0};
        tune_if_asked(self);
        status = hfv_source_read(self->source, self->buffer, self->block, &block, &error);
        if (status == HFV_READ_FAILED) hfv_port_fail(&self->port, &error);
        if (status != HFV_READ_OK) break;
        due_s += (double)block.count / info->rate_hz / (info->live ? live_speed : 1);
        hfv_sleep_s(fmax(due_s - hfv_steady_seconds(), 0));
        pass_in(self, &block);
    }
    self->port.ended = status != HFV_READ_FAILED;
    return NULL;
}

static void write_out(pump *self, size_t count) {
    if (self->ssb)
        hfv_ssb_push(self->ssb, self->buffer, count);
    else
        hfv_sink_write(self->sink, self->buffer, count);
    if (self->sink->failed) hfv_port_fail(&self->port, &self->sink->failure);
}

/* The lead is not counted as moved, so that the count goes on telling the time. */
static void fill_device(pump *self) {
    const double wanted = self->lead_s * self->port.rate_hz;
    for (size_t given = 0; (double)given < wanted && self->port.open && !self->port.failed;) {
        const size_t count = hfv_ring_read(&self->port.ring, self->buffer, self->block);
        if (count == 0) return;
        write_out(self, count);
        given += count;
    }
}

static void finish_sink(pump *self) {
    hfv_error error = {0};
    if (!hfv_sink_finish(self->sink, &error)) hfv_port_fail(&self->port, &error);
}

static void *run_output(void *user) {
    pump *self = user;
    hfv_port *port = &self->port;
    while (!self->device && !port->started) {
        if (self->closing) return NULL;
        tune_if_asked(self);
        hfv_sleep_s(nap_s);
    }
    double due_s = hfv_steady_seconds();
    bool in_burst = false;
    while (!self->closing && !port->failed) {
        const bool open = port->open; /* Read first, so that a dial asked for earlier is obeyed. */
        if (open || !in_burst) tune_if_asked(self);
        if (self->device && open != in_burst) {
            in_burst = !in_burst;
            if (!in_burst) finish_sink(self);
            if (!in_burst && self->ssb) renew_ssb(self, self->tuning);
            due_s = hfv_steady_seconds();
            if (in_burst) fill_device(self);
        }
        const double late_s = hfv_steady_seconds() - due_s;
        const bool awaited = port->open && port->expecting && late_s < longest_wait_s &&
                             hfv_ring_level(&port->ring) < self->block;
        if (late_s < 0 || awaited) {
            hfv_sleep_s(nap_s);
            continue;
        }
        hfv_port_play(port, self->buffer, self->block);
        if (in_burst || !self->device) write_out(self, self->block);
        due_s += (double)self->block / port->rate_hz;
    }
    if (in_burst || !self->device) finish_sink(self);
    return NULL;
}

static bool close_pump(hfv_port *port, hfv_error *error) {
    pump *self = (pump *)port;
    self->closing = true;
    if (self->has_thread && !hfv_port_join(self->thread))
        return self->source || hfv_fail(error, "%s: it has stopped taking samples", port->name);
    const bool complete = self->source || !port->failed;
    if (!complete) *error = port->failure;
    hfv_source_close(self->source);
    hfv_sink_close(self->sink);
    hfv_ssb_destroy(self->ssb);
    hfv_ring_free(&port->ring);
    free(self->buffer);
    free(self);
    return complete;
}

static bool start(pump *self, const char *name, double rate_hz, bool iq,
                  const hfv_pump_config *config, hfv_error *error) {
    hfv_port *port = &self->port;
    const bool tuned = iq && config->tuning, outward = self->sink != NULL;
    const double port_rate_hz = tuned ? HFV_SIDEBAND_AUDIO_RATE_HZ : rate_hz;
    if (!hfv_port_init(port, name, port_rate_hz, iq && !tuned, config->ring_s, error)) return false;
    self->device = config->buffer_s > 0;
    self->lead_s = self->device ? fmax(2 * config->buffer_s, least_lead_s) : 0;
    port->may_pause = !self->device;
    /* Some devices send whole buffers only, so one more of silence must follow the last sound. */
    port->latency_s = config->buffer_s + (tuned ? ssb_hold_s : 0) +
                      (outward ? fmax(self->lead_s, self->sink->info.queue_s) : 0);
    port->center_hz = center_hz(self);
    port->tunable = tuned && isfinite(port->center_hz);

    if (tuned) renew_ssb(self, *config->tuning);
    self->block = (size_t)ceil(block_s * (outward ? port_rate_hz : rate_hz));
    self->buffer = calloc(self->block, 2 * sizeof *self->buffer);
    self->has_thread =
        self->buffer && (self->ssb || !tuned) &&
        pthread_create(&self->thread, NULL, outward ? run_output : run_input, self) == 0;
    return self->has_thread || hfv_fail(error, "%s: out of memory", name);
}

static hfv_port *open_pump(hfv_source *source, hfv_sink *sink, const hfv_pump_config *config,
                           hfv_error *error) {
    pump *self = malloc(sizeof *self);
    if (!self) {
        hfv_source_close(source);
        hfv_sink_close(sink);
        hfv_fail(error, "out of memory");
        return NULL;
    }
    *self = (pump){.port.close = close_pump, .source = source, .sink = sink};
    if (sink && start(self, sink->info.name, sink->info.rate_hz, sink->info.iq, config, error))
        return &self->port;
    if (source &&
        start(self, source->info.name, source->info.rate_hz, source->info.iq, config, error))
        return &self->port;
    close_pump(&self->port, error);
    return NULL;
}

hfv_port *hfv_pump_from(hfv_source *source, const hfv_pump_config *config, hfv_error *error) {
    return open_pump(source, NULL, config, error);
}

hfv_port *hfv_pump_into(hfv_sink *sink, const hfv_pump_config *config, hfv_error *error) {
    return open_pump(NULL, sink, config, error);
}
