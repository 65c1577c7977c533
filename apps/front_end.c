#include "apps/front_end.h"

#include "dsp/maths.h"

#include <speex/speex_preprocess.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK = HFV_FRONT_END_DELAY / 2 };

static const float deepest_cut_db = -15;

/* Suppression fades in as the talker's peaks sink from this far above the background to this. */
static const float clean_margin_db = 34;
static const float noisy_margin_db = 26;

/* Rates, in decibels a block. */
static const float peak_fall_db = 0.02f;
static const float floor_rise_db = 0.04f;

/* The most that the suppressed signal's share of the output moves in a block. */
static const float share_step = 0.05f;

struct hfv_front_end {
    SpeexPreprocessState *suppressor; /* NULL if switched off. */
    hfv_samples_fn *on_speech;
    void *user;
    float blocks[2][BLOCK]; /* The older is the one that the suppressor gives back. */
    size_t filled, owed;
    bool primed;
    float peak_db, floor_db, share;
};

hfv_front_end *hfv_front_end_create(bool denoise, hfv_samples_fn *on_speech, void *user) {
    hfv_front_end *front_end = malloc(sizeof *front_end);
    if (!front_end) return NULL;
    *front_end = (hfv_front_end){
        .on_speech = on_speech, .user = user, .peak_db = -INFINITY, .floor_db = INFINITY};
    if (!denoise) return front_end;
    front_end->suppressor = speex_preprocess_state_init(BLOCK, HFV_SPEECH_RATE_HZ);
    if (!front_end->suppressor) {
        free(front_end);
        return NULL;
    }
    speex_preprocess_ctl(front_end->suppressor, SPEEX_PREPROCESS_SET_NOISE_SUPPRESS,
                         &(spx_int32_t){(spx_int32_t)deepest_cut_db});
    return front_end;
}

static float wanted_share(hfv_front_end *front_end) {
    float power = 0;
    for (int n = 0; n < BLOCK; n++) power += front_end->blocks[1][n] * front_end->blocks[1][n];
    const float level_db = (float)hfv_power_to_db(power / BLOCK + 1e-10);
    front_end->peak_db = hfv_maxf(front_end->peak_db - peak_fall_db, level_db);
    front_end->floor_db = hfv_minf(front_end->floor_db + floor_rise_db, level_db);
    const float margin_db = front_end->peak_db - front_end->floor_db;
    return hfv_clampf((clean_margin_db - margin_db) / (clean_margin_db - noisy_margin_db), 0, 1);
}

static void run_block(hfv_front_end *front_end) {
    spx_int16_t cleaned[BLOCK];
    for (int n = 0; n < BLOCK; n++)
        cleaned[n] = (spx_int16_t)lrintf(hfv_clampf(front_end->blocks[1][n], -1, 1) * INT16_MAX);
    speex_preprocess_run(front_end->suppressor, cleaned);

    const float change =
        hfv_clampf(wanted_share(front_end) - front_end->share, -share_step, share_step);
    float *out = front_end->blocks[0];
    for (int n = 0; n < BLOCK; n++)
        out[n] += (front_end->share + change * (float)n / BLOCK) *
                  ((float)cleaned[n] / INT16_MAX - out[n]);
    front_end->share += change;

    if (front_end->primed) {
        const size_t length = hfv_min_size(front_end->owed, BLOCK);
        front_end->owed -= length;
        front_end->on_speech(front_end->user, out, length);
    }
    memcpy(front_end->blocks[0], front_end->blocks[1], sizeof front_end->blocks[0]);
    front_end->primed = true;
    front_end->filled = 0;
}

void hfv_front_end_push(void *state, const float *speech, size_t count) {
    hfv_front_end *front_end = state;
    if (!front_end->suppressor) {
        front_end->on_speech(front_end->user, speech, count);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        front_end->blocks[1][front_end->filled++] = hfv_safe_sample(speech[i]);
        front_end->owed++;
        if (front_end->filled == BLOCK) run_block(front_end);
    }
}

void hfv_front_end_finish(hfv_front_end *front_end) {
    while (front_end->owed > 0) {
        for (size_t n = front_end->filled; n < BLOCK; n++) front_end->blocks[1][n] = 0;
        run_block(front_end);
    }
    front_end->primed = false;
}

void hfv_front_end_destroy(hfv_front_end *front_end) {
    if (!front_end) return;
    if (front_end->suppressor) speex_preprocess_state_destroy(front_end->suppressor);
    free(front_end);
}
