#include "modem/slicer.h"

#include "dsp/lanes.h"
#include "dsp/spiral.h"

void hfv_slicer_start(hfv_slicer *slicer, hfv_fft *fft, const hfv_guard *guard,
                      hfv_bearing bearing) {
    *slicer = (hfv_slicer){.bearing = bearing, .guard = *guard, .fft = fft};
}

static int64_t first_sample(const hfv_slicer *slicer) {
    return llround(slicer->bearing.start) - hfv_span_lead(slicer->guard.shape);
}

static double turns_each_sample(const hfv_slicer *slicer) {
    return (slicer->bearing.offset_hz + slicer->guard.shape->center_hz - HFV_CENTER_HZ) /
           HFV_BASEBAND_RATE_HZ;
}

bool hfv_slicer_is_ready(const hfv_slicer *slicer, const hfv_baseband *baseband) {
    return first_sample(slicer) + 2 * slicer->guard.shape->fft <= baseband->end;
}

void hfv_slicer_read(hfv_slicer *slicer, const hfv_baseband *baseband) {
    const int count = 2 * slicer->guard.shape->fft;
    const int64_t first = first_sample(slicer);
    hfv_baseband_read(baseband, first, count, slicer->span);
    for (int i = 0; slicer->bearing.inverted && i < count; i++)
        slicer->span[i] = conjf(slicer->span[i]);
    const double each = turns_each_sample(slicer);
    hfv_spiral(slicer->span, count, -slicer->turns - each * ((double)first - slicer->bearing.start),
               -each);
}

void hfv_slicer_tones(hfv_slicer *slicer, float complex *bins) {
    const int size = slicer->guard.shape->fft, half = size / 2;
    const float complex *early = slicer->span, *late = early + size;
    for (int i = 0; i < size; i++)
        slicer->fft->in[i] = late[i] + slicer->guard.early_weight[i] * (early[i] - late[i]);
    hfv_fft_run(slicer->fft);
    memcpy(bins, slicer->fft->out + half, (size_t)half * sizeof *bins);
    memcpy(bins + half, slicer->fft->out, (size_t)half * sizeof *bins);
    const double lateness = (double)first_sample(slicer) - slicer->bearing.start + slicer->skew;
    hfv_spiral(bins, size, lateness / 2, -lateness / size);
}

void hfv_slicer_noise(hfv_slicer *slicer, float *powers) {
    const int size = slicer->guard.shape->fft, half = size / 2;
    const float *taper = slicer->guard.clean_taper;
    for (int i = 0; i < size; i++)
        slicer->fft->in[i] = taper[i] * (slicer->span[i] - slicer->span[i + size]);
    hfv_fft_run(slicer->fft);
    const float scale =
        slicer->guard.noise_gain * (float)size / (2 * hfv_lane_dot(taper, taper, size));
    for (int i = 0; i < half; i++) {
        powers[i] = scale * hfv_power(slicer->fft->out[half + i]);
        powers[half + i] = scale * hfv_power(slicer->fft->out[i]);
    }
}

void hfv_slicer_delay(hfv_slicer *slicer, double samples) {
    slicer->bearing.start += samples;
    slicer->turns = hfv_fraction(slicer->turns + samples * turns_each_sample(slicer));
}

void hfv_slicer_advance(hfv_slicer *slicer) {
    const hfv_frame_shape *shape = slicer->guard.shape;
    /* A tone starts each frame at its earlier phase, not where an unbroken one would be. */
    slicer->turns -= shape->center_hz * shape->samples / HFV_BASEBAND_RATE_HZ;
    hfv_slicer_delay(slicer, shape->samples / (1 + slicer->clock_error));
}

static void move_window(hfv_slicer *slicer) {
    const int samples = (int)lroundf(slicer->guard.middle);
    hfv_slicer_delay(slicer, samples);
    slicer->skew = fmod(slicer->skew + samples, 2 * slicer->guard.shape->fft);
    hfv_guard_move(&slicer->guard, samples);
    hfv_guard_fit(&slicer->guard);
}

void hfv_slicer_centre(hfv_slicer *slicer) {
    hfv_guard_fit(&slicer->guard);
    if (fabsf(slicer->guard.middle) > 1.5f) move_window(slicer);
}

void hfv_slicer_survey(hfv_slicer *slicer, const hfv_baseband *baseband, int frames) {
    hfv_slicer scout = *slicer;
    slicer->guard.frames = 1;
    float complex match = 0;
    for (int frame = 0; frame < frames; frame++) {
        hfv_slicer_read(&scout, baseband);
        const hfv_twin_match twins = hfv_guard_match(&scout.guard, scout.span);
        match += twins.inside / (twins.power + HFV_SILENT_POWER);
        hfv_guard_learn(&slicer->guard, scout.span, 1, INFINITY);
        hfv_slicer_advance(&scout);
    }
    hfv_guard_fit(&slicer->guard);
    move_window(slicer);
    slicer->bearing.offset_hz += cargf(match) / HFV_TAU * hfv_bin_hz(slicer->guard.shape);
}
