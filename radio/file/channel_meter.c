#include "radio/file/channel_meter.h"

#include "dsp/maths.h"

static const double band_low_hz = 600, band_high_hz = 2900;

void hfv_channel_meter_init(hfv_channel_meter *meter, unsigned channels, double rate_hz) {
    const double low = tan(HFV_PI * band_low_hz / rate_hz);
    const double high = tan(HFV_PI * fmin(band_high_hz / rate_hz, 0.45));
    const double width = high - low, middle = low * high, scale = 1 / (1 + width + middle);
    *meter = (hfv_channel_meter){
        .channels = channels,
        .may_be_skewed =
            rate_hz >= HFV_LEAST_IQ_CARD_RATE_HZ && rate_hz <= HFV_MOST_IQ_CARD_RATE_HZ,
        .gain = width * scale,
        .feedback = {2 * (middle - 1) * scale, (1 - width + middle) * scale},
    };
}

static double band_pass(const hfv_channel_meter *meter, double state[2], double in) {
    static const double above_denormals = 1e-30;
    const double out = meter->gain * in + state[0] + above_denormals;
    state[0] = state[1] - meter->feedback[0] * out;
    state[1] = -meter->gain * in - meter->feedback[1] * out;
    return out;
}

void hfv_channel_meter_push(hfv_channel_meter *meter, const float *frames, size_t count) {
    if (count == 0) return;
    double left_sum = 0, right_sum = 0;
    for (size_t i = 0; i < count; i++, frames += meter->channels) {
        for (unsigned c = 0; c < meter->channels; c++) {
            const double once = band_pass(meter, meter->filter[c][0], frames[c]);
            const double twice = band_pass(meter, meter->filter[c][1], once);
            meter->band_energy[c] += twice * twice;
        }
        const double left = frames[0], right = frames[1];
        left_sum += left;
        right_sum += right;
        meter->left_energy += left * left;
        meter->right_energy += right * right;
        meter->cross_energy += left * right;
        for (size_t lag = 1; meter->may_be_skewed && lag <= 2 && lag <= i; lag++) {
            const float *earlier = frames - lag * meter->channels;
            meter->lagged_energy[0][lag - 1] += earlier[0] * right;
            meter->lagged_energy[1][lag - 1] += earlier[1] * left;
        }
    }
    for (size_t i = 0; i < 4; i++)
        meter->lagged_energy[i / 2][i % 2] -= left_sum * right_sum / (double)count;
    meter->left_energy -= left_sum * left_sum / (double)count;
    meter->right_energy -= right_sum * right_sum / (double)count;
    meter->cross_energy -= left_sum * right_sum / (double)count;
    meter->frames += count;
}

double hfv_channel_meter_circularity(const hfv_channel_meter *meter) {
    const double total = meter->left_energy + meter->right_energy;
    if (!(total > 0)) return 1;
    /* The correlation of I and Q is odd about the lag at which they are in step. */
    double cross = fabs(meter->cross_energy);
    for (int late = 0; meter->may_be_skewed && late < 2; late++) {
        const double *lagged = meter->lagged_energy[late];
        cross = fmin(cross, fmax(fabs(lagged[0]), fabs(meter->cross_energy + lagged[1])));
    }
    return hypot(meter->left_energy - meter->right_energy, 2 * cross) / total;
}

double hfv_channel_meter_power(const hfv_channel_meter *meter) {
    return (meter->left_energy + meter->right_energy) / fmax(1, (double)meter->frames);
}

unsigned hfv_channel_meter_strongest(const hfv_channel_meter *meter) {
    unsigned best = 0;
    for (unsigned c = 1; c < meter->channels; c++)
        if (meter->band_energy[c] > 1.1 * meter->band_energy[best]) best = c;
    return best;
}

bool hfv_channel_meter_can_mix(const hfv_channel_meter *meter) {
    /* Against the louder channel the average has 1/2 if they are unrelated, 1/4 if one is dead. */
    const double mixed = (meter->left_energy + meter->right_energy + 2 * meter->cross_energy) / 4;
    return mixed >= 0.35 * fmax(meter->left_energy, meter->right_energy);
}
