#include "vocoder/cvsd/loop.h"

static const double syllabic_s = 0.005;    /* 5.2.3.6 */
static const double integrator_s = 0.001;  /* 5.2.3.7 */
static const double reference_duty = 0.30; /* 5.2.3.8 */

/* The slope at the reference duty cycle, in reference peaks a second: it puts the 30 % patterns of
 * Table VI at 0 dBm0. Stating a slope, not a step, carries that level to every bit rate. */
static const double reference_slope = 6400;

/* Assumed. The 16:1 of 5.2.3.5 would put the patterns of Table VI 29 dB apart, not 24. The least
 * step is a floor under the syllabic filter, which gives the fall time of 5.2.3.9.2; added to the
 * filter's output, it would make that about 13 ms. */
static const double compression_ratio = 8.5;

hfv_cvsd_loop hfv_cvsd_loop_start(double rate_bps) {
    const double syllabic_decay = exp(-1 / (syllabic_s * rate_bps));
    const double reference_step = HFV_CVSD_REFERENCE_PEAK * reference_slope / rate_bps;
    return (hfv_cvsd_loop){
        .syllabic_decay = (float)syllabic_decay,
        .integrator_decay = (float)exp(-1 / (integrator_s * rate_bps)),
        .least_step = (float)(reference_step / compression_ratio),
        .charge = (float)(reference_step * (1 - syllabic_decay) / reference_duty),
        .last_three = 2, /* Idling: 010. */
    };
}
