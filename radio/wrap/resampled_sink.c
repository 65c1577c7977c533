/* A sink that takes one rate and writes another. */
#include "radio/wrap/wrap.h"

#include "dsp/resampler.h"

#include <stdlib.h>

typedef struct {
    hfv_sink sink;
    hfv_sink *inner;
    hfv_resampler *resampler;
} resampled_sink;

static bool write_resampled(hfv_sink *sink, const float *samples, size_t count, hfv_error *error) {
    const resampled_sink *outer = (resampled_sink *)sink;
    hfv_resampler_push(outer->resampler, samples, count);
    if (outer->inner->failed) *error = outer->inner->failure;
    return !outer->inner->failed;
}

static bool finish_resampled(hfv_sink *sink, hfv_error *error) {
    const resampled_sink *outer = (resampled_sink *)sink;
    hfv_resampler_finish(outer->resampler);
    return hfv_sink_finish(outer->inner, error);
}

static void close_resampled(hfv_sink *sink) {
    resampled_sink *outer = (resampled_sink *)sink;
    hfv_resampler_destroy(outer->resampler);
    hfv_sink_close(outer->inner);
    free(outer);
}

hfv_sink *hfv_sink_resampled(hfv_sink *inner, double rate_hz, hfv_error *error) {
    static const hfv_sink_ops ops = {
        .write = write_resampled, .finish = finish_resampled, .close = close_resampled};
    if (!inner || inner->info.rate_hz == rate_hz) return inner;
    const hfv_resampler_config config = {.in_rate_hz = rate_hz,
                                         .out_rate_hz = inner->info.rate_hz,
                                         .iq = inner->info.iq,
                                         .live = inner->info.device,
                                         .on_samples = hfv_sink_on_samples,
                                         .user = inner};
    resampled_sink *outer = calloc(1, sizeof *outer);
    const hfv_status status =
        outer ? hfv_resampler_create(&config, &outer->resampler) : HFV_ERR_MEMORY;
    if (status != HFV_OK) {
        hfv_fail(error, "%s: cannot convert %g Hz to %g Hz: %s", inner->info.name, rate_hz,
                 inner->info.rate_hz, hfv_status_text(status));
        hfv_sink_close(inner);
        free(outer);
        return NULL;
    }
    outer->sink = (hfv_sink){.ops = &ops, .info = inner->info};
    outer->sink.info.rate_hz = rate_hz;
    outer->inner = inner;
    return &outer->sink;
}
