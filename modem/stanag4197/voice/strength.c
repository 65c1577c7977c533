#include "modem/stanag4197/voice/strength.h"

enum { MARGIN = 8, CHOICE_INTERVAL = 2 };

static const float memories[HFV_STRENGTH_PACES] = {0.3f, 0.6f, 0.78f, 0.89f, 0.98f};
/* Each width blurs the one before it with the tones this far away. */
static const int blur_steps[HFV_STRENGTH_WIDTHS] = {0, 1, 2, 5};
static const float tones_averaged[HFV_STRENGTH_WIDTHS] = {1, 2.7f, 5.8f, 14};
/* A longer memory chooses more surely, and later. Fewer variances follow a sudden fade sooner, and
 * noise too (thresholds.sh, `poor`). */
static const float error_memory = 0.97f, sudden_variances = 6;

HFV_LANE_INLINE void widen(float *restrict row, int width) {
    const int step = blur_steps[width];
    float padded[MARGIN + HFV_TONE_LANES + MARGIN] = {0};
    memcpy(padded + MARGIN, row, sizeof(hfv_tone_row));
    for (int i = 0; i < MARGIN; i++) {
        padded[MARGIN - 1 - i] = row[i];
        padded[MARGIN + HFV_TONES + i] = row[HFV_TONES - 1 - i];
    }
    const float *centre = padded + MARGIN, *below = centre - step, *above = centre + step;
    HFV_EACH_TONE(k) row[k] = hfv_is_tone(k) * (0.5f * centre[k] + 0.25f * (below[k] + above[k]));
}

HFV_VECTORISED static void choose(hfv_strength_meter *restrict meter,
                                  const hfv_frame_power *restrict before,
                                  const hfv_frame_power *restrict frame) {
    float errors[HFV_STRENGTH_PACES][HFV_STRENGTH_WIDTHS],
        total = HFV_SILENT_POWER * HFV_SILENT_POWER;
    for (int pace = 0; pace < HFV_STRENGTH_PACES; pace++) {
        hfv_tone_row guess, miss;
        const float scale = 1 / before->past[pace].weight;
        HFV_EACH_TONE(k) guess[k] = scale * before->past[pace].sum[k];
        for (int width = 0; width < HFV_STRENGTH_WIDTHS; width++) {
            if (width > 0) widen(guess, width);
            HFV_EACH_TONE(k) miss[k] = guess[k] - frame->power[k];
            total += errors[pace][width] = hfv_row_dot(miss, miss);
        }
    }
    float least = INFINITY;
    for (int pace = 0; pace < HFV_STRENGTH_PACES; pace++) {
        for (int width = 0; width < HFV_STRENGTH_WIDTHS; width++) {
            float *error = &meter->errors[pace][width];
            *error = error_memory * *error + errors[pace][width] / total + 1e-6f;
            if (*error >= least) continue;
            least = *error;
            meter->pace = pace;
            meter->width = width;
        }
    }
}

HFV_LANE_INLINE void add(const hfv_frame_power *frame, float memory, const hfv_power_sum *earlier,
                         hfv_power_sum *sum) {
    hfv_power_sum added = {.weight = frame->weight + memory * earlier->weight};
    HFV_EACH_TONE(k) {
        added.sum[k] = frame->weight * frame->power[k] + memory * earlier->sum[k] +
                       hfv_is_tone(k) * HFV_SILENT_POWER;
    }
    *sum = added;
}

HFV_VECTORISED static void add_to_past(const hfv_frame_power *before, hfv_frame_power *frame) {
    static const hfv_power_sum nothing;
    for (int pace = 0; pace < HFV_STRENGTH_PACES; pace++)
        add(frame, memories[pace], before ? &before->past[pace] : &nothing, &frame->past[pace]);
}

void hfv_strength_push(hfv_strength_meter *meter, const hfv_frame_power *before,
                       hfv_frame_power *frame) {
    if (meter->frames == 0) *meter = (hfv_strength_meter){.pace = 2, .width = 1};
    add_to_past(before, frame);
    if (before && frame->weight == 1 && meter->frames % CHOICE_INTERVAL == 0 && meter->frames > 3)
        choose(meter, before, frame);
    meter->frames = meter->frames < 64 ? meter->frames + 1 : 33;
}

void hfv_strength_look_back(const hfv_strength_meter *meter, const hfv_frame_power *frame,
                            hfv_power_sum *future) {
    add(frame, memories[meter->pace], future, future);
}

/* Smoothing hides a dropout or a sudden change of gain, which all the tones together do show. */
HFV_LANE_INLINE float sudden_gain(const hfv_frame_power *frame, const float *signal, float noise) {
    const float expected = hfv_row_sum(signal) / HFV_TONES + HFV_SILENT_POWER;
    const float heard = hfv_row_sum(frame->power) / HFV_TONES - noise;
    const float lower = hfv_maxf(hfv_minf(expected, (expected + heard) / 2), 0);
    const float chance = sudden_variances * noise * (2 * lower + noise) / HFV_TONES;
    const float change = heard - expected;
    if (change * change <= chance) return 1;
    return hfv_maxf(1 + (change - chance / change) / expected, 1e-6f);
}

HFV_VECTORISED static void estimate(const hfv_strength_meter *restrict meter,
                                    const hfv_frame_power *restrict frame,
                                    const hfv_power_sum *restrict future, float noise,
                                    float *restrict signal) {
    const hfv_power_sum *past = &frame->past[meter->pace];
    const float memory = memories[meter->pace], weight = past->weight + memory * future->weight;
    HFV_EACH_TONE(k) signal[k] = (past->sum[k] + memory * future->sum[k]) / weight;
    for (int width = 1; width <= meter->width; width++) widen(signal, width);
    /* What is left after the noise is taken off may be negative by chance; the truth is not. */
    const float doubt = noise * noise / (2 * weight * tones_averaged[meter->width]);
    HFV_EACH_TONE(k) {
        const float half = (signal[k] - noise) / 2;
        signal[k] = hfv_is_tone(k) * (half + sqrtf(half * half + doubt));
    }
    const float gain = sudden_gain(frame, signal, noise);
    HFV_EACH_TONE(k) signal[k] = hfv_maxf(signal[k] * gain, 0);
}

void hfv_strength_estimate(const hfv_strength_meter *meter, const hfv_frame_power *frame,
                           const hfv_power_sum *future, float noise, hfv_tone_row signal) {
    static const hfv_power_sum nothing;
    estimate(meter, frame, future ? future : &nothing, noise, signal);
}
