#include "apps/codecs/speech_ends.h"

#include "apps/options/endpoint_options.h"
#include "apps/speech_input.h"

bool hfv_is_file_or_pipe(const char *name, hfv_error *error) {
    return !hfv_endpoint_is_device(name) ||
           hfv_fail_usage(error, "%s: a device carries no frames; name a file or -", name);
}

static void push_to_encoder(void *encoder, const float *speech, size_t count) {
    hfv_encoder_push(encoder, speech, count);
}

bool hfv_encode_source(hfv_source *source, const hfv_encoder_config *config, bool denoise,
                       float gain, const bool *give_up, hfv_error *error) {
    hfv_encoder *encoder;
    const hfv_status status = hfv_encoder_create(config, &encoder);
    if (status != HFV_OK)
        return hfv_fail(error, "cannot start the encoder: %s", hfv_status_text(status));
    const hfv_speech_request request = {.gain = gain,
                                        .check_level = true,
                                        .denoise = denoise,
                                        .on_speech = push_to_encoder,
                                        .user = encoder,
                                        .give_up = give_up};
    const bool read = hfv_speech_input_read(source, &request, error);
    if (read) hfv_encoder_finish(encoder);
    hfv_encoder_destroy(encoder);
    return read;
}

bool hfv_speech_output_open(hfv_speech_output *output, const char *name, hfv_codec codec,
                            double cvsd_rate_bps, const hfv_endpoint_options *options,
                            hfv_error *error) {
    *output = (hfv_speech_output){0};
    if (hfv_endpoint_kind_of(name) == HFV_ENDPOINT_SOAPY)
        return hfv_fail_usage(error, "%s: only tx and talk transmit", name);
    hfv_sink_request request = hfv_sink_request_for(HFV_SPEECH_RATE_HZ);
    request.resample = true;
    output->sink = hfv_sink_open(name, options, &request, error);
    if (!output->sink) return false;

    hfv_decoder_config config;
    hfv_decoder_config_init(&config, sizeof config);
    config.codec = codec;
    config.cvsd_rate_bps = cvsd_rate_bps;
    config.on_speech = hfv_sink_on_samples;
    config.user = output->sink;
    const hfv_status status = hfv_decoder_create(&config, &output->decoder);
    return status == HFV_OK ||
           hfv_fail(error, "cannot start the decoder: %s", hfv_status_text(status));
}

bool hfv_speech_output_finish(hfv_speech_output *output, hfv_error *error) {
    hfv_decoder_finish(output->decoder);
    return hfv_sink_finish(output->sink, error);
}

void hfv_speech_output_close(hfv_speech_output *output) {
    hfv_decoder_destroy(output->decoder);
    hfv_sink_close(output->sink);
}
