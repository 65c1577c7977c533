/* Two measures, of which the lower is taken. The cyclic prefix differs from its copy by noise
 * alone, unless the delay spread is longer than it. A tone's power flickers by noise alone, unless
 * it fades quickly.
 */
#include "modem/stanag4197/voice/noise.h"

/* Longer averages are steadier, and slower to follow a change of noise (thresholds.sh, sim
 * --swing). */
static const float least_frames = 8, colour_memory = 200, interference_gain = 0.06f;
static const float most_frames = 120;
/* Lower cuts down fainter interference, and the peaks of selective fading. Smaller allowances trust
 * each measure sooner when it reads low by chance (sim --carrier, and `poor`). */
static const float outstanding = 3.5f, flicker_allowance = 1.25f, prefix_allowance = 2.2f,
                   least_noise_share = 1e-4f;

void hfv_tone_noise_start(hfv_tone_noise *meter, float noise_share) {
    *meter = (hfv_tone_noise){.expected_share = noise_share};
    HFV_EACH_TONE(k) meter->raw_colour[k] = meter->colour[k] = 1;
}

/* Noise is taken as white until it is seen to be otherwise. */
HFV_LANE_INLINE void learn_colour(hfv_tone_noise *restrict meter, const float *restrict noise) {
    const float floor = 0.02f * meter->power + HFV_SILENT_POWER;
    const float scale = 1 / (meter->prefix_noise + floor);
    meter->colour_frames = hfv_minf(meter->colour_frames + 1, colour_memory);
    const float gain = 1 / (meter->colour_frames + 1), chance = 5 * gain;
    hfv_tone_row levels;
    HFV_EACH_TONE(k) {
        const float heard = hfv_minf(scale * (noise[k] + floor), 8 * meter->raw_colour[k]);
        meter->raw_colour[k] += gain * (heard - meter->raw_colour[k]);
        levels[k] = hfv_is_tone(k) * hfv_lane_log(meter->raw_colour[k] + 1e-3f);
    }
    const float mean = hfv_row_sum(levels) / HFV_TONES;
    HFV_EACH_TONE(k) {
        const float level = hfv_clampf(levels[k] - mean, -3, 3);
        meter->colour[k] = hfv_lane_exp(hfv_is_tone(k) * level *
                                        hfv_maxf(1 - chance / (level * level + 1e-9f), 0));
    }
}

HFV_LANE_INLINE void cut_interference(hfv_tone_noise *restrict meter, float *restrict power) {
    hfv_tone_row cut;
    float mean = hfv_row_sum(power) / HFV_TONES;
    for (int round = 0; round < 3; round++) {
        HFV_EACH_TONE(k) cut[k] = hfv_minf(power[k], outstanding * mean);
        mean = hfv_row_sum(cut) / HFV_TONES;
    }
    HFV_EACH_TONE(k) {
        const float excess = hfv_maxf(power[k] - 1.5f * outstanding * mean, 0);
        meter->mean_excess[k] +=
            interference_gain * (excess + HFV_SILENT_POWER - meter->mean_excess[k]);
        meter->interference[k] = hfv_maxf(excess, meter->mean_excess[k]);
        power[k] -= excess;
    }
}

/* One frame's prefix is too short to go by. */
static void start_averages(hfv_tone_noise *meter, float power, float by_prefix) {
    meter->frames = 3;
    meter->power = power + HFV_SILENT_POWER;
    const float expected = hfv_minf(meter->expected_share * power, 3 * by_prefix);
    meter->prefix_noise = hfv_minf((by_prefix + 2 * expected) / 3, meter->power);
    meter->flicker = meter->prefix_noise * (2 * meter->power - meter->prefix_noise);
}

/* A weak signal needs a long average, and a strong one can follow a change. */
static void update_averages(hfv_tone_noise *meter, float power, float by_prefix, float flicker) {
    meter->frames =
        hfv_minf(meter->frames + 1, least_frames + most_frames * meter->noise / meter->power);
    meter->power += (power + HFV_SILENT_POWER - meter->power) / meter->frames;
    meter->prefix_noise += (by_prefix - meter->prefix_noise) / meter->frames;
    meter->flicker +=
        (flicker + HFV_SILENT_POWER * HFV_SILENT_POWER - meter->flicker) / meter->frames;
}

HFV_VECTORISED static void push(hfv_tone_noise *restrict meter, float *restrict power,
                                const float *restrict prefix_noise, bool whole) {
    hfv_tone_row white_noise, change;
    HFV_EACH_TONE(k) {
        power[k] /= meter->colour[k];
        white_noise[k] = prefix_noise[k] / meter->colour[k];
    }
    cut_interference(meter, power);
    const float mean = hfv_row_sum(power) / HFV_TONES;
    const float by_prefix = hfv_row_sum(white_noise) / HFV_TONES + HFV_SILENT_POWER;
    HFV_EACH_TONE(k) {
        change[k] = power[k] - meter->earlier[k];
        meter->earlier[k] = power[k];
    }
    /* Less power than there is noise means that the gain has dropped. */
    if (meter->frames == 0 || (whole && mean < 0.2f * meter->noise))
        start_averages(meter, mean, by_prefix);
    else if (whole)
        update_averages(meter, mean, by_prefix, hfv_row_dot(change, change) / (2 * HFV_TONES));
    else
        return;

    /* The flicker is N (2 P - N), however the signal is shared among the tones. */
    const float signal = sqrtf(hfv_maxf(meter->power * meter->power - meter->flicker, 0));
    const float by_flicker = flicker_allowance * (meter->power - signal);
    meter->noise = hfv_clampf(hfv_minf(meter->prefix_noise, by_flicker),
                              least_noise_share * meter->power, meter->power);
    /* Noise that fading makes of the signal itself sinks with it. */
    const float most = hfv_maxf(prefix_allowance * by_prefix, least_noise_share * meter->power);
    meter->frame_noise = hfv_minf(meter->noise, most);
    learn_colour(meter, prefix_noise);
}

void hfv_tone_noise_push(hfv_tone_noise *meter, hfv_tone_row power, const hfv_tone_row prefix_noise,
                         bool whole) {
    push(meter, power, prefix_noise, whole);
}
