/* The lower edge of the input filter that MIL-STD-188-113 asks of PCM, CVSD and APC/SQ (5.1.3.3,
 * 5.2.3.3, 5.4.2.1). It stops dc and mains hum and passes from 100 Hz. Its phase is linear and its
 * delay is taken out, so the waveform stays where it was. The upper edge is the 8 kHz sampling. */
#ifndef HFV_VOCODER_INPUT_FILTER_H
#define HFV_VOCODER_INPUT_FILTER_H

#include "vocoder/codec.h"

enum { HFV_INPUT_FILTER_DELAY = 160, HFV_INPUT_FILTER_TAPS = 2 * HFV_INPUT_FILTER_DELAY + 1 };

typedef struct {
    float taps[HFV_INPUT_FILTER_TAPS];
    float input[HFV_INPUT_FILTER_TAPS - 1 + HFV_CODEC_BLOCK];
    size_t to_skip;
    hfv_samples_fn *on_samples; /* Gets at most HFV_CODEC_BLOCK a call. */
    void *user;
} hfv_input_filter;

void hfv_input_filter_init(hfv_input_filter *filter, hfv_samples_fn *on_samples, void *user);
/* Raises the gain of the passband, except between two frequencies. */
void hfv_input_filter_lift_outside(hfv_input_filter *filter, double low_hz, double high_hz,
                                   double lift_db);
/* Takes at most HFV_CODEC_BLOCK samples. */
void hfv_input_filter_push(hfv_input_filter *filter, const float *speech, size_t count);
/* Gives out what is held, so that the output is as long as the input, and starts afresh. */
void hfv_input_filter_finish(hfv_input_filter *filter);

/* An `on_samples` for a codec that runs at another rate. Its `user` is an hfv_resampler. */
void hfv_input_filter_to_resampler(void *resampler, const float *speech, size_t count);

#endif
