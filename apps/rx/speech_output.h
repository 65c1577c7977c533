/* Speech from one transmission after another, each at its own rate, into one sink. */
#ifndef HFV_APPS_RX_SPEECH_OUTPUT_H
#define HFV_APPS_RX_SPEECH_OUTPUT_H

#include "dsp/resampler.h"
#include "radio/endpoint.h"

typedef struct {
    const char *path;
    hfv_endpoint_options options;
    bool live;
    hfv_sink *sink;
    int rate_hz; /* Of the speech last written; 0 before any. */
    hfv_resampler *resampler;
} hfv_rx_speech_output;

/* A WAV file takes the rate of its first speech. Bare samples state none, and are 8 kHz. --out-rate
 * overrules both. Close it even if this fails. */
bool hfv_rx_speech_output_open(hfv_rx_speech_output *output, const char *path, bool live,
                               const hfv_endpoint_options *options, hfv_error *error);
/* On failure, finishing says why. */
bool hfv_rx_speech_output_write(hfv_rx_speech_output *output, const float *speech, size_t count,
                                int rate_hz);
/* Gives out what is held back, at the end of a transmission. */
void hfv_rx_speech_output_pause(hfv_rx_speech_output *output);
bool hfv_rx_speech_output_finish(hfv_rx_speech_output *output, hfv_error *error);
void hfv_rx_speech_output_close(hfv_rx_speech_output *output); /* Accepts a zeroed one. */

#endif
