#include "apps/sim/columns.h"

#include <stdio.h>
#include <string.h>

#define CHANNEL(id) [HFV_AXIS_CHANNEL + HFV_PARAMETER_##id]

const hfv_axis_names hfv_axes[HFV_AXIS_COUNT] = {
    [HFV_AXIS_MODE] = {"mode", "mode", ""},
    [HFV_AXIS_LOOKAHEAD] = {"lookahead_s", "lookahead", "s"},
    CHANNEL(PROFILE) = {"profile", "profile", ""},
    CHANNEL(SEED) = {"seed", "seed", ""},
    CHANNEL(DELAY) = {"delay_ms", "path delay", "ms"},
    CHANNEL(SPREAD) = {"spread_hz", "Doppler spread", "Hz"},
    CHANNEL(OFFSET) = {"offset_hz", "offset", "Hz"},
    CHANNEL(DRIFT) = {"drift_hz_per_s", "drift", "Hz/s"},
    CHANNEL(CLOCK) = {"clock_ppm", "clock error", "ppm"},
    CHANNEL(DROP_EVERY) = {"drop_every_s", "drop interval", "s"},
    CHANNEL(DROP_LENGTH) = {"drop_ms", "drop length", "ms"},
    CHANNEL(LOW_CUT) = {"low_cut_hz", "low cut", "Hz"},
    CHANNEL(HIGH_CUT) = {"high_cut_hz", "high cut", "Hz"},
    CHANNEL(CLIP) = {"clip_at_db", "clipping level", "dB"},
    CHANNEL(CRASHES) = {"crashes_per_s", "crashes", "a second"},
    CHANNEL(CRASH_LENGTH) = {"crash_ms", "crash length", "ms"},
    CHANNEL(CRASH_LEVEL) = {"crash_db", "crash level", "dB"},
    CHANNEL(CARRIER) = {"carrier_hz", "carrier", "Hz"},
    CHANNEL(CARRIER_LEVEL) = {"carrier_db", "carrier level", "dB"},
    CHANNEL(INTERFERENCE_LEVEL) = {"interference_db", "interference", "dB"},
    CHANNEL(SWING) = {"swing_db", "level swing", "dB"},
    CHANNEL(SWING_PERIOD) = {"swing_period_s", "swing period", "s"},
    CHANNEL(PEAK_CN0) = {"peak_cn0_dbhz", "peak C/N₀", "dB-Hz"},
    CHANNEL(PEAK_SNR) = {"peak_snr_db", "peak SNR in 3 kHz", "dB"},
    CHANNEL(CN0) = {"cn0_dbhz", "C/N₀", "dB-Hz"},
    CHANNEL(SNR) = {"snr_db", "SNR in 3 kHz", "dB"}};

const char *const hfv_counter_columns[HFV_TALLY_SCORED] = {
    [HFV_TALLY_TRANSMISSIONS] = "transmissions",
    [HFV_TALLY_FRAMES] = "frames",
    [HFV_TALLY_LOST] = "lost",
    [HFV_TALLY_WRONG] = "wrong",
    [HFV_TALLY_BITS] = "bits",
    [HFV_TALLY_BIT_ERRORS] = "bit_errors",
    [HFV_TALLY_PROTECTED_BITS] = "protected_bits",
    [HFV_TALLY_PROTECTED_ERRORS] = "protected_errors",
    [HFV_TALLY_UNPROTECTED_BITS] = "unprotected_bits",
    [HFV_TALLY_UNPROTECTED_ERRORS] = "unprotected_errors",
    [HFV_TALLY_PREAMBLES] = "preambles",
    [HFV_TALLY_PREAMBLES_MISSED] = "preambles_missed",
    [HFV_TALLY_MI_MISSED] = "mi_missed",
    [HFV_TALLY_MI_WRONG] = "mi_wrong"};

const hfv_measure hfv_measures[HFV_MEASURE_COUNT] = {
    [HFV_MEASURE_LOSS] = {"loss_rate", HFV_TALLY_LOST, HFV_TALLY_FRAMES, "Frames lost"},
    [HFV_MEASURE_WRONG] = {"wrong_rate", HFV_TALLY_WRONG, HFV_TALLY_FRAMES, NULL},
    [HFV_MEASURE_BER] = {"ber", HFV_TALLY_BIT_ERRORS, HFV_TALLY_BITS, NULL},
    [HFV_MEASURE_PROTECTED_BER] = {"protected_ber", HFV_TALLY_PROTECTED_ERRORS,
                                   HFV_TALLY_PROTECTED_BITS, "Error rate of protected bits"},
    [HFV_MEASURE_UNPROTECTED_BER] = {"unprotected_ber", HFV_TALLY_UNPROTECTED_ERRORS,
                                     HFV_TALLY_UNPROTECTED_BITS, "Error rate of unprotected bits"},
    [HFV_MEASURE_PREAMBLE_MISS] = {"preamble_miss_rate", HFV_TALLY_PREAMBLES_MISSED,
                                   HFV_TALLY_PREAMBLES, "Preambles missed"},
    [HFV_MEASURE_MI_MISS] = {"mi_miss_rate", HFV_TALLY_MI_MISSED, HFV_TALLY_PREAMBLES,
                             "Message indicators missed"},
    [HFV_MEASURE_STOI] = {"stoi", HFV_TALLY_STOI, HFV_TALLY_SCORED, "STOI"},
    [HFV_MEASURE_ESTOI] = {"estoi", HFV_TALLY_ESTOI, HFV_TALLY_SCORED, NULL}};

hfv_trials hfv_outcome_trials(const hfv_outcome *outcome, size_t point,
                              hfv_receiver_kind receiver) {
    const size_t count = outcome->sweep->trials_per_point;
    return (hfv_trials){.results = outcome->results + point * count,
                        .count = count,
                        .receiver = receiver,
                        .trial_s = outcome->sweep->seconds / (double)count};
}

hfv_estimate hfv_measure_estimate(const hfv_trials *trials, hfv_measure_id measure) {
    return hfv_trials_estimate(trials, hfv_measures[measure].part, hfv_measures[measure].whole);
}

bool hfv_axis_is_named(const hfv_sweep *sweep, size_t axis) {
    return axis == HFV_AXIS_MODE || axis == HFV_AXIS_PROFILE ||
           hfv_sweep_axis(sweep, axis)->count > (axis >= HFV_AXIS_NOISE ? 0 : 1);
}

void hfv_phrase_add(char text[HFV_MAX_PHRASE], const char *before, const char *value,
                    const char *after) {
    const size_t used = strlen(text);
    snprintf(text + used, HFV_MAX_PHRASE - used, "%s%s%s%s%s%s", used ? ", " : "", before,
             *before ? " " : "", value, *after ? " " : "", after);
}

void hfv_describe_conditions(const hfv_sweep *sweep, size_t point, char text[HFV_MAX_PHRASE]) {
    const hfv_sweep_point values = hfv_sweep_point_at(sweep, point);
    for (size_t axis = HFV_AXIS_MODE + 1; axis < HFV_AXIS_COUNT; axis++) {
        const hfv_value_text value = hfv_sweep_point_text(sweep, &values, axis);
        if (hfv_axis_is_named(sweep, axis) && *value.text)
            hfv_phrase_add(text, axis == HFV_AXIS_PROFILE ? "" : hfv_axes[axis].label, value.text,
                           hfv_axes[axis].unit);
    }
}
