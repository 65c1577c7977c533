/* Clipping of a complex signal's size, which leaves its phase alone. */
#ifndef HFV_MODEM_ENVELOPE_H
#define HFV_MODEM_ENVELOPE_H

#include "dsp/maths.h"

/* The gain that takes `overshoot` times its excess over `ceiling` off a sample. More than 1 suits
 * a signal that is filtered next, which restores part of each peak. */
static inline float hfv_clipping_gain(float real, float imaginary, float ceiling, float overshoot) {
    const float size = sqrtf(real * real + imaginary * imaginary);
    return 1 - overshoot * (1 - ceiling / hfv_maxf(size, ceiling));
}

#endif
