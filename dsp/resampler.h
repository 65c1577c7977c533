/* Changes the sample rate of a real or IQ stream. Output sample k is the input at time
 * k / out_rate_hz: the filter's delay is taken out. */
#ifndef HFV_DSP_RESAMPLER_H
#define HFV_DSP_RESAMPLER_H

#include <hfvoice/vocoder.h>

typedef struct hfv_resampler hfv_resampler;

typedef struct {
    double in_rate_hz, out_rate_hz; /* Equal rates pass the samples through. */
    bool iq;
    bool live; /* Holds a few milliseconds, not 200, for more processor time and -70 dB of spurs. */
    hfv_samples_fn *on_samples;
    void *user;
} hfv_resampler_config;

hfv_status hfv_resampler_create(const hfv_resampler_config *config, hfv_resampler **out);
void hfv_resampler_push(hfv_resampler *resampler, const float *samples, size_t count);
/* Gives out what is held, so that the output lasts as long as the input, and starts afresh. */
void hfv_resampler_finish(hfv_resampler *resampler);
void hfv_resampler_destroy(hfv_resampler *resampler); /* Accepts NULL. */

#endif
