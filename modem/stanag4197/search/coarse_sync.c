#include "modem/stanag4197/search/coarse_sync.h"

#include "dsp/lanes.h"

/* A longer memory hears deeper, and later (bench_receiver entry). */
static const float gains[HFV_CORRELATOR_MEMORIES] = {1.0f / 7, 1.0f / 36};
/* Lower starts the costly searches on fainter signals, and more often on noise (bench_receiver
 * entry, alarms). */
static const float least_score = 8; /* Noise gives scores with an exponential tail, of mean 1. */

void hfv_correlator_start(hfv_correlator *correlator, const hfv_frame_shape *shape) {
    *correlator = (hfv_correlator){.shape = shape};
}

HFV_VECTORISED static void accumulate(hfv_correlator *restrict correlator,
                                      const float complex *restrict early,
                                      const float complex *restrict late) {
    float power[HFV_CORRELATOR_PLACES];
    float complex products[HFV_CORRELATOR_PLACES];
    for (int i = 0; i < HFV_CORRELATOR_PLACES; i++) {
        power[i] = hfv_power(early[i]) + hfv_power(late[i]);
        products[i] = late[i] * conjf(early[i]);
    }
    const float scale =
        2 * HFV_CORRELATOR_PLACES / (hfv_lane_sum(power, HFV_CORRELATOR_PLACES) + HFV_SILENT_POWER);
    const float *parts = (const float *)products;
    for (int memory = 0; memory < HFV_CORRELATOR_MEMORIES; memory++) {
        float *sums = (float *)correlator->sums[memory];
        for (int i = 0; i < 2 * HFV_CORRELATOR_PLACES; i++)
            sums[i] += gains[memory] * (scale * parts[i] + HFV_SILENT_POWER - sums[i]);
    }
}

bool hfv_correlator_advance(hfv_correlator *correlator, const hfv_baseband *baseband) {
    const hfv_frame_shape *shape = correlator->shape;
    if (correlator->next + shape->samples + shape->fft > baseband->end) return false;
    float complex samples[HFV_CORRELATOR_PLACES + HFV_MAX_BINS];
    const int count = HFV_CORRELATOR_PLACES + shape->fft, needed = shape->samples + shape->fft;
    hfv_baseband_read(baseband, correlator->next, needed, samples);
    /* The padding repeats samples, so that the power stays their mean. */
    for (int i = needed; i < count; i++) samples[i] = samples[i - needed];
    accumulate(correlator, samples, samples + shape->fft);
    correlator->next += shape->samples;
    return true;
}

bool hfv_correlator_peak(const hfv_correlator *correlator, hfv_correlator_memory memory,
                         hfv_coarse_sync *coarse) {
    const hfv_frame_shape *shape = correlator->shape;
    const int places = shape->samples, prefix = hfv_prefix_samples(shape);
    const float complex *sums = correlator->sums[memory];
    float complex box = 0, total = 0, best = 0;
    for (int i = 0; i < places; i++) total += sums[i];
    for (int i = 0; i < prefix; i++) box += sums[i];
    /* A carrier correlates everywhere, so only the contrast counts. Away from the cyclic
     * prefix a frame gives nothing, so the place is the one with the most in it, not the least. */
    const float inside = (float)prefix / (float)places;
    int best_place = 0;
    float most = -INFINITY;
    for (int place = 0; place < places; place++) {
        const float complex contrast = box - inside * total;
        const float height = crealf(contrast * conjf(box));
        if (height > most) {
            most = height;
            best = contrast;
            best_place = place;
        }
        box +=
            sums[place + prefix < places ? place + prefix : place + prefix - places] - sums[place];
    }
    const float oversampling = 1.3f;
    const float variance = oversampling * (float)prefix * (1 - inside) * gains[memory] / 2;
    const int64_t latest = correlator->next - places + best_place;
    *coarse = (hfv_coarse_sync){
        .start = (double)(best_place > hfv_span_lead(shape) + prefix ? latest - places : latest),
        .offset_hz = cargf(best) / HFV_TAU * hfv_bin_hz(shape),
        .signal_share = cabsf(best) / ((float)prefix * (1 - inside))};
    return hfv_power(best) > least_score * variance;
}

void hfv_fft_window_start_coarse(hfv_fft_window *window, hfv_fft *fft, const hfv_frame_shape *shape,
                                 const hfv_coarse_sync *coarse, int frames, bool inverted) {
    hfv_cyclic_prefix prefix;
    hfv_prefix_start(&prefix, shape, coarse->signal_share);
    const double upright_hz = inverted ? -coarse->offset_hz : coarse->offset_hz;
    const hfv_sync_estimate sync = {
        .start = coarse->start - (frames - 1) * shape->samples,
        .offset_hz = remainder(upright_hz + HFV_CENTER_HZ - shape->center_hz, hfv_bin_hz(shape)),
        .inverted = inverted};
    hfv_fft_window_start(window, fft, &prefix, sync);
}
