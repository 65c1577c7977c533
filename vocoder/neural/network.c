#include "vocoder/neural/network.h"

#include "dsp/lanes.h"

#include <assert.h>

enum { PADDING = 32, ROWS_AT_ONCE = 4, MOST_WIDTH = HFV_NETWORK_MOST_WIDTH };

static int padded(int count) {
    return (count + PADDING - 1) / PADDING * PADDING;
}

/* Each layer is a scale and then a bias for every row, as floats, and then its rows of bytes. */
static hfv_dense_layer take_layer(const int8_t **next, int outputs, int inputs) {
    const int rows = padded(outputs), columns = padded(inputs);
    const float *scales = (const void *)*next;
    const hfv_dense_layer layer = {rows, columns, scales, scales + rows,
                                   (const void *)(scales + 2 * rows)};
    *next = layer.weights + rows * columns;
    return layer;
}

void hfv_network_start(hfv_network *network, const hfv_network_model *model) {
    const int8_t *next = model->weights;
    const int width = model->width;
    *network = (hfv_network){.model = model};
    network->enter = take_layer(&next, width, model->inputs);
    for (int gru = 0; gru < model->grus; gru++) {
        network->from_input[gru] = take_layer(&next, 3 * width, width);
        network->from_state[gru] = take_layer(&next, 3 * width, width);
    }
    network->hidden = take_layer(&next, width, width);
    network->leave = take_layer(&next, model->outputs, width);
    assert(next == model->weights_end);
}

/* To 16 bits, whose products with the weights every vector unit can sum exactly. Gives the step. */
HFV_LANE_INLINE float quantise(const float *restrict values, int count, int16_t *restrict out) {
    float largest[HFV_LANES] = {0}, most = 1e-6f;
    for (int at = 0; at < count; at += HFV_LANES) {
        HFV_EACH_LANE(i) largest[i] = hfv_maxf(largest[i], fabsf(values[at + i]));
    }
    for (int i = 0; i < HFV_LANES; i++) most = hfv_maxf(most, largest[i]);
    const float scale = INT16_MAX / most;
    for (int i = 0; i < count; i++) out[i] = (int16_t)(int32_t)hfv_lane_round(scale * values[i]);
    return 1 / scale;
}

HFV_VECTORISED static void apply(const hfv_dense_layer *layer, const float *restrict inputs,
                                 float *restrict outputs) {
    const int columns = layer->columns / PADDING * PADDING; /* Tells the compiler of no tail. */
    int16_t values[HFV_NETWORK_MOST_INPUTS];
    const float step = quantise(inputs, columns, values);
    for (int row = 0; row < layer->rows; row += ROWS_AT_ONCE) {
        const int8_t *weights = layer->weights + row * columns;
        int32_t first = 0, second = 0, third = 0, fourth = 0;
        for (int i = 0; i < columns; i++) {
            first += values[i] * weights[i];
            second += values[i] * weights[columns + i];
            third += values[i] * weights[2 * columns + i];
            fourth += values[i] * weights[3 * columns + i];
        }
        const int32_t sums[ROWS_AT_ONCE] = {first, second, third, fourth};
        for (int i = 0; i < ROWS_AT_ONCE; i++)
            outputs[row + i] =
                step * layer->scales[row + i] * (float)sums[i] + layer->biases[row + i];
    }
}

HFV_LANE_INLINE float sigmoid(float x) {
    return 1 / (1 + hfv_lane_exp(hfv_minf(-x, 40)));
}

/* The Gaussian error linear unit, within 0.0005. */
HFV_VECTORISED static void gelu(float *values, int count) {
    for (int i = 0; i < count; i++)
        values[i] *= sigmoid(values[i] * (1.5957691f + 0.0713548f * values[i] * values[i]));
}

/* Both hold the reset gates, then the update gates, then the new values. */
HFV_VECTORISED static void update(const float *restrict from_input,
                                  const float *restrict from_state, int width,
                                  float *restrict state, float *restrict sum) {
    for (int i = 0; i < width; i++) {
        const float reset = sigmoid(from_input[i] + from_state[i]);
        const float keep = sigmoid(from_input[width + i] + from_state[width + i]);
        const float fresh =
            2 * sigmoid(2 * (from_input[2 * width + i] + reset * from_state[2 * width + i])) - 1;
        state[i] = fresh + keep * (state[i] - fresh);
        sum[i] += state[i];
    }
}

void hfv_network_run(hfv_network *network, const float *inputs, float *outputs) {
    const hfv_network_model *model = network->model;
    float values[HFV_NETWORK_MOST_INPUTS] = {0}, sum[MOST_WIDTH] = {0};
    memcpy(values, inputs, (size_t)model->inputs * sizeof *inputs);
    apply(&network->enter, values, sum);
    gelu(sum, model->width);
    for (int gru = 0; gru < model->grus; gru++) {
        float from_input[3 * MOST_WIDTH] = {0}, from_state[3 * MOST_WIDTH] = {0};
        apply(&network->from_input[gru], sum, from_input);
        apply(&network->from_state[gru], network->states[gru], from_state);
        update(from_input, from_state, model->width, network->states[gru], sum);
    }
    apply(&network->hidden, sum, values);
    gelu(values, model->width);
    apply(&network->leave, values, sum);
    memcpy(outputs, sum, (size_t)model->outputs * sizeof *outputs);
}
