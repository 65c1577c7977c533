/* The parts of a recording that was split, read as one. */
#include "radio/file/file.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double max_rate_difference = 2e-4; /* Each part may have measured its own. */
static const double min_pause_s = 2;            /* Names give whole seconds. */

typedef struct {
    hfv_source source;
    hfv_endpoint_options options;
    const char *const *paths;
    size_t count, index;
    hfv_source *part;
    uint64_t position, part_start; /* In samples of the whole. */
} joined_source;

static hfv_source *open_part(const joined_source *joined, size_t index,
                             const hfv_endpoint_options *options, hfv_error *error) {
    const hfv_source_info *first = &joined->source.info;
    hfv_source *part = hfv_file_source_open(joined->paths[index], options, error);
    if (!part) {
        error->usage = false; /* The options suited the first part, so this one is at fault. */
        return NULL;
    }
    const hfv_source_info *info = &part->info;
    if (info->iq == first->iq && fabs(info->rate_hz / first->rate_hz - 1) < max_rate_difference)
        return part;
    hfv_fail(error, "cannot join %s (%s at %.8g Hz) to %s (%s at %.8g Hz)", info->name,
             info->iq ? "IQ" : "audio", info->rate_hz, first->name, first->iq ? "IQ" : "audio",
             first->rate_hz);
    hfv_source_close(part);
    return NULL;
}

/* The time that the current part gives for the first sample of the whole. */
static double implied_utc_s(const joined_source *joined) {
    return joined->part->info.utc_s - (double)joined->part_start / joined->source.info.rate_hz;
}

static void take_tuning(joined_source *joined) {
    hfv_source_info *info = &joined->source.info;
    const hfv_source_info *part = &joined->part->info;
    if (!isnan(part->center_hz)) info->center_hz = part->center_hz;
    if (!isnan(part->dial_hz)) info->dial_hz = part->dial_hz;
    if (!isnan(part->utc_s)) info->utc_s = implied_utc_s(joined);
}

/* Whether the part just opened does not carry on from the one before. */
static bool breaks_off(const joined_source *joined) {
    const hfv_source_info *info = &joined->source.info, *part = &joined->part->info;
    const double pause_s = implied_utc_s(joined) - info->utc_s;
    if (fabs(pause_s) >= min_pause_s)
        hfv_endpoint_warn(&joined->options, "%s is dated %.0f s %s the end of the part before it",
                          part->name, fabs(pause_s), pause_s > 0 ? "after" : "before");
    return pause_s >= min_pause_s || fabs(part->center_hz - info->center_hz) > 0 ||
           fabs(part->dial_hz - info->dial_hz) > 0;
}

static hfv_read_status read_joined(hfv_source *source, float *samples, size_t capacity,
                                   hfv_block *block, hfv_error *error) {
    joined_source *joined = (joined_source *)source;
    hfv_read_status status = hfv_source_read(joined->part, samples, capacity, block, error);
    while (status == HFV_READ_END && joined->index + 1 < joined->count) {
        hfv_source *next = open_part(joined, ++joined->index, &joined->options, error);
        if (!next)
            return hfv_endpoint_stopped(&joined->options) ? HFV_READ_STOPPED : HFV_READ_FAILED;
        hfv_source_close(joined->part);
        joined->part = next;
        joined->part_start = joined->position;
        status = hfv_source_read(next, samples, capacity, block, error);
        block->retuned |= breaks_off(joined);
    }
    if (block->retuned) take_tuning(joined);
    joined->position += block->gap + block->count;
    return status;
}

static uint64_t skip_joined(hfv_source *source, uint64_t count) {
    joined_source *joined = (joined_source *)source;
    count = joined->part->ops->skip(joined->part, count);
    joined->position += count;
    return count;
}

static void close_joined(hfv_source *source) {
    hfv_source_close(((joined_source *)source)->part);
    free(source);
}

/* Opens every part once, so that one that does not fit is refused before any work is done. */
static bool survey(joined_source *joined, hfv_error *error) {
    hfv_source_info *info = &joined->source.info;
    hfv_endpoint_options quiet = joined->options;
    quiet.on_warning = NULL;
    for (size_t i = 0; i < joined->count; i++) {
        hfv_source *part = i == 0 ? joined->part : open_part(joined, i, &quiet, error);
        if (!part) return false;
        const bool rereadable = part->info.rereadable;
        if (i > 0) {
            info->length_s += part->info.length_s;
            hfv_source_close(part);
        }
        if (!rereadable)
            return hfv_fail_usage(error, "%s is a pipe, and only files can be joined",
                                  joined->paths[i]);
    }
    const size_t length = strlen(info->description);
    snprintf(info->description + length, sizeof info->description - length, ", in %zu parts",
             joined->count);
    return true;
}

hfv_source *hfv_joined_source_open(const char *const *paths, size_t count,
                                   const hfv_endpoint_options *options, hfv_error *error) {
    static const hfv_source_ops ops = {
        .read = read_joined, .skip = skip_joined, .close = close_joined};
    hfv_source *first = hfv_file_source_open(paths[0], options, error);
    if (!first) return NULL;
    joined_source *joined = malloc(sizeof *joined);
    if (!joined) {
        hfv_source_close(first);
        hfv_fail(error, "%s: out of memory", paths[0]);
        return NULL;
    }
    *joined = (joined_source){.source = {.ops = &ops, .info = first->info},
                              .options = *options,
                              .paths = paths,
                              .count = count,
                              .part = first};
    /* A later part may be too short or too quiet to show that it is IQ. */
    if (first->info.iq && options->in_channel == HFV_IN_CHANNEL_AUTO)
        joined->options.in_channel = HFV_IN_CHANNEL_IQ;
    if (survey(joined, error)) return &joined->source;
    close_joined(&joined->source);
    return NULL;
}
