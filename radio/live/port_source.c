#include "radio/live/port_source.h"

#include "radio/live/clock.h"
#include "radio/live/stamp.h"

#include <stdio.h>
#include <stdlib.h>

static const double poll_interval_s = 0.005;

typedef struct {
    hfv_source source;
    hfv_port *port;
    hfv_endpoint_options options;
    unsigned overruns; /* Those told of. */
    uint64_t position;
    hfv_stamp stamp;
} port_source;

static void tell_of_overruns(port_source *self) {
    const unsigned overruns = self->port->mishaps;
    if (overruns == self->overruns) return;
    self->overruns = overruns;
    hfv_endpoint_warn(&self->options, "%s: an overrun lost some samples (%u so far)",
                      self->port->name, overruns);
}

static hfv_read_status read_port(hfv_source *source, float *samples, size_t capacity,
                                 hfv_block *block, hfv_error *error) {
    port_source *self = (port_source *)source;
    hfv_port *port = self->port;
    if (!port->open) source->info.utc_s = hfv_utc_now();
    port->open = true;
    if (hfv_endpoint_stopped(&self->options)) return HFV_READ_STOPPED;
    block->count = hfv_port_read(port, samples, capacity, &block->gap);
    tell_of_overruns(self);
    if (block->count || block->gap) {
        self->position += block->gap + block->count;
        const double captured_s =
            (double)(self->position + port->missed) / port->rate_hz + hfv_port_queued_s(port);
        hfv_stamp_note(&self->stamp, captured_s, &source->info.utc_s);
        return HFV_READ_OK;
    }
    if (!hfv_port_check(port, self->options.devices.ptt.spelling, hfv_steady_seconds(), error))
        return HFV_READ_FAILED;
    hfv_sleep_s(poll_interval_s);
    return HFV_READ_OK;
}

static void close_source(hfv_source *source) {
    hfv_port_close(((port_source *)source)->port, &(hfv_error){0});
    free(source);
}

hfv_source *hfv_port_source_open(hfv_port *port, const hfv_endpoint_options *options,
                                 hfv_error *error) {
    static const hfv_source_ops ops = {.read = read_port, .close = close_source};
    port_source *self = malloc(sizeof *self);
    if (!self) {
        hfv_port_close(port, error);
        hfv_fail(error, "out of memory");
        return NULL;
    }
    *self = (port_source){.port = port, .options = *options};
    hfv_source_init(&self->source, &ops, port->name);
    hfv_source_info *info = &self->source.info;
    info->rate_hz = port->rate_hz;
    info->iq = port->iq;
    info->center_hz = port->iq ? options->center_hz : info->center_hz;
    info->dial_hz = options->dial_hz;
    info->sideband = options->sideband;
    info->utc_s = hfv_utc_now();
    info->live = true;
    snprintf(info->description, sizeof info->description, "%s from a sound card at %g Hz",
             port->iq ? "IQ" : "audio", port->rate_hz);
    return &self->source;
}
