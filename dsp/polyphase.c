/* A windowed sinc, tabled at fractions of a sample and interpolated between them. */
#include "dsp/polyphase.h"

#include "dsp/maths.h"

#include <liquid/liquid.h>
#include <stdlib.h>
#include <string.h>

enum { LANES = 8, PHASES_A_CYCLE = 256, KAISER_STEPS = 256 };
static const float usual_beta = 7.857f; /* For 80 dB. */

struct hfv_polyphase {
    size_t length, phases; /* The length is a whole number of lanes. */
    double step, time;     /* In input samples; the next output's time counts from the newest. */
    size_t oldest;
    float *history; /* Held twice over, so that the latest `length` always lie in a row. */
    float taps[];   /* A row for each phase, and one more. */
};

/* Half a Kaiser window, from its middle. liquid-dsp's Bessel function is too slow to call for each
 * of some thousands of taps, and the window is smooth. */
typedef float kaiser_table[KAISER_STEPS + 2];

static void tabulate_kaiser(float beta, kaiser_table table) {
    const float middle = liquid_besseli0f(beta);
    for (size_t i = 0; i <= KAISER_STEPS; i++) {
        const float away = (float)i / KAISER_STEPS;
        table[i] = liquid_besseli0f(beta * sqrtf(1 - away * away)) / middle;
    }
    table[KAISER_STEPS + 1] = 0;
}

static float response(const kaiser_table kaiser, double time, double half_length, double cutoff) {
    if (fabs(time) > half_length) return 0;
    const double place = KAISER_STEPS * fabs(time) / half_length;
    const float *near = kaiser + (size_t)place;
    const double window = near[0] + hfv_fraction(place) * (near[1] - near[0]);
    return (float)(2 * cutoff * sincf((float)(2 * cutoff * time)) * window);
}

hfv_polyphase *hfv_polyphase_create(double ratio, size_t delay, double cutoff) {
    return hfv_polyphase_create_kaiser(ratio, delay, cutoff, usual_beta);
}

hfv_polyphase *hfv_polyphase_create_kaiser(double ratio, size_t delay, double cutoff, float beta) {
    const size_t length = (2 * delay + LANES - 1) / LANES * LANES;
    const size_t phases = (size_t)ceil(PHASES_A_CYCLE * cutoff), tap_count = (phases + 1) * length;
    hfv_polyphase *filter = calloc(1, sizeof *filter + (tap_count + 2 * length) * sizeof(float));
    if (!filter) return NULL;
    filter->length = length;
    filter->phases = phases;
    filter->step = 1 / ratio;
    filter->history = filter->taps + tap_count;
    kaiser_table kaiser;
    tabulate_kaiser(beta, kaiser);
    for (size_t phase = 0; phase <= phases; phase++)
        for (size_t i = 0; i < length; i++) {
            const double age = (double)(length - 1 - i) + (double)phase / (double)phases;
            filter->taps[phase * length + i] =
                response(kaiser, age - (double)delay, (double)delay, cutoff);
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
