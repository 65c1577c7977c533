/* The convolutional code of rate 1/4 and constraint length 7, with generators 117, 127, 155 and 171
 * in octal, and its Viterbi decoder. The encoder starts at zero, and the bits must end in six
 * zeros. */
#ifndef HFV_FEC_CONVOLUTIONAL_H
#define HFV_FEC_CONVOLUTIONAL_H

#include <stdbool.h>
#include <stdint.h>

enum {
    HFV_CONVOLUTIONAL_OUTPUTS = 4,
    HFV_CONVOLUTIONAL_TAIL = 6,
    HFV_CONVOLUTIONAL_MOST_BITS = 128
};

void hfv_convolutional_encode(const uint8_t *bits, int count,
                              uint8_t coded[][HFV_CONVOLUTIONAL_OUTPUTS]);
/* Takes the coded bits' log ratios in that order, positive for 0. Bits with `is_zero` set are
 * known. Gives the best path's correlation with the log ratios. */
float hfv_convolutional_decode(const float *log_ratios, const bool *is_zero, int count,
                               uint8_t *bits);

#endif
