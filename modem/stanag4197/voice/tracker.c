#include "modem/stanag4197/voice/tracker.h"

enum {
    PHASE = HFV_LOOP_PHASE,
    RATE = HFV_LOOP_RATE,
    RAMP = HFV_LOOP_RAMP,
    STATES = HFV_LOOP_STATES
};

static const double radians_per_hz = HFV_TAU * HFV_FRAME_S;
static const double top_tone_hz = (HFV_TONES - 1) / 2.0 * HFV_TONE_SPACING_HZ;
static const double most_clock_error = 0.005, most_drift_hz_per_s = 20;

/* How much each may wander in a second. More follows a worse oscillator, and jitters more in a weak
 * signal (sim --drift, thresholds.sh). */
static const double offset_wander_hz = 0.02, drift_wander_hz_per_s = 0.03, clock_wander = 3e-6;

/* A lower floor gains on a steady path, and is slower into fading; a higher gain learns sooner, and
 * more noisily (thresholds.sh). */
static const float least_phase_noise = 5e-4f, most_phase_noise = 0.3f, phase_noise_gain = 0.25f;
/* Longer memories see slower fading, and later (thresholds.sh, `poor`). */
static const float innovation_memory = 0.75f, information_gain = 0.15f;
/* The most information that one frame may claim: this many times the recent mean, and this more.
 * Lower steadies a weak signal, and slows the return from a fade (thresholds.sh). */
static const float outlier_ratio = 3, outlier_allowance = 4;

/* Fading turns a tone smoothly, which a random walk matches with more than one frame's variance.
 * More is safer at the start in fading, and costs on a steady path (thresholds.sh). */
static const double phase_noise_per_turning = 3;
/* Of each tone's phase noise: the part that all share, and the part that moves their mean
 * frequency. More of either lets the loops follow the fading, and be carried off by it
 * (thresholds.sh, `poor`). */
static const double shared_phase_noise_share = 0.3, fading_wander = 3e-4;
/* The loops start stiffer than the lock's errors say, as a weak signal cannot correct a bad step.
 * Stiffer still is slow to mend a bad lock (bench_receiver entry). */
static const double first_doubt = 0.5;
/* A lower bias and less trusted information take up a real change sooner, and noise too; a larger
 * slight drift is safer in fades, and lags a real one (sim --drift, thresholds.sh). */
static const double most_bias = 0.8, half_trusted_information = 15, slight_drift_hz_per_s = 0.5;

static double square(double value) {
    return value * value;
}

static hfv_phase_loop start_loop(double rate_deviation, double ramp, double ramp_deviation) {
    hfv_phase_loop loop = {.ramp = ramp};
    loop.covariance[RATE][RATE] = square(rate_deviation);
    loop.covariance[RAMP][RAMP] = square(ramp_deviation);
    return loop;
}

void hfv_tracker_start(hfv_tracker *tracker, const hfv_lock *lock, hfv_fft_window *window) {
    const double per_drift = radians_per_hz * HFV_FRAME_S, per_clock = radians_per_hz * top_tone_hz;
    const double phase_noise =
        phase_noise_per_turning * square(radians_per_hz * lock->spread_hz / 2);
    *tracker = (hfv_tracker){
        .tuning = start_loop(first_doubt * radians_per_hz * lock->offset_deviation_hz,
                             per_drift * lock->drift_hz_per_s.value,
                             first_doubt * per_drift * lock->drift_hz_per_s.deviation),
        .timing = start_loop(first_doubt * per_clock * lock->clock_error.deviation, 0, 0),
        .phase_noise = hfv_clampf((float)phase_noise, 4 * least_phase_noise, most_phase_noise)};
    window->clock_error = hfv_clamp(lock->clock_error.value, -most_clock_error, most_clock_error);
}

void hfv_tracker_retune(hfv_tracker *tracker, double step_hz, hfv_fft_window *window) {
    const double deviation_hz = 0.7;
    window->sync.offset_hz += step_hz;
    tracker->prefix_match = 0;
    tracker->tuning = start_loop(radians_per_hz * deviation_hz, tracker->tuning.ramp,
                                 radians_per_hz * HFV_FRAME_S);
}

/* A frame passes, and the trellis absorbs part of the phase. */
static void predict(hfv_phase_loop *loop, double absorbed, const double wander[STATES]) {
    const double step[STATES][STATES] = {{1 - absorbed, 1, 0}, {0, 1, 1}, {0, 0, 1}};
    double half[STATES][STATES] = {{0}};
    for (int i = 0; i < STATES; i++)
        for (int j = 0; j < STATES; j++)
            for (int k = 0; k < STATES; k++) half[i][j] += step[i][k] * loop->covariance[k][j];
    for (int i = 0; i < STATES; i++) {
        for (int j = 0; j < STATES; j++) {
            loop->covariance[i][j] = i == j ? wander[i] : 0;
            for (int k = 0; k < STATES; k++) loop->covariance[i][j] += half[i][k] * step[j][k];
        }
    }
}

/* Takes a measure of one state as `slope` = error times `information`, and adds to `steer`. */
static void correct(hfv_phase_loop *loop, int state, double slope, double information,
                    double steer[STATES]) {
    double column[STATES];
    for (int i = 0; i < STATES; i++) column[i] = loop->covariance[i][state];
    const double scale = 1 / (1 + information * column[state]);
    const double left = slope - information * steer[state];
    for (int i = 0; i < STATES; i++) {
        steer[i] += column[i] * scale * left;
        for (int j = 0; j < STATES; j++)
            loop->covariance[i][j] -= column[i] * column[j] * information * scale;
    }
}

/* For errors that keep one sign, which show a change that the loop did not expect. */
static void loosen(hfv_phase_loop *loop) {
    if (loop->covariance[RATE][RATE] > 0.01) return;
    for (int i = 0; i < STATES; i++)
        for (int j = 0; j < STATES; j++) loop->covariance[i][j] *= 1.1;
}

static void follow_phase(hfv_phase_loop *loop, double slope, double information,
                         double steer[STATES]) {
    const double deviations = hfv_clamp(slope / sqrt(information + 1e-9), -3, 3);
    loop->bias += 0.03 * (deviations - loop->bias);
    if (fabs(loop->bias) > most_bias) loosen(loop);
    correct(loop, PHASE, slope, information, steer);
}

/* Too little phase noise leaves innovations correlated in time; too much makes them alternate.
 */
HFV_VECTORISED static void learn_phase_noise(hfv_tracker *restrict tracker,
                                             const float *restrict innovation, float presence) {
    const float again = hfv_row_dot(innovation, tracker->recent_innovation);
    const float recent = hfv_row_dot(tracker->recent_innovation, tracker->recent_innovation);
    tracker->recent_information +=
        information_gain * (recent + 1e-9f - tracker->recent_information);
    const float correlation =
        again / sqrtf((tracker->information + 2) * (tracker->recent_information + 4));
    const float change = expf(presence * phase_noise_gain * hfv_clampf(correlation, -1, 1));
    tracker->phase_noise =
        hfv_clampf(tracker->phase_noise * change, least_phase_noise, most_phase_noise);
    HFV_EACH_TONE(k) {
        tracker->recent_innovation[k] =
            innovation_memory * tracker->recent_innovation[k] + innovation[k] + 1e-9f;
    }
}

/* The cyclic prefix is a rough measure of the tuning, but one that no quarter turn can fool. */
static void follow_prefix(hfv_tracker *tracker, hfv_prefix_match pairs, float presence,
                          const hfv_fft_window *window, double steer[STATES]) {
    const double frames_per_transform = (double)HFV_VOICE_FFT / HFV_VOICE_SAMPLES;
    const float complex match = presence * pairs.inside / (pairs.power + HFV_SILENT_POWER);
    const double share = fmin(window->prefix.signal_share, 0.9);
    /* Fading sets a floor to their error. */
    const double information = 1 / ((1 - share * share) / (20 * share * share) + 0.01);
    correct(&tracker->tuning, RATE, information * frames_per_transform * cimagf(match) / share,
            information * square(frames_per_transform) * presence, steer);

    const float gain = 0.05f;
    tracker->prefix_match += gain * (match + 1e-9f - tracker->prefix_match);
    const double radians = cargf(tracker->prefix_match),
                 size = cabsf(tracker->prefix_match) / share;
    const double chance = sqrt(gain / 2 / information) / fmax(size, 1e-3);
    if (size > 0.4 && fabs(radians) > 2.5 * chance) loosen(&tracker->tuning);
    if (size < 0.4 || fabs(radians) < fmax(0.4, 5 * chance)) return;
    steer[RATE] += radians / frames_per_transform;
    tracker->prefix_match = 0;
    tracker->tuning = start_loop(0.3, tracker->tuning.ramp, radians_per_hz * HFV_FRAME_S * 2);
}

/* In a weak signal one confident frame would outweigh seconds of others, and pull the tuning off.
 */
static float outlier_scale(const hfv_tracker *tracker, const hfv_tone_row innovation) {
    const float most = outlier_ratio * tracker->information + outlier_allowance;
    return sqrtf(most / hfv_maxf(hfv_row_dot(innovation, innovation), most));
}

void hfv_tracker_push(hfv_tracker *tracker, const hfv_tone_row measured, hfv_prefix_match pairs,
                      float presence, hfv_fft_window *window) {
    const float scale = outlier_scale(tracker, measured);
    hfv_tone_row innovation, tilted;
    HFV_EACH_TONE(k) {
        innovation[k] = scale * measured[k];
        tilted[k] = innovation[k] * hfv_tone_place(k);
    }
    const float squares = hfv_row_dot(innovation, innovation);
    tracker->information += information_gain * (squares + 1e-9f - tracker->information);
    learn_phase_noise(tracker, innovation, presence);

    const double information = hfv_maxf(tracker->information, squares / 2),
                 phase_noise = tracker->phase_noise;
    const double absorbed = hfv_clamp(sqrt(phase_noise * information / HFV_TONES), 0.02, 1);
    const double per_frame = sqrt(HFV_FRAME_S) * radians_per_hz;
    const double shared_phase_noise = phase_noise * shared_phase_noise_share;
    predict(&tracker->tuning, absorbed,
            (double[]){shared_phase_noise,
                       square(per_frame * offset_wander_hz) + fading_wander * phase_noise,
                       square(per_frame * HFV_FRAME_S * drift_wander_hz_per_s)});
    predict(&tracker->timing, absorbed,
            (double[]){shared_phase_noise, square(per_frame * top_tone_hz * clock_wander), 0});

    double tuning[STATES] = {0}, timing[STATES] = {0};
    /* Faint innovation says little: the trellis may be following noise. */
    const double trust = presence * information / (information + half_trusted_information);
    follow_phase(&tracker->tuning, trust * hfv_row_sum(innovation), trust * information, tuning);
    follow_phase(&tracker->timing, trust * hfv_row_sum(tilted), trust * information / 3, timing);
    follow_prefix(tracker, pairs, presence, window, tuning);

    const double most_ramp = radians_per_hz * HFV_FRAME_S * most_drift_hz_per_s;
    /* Fading mimics a slight drift, which would carry the tuning away in the next fade. */
    const double slight = square(radians_per_hz * HFV_FRAME_S * slight_drift_hz_per_s);
    const double ramp = tracker->tuning.ramp + tuning[RAMP];
    const double leak = fmin(phase_noise, 0.03) / 2 * slight / (slight + square(ramp));
    tracker->tuning.ramp = hfv_clamp(ramp * (1 - leak), -most_ramp, most_ramp);
    window->sync.offset_hz += (tuning[RATE] + tracker->tuning.ramp) / radians_per_hz;
    window->clock_error =
        hfv_clamp(window->clock_error + timing[RATE] / (radians_per_hz * top_tone_hz),
                  -most_clock_error, most_clock_error);
    window->turns += tuning[PHASE] / HFV_TAU;
    hfv_fft_window_delay(window, -timing[PHASE] / (HFV_TAU * top_tone_hz) * HFV_BASEBAND_RATE_HZ);
}
