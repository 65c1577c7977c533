#include "apps/sim/stoi.h"
#include "apps/speech_processor.h"
#include "dsp/maths.h"
#include "tests/support/samples.h"

#include <criterion/criterion.h>
#include <stdlib.h>

static test_samples processed(const test_samples *speech) {
    test_samples audio = {0};
    hfv_speech_processor *processor = hfv_speech_processor_create(-6, test_keep_samples, &audio);
    hfv_speech_processor_push(processor, speech->data, speech->count);
    hfv_speech_processor_finish(processor);
    hfv_speech_processor_destroy(processor);
    cr_assert_eq(audio.count, speech->count + HFV_SPEECH_PROCESSOR_DELAY);
    return audio;
}

static double power_db(const test_samples *sound) {
    double energy = 0;
    for (size_t i = 0; i < sound->count; i++) energy += sound->data[i] * sound->data[i];
    return hfv_power_to_db(energy / (double)sound->count);
}

static double peak_db(const test_samples *sound) {
    float peak = 0;
    for (size_t i = 0; i < sound->count; i++) peak = fmaxf(peak, fabsf(sound->data[i]));
    return hfv_power_to_db(peak * peak);
}

/* The mean of the spectrum over 100 Hz. */
static double density_db(const test_samples *sound, int from_hz) {
    double sum = 0;
    for (int hz = from_hz; hz < from_hz + 100; hz += 10) {
        float complex bin = 0;
        for (size_t i = 0; i < sound->count; i++)
            bin += sound->data[i] * hfv_phasor((double)i * hz / HFV_SPEECH_RATE_HZ);
        sum += hfv_power(bin);
    }
    return hfv_power_to_db(sum);
}

Test(speech_processor, gives_more_power_under_the_same_peak_to_a_loud_talker_and_a_faint_one) {
    test_samples speech = test_speech("hts1a");
    for (int turn = 0; turn < 2; turn++) {
        test_samples audio = processed(&speech);
        hfv_stoi_score score;
        hfv_stoi((hfv_clip){speech.data, speech.count, 0}, (hfv_clip){audio.data, audio.count, 0},
                 &score);
        cr_expect(peak_db(&audio) <= -6 && peak_db(&audio) > -7, "%.1f", peak_db(&audio));
        cr_expect_gt(power_db(&audio) - peak_db(&audio), power_db(&speech) - peak_db(&speech) + 7);
        cr_expect_gt(score.stoi, 0.8, "%.3f", score.stoi);
        cr_expect_lt(density_db(&audio, 3000), density_db(&audio, 1000) - 45);
        cr_expect_lt(density_db(&audio, -50), density_db(&audio, 1000) - 45);
        for (size_t i = 0; i < speech.count; i++) speech.data[i] *= 0.1f;
        free(audio.data);
    }
    free(speech.data);
}
