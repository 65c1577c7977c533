#include "dsp/maths.h"
#include "dsp/resampler.h"
#include "tests/support/samples.h"

#include <criterion/criterion.h>
#include <stdlib.h>

TestSuite(resampler, .timeout = 60);

static const double tone_hz = 2812.5, seconds = 0.25;

static hfv_resampler *make(double in_hz, double out_hz, bool live, test_samples *kept) {
    const hfv_resampler_config config = {in_hz, out_hz, true, live, test_keep_iq, kept};
    hfv_resampler *resampler;
    cr_assert_eq(hfv_resampler_create(&config, &resampler), HFV_OK);
    return resampler;
}

static void push_tone(hfv_resampler *resampler, double rate_hz, size_t block) {
    const size_t count = (size_t)(rate_hz * seconds);
    float complex *tone = malloc(count * sizeof *tone);
    for (size_t i = 0; i < count; i++) tone[i] = hfv_phasor(tone_hz * (double)i / rate_hz);
    for (size_t i = 0; i < count; i += block)
        hfv_resampler_push(resampler, (float *)(tone + i), hfv_min_size(block, count - i));
    hfv_resampler_finish(resampler);
    free(tone);
}

Test(resampler, keeps_the_top_tone_and_its_timing_at_every_kind_of_rate) {
    const double rates[][2] = {{48000, 7200}, {7200, 48000},  {8000, 7200},   {7200, 7200},
                               {7200, 44100}, {250000, 7200}, {7200, 250000}, {96000, 7200}};
    for (size_t i = 0; i < 2 * HFV_COUNT(rates); i++) {
        const double in_hz = rates[i / 2][0], out_hz = rates[i / 2][1];
        test_samples kept = {0};
        hfv_resampler *resampler = make(in_hz, out_hz, i % 2, &kept);
        push_tone(resampler, in_hz, 1000);
        const size_t count = kept.count / 2;
        cr_expect_float_eq(count, out_hz * seconds, 1.5, "case %zu: %zu", i, count);
        float worst = 0;
        for (size_t k = count / 4; k < 3 * count / 4; k++) {
            const float complex got = hfv_complex(kept.data[2 * k], kept.data[2 * k + 1]);
            worst = fmaxf(worst, cabsf(got - hfv_phasor(tone_hz * (double)k / out_hz)));
        }
        cr_expect_lt(worst, 0.02, "case %zu: %g", i, worst);
        hfv_resampler_destroy(resampler);
        free(kept.data);
    }
}

Test(resampler, gives_the_same_however_the_input_is_cut_and_after_a_finish) {
    for (int live = 0; live < 2; live++) {
        test_samples kept = {0};
        hfv_resampler *resampler = make(44100, 7200, live, &kept);
        push_tone(resampler, 44100, 100000);
        const size_t count = kept.count;
        push_tone(resampler, 44100, 7);
        cr_assert_eq(kept.count, 2 * count);
        cr_expect_arr_eq(kept.data, kept.data + count, count * sizeof(float));
        hfv_resampler_destroy(resampler);
        free(kept.data);
    }
}
