/* Turns any audio into the speech that the vocoders take. */
#ifndef HFV_APPS_SPEECH_INPUT_H
#define HFV_APPS_SPEECH_INPUT_H

#include "radio/source.h"

#include <hfvoice/vocoder.h>

/* Opens an endpoint as speech: two channels are never taken for IQ. NULL on failure. */
hfv_source *hfv_speech_input_open(const char *name, const hfv_endpoint_options *options,
                                  hfv_error *error);

typedef struct {
    float gain;       /* From hfv_speech_gain_for(); 0 stands for 1. */
    bool check_level; /* Warn if it is far too faint or too loud to be coded. */
    double rate_hz;   /* Zero means 8000, the only rate that `denoise` suits. */
    bool denoise;
    bool live; /* Someone is waiting to hear it, so hold back as little as possible. */
    hfv_samples_fn *on_speech;
    void *user;
    const bool *give_up; /* Reading ends once this is true, as a sink's `failed`. May be NULL. */
} hfv_speech_request;

/* Reads to the end or to Ctrl-C; gaps become silence. A source with no samples at all fails. */
bool hfv_speech_input_read(hfv_source *source, const hfv_speech_request *request, hfv_error *error);

#endif
