/* A Kalman filter of the channel, from the pilots. Its model is a tapped delay line whose gains are
 * independent second-order autoregressions. It learns each tap's power (sparse Bayesian learning),
 * the Doppler spread (from the innovations' whiteness) and the noise. */
#ifndef HFV_MODEM_OFDM_CHANNEL_ESTIMATOR_H
#define HFV_MODEM_OFDM_CHANNEL_ESTIMATOR_H

#include "modem/ofdm/format.h"

enum { HFV_OFDM_TAPS = 16, HFV_OFDM_STATES = 2 * HFV_OFDM_TAPS /* Gains, then their slopes. */ };

typedef struct {
    float real[HFV_OFDM_STATES], imaginary[HFV_OFDM_STATES];
} hfv_state_vector;

typedef struct {
    float complex response[HFV_OFDM_TONES];
    float error; /* Its variance. */
} hfv_channel_estimate;

/* What one symbol's pilots showed. */
typedef struct {
    float log_ratio;      /* Of the signal as predicted, against noise of the power heard. */
    float noise;          /* On each tone of this symbol. */
    float radians, delay; /* How far the paths turn in a symbol, and how many samples they move. */
    bool jumped;          /* The channel changed at once, as when samples go missing. */
} hfv_pilot_reading;

typedef struct {
    float steering[HFV_OFDM_TONES][2][HFV_OFDM_TAPS]; /* Each tap's response, real and imaginary. */
    hfv_state_vector state, covariance[HFV_OFDM_STATES];

    int learned; /* Symbols. */
    float tap_power[HFV_OFDM_TAPS], tap_energy[HFV_OFDM_TAPS], tap_certainty[HFV_OFDM_TAPS];
    float spread; /* RMS, in radians a symbol. */
    float noise;
    float complex last_correction[HFV_OFDM_PILOTS];
    float correction_energy;
    float complex last_response[HFV_OFDM_PILOTS];
    float change_energy, response_energy;
} hfv_channel_estimator;

/* Knows only that the tones have a power of about 1, and roughly how much of it is signal. */
void hfv_channel_estimator_start(hfv_channel_estimator *estimator, float signal_share);
/* Forgets the gains, and keeps what it has learned of the channel. */
void hfv_channel_estimator_restart(hfv_channel_estimator *estimator);
/* Takes the response seen at each pilot, and the mean power of all the tones. */
hfv_pilot_reading hfv_channel_estimator_update(hfv_channel_estimator *estimator,
                                               const float complex seen[HFV_OFDM_PILOTS],
                                               float tone_power, bool learning);
/* Of the newest symbol, or with a `lag` of 1 the one before it. */
void hfv_channel_estimator_read(const hfv_channel_estimator *estimator, int lag,
                                hfv_channel_estimate *estimate);
/* Tells it that from now on the mixer takes so many more radians off each symbol. */
void hfv_channel_estimator_retune(hfv_channel_estimator *estimator, float radians);
/* The middle of the paths, in samples after the symbol's timing. */
float hfv_channel_estimator_delay(const hfv_channel_estimator *estimator);

#endif
