/* The notches and the blanker, on noise with a carrier or a crash of known size in it. */
#include "dsp/maths.h"
#include "dsp/random.h"
#include "modem/conditioner/blanker.h"
#include "modem/conditioner/notches.h"

#include <criterion/criterion.h>

enum { BLOCK = HFV_BASEBAND_BLOCK, BLOCKS_A_SECOND = HFV_BASEBAND_RATE_HZ / BLOCK };

TestSuite(conditioner, .timeout = 60);

/* Of power 1, as a signal of many tones is. */
static void fill(float complex block[BLOCK], hfv_random *random) {
    for (int i = 0; i < BLOCK; i++)
        block[i] =
            hfv_complex((float)hfv_random_gaussian(random), (float)hfv_random_gaussian(random)) *
            sqrtf(0.5f);
}

/* What the notches leave of a carrier and take from the signal, in their third second. */
static double harm_db(double carrier_hz, float amplitude) {
    hfv_random random = hfv_random_start(1, 0);
    hfv_notches *notches = hfv_notches_create();
    hfv_notches_reset(notches);
    double harm = 0;
    for (int number = 0; number < 3 * BLOCKS_A_SECOND; number++) {
        float complex signal[BLOCK], block[BLOCK];
        fill(signal, &random);
        for (int i = 0; i < BLOCK; i++)
            block[i] = signal[i] + amplitude * hfv_phasor(carrier_hz * (number * BLOCK + i) /
                                                          HFV_BASEBAND_RATE_HZ);
        hfv_notches_run(notches, block);
        for (int i = 0; i < BLOCK && number >= 2 * BLOCKS_A_SECOND; i++)
            harm += hfv_power(block[i] - signal[i]) / (BLOCK * BLOCKS_A_SECOND);
    }
    hfv_notches_destroy(notches);
    return hfv_power_to_db(harm);
}

Test(conditioner, a_carrier_10_db_up_is_cancelled_at_any_frequency_and_no_carrier_costs_nothing) {
    for (int i = 0; i < 4; i++) {
        const double left_db = harm_db(-900 + 617.3 * i, sqrtf(10));
        cr_expect_lt(left_db, -15, "%g dB", left_db);
    }
    cr_expect_lt(harm_db(0, 0), -100);
}

Test(conditioner, a_crash_is_blanked_and_little_else) {
    enum { CRASH_BLOCK = 2 * BLOCKS_A_SECOND, CRASH_FIRST = 4, CRASH_SAMPLES = 18 };
    hfv_random random = hfv_random_start(2, 0);
    hfv_blanker blanker = {0};
    int others = 0;
    for (int number = 0; number < 3 * BLOCKS_A_SECOND; number++) {
        float complex block[BLOCK];
        fill(block, &random);
        for (int i = 0; i < CRASH_SAMPLES && number == CRASH_BLOCK; i++)
            block[CRASH_FIRST + i] *= 14;
        hfv_blanker_run(&blanker, block);
        if (number == CRASH_BLOCK)
            cr_expect_lt(hfv_energy(block + CRASH_FIRST, CRASH_SAMPLES), CRASH_SAMPLES);
        for (int i = 0; i < BLOCK && number > BLOCKS_A_SECOND && number != CRASH_BLOCK; i++)
            others += block[i] == 0;
    }
    cr_expect_lt(others, 10);
}
