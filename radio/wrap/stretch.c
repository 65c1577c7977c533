/* The part of another source between --from and --to. */
#include "radio/wrap/wrap.h"

#include "dsp/maths.h"

#include <stdlib.h>

enum { DISCARD_SAMPLES = 4096 };

typedef struct {
    hfv_source source;
    hfv_source *whole;
    uint64_t position, first, end; /* In samples of the whole. */
    bool any_given;
} stretch;

static uint64_t sample_at(double time_s, double rate_hz) {
    return (uint64_t)hfv_clamp(round(time_s * rate_hz), 0, 0x1p62);
}

static void follow_tuning(stretch *part) {
    part->source.info.rate_hz = part->whole->info.rate_hz;
    part->source.info.iq = part->whole->info.iq;
    part->source.info.center_hz = part->whole->info.center_hz;
    part->source.info.dial_hz = part->whole->info.dial_hz;
    part->source.info.utc_s = part->whole->info.utc_s + part->source.info.start_s;
}

/* A gap may carry the position past `first`, with samples that are then lost to the stretch. */
static hfv_read_status reach_first(stretch *part, hfv_error *error) {
    hfv_source *whole = part->whole;
    while (part->position < part->first) {
        if (whole->ops->skip)
            part->position += whole->ops->skip(whole, part->first - part->position);
        if (part->position == part->first) break;
        float discarded[2 * DISCARD_SAMPLES];
        hfv_block block;
        const size_t wanted = hfv_min_size(part->first - part->position, DISCARD_SAMPLES);
        const hfv_read_status status = hfv_source_read(whole, discarded, wanted, &block, error);
        if (status != HFV_READ_OK) return status;
        part->position += block.gap + block.count;
    }
    return HFV_READ_OK;
}

static bool fail_past_end(const stretch *part, hfv_error *error) {
    const hfv_source_info *info = &part->source.info;
    return hfv_fail_usage(error, "%s ends at %.2f s, which leaves nothing after --from %g",
                          info->name, (double)part->position / info->rate_hz, info->start_s);
}

static hfv_read_status read_stretch(hfv_source *source, float *samples, size_t capacity,
                                    hfv_block *block, hfv_error *error) {
    stretch *part = (stretch *)source;
    if (part->position >= part->end) return HFV_READ_END;
    const uint64_t left = part->end - part->position;
    const hfv_read_status status =
        hfv_source_read(part->whole, samples, hfv_min_size(capacity, left), block, error);
    if (status == HFV_READ_END && !part->any_given) {
        fail_past_end(part, error);
        return HFV_READ_FAILED;
    }
    if (block->gap >= left) return HFV_READ_END;
    block->count = hfv_min_size(block->count, left - block->gap);
    const uint64_t overshoot = part->any_given ? 0 : part->position - part->first;
    part->position += block->gap + block->count;
    block->gap += overshoot;
    part->any_given = true;
    follow_tuning(part);
    return status;
}

static bool tune_stretch(hfv_source *source, double dial_hz, hfv_error *error) {
    stretch *part = (stretch *)source;
    const bool tuned = hfv_source_tune(part->whole, dial_hz, error);
    follow_tuning(part);
    return tuned;
}

static void close_stretch(hfv_source *source) {
    hfv_source_close(((stretch *)source)->whole);
    free(source);
}

hfv_source *hfv_source_stretch(hfv_source *whole, const hfv_endpoint_options *options,
                               hfv_error *error) {
    static const hfv_source_ops ops = {
        .read = read_stretch, .tune = tune_stretch, .close = close_stretch};
    if (!whole || (isnan(options->from_s) && isnan(options->to_s))) return whole;
    stretch *part = malloc(sizeof *part);
    if (!part) {
        hfv_fail(error, "%s: out of memory", whole->info.name);
        hfv_source_close(whole);
        return NULL;
    }
    const double rate_hz = whole->info.rate_hz;
    *part = (stretch){
        .source = {.ops = &ops, .info = whole->info},
        .whole = whole,
        .first = sample_at(options->from_s, rate_hz),
        .end = isnan(options->to_s) ? UINT64_MAX : sample_at(options->to_s, rate_hz),
    };
    hfv_source_info *info = &part->source.info;
    info->start_s = (double)part->first / rate_hz;
    info->length_s = fmin(info->length_s, options->to_s) - info->start_s;
    const hfv_read_status status = reach_first(part, error);
    follow_tuning(part);
    if (status == HFV_READ_OK || status == HFV_READ_STOPPED) return &part->source;
    if (status == HFV_READ_END) fail_past_end(part, error);
    close_stretch(&part->source);
    return NULL;
}
