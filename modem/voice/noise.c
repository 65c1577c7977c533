/* Two measures, of which the lower is taken. The guard's twins differ by noise alone, unless the
 * paths spread beyond the guard. A tone's power flickers by noise alone, unless it fades quickly.
 */
#include "modem/voice/noise.h"

static const float least_frames = 8, colour_memory = 200, interference_gain = 0.06f;
static const float most_frames = 60;
static const float outstanding = 3.5f, flicker_allowance = 1.25f, least_noise_share = 1e-4f;

void hfv_noise_meter_start(hfv_noise_meter *meter) {
    *meter = (hfv_noise_meter){0};
    HFV_EACH_TONE(k) meter->raw_colour[k] = meter->colour[k] = 1;
}

/* Noise is taken as white until it is seen to be otherwise. */
HFV_LANE_INLINE void learn_colour(hfv_noise_meter *restrict meter, const float *restrict noise) {
    const float floor = 0.02f * meter->power + HFV_SILENT_POWER;
    const float scale = 1 / (meter->twin_noise + floor);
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

HFV_LANE_INLINE void cut_interference(hfv_noise_meter *restrict meter, float *restrict power) {
    hfv_tone_row cut;
    float mean = hfv_row_sum(power) / HFV_TONES;
    for (int round = 0; round < 3; round++) {
        HFV_EACH_TONE(k) cut[k] = hfv_minf(power[k], outstanding * mean);
        mean = hfv_row_sum(cut) / HFV_TONES;
    }
    HFV_EACH_TONE(k) {
        const float excess = hfv_maxf(power[k] - 1.5f * outstanding * mean, 0);
        meter->interference[k] = hfv_maxf(
            excess, meter->interference[k] + interference_gain * (excess - meter->interference[k]));
        meter->interference[k] += HFV_SILENT_POWER;
        power[k] -= excess;
    }
}

HFV_VECTORISED static void push(hfv_noise_meter *restrict meter, float *restrict power,
                                const float *restrict twin_noise, float weight) {
    hfv_tone_row white_noise, change;
    HFV_EACH_TONE(k) {
        power[k] /= meter->colour[k];
        white_noise[k] = twin_noise[k] / meter->colour[k];
    }
    cut_interference(meter, power);
    const float mean = hfv_row_sum(power) / HFV_TONES;
    const bool first = meter->frames == 0;
    HFV_EACH_TONE(k) {
        change[k] = first ? power[k] : power[k] - meter->earlier[k];
        meter->earlier[k] = power[k];
    }
    if (weight == 0 && !first) return;

    /* A weak signal needs a long average, and a strong one can follow a changing gain. */
    const float noise_share = first ? 1 : meter->noise / (meter->power + HFV_SILENT_POWER);
    meter->frames = hfv_minf(meter->frames + 1, least_frames + 2 * most_frames * noise_share);
    const float gain = 1 / meter->frames;
    meter->power += gain * (mean + HFV_SILENT_POWER - meter->power);
    meter->twin_noise +=
        gain * (hfv_row_sum(white_noise) / HFV_TONES + HFV_SILENT_POWER - meter->twin_noise);
    const float flicker =
        hfv_row_dot(change, change) / (2 * HFV_TONES) + HFV_SILENT_POWER * HFV_SILENT_POWER;
    meter->flicker += hfv_maxf(gain, meter->frames == 2 ? 1 : 0) * (flicker - meter->flicker);
    /* The flicker is N (2 P - N), however the signal is shared among the tones. */
    const float signal = sqrtf(hfv_maxf(meter->power * meter->power - meter->flicker, 0));
    const float by_flicker = first ? meter->power : flicker_allowance * (meter->power - signal);
    meter->noise = hfv_clampf(hfv_minf(meter->twin_noise, by_flicker),
                              least_noise_share * meter->power, meter->power);
    learn_colour(meter, twin_noise);
}

void hfv_noise_meter_push(hfv_noise_meter *meter, hfv_tone_row power, const hfv_tone_row twin_noise,
                          float weight) {
    push(meter, power, twin_noise, weight);
}
