#include "modem/stanag4197/search/preamble_tuning.h"

#include "dsp/maths.h"

enum { ROWS = HFV_PREAMBLE_ROWS, TONES = HFV_PREAMBLE_TONES };

static const double row_s = (double)HFV_PREAMBLE_SAMPLES / HFV_MODEM_RATE_HZ;
static const int lags[] = {1, 4, 8, 16}; /* Each narrows the error enough for the next. */
/* Lower uses longer lags in fast fading, which are finer but may be a whole turn out
 * (thresholds.sh, `poor`). */
static const double least_coherence = 0.5;
/* The priors. Wider ones take up a real drift or clock error sooner, and let noise pass for one
 * (sim --drift, --clock-ppm). */
static const double usual_drift_hz_per_s = 1.5, usual_clock_error = 300e-6;

static void remove_changes(hfv_preamble_tones *tones, const hfv_system_word *word) {
    for (int tone = 0; tone < TONES; tone++) {
        float complex sent = 1;
        for (int row = 1; row < ROWS; row++) {
            const float complex change = hfv_preamble_change(tones, word->changes, row, tone);
            sent *= change / (cabsf(change) + 1e-9f);
            tones->of[row][tone] *= conjf(sent);
        }
    }
}

static double tone_hz(int tone) {
    return (tone - (TONES - 1) / 2.0) * hfv_bin_hz(&hfv_preamble_shape);
}

/* The products of frames `lag` apart, in each half of the time and of the band, less the turning
 * that `known` explains. */
static void correlate(const hfv_preamble_tones *tones, int lag, const hfv_preamble_tuning *known,
                      float complex quarters[2][2]) {
    const double lag_s = lag * row_s, middle = (ROWS - 1 - lag) / 2.0;
    float complex by_tone[TONES];
    for (int tone = 0; tone < TONES; tone++)
        by_tone[tone] = hfv_phasor(-known->clock_error.value * tone_hz(tone) * lag_s);
    for (int row = 0; row + lag < ROWS; row++) {
        const double hz =
            known->error_hz.value + known->drift_hz_per_s.value * (row - middle) * row_s;
        const float complex by_row = hfv_phasor(-hz * lag_s) / (float)((ROWS - lag) * TONES);
        for (int tone = 0; tone < TONES; tone++)
            quarters[row > middle][tone >= TONES / 2] +=
                tones->of[row + lag][tone] * conjf(tones->of[row][tone]) * by_row * by_tone[tone];
    }
}

static double turns_between(float complex later, float complex earlier) {
    return cargf(later * conjf(earlier)) / HFV_TAU;
}

/* Most links have none of these faults, so a value within its own error is taken as none. */
static hfv_uncertain distrust(hfv_uncertain raw, double usual) {
    const double deviations = fabs(raw.value) / raw.deviation;
    const double kept = deviations > 3.5 ? 1 - 1 / (deviations * deviations) : 0;
    if (kept > 0) return (hfv_uncertain){raw.value * kept, raw.deviation};
    const double doubt = hypot(raw.deviation, raw.value / 2);
    return (hfv_uncertain){0, doubt * usual / hypot(doubt, usual)};
}

hfv_preamble_tuning hfv_preamble_tuning_measure(hfv_preamble_tones *tones,
                                                const hfv_system_word *word) {
    remove_changes(tones, word);
    hfv_preamble_tuning tuning = {0};
    double signal = 0;
    for (size_t i = 0; i < HFV_COUNT(lags); i++) {
        float complex quarters[2][2] = {{0}};
        correlate(tones, lags[i], &tuning, quarters);
        const float complex early = quarters[0][0] + quarters[0][1];
        const float complex late = quarters[1][0] + quarters[1][1];
        const float complex low = quarters[0][0] + quarters[1][0];
        const float complex high = quarters[0][1] + quarters[1][1];
        const double size = cabsf(early + late) + 1e-6, lag_s = lags[i] * row_s;
        if (i == 0) signal = fmin(size, 0.999);
        const double coherence = fmin(size / signal, 1);
        if (i > 0) tuning.spread_hz = sqrt(-2 * log(coherence)) / (HFV_PI * lag_s);
        if (coherence < least_coherence) break;

        /* Noise averages out over every product; fading only over a few independent paths. */
        const double noise = 1 - signal, products = (ROWS - lags[i]) * TONES;
        const double radians =
            sqrt((noise * noise + noise * signal * lags[i] / ROWS) / (2 * products * size * size) +
                 (1 - coherence * coherence) / 6);
        const double deviation_hz = radians / (HFV_TAU * lag_s);
        const double halves_apart_s = (ROWS - lags[i]) * row_s / 2, halves_apart_hz = 900;
        tuning.error_hz.value += turns_between(early + late, 1) / lag_s;
        tuning.error_hz.deviation = deviation_hz;
        tuning.drift_hz_per_s.deviation = 2 * deviation_hz / halves_apart_s;
        tuning.clock_error.deviation = 2 * deviation_hz / halves_apart_hz;
        if (i == 0) continue;
        tuning.drift_hz_per_s.value += turns_between(late, early) / lag_s / halves_apart_s;
        tuning.clock_error.value += turns_between(high, low) / lag_s / halves_apart_hz;
    }
    tuning.drift_hz_per_s = distrust(tuning.drift_hz_per_s, usual_drift_hz_per_s);
    tuning.clock_error = distrust(tuning.clock_error, usual_clock_error);
    return tuning;
}
