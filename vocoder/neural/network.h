/* Runs the neural mode's networks: a dense layer, GRUs that each add to it, and two more dense
 * layers. training/layers.py has the same in PyTorch, and training/weights.py writes the weights.
 */
#ifndef HFV_VOCODER_NEURAL_NETWORK_H
#define HFV_VOCODER_NEURAL_NETWORK_H

#include <stddef.h>
#include <stdint.h>

enum { HFV_NETWORK_MOST_WIDTH = 256, HFV_NETWORK_MOST_GRUS = 2, HFV_NETWORK_MOST_INPUTS = 288 };

typedef struct {
    int inputs, width, grus, outputs; /* The width is a multiple of 32. */
    const int8_t *weights, *weights_end;
} hfv_network_model;

typedef struct {
    int rows, columns; /* Padded. */
    const float *scales, *biases;
    const int8_t *weights;
} hfv_dense_layer;

typedef struct {
    const hfv_network_model *model;
    hfv_dense_layer enter, from_input[HFV_NETWORK_MOST_GRUS], from_state[HFV_NETWORK_MOST_GRUS];
    hfv_dense_layer hidden, leave;
    float states[HFV_NETWORK_MOST_GRUS][HFV_NETWORK_MOST_WIDTH];
} hfv_network;

/* Clears its memory of the past. */
void hfv_network_start(hfv_network *network, const hfv_network_model *model);
/* One step in time. The inputs are finite, and there are no more outputs than the width. */
void hfv_network_run(hfv_network *network, const float *inputs, float *outputs);

#endif
