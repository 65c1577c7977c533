#include "radio/file/channel_meter.h"

#include "dsp/maths.h"

#include <liquid/liquid.h>

static const double band_low_hz = 600, band_high_hz = 2900;

void hfv_channel_meter_init(hfv_channel_meter *meter, unsigned channels, double rate_hz) {
    *meter = (hfv_channel_meter){
        .channels = channels,
        .may_be_skewed =
            rate_hz >= HFV_LEAST_IQ_CARD_RATE_HZ && rate_hz <= HFV_MOST_IQ_CARD_RATE_HZ,
    };
    /* Floats cannot place the poles at higher rates, which only IQ has, and IQ needs no choice. */
    const double design_hz = fmin(rate_hz, 1e6), high_hz = fmin(band_high_hz, 0.45 * rate_hz);
    const double low_hz = fmin(band_low_hz, high_hz / 2);
    const double middle =
        sqrt(tan(HFV_PI * low_hz / design_hz) * tan(HFV_PI * high_hz / design_hz));
    for (unsigned c = 0; c < channels; c++)
        meter->band_pass[c] = iirfilt_rrrf_create_prototype(
            LIQUID_IIRDES_BUTTER, LIQUID_IIRDES_BANDPASS, LIQUID_IIRDES_SOS, 2,
            (float)(low_hz / design_hz), (float)(atan(middle) / HFV_PI), 1, 60);
}

void hfv_channel_meter_free(hfv_channel_meter *meter) {
    for (unsigned c = 0; c < meter->channels; c++) iirfilt_rrrf_destroy(meter->band_pass[c]);
}

void hfv_channel_meter_push(hfv_channel_meter *meter, const float *frames, size_t count) {
    if (count == 0) return;
    double left_sum = 0, right_sum = 0;
    for (size_t i = 0; i < count; i++, frames += meter->channels) {
        for (unsigned c = 0; c < meter->channels; c++) {
            /* In silence this faint tone keeps the filter out of slow, subnormal numbers. */
            float in_band;
            iirfilt_rrrf_execute(meter->band_pass[c], frames[c] + (i & 2 ? 1e-15f : -1e-15f),
                                 &in_band);
            meter->band_energy[c] += (double)in_band * in_band;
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
