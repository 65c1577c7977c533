#include "apps/rx/speech_output.h"

#include <math.h>

static hfv_sink *open_sink(const hfv_rx_speech_output *output, int rate_hz, hfv_error *error) {
    hfv_sink_request request = hfv_sink_request_for(rate_hz);
    request.live = output->live;
    return hfv_sink_open(output->path, &output->options, &request, error);
}

bool hfv_rx_speech_output_open(hfv_rx_speech_output *output, const char *path, bool live,
                               const hfv_endpoint_options *options, hfv_error *error) {
    *output = (hfv_rx_speech_output){.path = path, .options = *options, .live = live};
    output->sink = open_sink(output, HFV_SPEECH_RATE_HZ, error);
    return output->sink != NULL;
}

static bool may_take_any_rate(const hfv_rx_speech_output *output) {
    const hfv_format format = hfv_format_of(output->path, output->options.out_format);
    return !output->sink->info.device && isnan(output->options.out_rate_hz) &&
           format != HFV_FORMAT_S16 && format != HFV_FORMAT_F32;
}

/* Nothing has left the first sink yet, not even its header. It is closed last, as the reader of a
 * FIFO would take that for the end. */
static bool reopen(hfv_rx_speech_output *output, int rate_hz) {
    hfv_sink *sink = open_sink(output, rate_hz, &output->sink->failure);
    output->sink->failed = !sink;
    if (!sink) return false;
    hfv_sink_close(output->sink);
    output->sink = sink;
    return true;
}

static bool change_rate(hfv_rx_speech_output *output, int rate_hz) {
    if (output->rate_hz == 0 && rate_hz != output->sink->info.rate_hz &&
        may_take_any_rate(output) && !reopen(output, rate_hz))
        return false;
    hfv_rx_speech_output_pause(output);
    hfv_resampler_destroy(output->resampler);
    output->resampler = NULL;
    hfv_sink *sink = output->sink;
    const hfv_resampler_config config = {.in_rate_hz = rate_hz,
                                         .out_rate_hz = sink->info.rate_hz,
                                         .live = sink->info.device,
                                         .on_samples = hfv_sink_on_samples,
                                         .user = sink};
    const hfv_status status = hfv_resampler_create(&config, &output->resampler);
    output->rate_hz = rate_hz;
    if (status != HFV_OK)
        sink->failed =
            !hfv_fail(&sink->failure, "%s: cannot convert %d Hz to %g Hz: %s", sink->info.name,
                      rate_hz, sink->info.rate_hz, hfv_status_text(status));
    return !sink->failed;
}

bool hfv_rx_speech_output_write(hfv_rx_speech_output *output, const float *speech, size_t count,
                                int rate_hz) {
    if (output->sink->failed || (rate_hz != output->rate_hz && !change_rate(output, rate_hz)))
        return false;
    hfv_resampler_push(output->resampler, speech, count);
    return !output->sink->failed;
}

void hfv_rx_speech_output_pause(hfv_rx_speech_output *output) {
    if (output->resampler) hfv_resampler_finish(output->resampler);
}

bool hfv_rx_speech_output_finish(hfv_rx_speech_output *output, hfv_error *error) {
    hfv_rx_speech_output_pause(output);
    return hfv_sink_finish(output->sink, error);
}

void hfv_rx_speech_output_close(hfv_rx_speech_output *output) {
    hfv_resampler_destroy(output->resampler);
    hfv_sink_close(output->sink);
}
