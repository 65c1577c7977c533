/* The gain is a train of Gaussian pulses, one standard deviation apart, with random complex
 * heights. It is worked out at 16 points a pulse; straight lines between them err by -65 dB. */
#include "channel/fading.h"

#include "dsp/maths.h"

#include <string.h>

static void draw(hfv_fading *fading) {
    memmove(fading->draws, fading->draws + 1, sizeof fading->draws - sizeof fading->draws[0]);
    const double real = hfv_random_gaussian(&fading->random);
    const double imaginary = hfv_random_gaussian(&fading->random);
    fading->draws[HFV_FADING_TAPS - 1] = hfv_complex((float)real, (float)imaginary);
}

static void next_point(hfv_fading *fading) {
    fading->from = fading->to;
    fading->to = 0;
    for (size_t tap = 0; tap < HFV_FADING_TAPS; tap++)
        fading->to += fading->pulse[fading->phase][tap] * fading->draws[tap];
    fading->phase = (fading->phase + 1) % HFV_FADING_PHASES;
    if (fading->phase == 0) draw(fading);
}

void hfv_fading_start(hfv_fading *fading, hfv_random random, double spread_hz, double rate_hz) {
    *fading = (hfv_fading){.random = random, .from = 1, .to = 1};
    if (spread_hz == 0) return;

    /* A pulse of deviation s has a power spectrum of deviation 1 / (2 sqrt(2) pi s). */
    const double pulses_per_s = sqrt(2) * HFV_PI * spread_hz;
    const double height = 1 / sqrt(2 * sqrt(HFV_PI));
    fading->points_per_sample = HFV_FADING_PHASES * pulses_per_s / rate_hz;
    for (int tap = 0; tap < HFV_FADING_TAPS; tap++) {
        for (int phase = 0; phase < HFV_FADING_PHASES; phase++) {
            const double x = tap + 1 - HFV_FADING_TAPS / 2.0 - (double)phase / HFV_FADING_PHASES;
            fading->pulse[phase][tap] = (float)(height * exp(-x * x / 2));
        }
        draw(fading);
    }
    next_point(fading);
    next_point(fading);
}

HFV_VECTORISED static void draw_line(const hfv_fading *fading, float complex *gains, int count) {
    const float complex from = fading->from, rise = fading->to - fading->from;
    const double position = fading->position, step = fading->points_per_sample;
    for (int i = 0; i < count; i++) gains[i] = from + (float)(position + i * step) * rise;
}

void hfv_fading_next(hfv_fading *fading, float complex *gains, size_t count) {
    while (count > 0) {
        /* A steady path never reaches the next point. */
        const double to_next_point = ceil((1 - fading->position) / fading->points_per_sample);
        const int run = (int)fmin((double)count, to_next_point);
        draw_line(fading, gains, run);
        gains += run;
        count -= (size_t)run;
        fading->position += run * fading->points_per_sample;
        while (fading->position >= 1) {
            next_point(fading);
            fading->position -= 1;
        }
    }
}
