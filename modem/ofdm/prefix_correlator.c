#include "modem/ofdm/prefix_correlator.h"

#include "dsp/lanes.h"
#include "dsp/maths.h"

enum { SAMPLES = HFV_OFDM_SAMPLES, FFT = HFV_OFDM_FFT, PREFIX = HFV_OFDM_PREFIX };

const int hfv_ofdm_memory_symbols[HFV_OFDM_MEMORIES] = {6, 24, 84};

void hfv_prefix_correlator_start(hfv_prefix_correlator *correlator, int64_t first) {
    *correlator = (hfv_prefix_correlator){.next = first};
}

/* Each period is scaled by its own power, so that one crash cannot outweigh the others. */
HFV_VECTORISED static void add_period(hfv_prefix_correlator *restrict correlator,
                                      const float complex *restrict samples) {
    const float *early = (const float *)samples, *late = (const float *)(samples + FFT);
    const float energy =
        hfv_lane_dot(early, early, 2 * SAMPLES) + hfv_lane_dot(late, late, 2 * SAMPLES);
    const float scale = 2 * SAMPLES / (energy + HFV_SILENT_POWER);
    float complex products[SAMPLES];
    /* The constant keeps the sums from decaying into slow subnormal numbers. */
    for (int i = 0; i < SAMPLES; i++)
        products[i] = scale * samples[FFT + i] * conjf(samples[i]) + 1e-9f;
    for (int memory = 0; memory < HFV_OFDM_MEMORIES; memory++) {
        const float keep = 1 - 1.5f / (float)hfv_ofdm_memory_symbols[memory];
        for (int i = 0; i < SAMPLES; i++)
            correlator->sums[memory][i] = keep * correlator->sums[memory][i] + products[i];
        correlator->weight[memory] = keep * correlator->weight[memory] + 1;
        correlator->squared_weight[memory] = keep * keep * correlator->squared_weight[memory] + 1;
    }
}

bool hfv_prefix_correlator_advance(hfv_prefix_correlator *correlator,
                                   const hfv_baseband *baseband) {
    if (correlator->next + SAMPLES + FFT > baseband->end) return false;
    float complex samples[SAMPLES + FFT];
    hfv_baseband_read(baseband, correlator->next, SAMPLES + FFT, samples);
    add_period(correlator, samples);
    correlator->next += SAMPLES;
    return true;
}

/* Sums over a prefix's length from each sample. A carrier correlates at all of them, and goes out
 * with their mean. Gives the place of the largest. */
HFV_VECTORISED static int best_window(const float complex *restrict sums,
                                      float complex *restrict windows) {
    float complex wrapped[SAMPLES + PREFIX], mean = 0;
    memcpy(wrapped, sums, SAMPLES * sizeof *sums);
    memcpy(wrapped + SAMPLES, sums, PREFIX * sizeof *sums);
    for (int i = 0; i < SAMPLES; i++) mean += sums[i];
    for (int i = 0; i < SAMPLES; i++) windows[i] = -mean * ((float)PREFIX / SAMPLES);
    for (int step = 0; step < PREFIX; step++)
        for (int i = 0; i < SAMPLES; i++) windows[i] += wrapped[step + i];
    int best = 0;
    float most = 0;
    for (int i = 0; i < SAMPLES; i++) {
        const float power = hfv_power(windows[i]);
        best = power > most ? i : best;
        most = hfv_maxf(most, power);
    }
    return best;
}

hfv_prefix_peak hfv_prefix_correlator_peak(const hfv_prefix_correlator *correlator, int memory) {
    float complex windows[SAMPLES];
    const int best = best_window(correlator->sums[memory], windows);
    const float complex peak = windows[best] * ((float)SAMPLES / FFT);
    hfv_ofdm_sync sync = {.start = (double)(correlator->next - SAMPLES + best),
                          .tone_hz = cargf(peak) / HFV_TAU * HFV_OFDM_SPACING_HZ};
    if (hfv_ofdm_window_end(&sync) > correlator->next + FFT) sync.start -= SAMPLES;
    return (hfv_prefix_peak){sync, cabsf(peak) / (PREFIX * correlator->weight[memory]),
                             hfv_power(peak) / (PREFIX * correlator->squared_weight[memory])};
}

float hfv_prefix_correlator_share(const hfv_prefix_correlator *correlator, double start) {
    float complex windows[SAMPLES];
    const int best = best_window(correlator->sums[1], windows);
    return cabsf(windows[hfv_wrap(llround(start) - correlator->next, SAMPLES)]) /
           (cabsf(windows[best]) + HFV_SILENT_POWER);
}
