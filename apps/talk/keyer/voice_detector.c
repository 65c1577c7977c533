/* By spectral flatness: the geometric mean of the channel's spectrum over its arithmetic mean. A
 * rig's AGC lifts the noise to the level of speech, which would defeat a measure of power. */
#include "apps/talk/keyer/voice_detector.h"

#include "dsp/fft.h"
#include "dsp/maths.h"
#include "dsp/window.h"

#include <stdlib.h>

static const double bin_hz = 31.25;
enum { FIRST_BIN = 13, BINS = 62, AVERAGED = 3 }; /* 400 to 2300 Hz, for a tenth of a second. */
/* Noise reads -0.8 dB. A higher threshold hears a fainter answer, and stops more calls for nothing.
 */
static const double threshold_db = -1.8;
static const double faintest_dbfs = -80;
enum { WATCHED = 10, NEEDED = 3 }; /* Spectra. A static crash makes one or two. */

struct hfv_voice_detector {
    hfv_fft *fft;
    size_t filled;
    int transforms;
    float power[BINS];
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
    *detector = (hfv_voice_detector){.fft = detector->fft};
}

static void judge_spectrum(hfv_voice_detector *detector) {
    double mean = 0, mean_db = 0;
    for (int bin = 0; bin < BINS; bin++) {
        mean += detector->power[bin] / BINS;
        mean_db += hfv_power_to_db(detector->power[bin]) / BINS;
        detector->power[bin] = 0;
    }
    const double size = (double)detector->fft->size;
    const bool is_signal = hfv_power_to_db(mean * BINS / (size * size)) > faintest_dbfs &&
                           mean_db - hfv_power_to_db(mean) < threshold_db;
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
