#include "link/neural/doubles.h"

#include "dsp/maths.h"

enum {
    SAMPLES = HFV_OFDM_SAMPLES,
    MEMORY_SAMPLES = 10 * HFV_BASEBAND_RATE_HZ,
    OPENING_SYMBOLS = 4,  /* A transmission's own start may lie among these. */
    LINGERING_SYMBOLS = 6 /* A search may still find a station that left this long ago. */
};

/* Of the channel's power before. Lower steps notice a weaker intruder, and split more transmissions
 * in fast fading (bench_neural profiles), so a step must also be some times the unrest. */
static const float least_step = 1.4f, step_over_unrest = 7;
static const float covered_share = 0.6f, steady_share = 1.3f;
static const float level_gain = 0.1f, unrest_gain = 0.02f;
/* A stranger on the same frequency falls on the grid about once in 40 times. */
static const double grid_samples = 11, tuning_hz = 10;

/* The last few symbols that seemed sure may already lie in the double. */
static float power_before(const hfv_baseband *baseband, const hfv_ofdm_sync *last_sure) {
    return hfv_baseband_power(baseband, last_sure->start - 10 * SAMPLES,
                              last_sure->start - 4 * SAMPLES);
}

/* A path that comes out of a fade is louder too, but it rises on both sides of any moment. */
static bool steps_up_at(const hfv_baseband *baseband, double at, float step) {
    const float earlier = hfv_baseband_power(baseband, at - 3 * SAMPLES, at - SAMPLES),
                before = hfv_baseband_power(baseband, at - SAMPLES, at),
                after = hfv_baseband_power(baseband, at, at + SAMPLES),
                later = hfv_baseband_power(baseband, at + SAMPLES, at + 2 * SAMPLES);
    return hfv_minf(after, later) > step * hfv_maxf(earlier, before) &&
           before < steady_share * earlier && later < steady_share * after;
}

void hfv_neural_level_update(hfv_neural_level *level, const hfv_baseband *baseband, double start) {
    const float power = hfv_baseband_power(baseband, start, start + SAMPLES);
    if (++level->symbols <= OPENING_SYMBOLS || level->louder * SAMPLES > MEMORY_SAMPLES)
        level->alone = hfv_maxf(level->alone, power);
    level->louder = power > steady_share * level->alone ? level->louder + 1 : 0;
    if (level->louder == 0) level->alone += level_gain * (power - level->alone);
    if (level->symbols > OPENING_SYMBOLS)
        level->unrest += hfv_maxf(1 / (float)(level->symbols - OPENING_SYMBOLS), unrest_gain) *
                         (fabsf(logf(power / level->last)) - level->unrest);
    level->last = power;
    const float step = hfv_maxf(least_step, expf(step_over_unrest * level->unrest));
    bool stepped = level->doubled > 0;
    for (int back = 0; back < SAMPLES && level->louder > 0; back += SAMPLES / 4)
        stepped = stepped || steps_up_at(baseband, start - SAMPLES - back, step);
    level->doubled =
        stepped && level->louder > 0 ? LINGERING_SYMBOLS : level->doubled - (level->doubled > 0);
}

static bool still_waits(const hfv_neural_waiting *waiting, double now) {
    return waiting->id != 0 && now - waiting->last_sure.start < MEMORY_SAMPLES;
}

void hfv_neural_remember(hfv_neural_waiting *waiting, const hfv_baseband *baseband,
                         const hfv_neural_level *level, hfv_neural_waiting lost) {
    const double at = lost.last_sure.start + SAMPLES;
    const bool stays_busy =
        level->doubled > 0 || hfv_baseband_power(baseband, at, at + 3 * SAMPLES) >
                                  covered_share * power_before(baseband, &lost.last_sure);
    if (stays_busy && !still_waits(waiting, at)) *waiting = lost;
}

unsigned hfv_neural_resumed(const hfv_neural_waiting *waiting, const hfv_ofdm_sync *found) {
    const hfv_ofdm_sync *had = &waiting->last_sure;
    const double slip = found->start - had->start - (double)(found->symbol - had->symbol) * SAMPLES;
    const bool fits = still_waits(waiting, found->start) && found->inverted == had->inverted &&
                      fabs(found->tone_hz - had->tone_hz) < tuning_hz &&
                      fabs(remainder(slip, HFV_OFDM_PATTERN * SAMPLES)) < grid_samples;
    return fits ? waiting->id : 0;
}
