/* Follows a receiver's changing gain, which moves signal and noise together, and leaves alone a
 * fade, which moves only the signal. It learns which it is from how the noise follows the power.
 * That is a linear regression of one logarithm on the other, with exponential forgetting. */
#ifndef HFV_MODEM_STANAG4197_VOICE_GAIN_H
#define HFV_MODEM_STANAG4197_VOICE_GAIN_H

#include <stdbool.h>

/* Start it zeroed. Levels are natural logarithms of powers. */
typedef struct {
    bool started;
    float level, mean_level, mean_noise_level;
    float variance, covariance;
    float gain_level;
} hfv_gain_meter;

/* Takes a whole frame's power, and the noise that its cyclic prefix shows. */
void hfv_gain_meter_push(hfv_gain_meter *meter, float power, float noise);
/* What the last frame's powers should be multiplied by. */
float hfv_gain_correction(const hfv_gain_meter *meter);

#endif
