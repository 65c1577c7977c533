/* IQ that may have come through a sound card, or lost a byte, with I and Q put back in step. */
#include "radio/wrap/wrap.h"

#include "dsp/maths.h"
#include "radio/file/channel_meter.h"
#include "radio/wrap/skew_meter.h"

#include <stdlib.h>
#include <string.h>

/* A recording may begin inside a signal, so this much of it is measured before any is given. */
static const double head_s = 0.5, most_head_samples = 1e6;

typedef struct {
    hfv_source source;
    hfv_source *inner;
    hfv_endpoint_options options;
    hfv_skew_meter *meter;
    int lag;
    float last[2]; /* The pair before, as it came. */
    bool warned;

    float *head; /* NULL once it has been given, and for a live source. */
    size_t head_room, head_count, head_given;
    /* The read that ended the head early. Its samples follow the head's. */
    hfv_read_status break_status;
    hfv_block break_block;
    hfv_error break_error;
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

static void read_head(deskewed *self) {
    for (size_t filled = 0; filled < self->head_room; self->head_count = filled) {
        float *pairs = self->head + 2 * filled;
        hfv_block block;
        self->break_status = hfv_source_read(self->inner, pairs, self->head_room - filled, &block,
                                             &self->break_error);
        if (self->break_status != HFV_READ_OK) return;
        self->lag = hfv_skew_meter_push(self->meter, pairs, block.count);
        filled += block.count;
        if (block.gap == 0 && !block.retuned) continue;
        self->break_block = block;
        return;
    }
}

/* False once there is none left. */
static bool give_head(deskewed *self, float *samples, size_t capacity, hfv_block *block) {
    if (self->head_given == self->head_count && self->break_block.count > 0) {
        *block = self->break_block;
        self->source.info = self->inner->info;
        self->head_count += block->count;
        self->break_block.count = 0;
    }
    block->count = hfv_min_size(capacity, self->head_count - self->head_given);
    if (block->count == 0) return false;
    memcpy(samples, self->head + 2 * self->head_given, 2 * block->count * sizeof *samples);
    self->head_given += block->count;
    align(self, samples, block->count);
    return true;
}

static hfv_read_status read_aligned(deskewed *self, float *samples, size_t capacity,
                                    hfv_block *block, hfv_error *error) {
    if (self->head && self->head_given == 0) read_head(self);
    if (self->head && give_head(self, samples, capacity, block)) return HFV_READ_OK;
    free(self->head);
    self->head = NULL;
    if (self->break_status != HFV_READ_OK) {
        *error = self->break_error;
        return self->break_status;
    }
    const hfv_read_status status = hfv_source_read(self->inner, samples, capacity, block, error);
    self->source.info = self->inner->info;
    for (size_t done = 0, part; status == HFV_READ_OK && done < block->count; done += part) {
        part = hfv_min_size(block->count - done, hfv_skew_meter_span(self->meter));
        const int lag = hfv_skew_meter_push(self->meter, samples + 2 * done, part);
        align(self, samples + 2 * done, part);
        self->lag = lag;
    }
    return status;
}

static bool is_bare_bytes(const hfv_source_info *info, const hfv_endpoint_options *options) {
    const hfv_format format = hfv_format_of(info->name, options->in_format);
    return format == HFV_FORMAT_CU8 || format == HFV_FORMAT_CS8;
}

/* A byte out of step pairs each Q with the next I, which also swaps the two. */
static int slipped_lag(const hfv_endpoint_options *options) {
    return options->in_channel == HFV_IN_CHANNEL_QI ? 1 : -1;
}

static void warn(const deskewed *self) {
    const hfv_source_info *info = &self->source.info;
    if (self->lag == slipped_lag(&self->options) && is_bare_bytes(info, &self->options))
        hfv_endpoint_warn(&self->options,
                          "%s is a byte out of step, so its frequencies and sidebands are mirrored "
                          "about the centre; 'tail -c +2' puts that right",
                          info->name);
    else
        hfv_endpoint_warn(&self->options,
                          "%s: Q %s I by a sample, as on some sound cards; that is corrected",
                          info->name, self->lag > 0 ? "lags" : "leads");
}

static hfv_read_status read_deskewed(hfv_source *source, float *samples, size_t capacity,
                                     hfv_block *block, hfv_error *error) {
    deskewed *self = (deskewed *)source;
    const hfv_read_status status = read_aligned(self, samples, capacity, block, error);
    if (self->lag != 0 && !self->warned) {
        self->warned = true;
        warn(self);
    }
    return status;
}

static uint64_t skip_deskewed(hfv_source *source, uint64_t count) {
    const deskewed *self = (deskewed *)source;
    hfv_source *inner = self->inner;
    const bool holds_samples = self->head && self->head_given > 0;
    return inner->ops->skip && !holds_samples ? inner->ops->skip(inner, count) : 0;
}

static void close_deskewed(hfv_source *source) {
    deskewed *self = (deskewed *)source;
    hfv_source_close(self->inner);
    hfv_skew_meter_destroy(self->meter);
    free(self->head);
    free(self);
}

hfv_source *hfv_source_deskewed(hfv_source *inner, const hfv_endpoint_options *options,
                                hfv_error *error) {
    static const hfv_source_ops ops = {
        .read = read_deskewed, .skip = skip_deskewed, .close = close_deskewed};
    if (!inner || !inner->info.iq || inner->info.tunable) return inner;
    const double rate_hz = inner->info.rate_hz;
    const bool suits_card =
        rate_hz >= HFV_LEAST_IQ_CARD_RATE_HZ && rate_hz <= HFV_MOST_IQ_CARD_RATE_HZ;
    if (!suits_card && !is_bare_bytes(&inner->info, options)) return inner;
    deskewed *self = malloc(sizeof *self);
    if (self) {
        *self = (deskewed){.source = {&ops, inner->info},
                           .inner = inner,
                           .options = *options,
                           .meter = hfv_skew_meter_create(rate_hz),
                           .head_room = (size_t)fmin(head_s * rate_hz, most_head_samples)};
        if (self->meter && !suits_card) hfv_skew_meter_rule_out(self->meter, -slipped_lag(options));
        if (!inner->info.live) self->head = malloc(2 * self->head_room * sizeof *self->head);
        if (self->meter && (self->head || inner->info.live)) return &self->source;
    }
    hfv_fail(error, "%s: out of memory", inner->info.name);
    if (self)
        close_deskewed(&self->source);
    else
        hfv_source_close(inner);
    return NULL;
}
