#include "modem/stanag4197/voice/levels.h"

/* Longer averages are steadier, and lag a fade (thresholds.sh, `poor`). */
static const float most_mean_frames = 50, sample_power_gain = 0.15f;
/* Higher shares see gaps in a noisier stream, and take deep fades for them (sim --drop-every). */
static const float silent_share = 1e-5f, faintest_share = 3e-4f;
/* Lower keeps more blanked frames out of the averages, which then learn more slowly (sim
 * --crashes). */
static const float least_damage = 0.05f, damaged_weight = 0.01f;
static const float tones_band_share = 0.75f; /* Of the baseband's noise. */

void hfv_levels_start(hfv_levels *levels, const hfv_cyclic_prefix *prefix) {
    *levels = (hfv_levels){0};
    hfv_tone_noise_start(&levels->noise, tones_band_share * (1 - prefix->signal_share));
}

float hfv_levels_faintest(const hfv_levels *levels) {
    return faintest_share * levels->sample_power;
}

/* The share of a frame that was blanked or is missing. */
HFV_VECTORISED static float measure_damage(hfv_levels *levels, const hfv_fft_window *window) {
    const float silence = silent_share * levels->sample_power;
    float power[HFV_MAX_BINS], missing[HFV_MAX_BINS];
    for (int i = 0; i < HFV_MAX_BINS; i++) {
        const float early = hfv_power(window->span[i]);
        const float late = hfv_power(window->span[i + HFV_MAX_BINS]);
        const float weight = window->prefix.early_weight[i];
        missing[i] = (early <= silence ? weight : 0) + (late <= silence ? 1 - weight : 0);
        power[i] = weight * early + (1 - weight) * late;
    }
    const float mean = hfv_lane_sum(power, HFV_MAX_BINS) / HFV_MAX_BINS + HFV_SILENT_POWER;
    levels->sample_power += sample_power_gain * (mean - levels->sample_power);
    return hfv_lane_sum(missing, HFV_MAX_BINS) / HFV_MAX_BINS;
}

/* Reads the tones and the noise under them, without the receiver's own changes of gain. */
static void read_tones(hfv_levels *levels, hfv_fft_window *window, bool whole,
                       hfv_voice_frame *frame, hfv_tone_row prefix_noise) {
    const int first_bin = hfv_voice_shape.fft / 2 + hfv_voice_shape.first_bin;
    float complex bins[HFV_MAX_BINS];
    float bin_noise[HFV_MAX_BINS], noise = 0;
    hfv_fft_window_tones(window, bins);
    hfv_fft_window_noise(window, bin_noise);
    for (int k = 0; k < HFV_TONES; k++) noise += bin_noise[first_bin + k];
    if (whole) hfv_gain_meter_push(&levels->gain, hfv_energy(bins + first_bin, HFV_TONES), noise);
    const float gain = hfv_gain_correction(&levels->gain);
    for (int k = 0; k < HFV_TONES; k++) {
        const float scale = sqrtf(gain / levels->noise.colour[k]);
        frame->tones.real[k] = scale * crealf(bins[first_bin + k]);
        frame->tones.imaginary[k] = scale * cimagf(bins[first_bin + k]);
        frame->power.power[k] = gain * hfv_power(bins[first_bin + k]);
        prefix_noise[k] = gain * bin_noise[first_bin + k];
    }
}

/* The SNR is that of the samples as they came, before the prefix was averaged with its copy. */
static void note_snr(const hfv_tone_noise *meter, const hfv_cyclic_prefix *prefix,
                     hfv_voice_frame *frame) {
    const float padding = HFV_TONE_LANES - HFV_TONES;
    const float band_ratio = (float)(3000 / (HFV_TONES * HFV_TONE_SPACING_HZ));
    const float noise = meter->noise * (hfv_row_sum(meter->colour) - padding);
    frame->facts.signal = hfv_row_dot(frame->power.power, meter->colour) - noise;
    frame->facts.noise = noise / prefix->noise_gain * band_ratio;
}

void hfv_levels_measure(hfv_levels *levels, hfv_fft_window *window, const hfv_voice_frame *before,
                        hfv_voice_frame *frame) {
    const float damage = measure_damage(levels, window);
    const bool whole = damage < least_damage;
    hfv_tone_row prefix_noise = {0};
    read_tones(levels, window, whole, frame, prefix_noise);

    hfv_tone_noise *meter = &levels->noise;
    hfv_tone_noise_push(meter, frame->power.power, prefix_noise, whole);
    const float spilled = damage * (meter->power - meter->noise);
    frame->white_noise = meter->frame_noise;
    HFV_EACH_TONE(k) frame->noise[k] = meter->frame_noise + spilled + meter->interference[k];
    note_snr(meter, &window->prefix, frame);

    frame->power.weight = whole ? 1 : damaged_weight;
    hfv_strength_push(&levels->strength, before ? &before->power : NULL, &frame->power);
    hfv_strength_estimate(&levels->strength, &frame->power, NULL, frame->white_noise,
                          frame->signal);
    levels->mean_frames = hfv_minf(levels->mean_frames + 1, most_mean_frames);
    levels->mean_signal +=
        (hfv_row_sum(frame->signal) / HFV_TONES - levels->mean_signal) / levels->mean_frames;
}
