#include "tests/support/lpc.h"

#include "dsp/maths.h"
#include "dsp/random.h"

#include <stdlib.h>

const test_converter test_lpc_codecs[TEST_LPC_CODECS] = {{.codec = HFV_CODEC_LPC10},
                                                         {.codec = HFV_CODEC_LPC800}};

static void amplify(test_samples signal, double gain_db) {
    const float gain = (float)hfv_db_to_amplitude(gain_db);
    for (size_t n = 0; n < signal.count; n++) signal.data[n] *= gain;
}

test_samples test_lpc_speech(double gain_db) {
    test_samples speech = test_speech("hts1a");
    const test_samples woman = test_speech("hts2a");
    test_keep_samples(&speech, woman.data, woman.count);
    free(woman.data);
    amplify(speech, gain_db);
    return speech;
}

static void resonate(test_samples signal, double hz, double bandwidth_hz) {
    const double radius = exp(-HFV_PI * bandwidth_hz / HFV_SPEECH_RATE_HZ);
    const double feedback = 2 * radius * cos(HFV_TAU * hz / HFV_SPEECH_RATE_HZ);
    for (size_t n = 2; n < signal.count; n++)
        signal.data[n] +=
            (float)(feedback * signal.data[n - 1] - radius * radius * signal.data[n - 2]);
}

test_samples test_lpc_vowel(double first_hz, double last_hz, size_t count) {
    test_samples vowel = {0};
    double turns = 0;
    for (size_t n = 0; n < count; n++) {
        const double hz = first_hz * pow(last_hz / first_hz, (double)n / (double)count);
        turns += hz / HFV_SPEECH_RATE_HZ;
        float sample = 0;
        for (int k = 1; k * hz < 3800; k++)
            sample += sinf((float)(HFV_TAU * fmod(k * turns, 1))) / (float)k;
        test_keep_samples(&vowel, &sample, 1);
    }
    resonate(vowel, 600, 90);
    resonate(vowel, 1400, 110);
    resonate(vowel, 2500, 150);
    amplify(vowel, -24 - test_dbfs(vowel, 0, count));
    return vowel;
}

void test_add_noise(test_samples signal, double noise_dbfs) {
    hfv_random random = hfv_random_start(1, 0);
    const double rms = hfv_db_to_amplitude(noise_dbfs);
    for (size_t n = 0; n < signal.count; n++)
        signal.data[n] += (float)(rms * hfv_random_gaussian(&random));
}

double test_dbfs(test_samples signal, size_t first, size_t end) {
    double energy = 0;
    for (size_t n = first; n < end; n++) energy += (double)signal.data[n] * signal.data[n];
    return 10 * log10(energy / (double)(end - first) + 1e-30);
}

double test_loudest_dbfs(test_samples signal, size_t first, size_t end) {
    double loudest_dbfs = -INFINITY;
    for (size_t n = first; n + TEST_LPC_FRAME <= end; n += TEST_LPC_FRAME / 2) {
        const double dbfs = test_dbfs(signal, n, n + TEST_LPC_FRAME);
        if (isnan(dbfs)) return NAN;
        loudest_dbfs = fmax(loudest_dbfs, dbfs);
    }
    return loudest_dbfs;
}
