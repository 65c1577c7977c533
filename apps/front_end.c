#include "apps/front_end.h"

#include "apps/noise_meter.h"
#include "dsp/maths.h"

#include <speex/speex_preprocess.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK = HFV_FRONT_END_DELAY / 2 };

static const int deepest_cut_db = -17;

/* Suppression fades in as the talker's peaks sink from this far above the noise to this. */
static const float clean_margin_db = 40;
static const float noisy_margin_db = 34;
/* The suppressor is slow, so it rests while the margin is wider than this. */
static const float resting_margin_db = 43;

/* The most that the suppressed signal's share of the output rises in a block. */
static const float share_step = 0.1f;

struct hfv_front_end {
    SpeexPreprocessState *suppressor; /* NULL if switched off. */
    hfv_samples_fn *on_speech;
    void *user;
    float blocks[2][BLOCK]; /* The older is the one that the suppressor gives back. */
    size_t filled, owed;
    bool primed;
    hfv_noise_meter meter;
    float share;
};

hfv_front_end *hfv_front_end_create(bool denoise, hfv_samples_fn *on_speech, void *user) {
    hfv_front_end *front_end = malloc(sizeof *front_end);
    if (!front_end) return NULL;
    *front_end = (hfv_front_end){.on_speech = on_speech, .user = user};
    if (!denoise) return front_end;
    front_end->suppressor = speex_preprocess_state_init(BLOCK, HFV_SPEECH_RATE_HZ);
    if (!front_end->suppressor) {
        free(front_end);
        return NULL;
    }
    speex_preprocess_ctl(front_end->suppressor, SPEEX_PREPROCESS_SET_NOISE_SUPPRESS,
                         &(spx_int32_t){deepest_cut_db});
    return front_end;
}

static void suppress(hfv_front_end *front_end, float wanted_share) {
    spx_int16_t cleaned[BLOCK];
    for (int n = 0; n < BLOCK; n++)
        cleaned[n] = (spx_int16_t)(hfv_clampf(front_end->blocks[1][n], -1, 1) * INT16_MAX);
    speex_preprocess_run(front_end->suppressor, cleaned);

    const float change = hfv_minf(wanted_share - front_end->share, share_step);
    float *out = front_end->blocks[0];
    for (int n = 0; n < BLOCK; n++)
        out[n] += (front_end->share + change * (float)n / BLOCK) *
                  ((float)cleaned[n] / INT16_MAX - out[n]);
    front_end->share += change;
}

static void run_block(hfv_front_end *front_end) {
    const hfv_noise_reading noise =
        hfv_noise_meter_take(&front_end->meter, front_end->blocks[1], BLOCK);
    const float need = (clean_margin_db - noise.margin_db) / (clean_margin_db - noisy_margin_db);
    if (noise.margin_db < resting_margin_db || front_end->share > 0)
        suppress(front_end, noise.steady ? hfv_clampf(need, 0, 1) : 0);

    if (front_end->primed) {
        const size_t length = hfv_min_size(front_end->owed, BLOCK);
        front_end->owed -= length;
        front_end->on_speech(front_end->user, front_end->blocks[0], length);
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
