#include "apps/sim/interference.h"

#include "apps/options/endpoint_options.h"
#include "apps/report/messages.h"
#include "channel/delay_line.h"
#include "dsp/resampler.h"
#include "radio/endpoint.h"

#include <math.h>
#include <stdlib.h>

enum { BLOCK_SAMPLES = 4096, MAX_SAMPLES = 1 << 25 };

static void keep_analytic(void *buffer, const float complex *const *copies, size_t count) {
    hfv_sample_buffer_append(buffer, (const float *)copies[0], count);
}

static void to_analytic(void *filter, const float *samples, size_t count) {
    hfv_delay_line_push(filter, samples, count);
}

static bool pump(hfv_source *source, hfv_resampler *resampler, const bool *full, hfv_error *error) {
    hfv_read_status status = HFV_READ_OK;
    while (status == HFV_READ_OK && !*full) {
        float samples[2 * BLOCK_SAMPLES];
        hfv_block block;
        status = hfv_source_read(source, samples, BLOCK_SAMPLES, &block, error);
        if (status == HFV_READ_OK) hfv_resampler_push(resampler, samples, block.count);
    }
    hfv_resampler_finish(resampler);
    return status != HFV_READ_FAILED;
}

static bool convert(hfv_source *source, double rate_hz, hfv_sample_buffer *recording,
                    hfv_error *error) {
    const bool to_iq = recording->iq && !source->info.iq;
    hfv_delay_line *analytic =
        to_iq ? hfv_analytic_filter_create(rate_hz, false, keep_analytic, recording) : NULL;
    const hfv_resampler_config config = {.in_rate_hz = source->info.rate_hz,
                                         .out_rate_hz = rate_hz,
                                         .iq = source->info.iq,
                                         .on_samples =
                                             to_iq ? to_analytic : hfv_sample_buffer_append,
                                         .user = to_iq ? (void *)analytic : recording};
    hfv_resampler *resampler = NULL;
    const bool read = config.user && hfv_resampler_create(&config, &resampler) == HFV_OK
                          ? pump(source, resampler, &recording->full, error)
                          : hfv_fail(error, "%s: out of memory", source->info.name);
    if (analytic) hfv_delay_line_finish(analytic);
    hfv_resampler_destroy(resampler);
    hfv_delay_line_destroy(analytic);
    return read;
}

bool hfv_interference_load(hfv_interference *interference, const char *path, double rate_hz,
                           bool iq, hfv_error *error) {
    *interference = (hfv_interference){.recording = {.iq = iq, .limit = MAX_SAMPLES}};
    if (!path) return true;
    if (hfv_endpoint_kind_of(path) != HFV_ENDPOINT_FILE)
        return hfv_fail_usage(error, "--interference must be a file");
    hfv_sample_buffer *recording = &interference->recording;
    hfv_endpoint_options options;
    hfv_endpoint_defaults(&options);
    options.audio_only = !iq;
    hfv_source *source = hfv_source_open(path, &options, error);
    const bool read = source && convert(source, rate_hz, recording, error);
    hfv_source_close(source);
    if (!read) return false;
    if (recording->full)
        hfv_print_warning("%s: only the first %.0f s are used", path,
                          (double)recording->count / rate_hz);

    if (!hfv_sample_buffer_measure(recording, rate_hz, &interference->power))
        return hfv_fail(error, "%s: out of memory", path);
    return isfinite(interference->power.average_dbfs) ||
           hfv_fail(error, "%s: it is silent, so it cannot interfere", path);
}

void hfv_interference_free(hfv_interference *interference) {
    free(interference->recording.samples);
    *interference = (hfv_interference){0};
}
