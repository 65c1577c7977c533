/* By spectral flatness: the geometric mean of the channel's spectrum over its arithmetic mean. A
 * rig's AGC lifts the noise to the level of speech, which would defeat a measure of power. A narrow
 * filter makes noise uneven too, so a signal must also depart from the channel's usual shape. */
#include "apps/talk/keyer/voice_detector.h"

#include "dsp/fft.h"
#include "dsp/maths.h"
#include "dsp/window.h"

#include <stdlib.h>
#include <string.h>

static const double bin_hz = 31.25;
enum { FIRST_BIN = 13, BINS = 62, AVERAGED = 3 }; /* 400 to 2300 Hz, for a tenth of a second. */
/* Noise reads -0.8 dB. A higher threshold hears a fainter answer, and stops more calls for nothing.
 */
static const double threshold_db = -1.8;
static const double faintest_dbfs = -80;
enum { WATCHED = 10, NEEDED = 3 }; /* Spectra. A static crash makes one or two. */
enum { REMEMBERED = 100 };         /* Spectra, in the usual shape. */

struct hfv_voice_detector {
    hfv_fft *fft;
    size_t filled;
    int transforms, spectra;
    float power[BINS], usual[BINS];
    unsigned verdicts; /* A bit for each spectrum, the latest lowest. */
    bool heard;
};

hfv_voice_detector *hfv_voice_detector_create(double rate_hz) {
    hfv_voice_detector *detector = calloc(1, sizeof *detector);
    if (!detector) return NULL;
    detector->fft = hfv_fft_create((size_t)lround(rate_hz / bin_hz), HFV_FFT_REAL_FORWARD);
    if (detector->fft) return detector;
    free(detector);
    return NULL;
}

void hfv_voice_detector_reset(hfv_voice_detector *detector) {
    detector->verdicts = 0;
    detector->heard = false;
}

static double mean_of(const float power[BINS]) {
    double sum = 0;
    for (int bin = 0; bin < BINS; bin++) sum += power[bin];
    return sum / BINS;
}

static bool is_uneven(const float power[BINS]) {
    double mean_db = 0;
    for (int bin = 0; bin < BINS; bin++) mean_db += hfv_power_to_db(power[bin]) / BINS;
    return mean_db - hfv_power_to_db(mean_of(power)) < threshold_db;
}

static bool holds_signal(hfv_voice_detector *detector) {
    const double mean = mean_of(detector->power), size = (double)detector->fft->size;
    if (!(hfv_power_to_db(mean * BINS / (size * size)) > faintest_dbfs)) return false;
    detector->spectra += detector->spectra < REMEMBERED;
    float whitened[BINS];
    for (int bin = 0; bin < BINS; bin++) {
        const float share = (float)(detector->power[bin] / mean) + HFV_SILENT_POWER;
        detector->usual[bin] += (share - detector->usual[bin]) / (float)detector->spectra;
        whitened[bin] = share / detector->usual[bin];
    }
    return is_uneven(detector->power) && is_uneven(whitened);
}

static void judge_spectrum(hfv_voice_detector *detector) {
    const bool is_signal = holds_signal(detector);
    memset(detector->power, 0, sizeof detector->power);
    detector->verdicts = (detector->verdicts << 1 | is_signal) & ((1u << WATCHED) - 1);
    detector->heard |= __builtin_popcount(detector->verdicts) >= NEEDED;
    detector->transforms = 0;
}

bool hfv_voice_detector_push(hfv_voice_detector *detector, const float *samples, size_t count) {
    hfv_fft *fft = detector->fft;
    for (size_t i = 0; i < count; i++) {
        fft->real[detector->filled] = samples[i] * hfv_hann(detector->filled, fft->size);
        if (++detector->filled < fft->size) continue;
        detector->filled = 0;
        hfv_fft_run(fft);
        for (int bin = 0; bin < BINS; bin++)
            detector->power[bin] += hfv_power(fft->out[FIRST_BIN + bin]);
        if (++detector->transforms == AVERAGED) judge_spectrum(detector);
    }
    return detector->heard;
}

void hfv_voice_detector_destroy(hfv_voice_detector *detector) {
    if (detector) hfv_fft_destroy(detector->fft);
    free(detector);
}
