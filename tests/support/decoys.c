#include "tests/support/decoys.h"

#include "dsp/maths.h"
#include "dsp/random.h"
#include "tests/support/sender.h"

enum { SYMBOL = 320, PATTERN = 6, TONES = 56 };

void test_send_carriers(uint64_t seed, double seconds, test_samples *signal) {
    hfv_random random = hfv_random_start(seed, 0);
    const size_t first = signal->count;
    test_send_silence(seconds, signal);
    for (uint64_t carrier = 0; carrier <= seed % 8; carrier++) {
        const double turns_each = (300 + 2700 * hfv_random_uniform(&random)) / TEST_RATE_HZ;
        const size_t dot = carrier % 3 == 2 ? 160 * (1 + hfv_random_bits(&random) % 6) : SIZE_MAX;
        for (size_t i = 0; first + i < signal->count; i++)
            if (i / dot % 2 == 0)
                signal->data[first + i] += 0.04f * crealf(hfv_phasor(turns_each * (double)i));
    }
}

void test_send_idle_pattern(uint64_t seed, double seconds, test_samples *signal) {
    hfv_random random = hfv_random_start(seed, 0);
    const size_t length = SYMBOL * (1 + seed % PATTERN);
    float period[PATTERN * SYMBOL];
    hfv_random_gaussians(&random, period, length);
    /* With a cyclic prefix, so that it gets past the first test. */
    for (size_t i = 0; i < length; i++)
        period[i] = i % SYMBOL < 289 ? 0.05f * period[i] : period[i - 289];
    for (size_t sent = 0; (double)sent < seconds * TEST_RATE_HZ; sent += length)
        test_keep_samples(signal, period, length);
}

void test_send_ofdm(uint64_t pattern_seed, int symbols, test_samples *signal) {
    int delays[PATTERN] = {39, 99, 75, 60, 90, 124}, eighths[PATTERN] = {5, 7, 6, 5, 1, 1};
    hfv_random random = hfv_random_start(pattern_seed, 0);
    for (int i = 0; pattern_seed && i < PATTERN; i++) {
        delays[i] = (int)(hfv_random_bits(&random) % 130);
        eighths[i] = (int)(hfv_random_bits(&random) % 8);
    }
    const double spacing_hz = 3600 / 130.0, prefix_s = 14 / 3600.0;
    const float amplitude = (float)(hfv_db_to_amplitude(TEST_SIGNAL_DBFS) * sqrt(2.0 / TONES));
    for (int symbol = 0; symbol < symbols; symbol++) {
        float samples[SYMBOL] = {0};
        for (int tone = 0; tone < TONES; tone++) {
            const int pilot = tone / 6, from_middle = tone - 28;
            const double sent = tone % 6 == 3 ? pilot * pilot / 18.0 : hfv_random_uniform(&random);
            const double middle_hz = 1500 + spacing_hz / 2;
            float complex wave =
                amplitude *
                hfv_phasor(sent + eighths[symbol % PATTERN] / 8.0 +
                           delays[symbol % PATTERN] * from_middle / 130.0 +
                           middle_hz * 0.04 * symbol - from_middle * spacing_hz * prefix_s);
            const float complex step =
                hfv_phasor((middle_hz + from_middle * spacing_hz) / TEST_RATE_HZ);
            for (int i = 0; i < SYMBOL; i++, wave *= step) samples[i] += crealf(wave);
        }
        test_keep_samples(signal, samples, SYMBOL);
    }
}
