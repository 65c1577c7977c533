/* The baseline receiver against theory, which checks the simulation's SNR from end to end. */
#include "apps/sim/trial.h"
#include "dsp/maths.h"

#include <criterion/criterion.h>

TestSuite(textbook, .timeout = 120);

static double measure(hfv_mode mode, double snr_db, double seconds, hfv_counter part,
                      hfv_counter whole) {
    static hfv_sweep sweep;
    sweep.modem_count = 0;
    hfv_sweep_set_defaults(&sweep);
    sweep.modes.values[0] = mode;
    sweep.seconds = sweep.over_s = seconds;
    sweep.channel.lists[HFV_PARAMETER_SNR] = (hfv_number_list){1, {snr_db}};
    hfv_trial_result result;
    hfv_error error;
    cr_assert(hfv_sweep_plan(&sweep, &error), "%s", error.text);
    sweep.modems[0].ops = hfv_framed_modem.baseline;
    cr_assert(hfv_run_trial(&sweep, 0, &result, NULL, &error), "%s", error.text);
    const int64_t *of = result.tallies[HFV_RECEIVER_OURS].of;
    return (double)of[part] / (double)of[whole];
}

/* Gray-coded DQPSK under differential detection, as one integral. Each of 39 tones meets the noise
 * in 56.25 Hz. */
static double dqpsk_error_rate(double snr_db) {
    const double bit_snr = hfv_db_to_power(snr_db) * 3000 / (39 * 56.25) / 2;
    const double ratio = sqrt(2) - 1, half_b_squared = bit_snr * (1 + sqrt(0.5));
    const int steps = 256;
    double sum = 0;
    for (int i = 0; i < steps; i++) {
        const double shape = 1 + 2 * ratio * sin(HFV_TAU * i / steps) + ratio * ratio;
        sum += (1 - ratio * ratio) / shape * exp(-half_b_squared * shape);
    }
    return sum / (2 * steps);
}

Test(textbook, unprotected_bits_follow_the_theory_of_dqpsk_within_a_fifth_of_a_db) {
    for (int snr_db = 2; snr_db <= 8; snr_db += 3) {
        const double rate = measure(HFV_MODE_2400, snr_db, 30, HFV_TALLY_UNPROTECTED_ERRORS,
                                    HFV_TALLY_UNPROTECTED_BITS);
        cr_expect(rate < dqpsk_error_rate(snr_db - 0.2) && rate > dqpsk_error_rate(snr_db + 0.2),
                  "%g against %g at %d dB", rate, dqpsk_error_rate(snr_db), snr_db);
    }
}

Test(textbook, one_protected_bit_in_100_is_wrong_between_5_2_and_5_8_db) {
    const hfv_counter wrong = HFV_TALLY_PROTECTED_ERRORS, bits = HFV_TALLY_PROTECTED_BITS;
    cr_expect_gt(measure(HFV_MODE_2400, 5.2, 60, wrong, bits), 0.01);
    cr_expect_lt(measure(HFV_MODE_2400, 5.8, 60, wrong, bits), 0.01);
}

Test(textbook, one_superframe_in_10_is_lost_between_4_5_and_5_1_db) {
    cr_expect_gt(measure(HFV_MODE_800, 4.5, 40, HFV_TALLY_LOST, HFV_TALLY_FRAMES), 0.1);
    cr_expect_lt(measure(HFV_MODE_800, 5.1, 40, HFV_TALLY_LOST, HFV_TALLY_FRAMES), 0.1);
}
