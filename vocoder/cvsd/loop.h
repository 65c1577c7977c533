/* What CVSD's encoder and decoder share (MIL-STD-188-113, Figure 2): the run-of-threes logic, the
 * syllabic filter and the reconstruction integrator. It runs at the bit rate. */
#ifndef HFV_VOCODER_CVSD_LOOP_H
#define HFV_VOCODER_CVSD_LOOP_H

#include "dsp/maths.h"

#include <stdbool.h>

#define HFV_CVSD_MIN_RATE_BPS 1000.0
#define HFV_CVSD_MAX_RATE_BPS 1000000.0

/* The peak of a sine at 0 dBm0 (5.2.2). It is -15 dBFS, so that speech recorded at the usual
 * levels lies in the narrow range that CVSD codes well. */
#define HFV_CVSD_REFERENCE_PEAK 0.178

typedef struct {
    float syllabic_decay, integrator_decay; /* What is left after one bit. */
    float least_step, charge;
    unsigned last_three; /* The newest is the lowest bit. */
    float step, output;
} hfv_cvsd_loop;

static inline bool hfv_cvsd_is_rate(double rate_bps) {
    return rate_bps >= HFV_CVSD_MIN_RATE_BPS && rate_bps <= HFV_CVSD_MAX_RATE_BPS;
}

/* The loop at rest. */
hfv_cvsd_loop hfv_cvsd_loop_start(double rate_bps);

/* Takes one bit, and returns the integrator's new output. */
static inline float hfv_cvsd_loop_clock(hfv_cvsd_loop *loop, bool bit) {
    loop->last_three = (loop->last_three << 1 | bit) & 7;
    const bool run = loop->last_three == 0 || loop->last_three == 7; /* 5.2.3.4 */
    const float charged = loop->step * loop->syllabic_decay + (run ? loop->charge : 0);
    loop->step = hfv_maxf(charged, loop->least_step);
    loop->output = loop->output * loop->integrator_decay + (bit ? loop->step : -loop->step);
    return loop->output;
}

#endif
