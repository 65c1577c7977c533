/* Measures how the channels of a recording are related, to tell IQ from stereo audio and to find
 * the channel that holds the sound. */
#ifndef HFV_RADIO_FILE_CHANNEL_METER_H
#define HFV_RADIO_FILE_CHANNEL_METER_H

#include "radio/formats/recording.h"

typedef struct {
    unsigned channels;
    struct iirfilt_rrrf_s *band_pass[HFV_MAX_CHANNELS]; /* For 600 to 2900 Hz. */
    double band_energy[HFV_MAX_CHANNELS];
    double left_energy, right_energy, cross_energy; /* Of the first two, without their means. */
    bool may_be_skewed;
    double lagged_energy[2]
                        [2]; /* Cross energy with right, or left, later by one and two samples. */
    uint64_t frames;
} hfv_channel_meter;

/* IQ at these rates may have come through a sound card. */
#define HFV_LEAST_IQ_CARD_RATE_HZ 22050
#define HFV_MOST_IQ_CARD_RATE_HZ 192000

/* For two channels or more. */
void hfv_channel_meter_init(hfv_channel_meter *meter, unsigned channels, double rate_hz);
void hfv_channel_meter_free(hfv_channel_meter *meter); /* Accepts a zeroed one. */
void hfv_channel_meter_push(hfv_channel_meter *meter, const float *frames, size_t count);

/* The circularity coefficient, |mean(z^2)| / mean(|z|^2) of z = left + j right. It is near 0 for
 * IQ, whose phase goes all round, and 1 for audio in one channel or both, in phase or opposed.
 * Silence gives 1. At a sound card's
 * rates, IQ with one channel a sample late counts as IQ. */
double hfv_channel_meter_circularity(const hfv_channel_meter *meter);
/* The mean power of the first two channels together. */
double hfv_channel_meter_power(const hfv_channel_meter *meter);
/* The channel with the most in the band; of near equals, the first. */
unsigned hfv_channel_meter_strongest(const hfv_channel_meter *meter);
/* Whether averaging the first two keeps their sound: neither is dead, nor are they opposed. */
bool hfv_channel_meter_can_mix(const hfv_channel_meter *meter);

#endif
