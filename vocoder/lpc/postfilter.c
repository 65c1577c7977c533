#include "vocoder/lpc/postfilter.h"

enum { KNOTS = HFV_LPC_KNOTS, HIDDEN = HFV_LPC_HIDDEN };

/* The first and last knots, as square roots of turns a sample: 80 and 3920 Hz. */
static const float first_root = 0.1f;
static const float last_root = 0.7f;

/* No gain passes this either way, whatever bits arrive: 13 dB. */
static const float largest_gain = 1.5f;

/* The running mean forgets over about two seconds of speech. */
static const float usual_rate = 0.02f;

void hfv_lpc_postfilter_init(hfv_lpc_postfilter *postfilter, const hfv_lpc_emphasis *emphasis) {
    *postfilter = (hfv_lpc_postfilter){.level_is_emphasised = emphasis->level_is_emphasised};
    float turns[KNOTS];
    for (int knot = 0; knot < KNOTS; knot++) {
        const float root = first_root + (last_root - first_root) * (float)knot / (KNOTS - 1);
        turns[knot] = root * root;
    }
    hfv_lpc_comb_place(&postfilter->knots, turns, KNOTS, emphasis);
    for (int i = 0; i < 3; i++)
        postfilter->frames[i].parameters[HFV_LPC_LEVEL] = NAN; /* Like none. */
}

HFV_VECTORISED static void find_spectrum(const hfv_lpc_postfilter *postfilter,
                                         const hfv_lpc_frame *frame, float *restrict spectrum) {
    const hfv_lpc_filter filter = hfv_lpc_filter_from(frame->parameters);
    hfv_lpc_comb_powers(&postfilter->knots, &filter, spectrum);
    for (int knot = 0; knot < KNOTS; knot++)
        spectrum[knot] = hfv_lane_log(spectrum[knot]) / 2 + frame->parameters[HFV_LPC_LEVEL];
}

static float mean_of(const float *spectrum) {
    float lanes[HFV_LANES];
    HFV_EACH_LANE(i) lanes[i] = spectrum[i] + spectrum[i + HFV_LANES];
    return hfv_lane_total(lanes) / KNOTS;
}

static bool same_sound(const hfv_lpc_frame *a, const hfv_lpc_frame *b) {
    bool same = true;
    for (int i = 0; i < HFV_LPC_PARAMETERS; i++) same &= a->parameters[i] == b->parameters[i];
    return same;
}

void hfv_lpc_postfilter_features(hfv_lpc_postfilter *postfilter, const hfv_lpc_frame frames[3],
                                 float features[HFV_LPC_FEATURES]) {
    float(*spectra)[KNOTS] = postfilter->spectra, means[3], *cues = features + 3 * KNOTS;
    for (int i = 0; i < 3; i++) {
        /* Unless the reader has corrected it, the last call's next frame is this one. */
        if (i < 2 && same_sound(&frames[i], &postfilter->frames[i + 1]))
            memcpy(spectra[i], spectra[i + 1], sizeof spectra[i]);
        else
            find_spectrum(postfilter, &frames[i], spectra[i]);
        means[i] = mean_of(spectra[i]);
    }
    memcpy(postfilter->frames, frames, sizeof postfilter->frames);
    if (hfv_lpc_is_voiced(&frames[1])) {
        postfilter->usual_weight += usual_rate * (1 - postfilter->usual_weight);
        const float rate = usual_rate / postfilter->usual_weight;
        postfilter->usual_level += rate * (means[1] - postfilter->usual_level);
    }
    for (int knot = 0; knot < KNOTS; knot++) {
        const float shape = spectra[1][knot] - means[1];
        features[knot] = shape;
        features[KNOTS + knot] = spectra[0][knot] - means[0] - shape;
        features[2 * KNOTS + knot] = spectra[2][knot] - means[2] - shape;
    }
    /* The cues are scaled to be of about the same size as the spectra. */
    for (int i = 0; i < 3; i++) {
        *cues++ = frames[i].voiced[0];
        *cues++ = frames[i].voiced[1];
        *cues++ = hfv_lpc_is_voiced(&frames[i]) ? 2 * hfv_lane_log(frames[i].period / 55) : 0;
    }
    *cues++ = hfv_clampf(means[0] - means[1], -4, 4);
    *cues++ = hfv_clampf(means[2] - means[1], -4, 4);
    *cues++ = hfv_clampf(means[1] - postfilter->usual_level, -6, 3);
    *cues++ = hfv_clampf(means[1], -6, 0);
    *cues++ = postfilter->level_is_emphasised;
    *cues++ = postfilter->usual_weight;
    *cues = 1;
}

/* `count` is a multiple of 8: so many rows are added in each pass over the sums. */
HFV_LANE_INLINE void apply(const hfv_lpc_layer *layer, const float *inputs, int count,
                           float *restrict outputs) {
    const float(*weights)[HIDDEN] = layer->weights;
    float sums[HIDDEN];
    memcpy(sums, weights[count], sizeof sums);
    for (int first = 0; first < count; first += 8) {
        for (int j = 0; j < HIDDEN; j++) {
#pragma GCC unroll 8
            for (int i = 0; i < 8; i++) sums[j] += inputs[first + i] * weights[first + i][j];
        }
    }
    for (int j = 0; j < HIDDEN; j++) outputs[j] = layer->scale * sums[j];
}

HFV_VECTORISED static void infer(const float *features, hfv_lpc_gains *restrict gains) {
    float hidden[HIDDEN], outputs[HIDDEN];
    apply(&hfv_lpc_postfilter_layers[0], features, HFV_LPC_FEATURES, outputs);
    for (int layer = 1; layer < HFV_LPC_LAYERS; layer++) {
        for (int j = 0; j < HIDDEN; j++) hidden[j] = hfv_maxf(outputs[j], 0);
        apply(&hfv_lpc_postfilter_layers[layer], hidden, HIDDEN, outputs);
    }
    for (int instant = 0; instant < 2; instant++) {
        for (int knot = 0; knot < KNOTS; knot++) {
            const float wanted = outputs[instant * KNOTS + knot], share = wanted / largest_gain;
            gains[instant].of[knot] = wanted / sqrtf(1 + share * share);
        }
    }
}

void hfv_lpc_postfilter_run(hfv_lpc_postfilter *postfilter, const hfv_lpc_frame frames[3],
                            hfv_lpc_gains gains[2]) {
    float features[HFV_LPC_FEATURES];
    hfv_lpc_postfilter_features(postfilter, frames, features);
    infer(features, gains);
}

HFV_VECTORISED static void interpolate(const hfv_lpc_gains *gains, const hfv_lpc_comb *comb,
                                       float *restrict log_gains) {
    const float knots_per_root = (KNOTS - 1) / (last_root - first_root);
    for (int k = 0; k < comb->padded; k++) {
        const float place =
            hfv_clampf((sqrtf(comb->turns[k]) - first_root) * knots_per_root, 0, KNOTS - 1.001f);
        const int below = (int)place;
        log_gains[k] =
            gains->of[below] + (place - (float)below) * (gains->of[below + 1] - gains->of[below]);
    }
}

void hfv_lpc_gains_at(const hfv_lpc_gains *gains, const hfv_lpc_comb *comb, float *log_gains) {
    interpolate(gains, comb, log_gains);
}
