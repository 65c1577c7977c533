#include "apps/sim/tally.h"
#include "dsp/random.h"

#include <criterion/criterion.h>
#include <math.h>

enum { TRIALS = 20, FRAMES = 200, EXPERIMENTS = 1000 };

TestSuite(intervals, .timeout = 60);

static hfv_trials trials_of(const hfv_trial_result *results, size_t count) {
    return (hfv_trials){.results = results, .count = count, .trial_s = 5};
}

/* Frames are lost while a two-state chain is in its bad state, which lasts `burst` on average. */
static hfv_estimate measure_loss(double rate, double burst, hfv_random *random) {
    hfv_trial_result results[TRIALS] = {0};
    for (size_t i = 0; i < TRIALS; i++) {
        int64_t *of = results[i].tallies[HFV_RECEIVER_OURS].of;
        bool bad = hfv_random_uniform(random) < rate;
        for (; of[HFV_TALLY_FRAMES] < FRAMES; of[HFV_TALLY_FRAMES]++) {
            of[HFV_TALLY_LOST] += bad;
            bad ^= hfv_random_uniform(random) < (bad ? 1 : rate / (1 - rate)) / burst;
        }
    }
    const hfv_trials trials = trials_of(results, TRIALS);
    return hfv_trials_estimate(&trials, HFV_TALLY_LOST, HFV_TALLY_FRAMES);
}

Test(intervals, about_95_in_100_hold_the_true_rate_even_when_errors_come_in_bursts) {
    static const struct {
        double rate, burst;
    } cases[] = {{0.1, 1.111}, {0.1, 20}, {0.02, 5}, {0.5, 50}};
    hfv_random random = hfv_random_start(1, 0);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        int held = 0;
        for (int experiment = 0; experiment < EXPERIMENTS; experiment++) {
            const hfv_estimate loss = measure_loss(cases[i].rate, cases[i].burst, &random);
            held += loss.low <= cases[i].rate && cases[i].rate <= loss.high;
        }
        cr_expect(held >= 920 && held <= 985, "%d in case %zu", held, i);
    }
}

Test(intervals, no_errors_in_100_s_gives_the_wilson_bound_for_100_draws) {
    hfv_trial_result results[TRIALS] = {0};
    for (size_t i = 0; i < TRIALS; i++) results[i].tallies[0].of[HFV_TALLY_FRAMES] = FRAMES;
    const hfv_trials trials = trials_of(results, TRIALS);
    const hfv_estimate loss = hfv_trials_estimate(&trials, HFV_TALLY_LOST, HFV_TALLY_FRAMES);
    cr_expect(loss.value == 0 && loss.low == 0);
    cr_expect_float_eq(loss.high, 0.03699, 1e-5);
    cr_expect(isnan(hfv_trials_estimate(&trials, HFV_TALLY_BIT_ERRORS, HFV_TALLY_BITS).value));
}

Test(intervals, a_mean_score_has_students_interval) {
    hfv_trial_result results[5] = {0};
    for (int64_t i = 0; i < 5; i++) {
        results[i].tallies[0].of[HFV_TALLY_SCORED] = 1;
        results[i].tallies[0].of[HFV_TALLY_STOI] = 500000 + 50000 * i;
    }
    const hfv_trials trials = trials_of(results, 5);
    const hfv_estimate stoi = hfv_trials_estimate(&trials, HFV_TALLY_STOI, HFV_TALLY_SCORED);
    cr_expect_float_eq(stoi.value, 0.6, 1e-9);
    cr_expect_float_eq(stoi.low, 0.5018, 1e-4);
    cr_expect_float_eq(stoi.high, 0.6982, 1e-4);
}
