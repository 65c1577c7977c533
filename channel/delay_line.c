/* Each copy has a windowed-sinc filter of its own, run by overlap-save on one shared transform. */
#include "channel/delay_line.h"

#include "dsp/fft.h"
#include "dsp/maths.h"

#include <stdlib.h>
#include <string.h>

static const double half_window_s = 0.012; /* Makes the band's skirts 200 Hz wide. */

struct hfv_delay_line {
    hfv_delay_line_config config;
    hfv_fft *forward, *inverse;
    size_t hop; /* Half the transform: the filters are no longer than this. */
    size_t half_window, to_skip, filled;
    uint64_t owed;            /* Samples taken and not yet given. */
    float complex *responses; /* A transform's length for each copy. */
    float complex *copies;    /* A hop for each copy. */
};

/* Blackman's window over -1 to 1, which keeps the stop band 74 dB down. */
static double window_at(double x) {
    return fabs(x) < 1 ? 0.42 + 0.5 * cos(HFV_PI * x) + 0.08 * cos(HFV_TAU * x) : 0;
}

static void design(hfv_delay_line *line, double delay_ms, float complex *response) {
    const hfv_delay_line_config *config = &line->config;
    const double lowest = config->iq ? -0.5 : 0;
    const double low = hfv_clamp(config->low_hz / config->rate_hz, lowest, 0.5);
    const double high = hfv_clamp(config->high_hz / config->rate_hz, lowest, 0.5);
    const double center = (double)line->half_window + delay_ms * config->rate_hz / 1000;
    const double gain = (config->iq ? 1 : 2) / (double)line->forward->size;
    for (size_t i = 0; i < line->hop; i++) {
        const double t = (double)i - center;
        const double sinc = t == 0 ? high - low : sin(HFV_PI * (high - low) * t) / (HFV_PI * t);
        line->forward->in[i] = (float)(gain * sinc * window_at(t / (double)line->half_window)) *
                               hfv_phasor(t * (low + high) / 2);
    }
    hfv_fft_run(line->forward);
    memcpy(response, line->forward->out, line->forward->size * sizeof *response);
}

static void restart(hfv_delay_line *line) {
    memset(line->forward->in, 0, line->forward->size * sizeof *line->forward->in);
    line->filled = 0;
    line->to_skip = line->half_window;
}

/* The least 2^k or 5 * 2^k that holds `length`. FFTW is half as fast again on these as on 3 * 2^k.
 */
static size_t fast_size(size_t length) {
    size_t size = 8;
    while (size < length) size *= 2;
    return size / 8 * 5 >= length ? size / 8 * 5 : size;
}

hfv_delay_line *hfv_delay_line_create(const hfv_delay_line_config *config) {
    hfv_delay_line *line = calloc(1, sizeof *line);
    if (!line) return NULL;
    double longest_ms = 0;
    for (size_t i = 0; i < config->copy_count; i++)
        longest_ms = fmax(longest_ms, config->delays_ms[i]);
    line->config = *config;
    line->half_window = (size_t)lround(half_window_s * config->rate_hz);
    line->hop =
        fast_size(2 * line->half_window + (size_t)ceil(longest_ms * config->rate_hz / 1000));
    line->forward = hfv_fft_create(2 * line->hop, HFV_FFT_FORWARD);
    line->inverse = hfv_fft_create(2 * line->hop, HFV_FFT_INVERSE);
    line->responses = calloc(config->copy_count, 2 * line->hop * sizeof *line->responses);
    line->copies = calloc(config->copy_count, line->hop * sizeof *line->copies);
    if (!line->forward || !line->inverse || !line->responses || !line->copies) {
        hfv_delay_line_destroy(line);
        return NULL;
    }
    for (size_t i = 0; i < config->copy_count; i++)
        design(line, config->delays_ms[i], line->responses + i * 2 * line->hop);
    restart(line);
    return line;
}

hfv_delay_line *hfv_analytic_filter_create(double rate_hz, bool iq, hfv_copies_fn *on_copies,
                                           void *user) {
    return hfv_delay_line_create(&(hfv_delay_line_config){.rate_hz = rate_hz,
                                                          .iq = iq,
                                                          .low_hz = -INFINITY,
                                                          .high_hz = INFINITY,
                                                          .copy_count = 1,
                                                          .on_copies = on_copies,
                                                          .user = user});
}

static void give_hop(hfv_delay_line *line) {
    size_t at = line->to_skip;
    line->to_skip = 0;
    while (at < line->hop && line->owed > 0) {
        const float complex *copies[HFV_MAX_PATHS];
        size_t count = hfv_min_size(line->hop - at, HFV_CHANNEL_BLOCK);
        if (count > line->owed) count = (size_t)line->owed;
        for (size_t i = 0; i < line->config.copy_count; i++)
            copies[i] = line->copies + i * line->hop + at;
        line->config.on_copies(line->config.user, copies, count);
        line->owed -= count;
        at += count;
    }
}

HFV_VECTORISED static void filter_hop(hfv_delay_line *line) {
    const size_t hop = line->hop, hop_bytes = hop * sizeof(float complex);
    hfv_fft_run(line->forward);
    for (size_t i = 0; i < line->config.copy_count; i++) {
        const float complex *response = line->responses + i * 2 * hop;
        for (size_t bin = 0; bin < 2 * hop; bin++)
            line->inverse->in[bin] = line->forward->out[bin] * response[bin];
        hfv_fft_run(line->inverse);
        memcpy(line->copies + i * hop, line->inverse->out + hop, hop_bytes);
    }
    memcpy(line->forward->in, line->forward->in + hop, hop_bytes);
    memset(line->forward->in + hop, 0, hop_bytes);
    line->filled = 0;
    give_hop(line);
}

HFV_VECTORISED static void take_samples(const float *restrict samples, size_t count, bool iq,
                                        float *restrict pairs) {
    if (iq) {
        for (size_t i = 0; i < 2 * count; i++) pairs[i] = hfv_safe_sample(samples[i]);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        pairs[2 * i] = hfv_safe_sample(samples[i]);
        pairs[2 * i + 1] = 0;
    }
}

void hfv_delay_line_push(hfv_delay_line *line, const float *samples, size_t count) {
    while (count > 0) {
        const size_t taken = hfv_min_size(count, line->hop - line->filled);
        float *pairs = (float *)(line->forward->in + line->hop + line->filled);
        take_samples(samples, taken, line->config.iq, pairs);
        samples += line->config.iq ? 2 * taken : taken;
        count -= taken;
        line->filled += taken;
        line->owed += taken;
        if (line->filled == line->hop) filter_hop(line);
    }
}

void hfv_delay_line_finish(hfv_delay_line *line) {
    while (line->owed > 0) filter_hop(line);
    restart(line);
}

void hfv_delay_line_destroy(hfv_delay_line *line) {
    if (!line) return;
    hfv_fft_destroy(line->forward);
    hfv_fft_destroy(line->inverse);
    free(line->responses);
    free(line->copies);
    free(line);
}
