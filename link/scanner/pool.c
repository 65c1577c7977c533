#include "link/scanner/pool.h"

#include "dsp/maths.h"

#include <stdlib.h>

enum {
    LEAST_SUBRECEIVERS = 4,
    MOST_SUBRECEIVERS = 32,
    MOST_ON_WEAK_CANDIDATES = 4 /* Of each kind. Speech and other modems give them without end. */
};

/* More sub-receivers and longer turns miss less on a crowded band, for memory and time
 * (bench_scanner). */
static const double hz_per_subreceiver = 2000;
static const double reach_hz =
    150; /* A sub-receiver this near a candidate has it well within its search. */
static const double turn_s = 3; /* For each voice band, when there are too many. */

/* How far a sub-receiver goes back, and how long it then waits for a lock. A band is noticed late.
 * More of either misses less, and keeps it from other candidates (bench_scanner). */
static const struct {
    double rewind_s, patience_s;
} plans[] = {[HFV_CANDIDATE_BAND] = {HFV_MOST_HISTORY_S, 1},
             [HFV_CANDIDATE_SOME_TONES] = {1.6, 1.5},
             [HFV_CANDIDATE_ALL_TONES] = {0.8, 1.5}};

typedef struct {
    double center_hz, until_s;
} rest;

struct hfv_pool {
    hfv_scene *scene;
    rest rests[HFV_MAX_CANDIDATES]; /* The bands that have had their turn. */
    size_t rests_made;
    int count;
    hfv_subreceiver subs[];
};

hfv_pool *hfv_pool_create(hfv_scene *scene, const hfv_rx_config *config) {
    const double wanted =
        LEAST_SUBRECEIVERS + (scene->high_hz - scene->low_hz) / hz_per_subreceiver;
    const int count = (int)fmin(wanted, MOST_SUBRECEIVERS);
    hfv_pool *pool = calloc(1, sizeof *pool + (size_t)count * sizeof *pool->subs);
    if (!pool) return NULL;
    pool->scene = scene;
    pool->count = scene->subreceiver_count = count;
    scene->subs = pool->subs;
    for (int i = 0; i < count; i++) {
        if (hfv_subreceiver_init(&pool->subs[i], scene, config)) continue;
        hfv_pool_destroy(pool);
        return NULL;
    }
    return pool;
}

void hfv_pool_destroy(hfv_pool *pool) {
    if (!pool) return;
    for (int i = 0; i < pool->count; i++) hfv_subreceiver_release(&pool->subs[i]);
    free(pool);
}

static double now_s(const hfv_pool *pool) {
    const hfv_spectrogram *spectrogram = pool->scene->spectrogram;
    return pool->scene->origin_s + (double)spectrogram->blocks * spectrogram->hop_s;
}

static bool is_waiting(const hfv_subreceiver *sub) {
    return sub->active && !hfv_subreceiver_is_busy(sub);
}

static hfv_subreceiver *subreceiver_near(hfv_pool *pool, double center_hz) {
    for (hfv_subreceiver *next = pool->subs; next < pool->subs + pool->count; next++)
        if (next->active && fabs(next->center_hz - center_hz) < reach_hz) return next;
    return NULL;
}

/* The later parts of a preamble can pass for some of its opening tones. */
static bool preamble_is_under_way(const hfv_pool *pool, double center_hz) {
    for (const hfv_subreceiver *next = pool->subs; next < pool->subs + pool->count; next++)
        if (next->active && hfv_channels_overlap(next->center_hz, center_hz) &&
            now_s(pool) - next->opened_s < plans[HFV_CANDIDATE_ALL_TONES].patience_s)
            return true;
    return false;
}

static bool band_can_wait(const hfv_pool *pool, double center_hz) {
    for (int i = 0; i < pool->count; i++)
        if (hfv_subreceiver_is_busy(&pool->subs[i]) &&
            hfv_channels_overlap(pool->subs[i].center_hz, center_hz))
            return true;
    const double time_s = now_s(pool);
    for (const rest *next = pool->rests; next < pool->rests + HFV_COUNT(pool->rests); next++)
        if (next->until_s > time_s && fabs(next->center_hz - center_hz) < reach_hz) return true;
    return false;
}

/* Of those that wait on a candidate of this kind, the one that has waited longest. */
static hfv_subreceiver *longest_waiting(hfv_pool *pool, hfv_candidate_kind kind, int *waiting) {
    hfv_subreceiver *longest = NULL;
    *waiting = 0;
    for (hfv_subreceiver *next = pool->subs; next < pool->subs + pool->count; next++) {
        if (!is_waiting(next) || next->candidate_kind != kind) continue;
        ++*waiting;
        if (!longest || next->since_s < longest->since_s) longest = next;
    }
    return longest;
}

/* An idle sub-receiver, or else one that waits on a weaker kind of candidate. */
static hfv_subreceiver *spare_subreceiver(hfv_pool *pool, hfv_candidate_kind kind) {
    for (int i = 0; i < pool->count; i++)
        if (!pool->subs[i].active) return &pool->subs[i];
    hfv_subreceiver *spare = NULL;
    for (int weaker = 0, waiting; !spare && weaker < (int)kind; weaker++)
        spare = longest_waiting(pool, (hfv_candidate_kind)weaker, &waiting);
    return spare;
}

/* `rivals` is the number of candidates that want a turn. */
static hfv_subreceiver *choose_subreceiver(hfv_pool *pool, hfv_candidate_kind kind, int rivals) {
    int waiting;
    hfv_subreceiver *longest = longest_waiting(pool, kind, &waiting);
    const bool has_room = kind == HFV_CANDIDATE_ALL_TONES || waiting < MOST_ON_WEAK_CANDIDATES;
    hfv_subreceiver *spare = has_room ? spare_subreceiver(pool, kind) : NULL;
    if (spare || !longest || now_s(pool) - longest->since_s < turn_s) return spare;
    if (kind == HFV_CANDIDATE_BAND)
        pool->rests[pool->rests_made++ % HFV_COUNT(pool->rests)] =
            (rest){longest->center_hz, now_s(pool) + turn_s * rivals / waiting};
    return longest;
}

static hfv_subreceiver *send_subreceiver(hfv_pool *pool, const hfv_candidate *candidate,
                                         int rivals) {
    if (candidate->kind == HFV_CANDIDATE_BAND && band_can_wait(pool, candidate->center_hz))
        return NULL;
    if (candidate->kind == HFV_CANDIDATE_SOME_TONES &&
        preamble_is_under_way(pool, candidate->center_hz))
        return NULL;
    hfv_subreceiver *sub = choose_subreceiver(pool, candidate->kind, rivals);
    if (!sub) return NULL;
    if (sub->active) hfv_subreceiver_dismiss(sub);
    double rewind_s = plans[candidate->kind].rewind_s;
    const double unheard_s =
        now_s(pool) - hfv_claims_end_s(&pool->scene->claims, candidate->center_hz);
    if (candidate->kind == HFV_CANDIDATE_BAND) rewind_s = hfv_clamp(unheard_s, 0, rewind_s);
    hfv_subreceiver_start(sub, candidate->center_hz, rewind_s);
    sub->candidate_kind = candidate->kind;
    sub->since_s = sub->until_s = now_s(pool);
    sub->opened_s = -INFINITY;
    return sub;
}

void hfv_pool_answer(hfv_pool *pool, const hfv_candidate_list *candidates) {
    for (const hfv_candidate *candidate = candidates->of;
         candidate < candidates->of + candidates->count; candidate++) {
        hfv_subreceiver *sub = subreceiver_near(pool, candidate->center_hz);
        if (!sub) sub = send_subreceiver(pool, candidate, candidates->count);
        if (!sub || (candidate->kind == HFV_CANDIDATE_BAND && (sub->repeating || sub->mistuned)))
            continue;
        if (candidate->kind == HFV_CANDIDATE_ALL_TONES) sub->opened_s = now_s(pool);
        /* Fresh tones outrank a band for as long as the sub-receiver waits on them. */
        const bool outranks = candidate->kind > sub->candidate_kind;
        if (outranks) sub->since_s = now_s(pool);
        if (outranks || now_s(pool) - sub->since_s > turn_s) sub->candidate_kind = candidate->kind;
        sub->until_s = fmax(sub->until_s, now_s(pool) + plans[candidate->kind].patience_s);
    }
}

void hfv_pool_run(hfv_pool *pool) {
    for (hfv_subreceiver *next = pool->subs; next < pool->subs + pool->count; next++) {
        if (next->active) hfv_subreceiver_run(next);
        if (is_waiting(next) && now_s(pool) > next->until_s) hfv_subreceiver_dismiss(next);
    }
}

void hfv_pool_finish(hfv_pool *pool) {
    for (hfv_subreceiver *next = pool->subs; next < pool->subs + pool->count; next++)
        if (next->active) hfv_subreceiver_finish(next);
    for (size_t i = 0; i < HFV_COUNT(pool->rests); i++) pool->rests[i].until_s = 0;
}
