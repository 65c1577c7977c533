/* What clipping gains and costs in each mode, on a random payload. */
#include "dsp/maths.h"
#include "dsp/random.h"
#include "tests/support/tones.h"

#include <hfvoice/transmitter.h>

#include <stdio.h>
#include <stdlib.h>

enum { FRAMES = 1000 };

static test_samples send(hfv_mode mode, double rate_hz, bool clip) {
    test_samples signal = {0};
    hfv_tx_config config;
    hfv_tx_config_init(&config, sizeof config);
    config.mode = mode;
    config.rate_hz = rate_hz;
    config.iq = true;
    config.clip = clip;
    config.on_samples = test_keep_iq;
    config.user = &signal;
    hfv_tx *tx;
    if (hfv_tx_create(&config, &tx) != HFV_OK) exit(EXIT_FAILURE);
    hfv_random random = hfv_random_start(1, 0);
    hfv_tx_begin(tx);
    for (int frame = 0; frame < FRAMES; frame += mode == HFV_MODE_800 ? 3 : 1) {
        uint8_t bits[HFV_FRAME_BITS];
        for (int i = 0; i < HFV_FRAME_BITS; i++) bits[i] = hfv_random_bits(&random) & 1;
        hfv_tx_push_frame(tx, bits);
    }
    hfv_tx_end(tx);
    hfv_tx_destroy(tx);
    return signal;
}

static void print_envelope(hfv_mode mode, bool clip) {
    const double rate_hz = 48000;
    const test_samples signal = send(mode, rate_hz, clip);
    const double crest = test_peak_power(signal) / test_mean_power(signal, 0, signal.count / 2);
    printf("mode %4d, %-7s: crest factor %4.1f dB, %.4f %% of the power within 300-3200 Hz",
           mode == HFV_MODE_800 ? 800 : 2400, clip ? "clipped" : "exact", hfv_power_to_db(crest),
           100 * test_share_within(signal, rate_hz, 300, 3200));
    free(signal.data);
}

static void print_distortion(hfv_mode mode) {
    const test_samples exact = send(mode, HFV_MODEM_RATE_HZ, false);
    const test_samples clipped = send(mode, HFV_MODEM_RATE_HZ, true);
    double mean = 0, power = 0, worst_radians = 0;
    for (int i = 0; i < FRAMES * HFV_TONES; i++) {
        const float complex ratio = test_voice_change(clipped, i / HFV_TONES, i % HFV_TONES) /
                                    test_voice_change(exact, i / HFV_TONES, i % HFV_TONES);
        mean += crealf(ratio) / (double)(FRAMES * HFV_TONES);
        power += hfv_power(ratio) / (double)(FRAMES * HFV_TONES);
        worst_radians = fmax(worst_radians, fabsf(cargf(ratio)));
    }
    /* A change holds the distortion of two frames. */
    printf(", distortion %.1f dB, worst phase change %.0f degrees out",
           hfv_power_to_db(sqrt(power) / mean - 1), worst_radians * 360 / HFV_TAU);
    free(exact.data);
    free(clipped.data);
}

int main(void) {
    print_envelope(HFV_MODE_2400, false);
    for (hfv_mode mode = HFV_MODE_2400; mode <= HFV_MODE_800; mode++) {
        putchar('\n');
        print_envelope(mode, true);
        print_distortion(mode);
    }
    putchar('\n');
    return EXIT_SUCCESS;
}
