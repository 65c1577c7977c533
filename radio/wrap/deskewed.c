/* IQ that may have come through a sound card, with I and Q put back in step. */
#include "radio/wrap/wrap.h"

#include "dsp/maths.h"
#include "radio/file/channel_meter.h"
#include "radio/wrap/skew_meter.h"

#include <stdlib.h>

typedef struct {
    hfv_source source;
    hfv_source *inner;
    hfv_endpoint_options options;
    hfv_skew_meter *meter;
    int lag;
    float last[2]; /* The pair before, as it came. */
    bool warned;
} deskewed;

/* Delays whichever of the two is early. */
static void align(deskewed *self, float *pairs, size_t count) {
    const float last[2] = {pairs[2 * count - 2], pairs[2 * count - 1]};
    if (self->lag != 0) {
        const size_t early = self->lag < 0;
        for (size_t i = count - 1; i > 0; i--) pairs[2 * i + early] = pairs[2 * i - 2 + early];
        pairs[early] = self->last[early];
    }
    self->last[0] = last[0];
    self->last[1] = last[1];
}

static hfv_read_status read_deskewed(hfv_source *source, float *samples, size_t capacity,
                                     hfv_block *block, hfv_error *error) {
    deskewed *self = (deskewed *)source;
    const hfv_read_status status = hfv_source_read(self->inner, samples, capacity, block, error);
    source->info = self->inner->info;
    for (size_t done = 0, part; status == HFV_READ_OK && done < block->count; done += part) {
        part = hfv_min_size(block->count - done, hfv_skew_meter_span(self->meter));
        const int lag = hfv_skew_meter_push(self->meter, samples + 2 * done, part);
        align(self, samples + 2 * done, part);
        self->lag = lag;
    }
    if (self->lag != 0 && !self->warned) {
        self->warned = true;
        hfv_endpoint_warn(&self->options,
                          "%s: Q %s I by a sample, as on some sound cards; that is corrected",
                          source->info.name, self->lag > 0 ? "lags" : "leads");
    }
    return status;
}

static uint64_t skip_deskewed(hfv_source *source, uint64_t count) {
    hfv_source *inner = ((deskewed *)source)->inner;
    return inner->ops->skip ? inner->ops->skip(inner, count) : 0;
}

static void close_deskewed(hfv_source *source) {
    deskewed *self = (deskewed *)source;
    hfv_source_close(self->inner);
    hfv_skew_meter_destroy(self->meter);
    free(self);
}

hfv_source *hfv_source_deskewed(hfv_source *inner, const hfv_endpoint_options *options,
                                hfv_error *error) {
    static const hfv_source_ops ops = {
        .read = read_deskewed, .skip = skip_deskewed, .close = close_deskewed};
    if (!inner || !inner->info.iq || inner->info.tunable) return inner;
    const double rate_hz = inner->info.rate_hz;
    if (rate_hz < HFV_LEAST_IQ_CARD_RATE_HZ || rate_hz > HFV_MOST_IQ_CARD_RATE_HZ) return inner;
    deskewed *self = malloc(sizeof *self);
    hfv_skew_meter *meter = self ? hfv_skew_meter_create(rate_hz) : NULL;
    if (!meter) {
        hfv_fail(error, "%s: out of memory", inner->info.name);
        hfv_source_close(inner);
        free(self);
        return NULL;
    }
    *self = (deskewed){{&ops, inner->info}, inner, *options, .meter = meter};
    return &self->source;
}
