#include "radio/live/drift.h"

#include "dsp/maths.h"

#include <liquid/liquid.h>
#include <stdlib.h>

enum { BLOCK = 256, PHASES = 256 };
/* Clocks 200 ppm apart then settle 4 ms from the wanted level. */
static const double settling_time_s = 20;
static const double most_correction = 500e-6;

hfv_low_water hfv_low_water_start(double span_s) {
    return (hfv_low_water){.span_s = span_s, .current = INFINITY, .previous = INFINITY};
}

void hfv_low_water_note(hfv_low_water *mark, double value, double elapsed_s) {
    mark->current = fmin(mark->current, value);
    mark->age_s += elapsed_s;
    if (mark->age_s >= mark->span_s)
        *mark =
            (hfv_low_water){.span_s = mark->span_s, .current = value, .previous = mark->current};
}

double hfv_low_water_of(const hfv_low_water *mark) {
    return fmin(mark->current, mark->previous);
}

struct hfv_drift {
    resamp_rrrf resampler;
    hfv_samples_fn *on_samples;
    void *user;
};

hfv_drift *hfv_drift_create(hfv_samples_fn *on_samples, void *user) {
    hfv_drift *drift = malloc(sizeof *drift);
    if (!drift) return NULL;
    *drift =
        (hfv_drift){resamp_rrrf_create(1, HFV_DRIFT_DELAY, 0.495f, 70, PHASES), on_samples, user};
    if (drift->resampler) return drift;
    free(drift);
    return NULL;
}

void hfv_drift_steer(hfv_drift *drift, double excess_s) {
    const double correction =
        hfv_clamp(excess_s / settling_time_s, -most_correction, most_correction);
    resamp_rrrf_set_rate(drift->resampler, (float)(1 - correction));
}

void hfv_drift_push(hfv_drift *drift, const float *samples, size_t count) {
    float out[BLOCK + 2];
    size_t filled = 0;
    for (size_t i = 0; i < count; i++) {
        unsigned made = 0;
        resamp_rrrf_execute(drift->resampler, samples[i], out + filled, &made);
        filled += made;
        if (filled < BLOCK && i + 1 < count) continue;
        drift->on_samples(drift->user, out, filled);
        filled = 0;
    }
}

void hfv_drift_finish(hfv_drift *drift) {
    static const float silence[HFV_DRIFT_DELAY];
    hfv_drift_push(drift, silence, HFV_COUNT(silence));
    resamp_rrrf_reset(drift->resampler);
    hfv_drift_steer(drift, 0);
}

void hfv_drift_destroy(hfv_drift *drift) {
    if (drift) resamp_rrrf_destroy(drift->resampler);
    free(drift);
}
