#include "apps/talk/engine/backlog.h"

#include "apps/talk/engine/pauses.h"
#include "dsp/maths.h"

#include <stdlib.h>
#include <string.h>

/* A word fades out and begins more softly than can be told from the background, so both ends of a
 * pause are kept. */
static const double kept_after_speech_s = 0.1;
enum { BLOCKS_BEFORE_SPEECH = 5, LONGEST_BLOCK = HFV_WIDE_SPEECH_RATE_HZ / 100 };

/* Once speech has begun, its rhythm is not disturbed for the queue's ordinary wanderings. */
static const double least_worth_cutting_s = 0.03;
/* Some talkers hardly pause. If the excess outlasts this, they are played a little fast too: by a
 * third of a semitone. */
static const double patience_s = 10, hurried_correction = 0.02, usual_correction = 500e-6;
static const double low_water_span_s = 0.75;
/* Until the queue has been watched through a few of its ups and downs, it may yet fall this far. */
static const double watch_s = 0.2, unwatched_fall_s = 0.1;

struct hfv_backlog {
    hfv_drift *drift;
    hfv_pauses pauses;
    hfv_low_water excess_s;
    double worth_cutting_s, watched_s, worked_s;
    bool working; /* From an excess worth cutting until there is none. */
    bool cutting; /* The block now coming in is held, not passed on. */
    float held[(BLOCKS_BEFORE_SPEECH + 1) * LONGEST_BLOCK];
    size_t held_count;
};

hfv_backlog *hfv_backlog_create(hfv_speech_width width, double draw_s, hfv_samples_fn *on_speech,
                                void *user) {
    hfv_backlog *backlog = malloc(sizeof *backlog);
    if (!backlog) return NULL;
    *backlog = (hfv_backlog){.drift = hfv_drift_create(on_speech, user),
                             .worth_cutting_s = least_worth_cutting_s + 2 * draw_s,
                             .pauses = hfv_pauses_start(hfv_speech_rate_of(width)),
                             .excess_s = hfv_low_water_start(low_water_span_s)};
    if (backlog->drift) return backlog;
    free(backlog);
    return NULL;
}

static double sure_excess_s(const hfv_backlog *backlog) {
    const double lowest_s = hfv_low_water_of(&backlog->excess_s);
    if (isinf(lowest_s)) return 0;
    return backlog->watched_s < watch_s ? fmax(lowest_s - unwatched_fall_s, 0) : lowest_s;
}

void hfv_backlog_note(hfv_backlog *backlog, double excess_s, double elapsed_s) {
    hfv_low_water_note(&backlog->excess_s, excess_s, elapsed_s);
    backlog->watched_s += elapsed_s;
    backlog->worked_s = backlog->working ? backlog->worked_s + elapsed_s : 0;
    hfv_drift_steer(backlog->drift, sure_excess_s(backlog),
                    backlog->worked_s > patience_s ? hurried_correction : usual_correction);
}

void hfv_backlog_forget(hfv_backlog *backlog) {
    backlog->excess_s = hfv_low_water_start(low_water_span_s);
    backlog->watched_s = 0;
}

static void release_held(hfv_backlog *backlog) {
    hfv_drift_push(backlog->drift, backlog->held, backlog->held_count);
    backlog->held_count = 0;
    backlog->cutting = false;
}

static void cut_block(hfv_backlog *backlog) {
    hfv_low_water_shift(&backlog->excess_s, -HFV_PAUSE_BLOCK_S);
    const size_t kept = BLOCKS_BEFORE_SPEECH * backlog->pauses.block;
    if (backlog->held_count <= kept) return;
    const size_t surplus = backlog->held_count - kept;
    memmove(backlog->held, backlog->held + surplus, kept * sizeof(float));
    backlog->held_count = kept;
}

static void end_block(hfv_backlog *backlog) {
    const bool in_pause = backlog->pauses.pause_s >= kept_after_speech_s;
    if (backlog->cutting && in_pause) {
        cut_block(backlog);
    } else if (backlog->cutting) {
        const double uncut = (double)backlog->held_count / (double)backlog->pauses.block - 1;
        hfv_low_water_shift(&backlog->excess_s, uncut * HFV_PAUSE_BLOCK_S);
        release_held(backlog);
    }
    const bool before_speech = isinf(backlog->pauses.pause_s);
    const double least_s =
        backlog->working || before_speech ? HFV_PAUSE_BLOCK_S / 2 : backlog->worth_cutting_s;
    const bool has_excess = sure_excess_s(backlog) >= least_s;
    backlog->working = has_excess || (backlog->working && backlog->watched_s < watch_s);
    backlog->cutting = has_excess && in_pause;
    if (!backlog->cutting) backlog->held_count = 0;
}

void hfv_backlog_push(hfv_backlog *backlog, const float *speech, size_t count) {
    for (size_t part; count; count -= part, speech += part) {
        part = hfv_pauses_push(&backlog->pauses, speech, count);
        if (backlog->cutting) {
            memcpy(backlog->held + backlog->held_count, speech, part * sizeof *speech);
            backlog->held_count += part;
        } else {
            hfv_drift_push(backlog->drift, speech, part);
        }
        if (backlog->pauses.filled == 0) end_block(backlog);
    }
}

void hfv_backlog_overhear(hfv_backlog *backlog, const float *speech, size_t count) {
    backlog->cutting = false;
    backlog->held_count = 0;
    for (size_t part; count; count -= part, speech += part)
        part = hfv_pauses_push(&backlog->pauses, speech, count);
}

void hfv_backlog_finish(hfv_backlog *backlog) {
    release_held(backlog);
    hfv_drift_finish(backlog->drift);
    hfv_backlog_forget(backlog);
    backlog->working = false;
    hfv_pauses_restart(&backlog->pauses);
}

void hfv_backlog_destroy(hfv_backlog *backlog) {
    if (backlog) hfv_drift_destroy(backlog->drift);
    free(backlog);
}
