#include "modem/stanag4197/voice/tuning_step.h"

#include "dsp/lanes.h"

/* Lower bars catch smaller steps in weaker signals, and erase more good frames in fading
 * (bench_stations, thresholds.sh). The least is 2.7 Hz, which the tracker follows by itself. */
static const float least_radians = 0.3f, least_deviations = 5, least_share = 0.75f;
/* A carrier or another station turns the prefix too, but adds to the power. */
static const float most_power_ratio = 1.25f, least_coherence = 0.8f;
static const float first_variance = 0.01f, variance_gain = 0.04f, power_gain = 0.1f;

void hfv_step_detector_start(hfv_step_detector *detector) {
    *detector = (hfv_step_detector){.variance = first_variance};
}

HFV_VECTORISED static float span_power(const hfv_fft_window *window) {
    const float *parts = (const float *)window->span;
    return hfv_lane_dot(parts, parts, 4 * HFV_MAX_BINS) + HFV_SILENT_POWER;
}

hfv_tuning_verdict hfv_step_detector_push(hfv_step_detector *detector, const hfv_fft_window *window,
                                          hfv_prefix_match match, bool was_heard, double *step_hz) {
    const float share = window->prefix.signal_share, earlier = detector->suspect;
    const float power = span_power(window), usual_power = detector->power;
    detector->power += (usual_power > 0 ? power_gain : 1) * (power - usual_power);
    detector->suspect = 0;
    if (share < least_share || !(was_heard || earlier != 0)) return HFV_TUNING_STEADY;

    const float radians = cargf(match.inside), square = radians * radians;
    const float bar = hfv_maxf(least_radians * least_radians,
                               least_deviations * least_deviations * detector->variance);
    detector->variance +=
        variance_gain * (hfv_minf(square, 9 * detector->variance) + 1e-6f - detector->variance);
    const bool same_signal = cabsf(match.inside) > least_coherence * share * match.power &&
                             power < most_power_ratio * usual_power &&
                             most_power_ratio * power > usual_power;
    if (square < bar || !same_signal) return HFV_TUNING_STEADY;
    if (earlier * radians <= 0) {
        detector->suspect = radians;
        return HFV_TUNING_SUSPECT;
    }
    *step_hz = radians / HFV_TAU * HFV_TONE_SPACING_HZ;
    return HFV_TUNING_STEPPED;
}
