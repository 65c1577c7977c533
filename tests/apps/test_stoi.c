#include "apps/sim/stoi.h"
#include "dsp/random.h"
#include "tests/support/samples.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

TestSuite(stoi, .timeout = 60);

static hfv_stoi_score score_of(test_samples spoken, const float *heard, size_t count) {
    hfv_stoi_score score;
    cr_assert_eq(hfv_stoi((hfv_clip){.samples = spoken.data, .count = spoken.count},
                          (hfv_clip){.samples = heard, .count = count}, &score),
                 HFV_OK);
    return score;
}

Test(stoi, a_late_quiet_copy_scores_one_and_its_delay_and_level_are_found) {
    const test_samples spoken = test_speech("hts1a");
    const size_t delay = 2000;
    float *heard = calloc(delay + spoken.count, sizeof *heard);
    for (size_t i = 0; i < spoken.count; i++) heard[delay + i] = spoken.data[i] / 10;
    const hfv_stoi_score score = score_of(spoken, heard, delay + spoken.count);
    cr_expect_float_eq(score.stoi, 1, 1e-3);
    cr_expect_float_eq(score.estoi, 1, 1e-3);
    cr_expect_float_eq(score.delay_ms, 250, 0.5);
    cr_expect_float_eq(score.level_db, -20, 0.05);
    free(heard);
    free(spoken.data);
}

Test(stoi, the_score_falls_as_noise_rises) {
    const test_samples spoken = test_speech("hts2a");
    float *heard = calloc(spoken.count, sizeof *heard);
    hfv_stoi_score last = {.stoi = 1, .estoi = 1};
    for (int noise_dbfs = -45; noise_dbfs <= 0; noise_dbfs += 15) {
        hfv_random random = hfv_random_start(1, 0);
        for (size_t i = 0; i < spoken.count; i++)
            heard[i] =
                spoken.data[i] + (float)(pow(10, noise_dbfs / 20.0) * hfv_random_gaussian(&random));
        const hfv_stoi_score score = score_of(spoken, heard, spoken.count);
        cr_expect_lt(score.stoi, last.stoi - 0.02, "at %d dBFS", noise_dbfs);
        cr_expect_lt(score.estoi, last.estoi - 0.02, "at %d dBFS", noise_dbfs);
        last = score;
    }
    cr_expect_lt(last.estoi, 0.15);
    free(heard);
    free(spoken.data);
}

Test(stoi, speech_that_never_arrived_counts_against_the_score) {
    const test_samples spoken = test_speech("hts1a");
    const double half = score_of(spoken, spoken.data, spoken.count / 2).stoi;
    cr_expect(half > 0.3 && half < 0.7, "%f", half);
    cr_expect_float_eq(score_of(spoken, NULL, 0).stoi, 0, 1e-6);
    free(spoken.data);
}

Test(stoi, too_little_speech_is_refused) {
    const test_samples spoken = test_speech("hts1a");
    const hfv_clip brief = {.samples = spoken.data + 4000, .count = 2000};
    hfv_stoi_score score;
    cr_expect_eq(hfv_stoi(brief, brief, &score), HFV_ERR_ARGUMENT);
    free(spoken.data);
}
