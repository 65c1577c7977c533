#include "modem/voice/tracker.h"

enum {
    PHASE = HFV_LOOP_PHASE,
    RATE = HFV_LOOP_RATE,
    RAMP = HFV_LOOP_RAMP,
    STATES = HFV_LOOP_STATES
};

static const double radians_per_hz = HFV_TAU * HFV_FRAME_S;
static const double top_tone_hz = (HFV_TONES - 1) / 2.0 * HFV_TONE_SPACING_HZ;
static const double most_clock_error = 0.005, most_drift_hz_per_s = 20;

/* How much each may wander in a second. */
static const double offset_wander_hz = 0.02, drift_wander_hz_per_s = 0.03, clock_wander = 3e-6;

static const float least_slip = 5e-4f, most_slip = 0.3f, slip_gain = 0.25f;
static const float surprise_memory = 0.75f, information_gain = 0.15f;
/* The most information that one frame may claim: this many times the recent mean, and this more. */
static const float outlier_ratio = 3, outlier_allowance = 4;

/* Fading turns a tone smoothly, which a random walk matches with more than one frame's variance. */
static const double slip_per_turning = 3;
/* Of each tone's slip: the part that all share, and the part that moves their mean frequency. */
static const double shared_slip_share = 0.3, fading_wander = 3e-4;
/* The loops start stiffer than the lock's errors say, as a weak signal cannot correct a bad step.
 */
static const double first_doubt = 0.5;
static const double most_leaning = 0.8, half_trusted_information = 15, slight_drift_hz_per_s = 0.5;

static double square(double value) {
    return value * value;
}

static hfv_phase_loop start_loop(double rate_deviation, double ramp, double ramp_deviation) {
    hfv_phase_loop loop = {.ramp = ramp};
    loop.covariance[RATE][RATE] = square(rate_deviation);
    loop.covariance[RAMP][RAMP] = square(ramp_deviation);
    return loop;
}

void hfv_tracker_start(hfv_tracker *tracker, const hfv_lock *lock, hfv_slicer *slicer) {
    const double per_drift = radians_per_hz * HFV_FRAME_S, per_clock = radians_per_hz * top_tone_hz;
    const double slip = slip_per_turning * square(radians_per_hz * lock->spread_hz / 2);
    *tracker = (hfv_tracker){
        .tuning = start_loop(first_doubt * radians_per_hz * lock->offset_deviation_hz,
                             per_drift * lock->drift_hz_per_s.value,
                             first_doubt * per_drift * lock->drift_hz_per_s.deviation),
        .timing = start_loop(first_doubt * per_clock * lock->clock_error.deviation, 0, 0),
        .slip_variance = hfv_clampf((float)slip, 4 * least_slip, most_slip)};
    slicer->clock_error = hfv_clamp(lock->clock_error.value, -most_clock_error, most_clock_error);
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
    loop->leaning += 0.03 * (deviations - loop->leaning);
    if (fabs(loop->leaning) > most_leaning) loosen(loop);
    correct(loop, PHASE, slope, information, steer);
}

/* A trellis that is too stiff is surprised the same way again and again; one too loose, in turns.
 */
HFV_VECTORISED static void learn_slip(hfv_tracker *restrict tracker, const float *restrict surprise,
                                      float presence) {
    const float again = hfv_row_dot(surprise, tracker->recent_surprise);
    const float recent = hfv_row_dot(tracker->recent_surprise, tracker->recent_surprise);
    tracker->recent_information +=
        information_gain * (recent + 1e-9f - tracker->recent_information);
    const float correlation =
        again / sqrtf((tracker->information + 2) * (tracker->recent_information + 4));
    const float change = expf(presence * slip_gain * hfv_clampf(correlation, -1, 1));
    tracker->slip_variance = hfv_clampf(tracker->slip_variance * change, least_slip, most_slip);
    HFV_EACH_TONE(k) {
        tracker->recent_surprise[k] =
            surprise_memory * tracker->recent_surprise[k] + surprise[k] + 1e-9f;
    }
}

/* The twins are a rough measure of the tuning, but one that no quarter turn can fool. */
static void follow_twins(hfv_tracker *tracker, hfv_twin_match twins, float presence,
                         const hfv_slicer *slicer, double steer[STATES]) {
    const double frames_per_transform = (double)HFV_VOICE_FFT / HFV_VOICE_SAMPLES;
    const float complex match = presence * twins.inside / (twins.power + HFV_SILENT_POWER);
    const double share = fmin(slicer->guard.signal_share, 0.9);
    /* Fading sets a floor to their error. */
    const double information = 1 / ((1 - share * share) / (20 * share * share) + 0.01);
    correct(&tracker->tuning, RATE, information * frames_per_transform * cimagf(match) / share,
            information * square(frames_per_transform) * presence, steer);

    const float gain = 0.05f;
    tracker->twin_match += gain * (match + 1e-9f - tracker->twin_match);
    const double radians = cargf(tracker->twin_match), size = cabsf(tracker->twin_match) / share;
    const double chance = sqrt(gain / 2 / information) / fmax(size, 1e-3);
    if (size > 0.4 && fabs(radians) > 2.5 * chance) loosen(&tracker->tuning);
    if (size < 0.4 || fabs(radians) < fmax(0.4, 5 * chance)) return;
    steer[RATE] += radians / frames_per_transform;
    tracker->twin_match = 0;
    tracker->tuning = start_loop(0.3, tracker->tuning.ramp, radians_per_hz * HFV_FRAME_S * 2);
}

/* In a weak signal one confident frame would outweigh seconds of others, and pull the tuning off.
 */
static float outlier_scale(const hfv_tracker *tracker, const hfv_tone_row surprise) {
    const float most = outlier_ratio * tracker->information + outlier_allowance;
    return sqrtf(most / hfv_maxf(hfv_row_dot(surprise, surprise), most));
}

void hfv_tracker_push(hfv_tracker *tracker, const hfv_tone_row measured, hfv_twin_match twins,
                      float presence, hfv_slicer *slicer) {
    const float scale = outlier_scale(tracker, measured);
    hfv_tone_row surprise, tilted;
    HFV_EACH_TONE(k) {
        surprise[k] = scale * measured[k];
        tilted[k] = surprise[k] * hfv_tone_place(k);
    }
    const float squares = hfv_row_dot(surprise, surprise);
    tracker->information += information_gain * (squares + 1e-9f - tracker->information);
    learn_slip(tracker, surprise, presence);

    const double information = hfv_maxf(tracker->information, squares / 2),
                 slip = tracker->slip_variance;
    const double absorbed = hfv_clamp(sqrt(slip * information / HFV_TONES), 0.02, 1);
    const double per_frame = sqrt(HFV_FRAME_S) * radians_per_hz;
    const double shared_slip = slip * shared_slip_share;
    predict(&tracker->tuning, absorbed,
            (double[]){shared_slip, square(per_frame * offset_wander_hz) + fading_wander * slip,
                       square(per_frame * HFV_FRAME_S * drift_wander_hz_per_s)});
    predict(&tracker->timing, absorbed,
            (double[]){shared_slip, square(per_frame * top_tone_hz * clock_wander), 0});

    double tuning[STATES] = {0}, timing[STATES] = {0};
    /* Faint surprise says little: the trellis may be following noise. */
    const double trust = presence * information / (information + half_trusted_information);
    follow_phase(&tracker->tuning, trust * hfv_row_sum(surprise), trust * information, tuning);
    follow_phase(&tracker->timing, trust * hfv_row_sum(tilted), trust * information / 3, timing);
    follow_twins(tracker, twins, presence, slicer, tuning);

    const double most_ramp = radians_per_hz * HFV_FRAME_S * most_drift_hz_per_s;
    /* Fading mimics a slight drift, which would carry the tuning away in the next fade. */
    const double slight = square(radians_per_hz * HFV_FRAME_S * slight_drift_hz_per_s);
    const double ramp = tracker->tuning.ramp + tuning[RAMP];
    const double leak = fmin(slip, 0.03) / 2 * slight / (slight + square(ramp));
    tracker->tuning.ramp = hfv_clamp(ramp * (1 - leak), -most_ramp, most_ramp);
    slicer->bearing.offset_hz += (tuning[RATE] + tracker->tuning.ramp) / radians_per_hz;
    slicer->clock_error =
        hfv_clamp(slicer->clock_error + timing[RATE] / (radians_per_hz * top_tone_hz),
                  -most_clock_error, most_clock_error);
    slicer->turns += tuning[PHASE] / HFV_TAU;
    hfv_slicer_delay(slicer, -timing[PHASE] / (HFV_TAU * top_tone_hz) * HFV_BASEBAND_RATE_HZ);
}
