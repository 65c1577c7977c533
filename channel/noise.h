/* White noise and static crashes. */
#ifndef HFV_CHANNEL_NOISE_H
#define HFV_CHANNEL_NOISE_H

#include <hfvoice/channel.h>

#include "dsp/random.h"

#define HFV_NOISE_BANDWIDTH_HZ 3000.0

/* The seed's independent streams. Path i fades by stream HFV_STREAM_PATHS + i. */
enum { HFV_STREAM_NOISE, HFV_STREAM_CRASH_TIMES, HFV_STREAM_PATHS };

typedef struct {
    hfv_random values, times;
    size_t floats_per_sample;
    double quiet_rms, crash_rms; /* Of one float, between crashes and during one. */
    double crash_samples, samples_per_crash;
    double now, crash_end, next_crash; /* In samples. */
} hfv_noise;

hfv_noise hfv_noise_start(const hfv_channel_config *config);
void hfv_noise_add(hfv_noise *noise, float *samples, size_t count);

#endif
