#include "fec/convolutional.h"

#include "dsp/maths.h"

#include <string.h>

enum {
    OUTPUTS = HFV_CONVOLUTIONAL_OUTPUTS,
    STATES = 1 << HFV_CONVOLUTIONAL_TAIL,
    HALF = STATES / 2
};

/* Their lowest bit takes the newest input. */
static const unsigned generators[OUTPUTS] = {0117, 0127, 0155, 0171};
static const float impossible = -1e30f;

static uint8_t output_of(unsigned inputs, int output) {
    return (uint8_t)__builtin_parity(inputs & generators[output]);
}

void hfv_convolutional_encode(const uint8_t *bits, int count, uint8_t coded[][OUTPUTS]) {
    unsigned inputs = 0;
    for (int i = 0; i < count; i++) {
        inputs = inputs << 1 | bits[i];
        for (int output = 0; output < OUTPUTS; output++)
            coded[i][output] = output_of(inputs, output);
    }
}

/* Every generator takes both the oldest and the newest bit, so a butterfly has one branch metric.
 */
HFV_VECTORISED static float search(const float *log_ratios, const bool *is_zero, int count,
                                   uint8_t from_upper[][STATES]) {
    float signs[OUTPUTS][HALF], metric[STATES];
    for (int output = 0; output < OUTPUTS; output++)
        for (unsigned state = 0; state < HALF; state++)
            signs[output][state] = output_of(2 * state, output) ? -1 : 1;
    for (int state = 0; state < STATES; state++) metric[state] = state ? impossible : 0;
    for (int i = 0; i < count; i++) {
        const float *heard = log_ratios + OUTPUTS * i, for_one = is_zero[i] ? impossible : 0;
        float next[STATES];
        for (int state = 0; state < HALF; state++) {
            float branch = 0;
            for (int output = 0; output < OUTPUTS; output++)
                branch += signs[output][state] * heard[output];
            const float lower = metric[state], upper = metric[HALF + state];
            from_upper[i][2 * state] = upper - branch > lower + branch;
            from_upper[i][2 * state + 1] = upper + branch > lower - branch;
            next[2 * state] = hfv_maxf(upper - branch, lower + branch);
            next[2 * state + 1] = hfv_maxf(upper + branch, lower - branch) + for_one;
        }
        memcpy(metric, next, sizeof metric);
    }
    return metric[0];
}

float hfv_convolutional_decode(const float *log_ratios, const bool *is_zero, int count,
                               uint8_t *bits) {
    uint8_t from_upper[HFV_CONVOLUTIONAL_MOST_BITS][STATES];
    const float correlation = search(log_ratios, is_zero, count, from_upper);
    for (int i = count - 1, state = 0; i >= 0; i--) {
        bits[i] = (uint8_t)(state % 2);
        state = state / 2 + HALF * from_upper[i][state];
    }
    return correlation;
}
