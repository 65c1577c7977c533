#include "radio/live/drift.h"

#include "dsp/maths.h"
#include "dsp/polyphase.h"

#include <stdlib.h>

enum { BLOCK = 256 };
/* Clocks 200 ppm apart then settle 4 ms from the wanted level. */
static const double settling_time_s = 20;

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

void hfv_low_water_shift(hfv_low_water *mark, double change) {
    mark->current += change;
    mark->previous += change;
}

double hfv_low_water_of(const hfv_low_water *mark) {
    return fmin(mark->current, mark->previous);
}

struct hfv_drift {
    hfv_polyphase *resampler;
    hfv_samples_fn *on_samples;
    void *user;
};

hfv_drift *hfv_drift_create(hfv_samples_fn *on_samples, void *user) {
    hfv_drift *drift = malloc(sizeof *drift);
    if (!drift) return NULL;
    *drift = (hfv_drift){hfv_polyphase_create(1, HFV_DRIFT_DELAY, 0.5), on_samples, user};
    if (drift->resampler) return drift;
    free(drift);
    return NULL;
}

void hfv_drift_steer(hfv_drift *drift, double excess_s, double most_correction) {
    const double correction =
        hfv_clamp(excess_s / settling_time_s, -most_correction, most_correction);
    hfv_polyphase_set_ratio(drift->resampler, 1 - correction);
}

void hfv_drift_push(hfv_drift *drift, const float *samples, size_t count) {
    float out[BLOCK + 2];
    size_t filled = 0;
    for (size_t i = 0; i < count; i++) {
        filled += hfv_polyphase_push(drift->resampler, samples[i], out + filled);
        if (filled < BLOCK && i + 1 < count) continue;
        drift->on_samples(drift->user, out, filled);
        filled = 0;
    }
}

void hfv_drift_finish(hfv_drift *drift) {
    static const float silence[HFV_DRIFT_DELAY];
    hfv_drift_push(drift, silence, HFV_COUNT(silence));
    hfv_polyphase_reset(drift->resampler);
    hfv_drift_steer(drift, 0, 0);
}

void hfv_drift_destroy(hfv_drift *drift) {
    if (drift) hfv_polyphase_destroy(drift->resampler);
    free(drift);
}
