#include "link/scanner/pool.h"

#include "dsp/maths.h"

#include <stdlib.h>

enum {
    LEAST_LISTENERS = 4,
    MOST_LISTENERS = 32,
    MOST_ON_WEAK_CUES = 4 /* Of each kind. Speech and other modems give them without end. */
};

static const double hz_per_listener = 2000;
static const double reach_hz = 150; /* A listener this near a cue has it well within its search. */
static const double turn_s = 3;     /* For each voice band, when there are too many. */

/* How far a listener goes back, and how long it then waits for a lock. A band is noticed late. */
static const struct {
    double rewind_s, patience_s;
} plans[] = {[HFV_CUE_BAND] = {HFV_MOST_HISTORY_S, 1},
             [HFV_CUE_SOME_TONES] = {1.6, 1.5},
             [HFV_CUE_ALL_TONES] = {0.8, 1.5}};

typedef struct {
    double center_hz, until_s;
} rest;

struct hfv_pool {
    hfv_scene *scene;
    rest rests[HFV_MAX_CUES]; /* The bands that have had their turn. */
    size_t rests_made;
    int count;
    hfv_scan_listener listeners[];
};

hfv_pool *hfv_pool_create(hfv_scene *scene, const hfv_rx_config *config) {
    const double wanted = LEAST_LISTENERS + (scene->high_hz - scene->low_hz) / hz_per_listener;
    const int count = (int)fmin(wanted, MOST_LISTENERS);
    hfv_pool *pool = calloc(1, sizeof *pool + (size_t)count * sizeof *pool->listeners);
    if (!pool) return NULL;
    pool->scene = scene;
    pool->count = scene->listener_count = count;
    scene->listeners = pool->listeners;
    for (int i = 0; i < count; i++) {
        if (hfv_scan_listener_init(&pool->listeners[i], scene, config)) continue;
        hfv_pool_destroy(pool);
        return NULL;
    }
    return pool;
}

void hfv_pool_destroy(hfv_pool *pool) {
    if (!pool) return;
    for (int i = 0; i < pool->count; i++) hfv_scan_listener_release(&pool->listeners[i]);
    free(pool);
}

static double now_s(const hfv_pool *pool) {
    const hfv_spectrogram *spectrogram = pool->scene->spectrogram;
    return pool->scene->origin_s + (double)spectrogram->blocks * spectrogram->hop_s;
}

static bool is_waiting(const hfv_scan_listener *listener) {
    return listener->active && !hfv_scan_listener_is_busy(listener);
}

static hfv_scan_listener *listener_near(hfv_pool *pool, double center_hz) {
    for (hfv_scan_listener *next = pool->listeners; next < pool->listeners + pool->count; next++)
        if (next->active && fabs(next->center_hz - center_hz) < reach_hz) return next;
    return NULL;
}

/* The later parts of a preamble can pass for some of its opening tones. */
static bool preamble_is_under_way(const hfv_pool *pool, double center_hz) {
    for (const hfv_scan_listener *next = pool->listeners; next < pool->listeners + pool->count;
         next++)
        if (next->active && hfv_channels_overlap(next->center_hz, center_hz) &&
            now_s(pool) - next->opened_s < plans[HFV_CUE_ALL_TONES].patience_s)
            return true;
    return false;
}

static bool band_can_wait(const hfv_pool *pool, double center_hz) {
    for (int i = 0; i < pool->count; i++)
        if (hfv_scan_listener_is_busy(&pool->listeners[i]) &&
            hfv_channels_overlap(pool->listeners[i].center_hz, center_hz))
            return true;
    const double time_s = now_s(pool);
    for (const rest *next = pool->rests; next < pool->rests + HFV_COUNT(pool->rests); next++)
        if (next->until_s > time_s && fabs(next->center_hz - center_hz) < reach_hz) return true;
    return false;
}

/* Of those that wait on a cue of this kind, the one that has waited longest. */
static hfv_scan_listener *longest_waiting(hfv_pool *pool, hfv_cue_kind kind, int *waiting) {
    hfv_scan_listener *longest = NULL;
    *waiting = 0;
    for (hfv_scan_listener *next = pool->listeners; next < pool->listeners + pool->count; next++) {
        if (!is_waiting(next) || next->cue_kind != kind) continue;
        ++*waiting;
        if (!longest || next->since_s < longest->since_s) longest = next;
    }
    return longest;
}

/* An idle listener, or else one that waits on a weaker kind of cue. */
static hfv_scan_listener *spare_listener(hfv_pool *pool, hfv_cue_kind kind) {
    for (int i = 0; i < pool->count; i++)
        if (!pool->listeners[i].active) return &pool->listeners[i];
    hfv_scan_listener *spare = NULL;
    for (int weaker = 0, waiting; !spare && weaker < (int)kind; weaker++)
        spare = longest_waiting(pool, (hfv_cue_kind)weaker, &waiting);
    return spare;
}

/* `rivals` is the number of cues that want a turn. */
static hfv_scan_listener *choose_listener(hfv_pool *pool, hfv_cue_kind kind, int rivals) {
    int waiting;
    hfv_scan_listener *longest = longest_waiting(pool, kind, &waiting);
    const bool has_room = kind == HFV_CUE_ALL_TONES || waiting < MOST_ON_WEAK_CUES;
    hfv_scan_listener *spare = has_room ? spare_listener(pool, kind) : NULL;
    if (spare || !longest || now_s(pool) - longest->since_s < turn_s) return spare;
    if (kind == HFV_CUE_BAND)
        pool->rests[pool->rests_made++ % HFV_COUNT(pool->rests)] =
            (rest){longest->center_hz, now_s(pool) + turn_s * rivals / waiting};
    return longest;
}

static hfv_scan_listener *send_listener(hfv_pool *pool, const hfv_cue *cue, int rivals) {
    if (cue->kind == HFV_CUE_BAND && band_can_wait(pool, cue->center_hz)) return NULL;
    if (cue->kind == HFV_CUE_SOME_TONES && preamble_is_under_way(pool, cue->center_hz)) return NULL;
    hfv_scan_listener *listener = choose_listener(pool, cue->kind, rivals);
    if (!listener) return NULL;
    if (listener->active) hfv_scan_listener_dismiss(listener);
    double rewind_s = plans[cue->kind].rewind_s;
    const double unheard_s = now_s(pool) - hfv_claims_end_s(&pool->scene->claims, cue->center_hz);
    if (cue->kind == HFV_CUE_BAND) rewind_s = hfv_clamp(unheard_s, 0, rewind_s);
    hfv_scan_listener_start(listener, cue->center_hz, rewind_s);
    listener->cue_kind = cue->kind;
    listener->since_s = listener->until_s = now_s(pool);
    listener->opened_s = -INFINITY;
    return listener;
}

void hfv_pool_answer(hfv_pool *pool, const hfv_cue_list *cues) {
    for (const hfv_cue *cue = cues->of; cue < cues->of + cues->count; cue++) {
        hfv_scan_listener *listener = listener_near(pool, cue->center_hz);
        if (!listener) listener = send_listener(pool, cue, cues->count);
        if (!listener || (cue->kind == HFV_CUE_BAND && (listener->repeating || listener->mistuned)))
            continue;
        if (cue->kind == HFV_CUE_ALL_TONES) listener->opened_s = now_s(pool);
        /* Fresh tones outrank a band for as long as the listener waits on them. */
        const bool outranks = cue->kind > listener->cue_kind;
        if (outranks) listener->since_s = now_s(pool);
        if (outranks || now_s(pool) - listener->since_s > turn_s) listener->cue_kind = cue->kind;
        listener->until_s = fmax(listener->until_s, now_s(pool) + plans[cue->kind].patience_s);
    }
}

void hfv_pool_run(hfv_pool *pool) {
    for (hfv_scan_listener *next = pool->listeners; next < pool->listeners + pool->count; next++) {
        if (next->active) hfv_scan_listener_run(next);
        if (is_waiting(next) && now_s(pool) > next->until_s) hfv_scan_listener_dismiss(next);
    }
}

void hfv_pool_finish(hfv_pool *pool) {
    for (hfv_scan_listener *next = pool->listeners; next < pool->listeners + pool->count; next++)
        if (next->active) hfv_scan_listener_finish(next);
    for (size_t i = 0; i < HFV_COUNT(pool->rests); i++) pool->rests[i].until_s = 0;
}
