/* A windowed sinc, tabled at fractions of a sample and interpolated between them. */
#include "dsp/polyphase.h"

#include "dsp/maths.h"

#include <stdlib.h>
#include <string.h>

enum { LANES = 8, PHASES_A_CYCLE = 256 };
static const double kaiser_beta = 7.857; /* For 80 dB. */

struct hfv_polyphase {
    size_t length, phases; /* The length is a whole number of lanes. */
    double step, time;     /* In input samples; the next output's time counts from the newest. */
    size_t oldest;
    float *history; /* Held twice over, so that the latest `length` always lie in a row. */
    float taps[];   /* A row for each phase, and one more. */
};

static double bessel_i0(double x) {
    double sum = 1, term = 1;
    for (int k = 1; term > 1e-9 * sum; k++) sum += term *= x * x / (4.0 * k * k);
    return sum;
}

static double response(double time, double half_length, double cutoff) {
    if (fabs(time) > half_length) return 0;
    const double sinc = time == 0 ? 2 * cutoff : sin(HFV_TAU * cutoff * time) / (HFV_PI * time);
    return sinc * bessel_i0(kaiser_beta * sqrt(1 - time * time / (half_length * half_length)));
}

hfv_polyphase *hfv_polyphase_create(double ratio, size_t delay, double cutoff) {
    const size_t length = (2 * delay + LANES - 1) / LANES * LANES;
    const size_t phases = (size_t)ceil(PHASES_A_CYCLE * cutoff), tap_count = (phases + 1) * length;
    hfv_polyphase *filter = calloc(1, sizeof *filter + (tap_count + 2 * length) * sizeof(float));
    if (!filter) return NULL;
    filter->length = length;
    filter->phases = phases;
    filter->step = 1 / ratio;
    filter->history = filter->taps + tap_count;
    const double gain = 1 / bessel_i0(kaiser_beta);
    for (size_t phase = 0; phase <= phases; phase++)
        for (size_t i = 0; i < length; i++) {
            const double age = (double)(length - 1 - i) + (double)phase / (double)phases;
            filter->taps[phase * length + i] =
                (float)(gain * response(age - (double)delay, (double)delay, cutoff));
        }
    return filter;
}

void hfv_polyphase_set_ratio(hfv_polyphase *filter, double ratio) {
    filter->step = 1 / ratio;
}

static float blended_sum(const float *samples, const float *taps, size_t length, float share) {
    float sums[LANES] = {0}, total = 0;
    for (size_t i = 0; i < length; i += LANES)
        for (size_t lane = 0; lane < LANES; lane++) {
            const float early = taps[i + lane], late = taps[length + i + lane];
            sums[lane] += samples[i + lane] * (early + share * (late - early));
        }
    for (size_t lane = 0; lane < LANES; lane++) total += sums[lane];
    return total;
}

size_t hfv_polyphase_push(hfv_polyphase *filter, float sample, float *out) {
    const size_t length = filter->length;
    filter->history[filter->oldest] = filter->history[filter->oldest + length] = sample;
    if (++filter->oldest == length) filter->oldest = 0;
    size_t count = 0;
    while (filter->time < 1) {
        const double place = filter->time * (double)filter->phases;
        const size_t phase = hfv_min_size((size_t)place, filter->phases - 1);
        out[count++] = blended_sum(filter->history + filter->oldest, filter->taps + phase * length,
                                   length, (float)(place - (double)phase));
        filter->time += filter->step;
    }
    filter->time -= 1;
    return count;
}

void hfv_polyphase_reset(hfv_polyphase *filter) {
    memset(filter->history, 0, 2 * filter->length * sizeof(float));
    filter->time = 0;
}

void hfv_polyphase_destroy(hfv_polyphase *filter) {
    free(filter);
}
