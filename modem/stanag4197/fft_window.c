#include "modem/stanag4197/fft_window.h"

#include "dsp/lanes.h"
#include "dsp/nco.h"

void hfv_fft_window_start(hfv_fft_window *window, hfv_fft *fft, const hfv_cyclic_prefix *prefix,
                          hfv_sync_estimate sync) {
    *window = (hfv_fft_window){.sync = sync, .prefix = *prefix, .fft = fft};
}

static int64_t first_sample(const hfv_fft_window *window) {
    return llround(window->sync.start) - hfv_span_lead(window->prefix.shape);
}

static double turns_each_sample(const hfv_fft_window *window) {
    return (window->sync.offset_hz + window->prefix.shape->center_hz - HFV_CENTER_HZ) /
           HFV_BASEBAND_RATE_HZ;
}

bool hfv_fft_window_is_ready(const hfv_fft_window *window, const hfv_baseband *baseband) {
    return first_sample(window) + 2 * window->prefix.shape->fft <= baseband->end;
}

void hfv_fft_window_read(hfv_fft_window *window, const hfv_baseband *baseband) {
    const int count = 2 * window->prefix.shape->fft;
    const int64_t first = first_sample(window);
    hfv_baseband_read(baseband, first, count, window->span);
    for (int i = 0; window->sync.inverted && i < count; i++)
        window->span[i] = conjf(window->span[i]);
    const double each = turns_each_sample(window);
    hfv_nco_mix(window->span, count, -window->turns - each * ((double)first - window->sync.start),
                -each);
}

void hfv_fft_window_tones(hfv_fft_window *window, float complex *bins) {
    const int size = window->prefix.shape->fft, half = size / 2;
    const float complex *early = window->span, *late = early + size;
    for (int i = 0; i < size; i++)
        window->fft->in[i] = late[i] + window->prefix.early_weight[i] * (early[i] - late[i]);
    hfv_fft_run(window->fft);
    memcpy(bins, window->fft->out + half, (size_t)half * sizeof *bins);
    memcpy(bins + half, window->fft->out, (size_t)half * sizeof *bins);
    const double lateness = (double)first_sample(window) - window->sync.start + window->skew;
    hfv_nco_mix(bins, size, lateness / 2, -lateness / size);
}

void hfv_fft_window_noise(hfv_fft_window *window, float *powers) {
    const int size = window->prefix.shape->fft, half = size / 2;
    const float *taper = window->prefix.clean_taper;
    for (int i = 0; i < size; i++)
        window->fft->in[i] = taper[i] * (window->span[i] - window->span[i + size]);
    hfv_fft_run(window->fft);
    const float scale =
        window->prefix.noise_gain * (float)size / (2 * hfv_lane_dot(taper, taper, size));
    for (int i = 0; i < half; i++) {
        powers[i] = scale * hfv_power(window->fft->out[half + i]);
        powers[half + i] = scale * hfv_power(window->fft->out[i]);
    }
}

void hfv_fft_window_delay(hfv_fft_window *window, double samples) {
    window->sync.start += samples;
    window->turns = hfv_fraction(window->turns + samples * turns_each_sample(window));
}

void hfv_fft_window_advance(hfv_fft_window *window) {
    const hfv_frame_shape *shape = window->prefix.shape;
    /* A tone starts each frame at its earlier phase, not where an unbroken one would be. */
    window->turns -= shape->center_hz * shape->samples / HFV_BASEBAND_RATE_HZ;
    hfv_fft_window_delay(window, shape->samples / (1 + window->clock_error));
}

static void move_window(hfv_fft_window *window) {
    const int samples = (int)lroundf(window->prefix.middle);
    hfv_fft_window_delay(window, samples);
    window->skew = fmod(window->skew + samples, 2 * window->prefix.shape->fft);
    hfv_prefix_move(&window->prefix, samples);
    hfv_prefix_fit(&window->prefix);
}

void hfv_fft_window_centre(hfv_fft_window *window) {
    hfv_prefix_fit(&window->prefix);
    if (fabsf(window->prefix.middle) > 1.5f) move_window(window);
}

void hfv_fft_window_survey(hfv_fft_window *window, const hfv_baseband *baseband, int frames) {
    hfv_fft_window scout = *window;
    window->prefix.frames = 1;
    float complex match = 0;
    for (int frame = 0; frame < frames; frame++) {
        hfv_fft_window_read(&scout, baseband);
        const hfv_prefix_match pairs = hfv_prefix_correlate(&scout.prefix, scout.span);
        match += pairs.inside / (pairs.power + HFV_SILENT_POWER);
        hfv_prefix_learn(&window->prefix, scout.span, 1, INFINITY);
        hfv_fft_window_advance(&scout);
    }
    hfv_prefix_fit(&window->prefix);
    move_window(window);
    window->sync.offset_hz += cargf(match) / HFV_TAU * hfv_bin_hz(window->prefix.shape);
}
