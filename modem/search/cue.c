#include "modem/search/cue.h"

#include "dsp/lanes.h"

static const float gains[HFV_CUE_MEMORIES] = {1.0f / 7, 1.0f / 36};
static const float least_score = 8; /* Noise gives scores with an exponential tail, of mean 1. */

void hfv_frame_watch_start(hfv_frame_watch *watch, const hfv_frame_shape *shape) {
    *watch = (hfv_frame_watch){.shape = shape};
}

HFV_VECTORISED static void accumulate(hfv_frame_watch *restrict watch,
                                      const float complex *restrict early,
                                      const float complex *restrict late) {
    float power[HFV_CUE_PLACES];
    float complex products[HFV_CUE_PLACES];
    for (int i = 0; i < HFV_CUE_PLACES; i++) {
        power[i] = hfv_power(early[i]) + hfv_power(late[i]);
        products[i] = late[i] * conjf(early[i]);
    }
    const float scale =
        2 * HFV_CUE_PLACES / (hfv_lane_sum(power, HFV_CUE_PLACES) + HFV_SILENT_POWER);
    const float *parts = (const float *)products;
    for (int memory = 0; memory < HFV_CUE_MEMORIES; memory++) {
        float *sums = (float *)watch->sums[memory];
        for (int i = 0; i < 2 * HFV_CUE_PLACES; i++)
            sums[i] += gains[memory] * (scale * parts[i] + HFV_SILENT_POWER - sums[i]);
    }
}

bool hfv_frame_watch_advance(hfv_frame_watch *watch, const hfv_baseband *baseband) {
    const hfv_frame_shape *shape = watch->shape;
    if (watch->next + shape->samples + shape->fft > baseband->end) return false;
    float complex samples[HFV_CUE_PLACES + HFV_MAX_BINS];
    const int count = HFV_CUE_PLACES + shape->fft, needed = shape->samples + shape->fft;
    hfv_baseband_read(baseband, watch->next, needed, samples);
    /* The padding repeats samples, so that the power stays their mean. */
    for (int i = needed; i < count; i++) samples[i] = samples[i - needed];
    accumulate(watch, samples, samples + shape->fft);
    watch->next += shape->samples;
    return true;
}

bool hfv_frame_watch_cue(const hfv_frame_watch *watch, hfv_cue_memory memory, hfv_frame_cue *cue) {
    const hfv_frame_shape *shape = watch->shape;
    const int places = shape->samples, guard = hfv_guard_samples(shape);
    const float complex *sums = watch->sums[memory];
    float complex box = 0, total = 0, best = 0;
    for (int i = 0; i < places; i++) total += sums[i];
    for (int i = 0; i < guard; i++) box += sums[i];
    /* A carrier matches its twin everywhere, so only the contrast counts. Away from the guard a
     * frame gives nothing, so the place is the one with the most in it, not the least. */
    const float inside = (float)guard / (float)places;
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
        box += sums[place + guard < places ? place + guard : place + guard - places] - sums[place];
    }
    const float oversampling = 1.3f;
    const float variance = oversampling * (float)guard * (1 - inside) * gains[memory] / 2;
    const int64_t latest = watch->next - places + best_place;
    *cue = (hfv_frame_cue){
        .start = (double)(best_place > hfv_span_lead(shape) + guard ? latest - places : latest),
        .offset_hz = cargf(best) / HFV_TAU * hfv_bin_hz(shape),
        .signal_share = cabsf(best) / ((float)guard * (1 - inside))};
    return hfv_power(best) > least_score * variance;
}

void hfv_slicer_start_at_cue(hfv_slicer *slicer, hfv_fft *fft, const hfv_frame_shape *shape,
                             const hfv_frame_cue *cue, int frames, bool inverted) {
    hfv_guard guard;
    hfv_guard_start(&guard, shape, cue->signal_share);
    const double upright_hz = inverted ? -cue->offset_hz : cue->offset_hz;
    const hfv_bearing bearing = {
        .start = cue->start - (frames - 1) * shape->samples,
        .offset_hz = remainder(upright_hz + HFV_CENTER_HZ - shape->center_hz, hfv_bin_hz(shape)),
        .inverted = inverted};
    hfv_slicer_start(slicer, fft, &guard, bearing);
}
