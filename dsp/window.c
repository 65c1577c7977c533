#include "dsp/window.h"

#include "dsp/maths.h"

#include <liquid/liquid.h>

float hfv_hann(size_t place, size_t period) {
    return liquid_hann((unsigned)place, (unsigned)period + 1);
}

/* Not liquid-dsp's, which rounds otherwise: that would change one LPC frame in a thousand. */
void hfv_hann_centred(float *window, size_t count, size_t length, float scale) {
    for (size_t i = 0; i < count; i++) {
        const float turns = ((float)i + 0.5f - (float)count / 2) / (float)length;
        window[i] = fabsf(turns) < 0.5f ? scale * (0.5f + 0.5f * cosf((float)HFV_TAU * turns)) : 0;
    }
}
