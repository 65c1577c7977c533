#include "modem/clipper.h"

#include "modem/envelope.h"

#include <liquid/liquid.h>
#include <stdlib.h>
#include <string.h>

enum {
    ROUNDS = 2,
    /* An even length delays by half a sample, so each round sees the peaks that the last missed. */
    TAPS = 48,
    HELD = TAPS - 1,
    DELAY = ROUNDS * HELD / 2
};

static const float stopband_db = 40;
/* More lowers the peaks in fewer rounds, and distorts more (bench_clipping). */
static const float overshoot = 1.8f;

typedef struct {
    float real[HELD + HFV_CLIPPER_BLOCK], imaginary[HELD + HFV_CLIPPER_BLOCK];
} filter_input;

struct hfv_clipper {
    float ceiling;
    hfv_modem_samples_fn *on_samples;
    void *user;
    float complex taps[TAPS]; /* For the oldest sample first. */
    filter_input inputs[ROUNDS];
    size_t to_skip;
};

static void reset(hfv_clipper *clipper) {
    memset(clipper->inputs, 0, sizeof clipper->inputs);
    clipper->to_skip = DELAY;
}

hfv_clipper *hfv_clipper_create(float ceiling, hfv_clipper_band band,
                                hfv_modem_samples_fn *on_samples, void *user) {
    hfv_clipper *clipper = malloc(sizeof *clipper);
    if (!clipper) return NULL;
    *clipper = (hfv_clipper){.ceiling = ceiling, .on_samples = on_samples, .user = user};
    float low_pass[TAPS], sum = 0;
    liquid_firdes_kaiser(TAPS, band.half_width_hz / HFV_MODEM_RATE_HZ, stopband_db, 0, low_pass);
    for (int i = 0; i < TAPS; i++) sum += low_pass[i];
    for (int i = 0; i < TAPS; i++)
        clipper->taps[i] =
            low_pass[i] / sum * hfv_phasor((HELD / 2.0 - i) * band.center_hz / HFV_MODEM_RATE_HZ);
    reset(clipper);
    return clipper;
}

void hfv_clipper_destroy(hfv_clipper *clipper) {
    free(clipper);
}

HFV_VECTORISED static void filter(const float complex *restrict taps, filter_input *restrict input,
                                  size_t count, float *restrict real, float *restrict imaginary) {
    for (size_t i = 0; i < count; i++) real[i] = imaginary[i] = 0;
    for (size_t tap = 0; tap < TAPS; tap++) {
        const float cosine = crealf(taps[tap]), sine = cimagf(taps[tap]);
        for (size_t i = 0; i < count; i++) {
            real[i] += cosine * input->real[tap + i] - sine * input->imaginary[tap + i];
            imaginary[i] += sine * input->real[tap + i] + cosine * input->imaginary[tap + i];
        }
    }
    memmove(input->real, input->real + count, HELD * sizeof *real);
    memmove(input->imaginary, input->imaginary + count, HELD * sizeof *imaginary);
}

HFV_VECTORISED static void clip(float *restrict real, float *restrict imaginary, size_t count,
                                float ceiling) {
    for (size_t i = 0; i < count; i++) {
        const float gain = hfv_clipping_gain(real[i], imaginary[i], ceiling, overshoot);
        real[i] *= gain;
        imaginary[i] *= gain;
    }
}

void hfv_clipper_push(hfv_clipper *clipper, const float complex *samples, size_t count) {
    float real[HFV_CLIPPER_BLOCK], imaginary[HFV_CLIPPER_BLOCK];
    for (size_t i = 0; i < count; i++) {
        real[i] = crealf(samples[i]);
        imaginary[i] = cimagf(samples[i]);
    }
    for (int round = 0; round < ROUNDS; round++) {
        filter_input *input = &clipper->inputs[round];
        clip(real, imaginary, count, clipper->ceiling);
        memcpy(input->real + HELD, real, count * sizeof *real);
        memcpy(input->imaginary + HELD, imaginary, count * sizeof *imaginary);
        filter(clipper->taps, input, count, real, imaginary);
    }
    float complex out[HFV_CLIPPER_BLOCK];
    for (size_t i = 0; i < count; i++) out[i] = hfv_complex(real[i], imaginary[i]);
    const size_t skipped = hfv_min_size(clipper->to_skip, count);
    clipper->to_skip -= skipped;
    if (count > skipped) clipper->on_samples(clipper->user, out + skipped, count - skipped);
}

void hfv_clipper_finish(hfv_clipper *clipper) {
    static const float complex silence[DELAY];
    hfv_clipper_push(clipper, silence, DELAY);
    reset(clipper);
}
