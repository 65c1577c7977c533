#include "link/scanner/spectrogram.h"

#include "dsp/maths.h"
#include "dsp/window.h"
#include "modem/passband.h"

#include <stdlib.h>
#include <string.h>

/* The past is kept for as long as this memory allows. The least covers a preamble's first part. */
static const double history_bytes = 24e6, least_history_s = 0.5;

/* The largest size up to `limit` that transforms quickly. */
static size_t smooth_size(size_t limit) {
    size_t best = 2;
    for (size_t fives = 1; fives <= limit; fives *= 5) {
        for (size_t odd = fives; odd <= limit / 8; odd *= 3) {
            size_t size = odd;
            while (2 * size <= limit) size *= 2;
            if (size > best) best = size;
        }
    }
    return best;
}

hfv_spectrogram *hfv_spectrogram_create(double rate_hz, double low_hz, double high_hz) {
    hfv_spectrogram *s = calloc(1, sizeof *s);
    if (!s) return NULL;
    const size_t size = smooth_size((size_t)(rate_hz * HFV_CHANNEL_FFT / HFV_MODEM_RATE_HZ));
    s->hop = size / 2;
    s->bin_hz = rate_hz / (double)size;
    s->hop_s = (double)s->hop / rate_hz;
    s->first_bin = (int)floor(low_hz / s->bin_hz);
    s->bins = (int)ceil(high_hz / s->bin_hz) - s->first_bin + 1;
    const double affordable_s = history_bytes / s->bins / sizeof *s->history * s->hop_s;
    s->kept_blocks = (int)(hfv_clamp(affordable_s, least_history_s, HFV_MOST_HISTORY_S) / s->hop_s);

    s->fft = hfv_fft_create(size, HFV_FFT_FORWARD);
    s->power = calloc((size_t)s->bins, sizeof *s->power);
    s->window = calloc(s->hop, sizeof *s->window);
    s->samples = calloc(s->hop, sizeof *s->samples);
    s->history = calloc((size_t)s->bins * (size_t)s->kept_blocks, sizeof *s->history);
    if (!s->fft || !s->power || !s->window || !s->samples || !s->history) {
        hfv_spectrogram_destroy(s);
        return NULL;
    }
    for (size_t i = 0; i < s->hop; i++) s->window[i] = hfv_hann(i, size);
    return s;
}

void hfv_spectrogram_destroy(hfv_spectrogram *spectrogram) {
    if (!spectrogram) return;
    hfv_fft_destroy(spectrogram->fft);
    free(spectrogram->power);
    free(spectrogram->window);
    free(spectrogram->samples);
    free(spectrogram->history);
    free(spectrogram);
}

void hfv_spectrogram_reset(hfv_spectrogram *spectrogram) {
    spectrogram->blocks = 0;
    spectrogram->filled = 0;
    memset(spectrogram->fft->in, 0, spectrogram->hop * sizeof *spectrogram->fft->in);
}

static inline uint16_t pack(float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return (uint16_t)((bits + 0x8000) >> 16);
}

static inline float unpack(uint16_t packed) {
    const uint32_t bits = (uint32_t)packed << 16;
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

HFV_VECTORISED static void keep_bins(const float *restrict pairs, size_t count,
                                     hfv_packed_bin *restrict packed, float *restrict power) {
    for (size_t i = 0; i < count; i++) {
        packed[i] = (hfv_packed_bin){pack(pairs[2 * i]), pack(pairs[2 * i + 1])};
        power[i] = pairs[2 * i] * pairs[2 * i] + pairs[2 * i + 1] * pairs[2 * i + 1];
    }
}

/* Writes the newest hop times `level + slope * window`. */
HFV_VECTORISED static void weigh(const hfv_spectrogram *s, float level, float slope,
                                 float complex *restrict out) {
    for (size_t i = 0; i < s->hop; i++) out[i] = s->samples[i] * (level + slope * s->window[i]);
}

static hfv_packed_bin *stored_block(const hfv_spectrogram *s, int64_t block) {
    return s->history + (size_t)hfv_wrap(block, s->kept_blocks) * (size_t)s->bins;
}

static void make_block(hfv_spectrogram *s) {
    const size_t size = s->fft->size, bins = (size_t)s->bins;
    const float scale = 1 / (float)size;
    weigh(s, scale, -scale, s->fft->in + s->hop);
    hfv_fft_run(s->fft);
    weigh(s, 0, scale, s->fft->in);
    for (size_t done = 0; done < bins;) {
        const size_t from = (size_t)hfv_wrap(s->first_bin + (int64_t)done, (int)size);
        const size_t count = hfv_min_size(bins - done, size - from);
        keep_bins((const float *)(s->fft->out + from), count, stored_block(s, s->blocks) + done,
                  s->power + done);
        done += count;
    }
    s->blocks++;
    s->filled = 0;
}

HFV_VECTORISED static void copy_safely(const float *restrict in, size_t count,
                                       float *restrict out) {
    for (size_t i = 0; i < count; i++) out[i] = hfv_safe_sample(in[i]);
}

size_t hfv_spectrogram_take(hfv_spectrogram *spectrogram, const float *pairs, size_t count) {
    count = hfv_min_size(count, spectrogram->hop - spectrogram->filled);
    float complex *place = spectrogram->samples + spectrogram->filled;
    if (pairs)
        copy_safely(pairs, 2 * count, (float *)place);
    else
        memset(place, 0, count * sizeof *place);
    spectrogram->filled += count;
    if (spectrogram->filled == spectrogram->hop) make_block(spectrogram);
    return count;
}

void hfv_spectrogram_read(const hfv_spectrogram *spectrogram, int64_t block, int first_bin,
                          int count, float complex *bins) {
    const hfv_packed_bin *stored = stored_block(spectrogram, block);
    for (int i = 0; i < count; i++) {
        const int place = first_bin + i - spectrogram->first_bin;
        const bool kept = place >= 0 && place < spectrogram->bins;
        bins[i] =
            kept ? hfv_complex(unpack(stored[place].real), unpack(stored[place].imaginary)) : 0;
    }
}
