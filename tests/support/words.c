#include "tests/support/words.h"

#include "dsp/maths.h"
#include "tests/support/simulated_stations.h"

#include <criterion/criterion.h>
#include <stdlib.h>

static const float audible = 0.02f;

static size_t first_audible(const test_samples *sound) {
    size_t first = 0;
    while (first < sound->count && fabsf(sound->data[first]) < audible) first++;
    return first;
}

test_words test_words_make(double pause_s) {
    static const char *const clips[TEST_PHRASES] = {"forig", "hts1a", "morig"};
    test_words words = {0};
    for (int i = 0; i < TEST_PHRASES; i++) {
        test_samples clip = test_speech(clips[i]);
        while (fabsf(clip.data[clip.count - 1]) < audible) clip.count--;
        for (int n = 0; i > 0 && n < pause_s * HFV_SPEECH_RATE_HZ; n++)
            test_keep_samples(&words.speech, &(float){0}, 1);
        const size_t first = first_audible(&clip);
        words.first[i] = words.speech.count;
        words.count[i] = clip.count - first;
        test_keep_samples(&words.speech, clip.data + first, words.count[i]);
        free(clip.data);
    }
    return words;
}

/* `*at` is about where it should begin in `heard`, and is moved to where it ended. */
static double loss(const float *speech, size_t count, hfv_mode mode, const test_samples *heard,
                   size_t *at) {
    const size_t from = *at - hfv_min_size(*at, HFV_SPEECH_RATE_HZ / 4);
    const size_t searched = count + 3 * HFV_SPEECH_RATE_HZ / 2;
    hfv_stoi_score score;
    if (*at >= heard->count) return 1;
    cr_assert_eq(
        hfv_stoi((hfv_clip){speech, count, 0},
                 (hfv_clip){heard->data + from, hfv_min_size(searched, heard->count - from), 0},
                 &score),
        HFV_OK);
    *at = from + count + (size_t)fmax(score.delay_ms * HFV_SPEECH_RATE_HZ / 1000, 0);
    return test_vocoder_stoi(mode, speech, count) - score.stoi;
}

double test_whole_loss(const test_words *words, hfv_mode mode, const test_samples *heard) {
    return loss(words->speech.data, words->speech.count, mode, heard,
                &(size_t){first_audible(heard)});
}

double test_phrase_loss(const test_words *words, hfv_mode mode, const test_samples *heard) {
    size_t at = first_audible(heard);
    double worst = -1;
    for (int i = 0; i < TEST_PHRASES; i++)
        worst = fmax(worst,
                     loss(words->speech.data + words->first[i], words->count[i], mode, heard, &at));
    return worst;
}
