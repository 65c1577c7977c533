#include "link/neural/doubles.h"

#include "dsp/maths.h"

enum { SAMPLES = HFV_OFDM_SAMPLES, MEMORY_SAMPLES = 10 * HFV_BASEBAND_RATE_HZ };

/* Of the channel's power before. An intruder that is strong enough to be found doubles it. */
static const float intruder_share = 1.6f, covered_share = 0.6f, steady_share = 1.3f;
/* A stranger on the same frequency falls on the grid about once in 40 times. */
static const double grid_samples = 11, tuning_hz = 10;

/* The last few symbols that seemed sure may already lie in the double. */
static float power_before(const hfv_baseband *baseband, const hfv_ofdm_sync *last_sure) {
    return hfv_baseband_power(baseband, last_sure->start - 10 * SAMPLES,
                              last_sure->start - 4 * SAMPLES);
}

bool hfv_neural_is_louder(const hfv_baseband *baseband, const hfv_ofdm_sync *last_sure,
                          const hfv_ofdm_sync *found) {
    return hfv_baseband_power(baseband, found->start - 2 * SAMPLES, found->start + SAMPLES) >
           intruder_share * power_before(baseband, last_sure);
}

/* A path that comes out of a fade is louder too, but it rises on both sides of any moment. */
static bool steps_up_at(const hfv_baseband *baseband, double at) {
    const float earlier = hfv_baseband_power(baseband, at - 3 * SAMPLES, at - SAMPLES),
                before = hfv_baseband_power(baseband, at - SAMPLES, at),
                after = hfv_baseband_power(baseband, at, at + SAMPLES),
                later = hfv_baseband_power(baseband, at + SAMPLES, at + 2 * SAMPLES);
    return hfv_minf(after, later) > intruder_share * hfv_maxf(earlier, before) &&
           before < steady_share * earlier && later < steady_share * after;
}

bool hfv_neural_is_intruder(const hfv_baseband *baseband, const hfv_ofdm_sync *last_sure,
                            const hfv_ofdm_sync *found) {
    const int64_t first = (int64_t)last_sure->start - 4 * (int64_t)SAMPLES;
    if (!hfv_neural_is_louder(baseband, last_sure, found)) return false;
    for (int64_t at = first; (double)at < found->start; at += SAMPLES / 4)
        if (steps_up_at(baseband, (double)at)) return true;
    return false;
}

static bool still_waits(const hfv_neural_waiting *waiting, double now) {
    return waiting->id != 0 && now - waiting->last_sure.start < MEMORY_SAMPLES;
}

void hfv_neural_remember(hfv_neural_waiting *waiting, const hfv_baseband *baseband,
                         hfv_neural_waiting lost) {
    const double at = lost.last_sure.start + SAMPLES;
    if (!still_waits(waiting, at) && hfv_baseband_power(baseband, at, at + 3 * SAMPLES) >
                                         covered_share * power_before(baseband, &lost.last_sure))
        *waiting = lost;
}

unsigned hfv_neural_resumed(const hfv_neural_waiting *waiting, const hfv_ofdm_sync *found) {
    const hfv_ofdm_sync *had = &waiting->last_sure;
    const double slip = found->start - had->start - (double)(found->symbol - had->symbol) * SAMPLES;
    const bool fits = still_waits(waiting, found->start) && found->inverted == had->inverted &&
                      fabs(found->tone_hz - had->tone_hz) < tuning_hz &&
                      fabs(remainder(slip, HFV_OFDM_PATTERN * SAMPLES)) < grid_samples;
    return fits ? waiting->id : 0;
}
