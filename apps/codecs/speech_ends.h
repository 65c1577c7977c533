/* Joins the library's encoder to a source of speech, and its decoder to a sink. */
#ifndef HFV_APPS_CODECS_SPEECH_ENDS_H
#define HFV_APPS_CODECS_SPEECH_ENDS_H

#include "radio/endpoint.h"

#include <hfvoice/vocoder.h>

/* Refuses a device where frames are to be read or written. */
bool hfv_is_file_or_pipe(const char *name, hfv_error *error);

/* Codes all of `source`, or stops early once `*give_up` is true. */
bool hfv_encode_source(hfv_source *source, const hfv_encoder_config *config, bool denoise,
                       float gain, const bool *give_up, hfv_error *error);

typedef struct {
    hfv_decoder *decoder;
    hfv_sink *sink;
} hfv_speech_output;

/* Close it whether or not this succeeds. */
bool hfv_speech_output_open(hfv_speech_output *output, const char *name, hfv_codec codec,
                            double cvsd_rate_bps, const hfv_endpoint_options *options,
                            hfv_error *error);
bool hfv_speech_output_finish(hfv_speech_output *output, hfv_error *error);
void hfv_speech_output_close(hfv_speech_output *output); /* Accepts a zeroed one. */

#endif
