#include "dsp/levinson.h"

#include "dsp/maths.h"

void hfv_levinson(const double *correlations, int order, double limit, double *taps,
                  double *reflections) {
    double error = correlations[0];
    taps[0] = 1;
    for (int stage = 1; stage <= order; stage++) {
        double sum = 0;
        for (int i = 0; i < stage; i++) sum += taps[i] * correlations[stage - i];
        const double reflection = reflections[stage - 1] = hfv_clamp(sum / error, -limit, limit);
        taps[stage] = 0;
        for (int i = 0; i <= stage / 2; i++) {
            const double low = taps[i], high = taps[stage - i];
            taps[i] = low - reflection * high;
            taps[stage - i] = high - reflection * low;
        }
        error *= 1 - reflection * reflection;
    }
}
