/* A live source that may stall or be lost. Its samples stay one stream, in which each outage is a
 * gap. */
#include "radio/wrap/wrap.h"

#include "radio/live/clock.h"

#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const double reconnecting_stall_s = 3;
static const double first_pause_s = 0.25, longest_pause_s = 30, nap_s = 0.05;
static const double settling_s = 1.5; /* The longest that a source drops samples for once tuned. */
/* A source that is lost again sooner than this does not start its pauses afresh. */
static const double recovered_s = 5;

typedef struct {
    hfv_source source;
    hfv_source_opener *open_source;
    const char *name;
    hfv_endpoint_options options;
    bool reopens, is_fifo;
    int spare_reader; /* Holds a FIFO open between two inner sources; else -1. */

    hfv_source *inner; /* NULL while it is lost. */
    uint64_t position; /* Samples given, gaps included. */
    uint64_t origin;   /* Where the inner source's first sample counts as lying. */
    bool moved;        /* The next samples have another tuning or rate. */

    bool in_outage;
    double heard_s;    /* When samples last came. */
    double expected_s; /* Since when more have been due. */
    double back_s;     /* When the last outage ended. */
    double pause_s, retry_s;
} watched;

static void plan_retry(watched *self) {
    self->retry_s = hfv_steady_seconds() + self->pause_s;
    self->pause_s = fmin(2 * self->pause_s, longest_pause_s);
}

static void follow_inner(watched *self) {
    hfv_source_info *info = &self->source.info;
    const hfv_source_info *inner = &self->inner->info;
    self->moved |= inner->rate_hz != info->rate_hz || inner->iq != info->iq ||
                   fabs(inner->center_hz - info->center_hz) > 0;
    *info = *inner;
    info->utc_s -= (double)self->origin / info->rate_hz;
}

static void begin_outage(watched *self, const char *cause, bool lost, hfv_block *block) {
    *block = (hfv_block){.stalled = !self->in_outage};
    if (block->stalled) {
        hfv_endpoint_warn(&self->options, "%s; %s", cause, lost ? "reconnecting" : "waiting");
        if (self->heard_s - self->back_s >= recovered_s) self->pause_s = first_pause_s;
    }
    self->in_outage = true;
    if (!lost) return;
    hfv_source_close(self->inner);
    self->inner = NULL;
    plan_retry(self);
}

static void end_outage(watched *self, hfv_block *block) {
    const double rate_hz = self->inner->info.rate_hz;
    self->back_s = hfv_steady_seconds();
    const double outage_s = self->back_s - self->heard_s;
    const uint64_t missing = (uint64_t)fmax(outage_s * rate_hz - (double)block->count, 1);
    if (missing > block->gap) {
        self->origin += missing - block->gap;
        block->gap = missing;
    }
    self->in_outage = false;
    hfv_endpoint_warn(&self->options, "%s is back, after %.1f s", self->source.info.name, outage_s);
}

static void release_fifo(watched *self) {
    if (self->spare_reader >= 0) close(self->spare_reader);
    self->spare_reader = -1;
}

static void try_to_reopen(watched *self) {
    if (self->spare_reader < 0 && hfv_steady_seconds() < self->retry_s) {
        hfv_sleep_s(nap_s);
        return;
    }
    self->inner = self->open_source(self->name, &self->options, &(hfv_error){0});
    release_fifo(self);
    self->origin = self->position;
    self->expected_s = hfv_steady_seconds();
    if (!self->inner) plan_retry(self);
}

static void watch_silence(watched *self, hfv_block *block) {
    const hfv_source_info *info = &self->inner->info;
    const bool yet_to_begin = info->passive && self->position == 0;
    if (yet_to_begin || hfv_steady_seconds() - self->expected_s < self->options.stall_s) return;
    hfv_error cause;
    hfv_fail(&cause, "%s has given nothing for %g s", info->name, self->options.stall_s);
    begin_outage(self, cause.text, self->reopens && !info->passive, block);
}

static hfv_read_status read_watched(hfv_source *source, float *samples, size_t capacity,
                                    hfv_block *block, hfv_error *error) {
    watched *self = (watched *)source;
    if (!self->inner) {
        if (hfv_endpoint_stopped(&self->options)) return HFV_READ_STOPPED;
        try_to_reopen(self);
        return HFV_READ_OK;
    }
    const hfv_read_status status = hfv_source_read(self->inner, samples, capacity, block, error);
    if (status == HFV_READ_STOPPED || (status != HFV_READ_OK && !self->reopens)) return status;
    if (status == HFV_READ_END) hfv_fail(error, "%s has ended", source->info.name);
    /* Its next writer may have come already, and would be killed by a moment with no reader. */
    if (status == HFV_READ_END && self->is_fifo)
        self->spare_reader = open(self->name, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (status != HFV_READ_OK) {
        begin_outage(self, error->text, true, block);
    } else if (block->count == 0 && block->gap == 0) {
        self->moved |= block->retuned;
        block->retuned = false;
        watch_silence(self, block);
    } else {
        if (self->in_outage) end_outage(self, block);
        follow_inner(self);
        block->retuned |= self->moved;
        self->moved = false;
        self->position += block->gap + block->count;
        self->heard_s = self->expected_s = hfv_steady_seconds();
    }
    return HFV_READ_OK;
}

/* While the source is lost, the dial is kept for its return. */
static bool tune_watched(hfv_source *source, double dial_hz, hfv_error *error) {
    watched *self = (watched *)source;
    if (self->inner && !hfv_source_tune(self->inner, dial_hz, error)) return false;
    if (self->inner) source->info.center_hz = self->inner->info.center_hz;
    if (self->inner) self->expected_s += settling_s;
    source->info.dial_hz = self->options.dial_hz = dial_hz;
    self->options.center_hz = NAN;
    self->moved = true;
    return true;
}

static void close_watched(hfv_source *source) {
    hfv_source_close(((watched *)source)->inner);
    release_fifo((watched *)source);
    free(source);
}

static void await_first_opening(watched *self, hfv_error *error) {
    hfv_endpoint_warn(&self->options, "%s; trying again", error->text);
    plan_retry(self);
    while (!self->inner && !hfv_endpoint_stopped(&self->options)) try_to_reopen(self);
}

static bool is_fifo(const char *name) {
    struct stat status;
    return strcmp(name, "-") != 0 && strncmp(name, "/dev/", 5) != 0 && stat(name, &status) == 0 &&
           S_ISFIFO(status.st_mode);
}

hfv_source *hfv_watched_source_open(hfv_source_opener *open_source, const char *name, bool awaited,
                                    const hfv_endpoint_options *options, hfv_error *error) {
    static const hfv_source_ops ops = {
        .read = read_watched, .tune = tune_watched, .close = close_watched};
    watched start = {.source.ops = &ops,
                     .open_source = open_source,
                     .name = name,
                     .options = *options,
                     .reopens = options->reconnect && (awaited || is_fifo(name)),
                     .is_fifo = is_fifo(name),
                     .spare_reader = -1,
                     .pause_s = first_pause_s};
    if (isnan(options->stall_s)) start.options.stall_s = reconnecting_stall_s;
    start.inner = open_source(name, &start.options, error);
    if (!start.inner && awaited && !error->usage) await_first_opening(&start, error);
    if (!start.inner || !start.inner->info.live) return start.inner;
    watched *self = malloc(sizeof *self);
    if (!self) {
        hfv_source_close(start.inner);
        hfv_fail(error, "%s: out of memory", name);
        return NULL;
    }
    *self = start;
    self->source.info = self->inner->info;
    self->heard_s = self->expected_s = hfv_steady_seconds();
    self->pause_s = first_pause_s;
    return &self->source;
}
