#include "dsp/maths.h"
#include "tests/link/scene.h"

#include <criterion/criterion.h>

TestSuite(false_alarms, .init = scene_clear, .fini = scene_clear, .timeout = 240);

static void expect_nothing(double snr_db) {
    if (isfinite(snr_db)) test_propagate(test_channel(snr_db, 1), &scene.signal);
    scene_hear(test_receiver(HFV_MODE_AUTO), 0);
}

Test(false_alarms, none_in_silence_or_noise) {
    test_send_silence(120, &scene.signal);
    expect_nothing(INFINITY);
    expect_nothing(0);
}

Test(false_alarms, none_in_speech) {
    scene.signal = test_speech("ve9qrp_10s");
    expect_nothing(INFINITY);
}

Test(false_alarms, none_on_carriers_or_morse) {
    for (int i = 0; i < 20 * 8000; i++) {
        const bool keyed = "1010111000101110111000"[i / 480 % 22] == '1';
        const float sample = 0.05f * crealf(hfv_phasor(i * 1800 / TEST_RATE_HZ)) +
                             (keyed ? 0.1f : 0) * crealf(hfv_phasor(i * 787.5 / TEST_RATE_HZ));
        test_keep_samples(&scene.signal, &sample, 1);
    }
    expect_nothing(INFINITY);
    expect_nothing(10);
}

Test(false_alarms, none_on_the_opening_tones_alone) {
    for (int i = 0; i < 10; i++) {
        test_send_opening_tones(i ? 0.32 : 5, &scene.signal);
        test_send_silence(1.5, &scene.signal);
    }
    expect_nothing(INFINITY);
    expect_nothing(10);
}

Test(false_alarms, none_on_the_39_tone_modem_of_mil_std_188_110) {
    const int distinct_tones[] = {39, 32, 16, 8, 4, 2, 1, 0};
    for (size_t i = 0; i < HFV_COUNT(distinct_tones); i++)
        test_send_188_110(i + 1, distinct_tones[i], 2.5, &scene.signal);
    expect_nothing(INFINITY);
    expect_nothing(6);
}

Test(false_alarms, that_modem_does_not_prolong_a_transmission) {
    scene_send(HFV_MODE_2400, test_random_frames(1, 50));
    test_send_188_110(1, 39, 5, &scene.signal);
    test_propagate(test_channel(15, 1), &scene.signal);
    scene_expect_whole(scene_hear(test_receiver(HFV_MODE_2400), 1), "before the other modem");
}
