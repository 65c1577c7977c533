#include "modem/stanag4197/voice/gain.h"

#include "dsp/maths.h"

/* A shorter memory follows a new AGC sooner, and takes more fades for it (sim --swing, and
 * `poor`). */
static const float mean_gain = 0.1f, memory = 0.98f, chance_variance = 2, leak = 1e-3f;
static const float most_gain_level = 14; /* 60 dB */

void hfv_gain_meter_push(hfv_gain_meter *meter, float power, float noise) {
    const float level = logf(power + HFV_SILENT_POWER),
                noise_level = logf(noise + HFV_SILENT_POWER);
    if (!meter->started) *meter = (hfv_gain_meter){true, level, level, noise_level, 0, 0, 0};
    const float rise = level - meter->mean_level,
                noise_rise = noise_level - meter->mean_noise_level;
    meter->mean_level += mean_gain * rise;
    meter->mean_noise_level += mean_gain * noise_rise;
    meter->variance = memory * meter->variance + rise * rise;
    meter->covariance = memory * meter->covariance + rise * noise_rise;
    const float slope = meter->covariance / (meter->variance + chance_variance);
    const float followed = hfv_clampf(1.6f * slope - 0.45f, 0, 1);
    meter->gain_level =
        hfv_clampf((1 - leak) * meter->gain_level + followed * (level - meter->level),
                   -most_gain_level, most_gain_level);
    meter->level = level;
}

float hfv_gain_correction(const hfv_gain_meter *meter) {
    return expf(-meter->gain_level);
}
