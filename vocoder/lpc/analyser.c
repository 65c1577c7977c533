#include "vocoder/lpc/analyser.h"

#include "dsp/lanes.h"
#include "dsp/levinson.h"
#include "dsp/window.h"

#include <hfvoice/vocoder.h>

enum { NOW = 2 };           /* The frame's own place among the spectra. */
enum { HANN_LENGTH = 270 }; /* Samples under the window for prediction. */

static const float rumble_hz = 70;
static const float low_band_hz = 800;
static const float lag_window_hz = 55;

/* The ear's context: what it keeps of the past in a frame, and how much the look-ahead adds. */
static const float context_memory = 0.88f;
static const float context_ahead = 0.3f;

/* What the spectra half a frame and a whole frame away add to the target. */
static const float near_tap = 0.12f;
static const float far_tap = -0.07f;

void hfv_lpc_analyser_init(hfv_lpc_analyser *analyser, const hfv_lpc_emphasis *emphasis,
                           const hfv_level_control *level_control) {
    const int early_frames = (HFV_LPC_LOOKAHEAD + HFV_LPC_HALF_FRAME - 1) / HFV_LPC_FRAME;
    *analyser = (hfv_lpc_analyser){
        .emphasis = *emphasis,
        .filled = (size_t)(HFV_LPC_LOOKBACK - HFV_LPC_HALF_FRAME + early_frames * HFV_LPC_FRAME),
        .early_frames = early_frames,
        .level_control = *level_control};
    hfv_pitch_init(&analyser->pitch);
    hfv_hann_centred(analyser->window, HFV_LPC_PREDICTION_WINDOW, HANN_LENGTH,
                     1 / sqrtf(0.375f * HANN_LENGTH));
}

/* One sample through a second-order Butterworth filter in state-variable form. */
typedef struct {
    float low, high;
} split;

static split split_at(float warped, float state[2], float sample) {
    const float damping = 1.4142136f + warped;
    const float high = (sample - damping * state[0] - state[1]) * (1 / (1 + warped * damping));
    const float band = warped * high + state[0], low = warped * band + state[1];
    state[0] = band + warped * high;
    state[1] = low + warped * band;
    return (split){low, high};
}

size_t hfv_lpc_analyser_take(hfv_lpc_analyser *analyser, const float *speech, size_t count) {
    const float rumble = tanf((float)HFV_PI * rumble_hz / HFV_SPEECH_RATE_HZ);
    const float low_band = tanf((float)HFV_PI * low_band_hz / HFV_SPEECH_RATE_HZ);
    const size_t taken = hfv_min_size(count, HFV_LPC_HISTORY - analyser->filled);
    float rumble_state[2] = {analyser->rumble[0], analyser->rumble[1]};
    float low_pass_state[2] = {analyser->low_pass[0], analyser->low_pass[1]};
    for (size_t i = 0, at = analyser->filled; i < taken; i++, at++) {
        /* In silence this faint tone keeps the filters out of slow, subnormal numbers. */
        const float dither = at % 2 ? 1e-7f : -1e-7f;
        const float clean =
            split_at(rumble, rumble_state, speech[i] * HFV_LPC_FULL_SCALE + dither).high;
        analyser->speech[at] = clean;
        analyser->low_band[at / HFV_PITCH_DECIMATION] =
            split_at(low_band, low_pass_state, clean + 1e-7f).low;
    }
    memcpy(analyser->rumble, rumble_state, sizeof rumble_state);
    memcpy(analyser->low_pass, low_pass_state, sizeof low_pass_state);
    analyser->filled += taken;
    return taken;
}

/* Returns the power of the speech before emphasis. */
HFV_VECTORISED static float autocorrelate(const hfv_lpc_analyser *analyser, double *correlations) {
    const float *speech = analyser->speech + HFV_LPC_LOOKBACK - HFV_LPC_PREDICTION_WINDOW / 2;
    const float *taps = analyser->emphasis.taps;
    float plain[HFV_LPC_PREDICTION_WINDOW],
        emphasised[HFV_LPC_PREDICTION_WINDOW + HFV_LPC_ORDER] = {0};
    for (int n = 0; n < HFV_LPC_PREDICTION_WINDOW; n++) {
        plain[n] = analyser->window[n] * speech[n];
        emphasised[n] =
            analyser->window[n] * (speech[n] + taps[0] * speech[n - 1] + taps[1] * speech[n - 2]);
    }
    for (int lag = 0; lag <= HFV_LPC_ORDER; lag++)
        correlations[lag] = hfv_lane_dot(emphasised, emphasised + lag, HFV_LPC_PREDICTION_WINDOW);
    return hfv_lane_dot(plain, plain, HFV_LPC_PREDICTION_WINDOW);
}

/* Linear prediction, with the resonances widened a little. */
static void predict(double *correlations, float *log_area_ratios) {
    for (int lag = 1; lag <= HFV_LPC_ORDER; lag++) {
        const double spread = HFV_TAU * lag_window_hz * lag / HFV_SPEECH_RATE_HZ;
        correlations[lag] /= 1 + spread * spread / 2;
    }
    correlations[0] = correlations[0] * 1.0001 + 1e-6;
    double taps[HFV_LPC_ORDER + 1], reflections[HFV_LPC_ORDER];
    hfv_levinson(correlations, HFV_LPC_ORDER, 0.995, taps, reflections);
    for (int i = 0; i < HFV_LPC_ORDER; i++)
        log_area_ratios[i] = hfv_lpc_log_area_ratio((float)reflections[i]);
}

static float level_of(float power) {
    return hfv_maxf(logf(power + 1e-20f) / 2, HFV_LPC_SILENCE);
}

static float total_power(const float *bands) {
    float sum = 1e-9f;
    for (int band = 0; band < HFV_LPC_BANDS; band++) sum += bands[band];
    return sum;
}

/* Moves the pitch tracker and the spectra on by one frame. */
static void look_ahead(hfv_lpc_analyser *analyser, hfv_lpc_bands *bands) {
    memmove(analyser->spectra, analyser->spectra + 2,
            (HFV_LPC_SPECTRA - 2) * sizeof analyser->spectra[0]);
    for (int half = 0; half < 2; half++) {
        const int newest = HFV_LPC_SPECTRA - 2 + half;
        const int centre = HFV_LPC_LOOKBACK + (newest - NOW) * HFV_LPC_HALF_FRAME;
        hfv_lpc_bands_measure(bands, analyser->speech + centre, analyser->spectra[newest]);
        const int column = HFV_LPC_HISTORY - HFV_PITCH_REACH - (1 - half) * HFV_LPC_HALF_FRAME;
        hfv_pitch_observe(&analyser->pitch, analyser->speech + column,
                          analyser->low_band + column / HFV_PITCH_DECIMATION);
    }
}

/* The decoder draws straight lines between frames. The values that bring those lines closest to
 * the speech are sharper than its plain samples, and allow for what happens between them. */
HFV_VECTORISED static void aim(hfv_lpc_analyser *analyser, float gain,
                               hfv_lpc_target *restrict target) {
    for (int band = 0; band < HFV_LPC_BANDS; band++) {
        float amplitudes[HFV_LPC_SPECTRA], ahead = 0;
        for (int i = 0; i < HFV_LPC_SPECTRA; i++) amplitudes[i] = sqrtf(analyser->spectra[i][band]);
        for (int i = NOW + 1; i < HFV_LPC_SPECTRA; i++) ahead += analyser->spectra[i][band];
        const float now = amplitudes[NOW];
        const float sharpened = now +
                                near_tap * (amplitudes[NOW - 1] + amplitudes[NOW + 1] - 2 * now) +
                                far_tap * (amplitudes[NOW - 2] + amplitudes[NOW + 2] - 2 * now);
        const float amplitude = hfv_maxf(sharpened, 0.6f * now);
        target->powers[band] = gain * amplitude * amplitude;
        analyser->context[band] +=
            (1 - context_memory) * (now * now + 1e-6f - analyser->context[band]);
        target->context[band] =
            gain * (analyser->context[band] + context_ahead * ahead / (HFV_LPC_SPECTRA - NOW - 1));
    }
}

static void describe(hfv_lpc_analyser *analyser, hfv_lpc_target *target) {
    hfv_lpc_frame *frame = &target->frame;
    hfv_pitch_decide(&analyser->pitch, frame);
    double correlations[HFV_LPC_ORDER + 1];
    const float power = autocorrelate(analyser, correlations);
    const float coded_power =
        analyser->emphasis.level_is_emphasised ? (float)correlations[0] : power;
    predict(correlations, frame->parameters);

    float coming = 0;
    for (int i = NOW + 1; i < HFV_LPC_SPECTRA; i++)
        coming = hfv_maxf(coming, total_power(analyser->spectra[i]) / 2);
    const hfv_level_reading reading = {.level = level_of(power),
                                       .coded_level = level_of(coded_power),
                                       .coming_level = level_of(hfv_maxf(power, coming)),
                                       .voiced = hfv_lpc_is_voiced(frame)};
    const float gain = hfv_level_control_step(&analyser->level_control, &reading);
    frame->parameters[HFV_LPC_LEVEL] = reading.coded_level + gain;
    aim(analyser, expf(2 * gain), target);
}

bool hfv_lpc_analyser_run(hfv_lpc_analyser *analyser, hfv_lpc_bands *bands,
                          hfv_lpc_target *target) {
    if (analyser->filled < HFV_LPC_HISTORY) return false;
    look_ahead(analyser, bands);
    const bool in_stream = analyser->early_frames == 0;
    if (in_stream)
        describe(analyser, target);
    else
        analyser->early_frames--;

    analyser->filled -= HFV_LPC_FRAME;
    memmove(analyser->speech, analyser->speech + HFV_LPC_FRAME, analyser->filled * sizeof(float));
    memmove(analyser->low_band, analyser->low_band + HFV_LPC_FRAME / HFV_PITCH_DECIMATION,
            analyser->filled / HFV_PITCH_DECIMATION * sizeof(float));
    return in_stream;
}
