/* What the shared transmitter and receiver do for every waveform. */
#include "link/modes.h"
#include "tests/link/scene.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

TestSuite(modes, .init = scene_clear, .fini = scene_clear, .timeout = 240);

Test(modes, each_has_its_name_in_the_choices_of_options) {
    size_t count = 0;
    for (const hfv_mode_info *mode; (mode = hfv_mode_info_at(count)); count++) {
        cr_expect_eq(hfv_mode_info_of(mode->mode), mode);
        cr_expect_str_eq(hfv_sent_mode_names[mode->mode], mode->name);
        cr_expect_str_eq(hfv_heard_mode_names[mode->mode], mode->name);
    }
    cr_expect_null(hfv_sent_mode_names[count + 2]);
    cr_expect(!hfv_mode_info_of(HFV_MODE_OPAQUE) && !hfv_mode_name(HFV_MODE_AUTO));
}

Test(modes, a_receiver_listens_for_stanag_4197_alone_unless_asked) {
    hfv_rx_config config = test_receiver(HFV_MODE_AUTO);
    const hfv_waveform_list heard = hfv_waveforms_heard(&config);
    cr_expect(heard.count == 1 && heard.of[0]->bit == HFV_WAVEFORM_STANAG4197);
    hfv_rx *rx;
    config.waveforms = 0;
    cr_expect_eq(hfv_rx_create(&config, &rx), HFV_ERR_ARGUMENT);
    config.waveforms = HFV_WAVEFORM_ALL;
    config.speech_rate_hz = 11025;
    cr_expect_eq(hfv_rx_create(&config, &rx), HFV_ERR_ARGUMENT);
}

/* A second of a buzz whose pitch is 125 Hz. */
static void send_buzz(int rate_hz) {
    hfv_tx_config config;
    hfv_tx_config_init(&config, sizeof config);
    config.rate_hz = TEST_RATE_HZ;
    config.speech_rate_hz = rate_hz;
    config.on_samples = test_keep_samples;
    config.user = &scene.signal;
    hfv_tx *tx;
    cr_assert_eq(hfv_tx_create(&config, &tx), HFV_OK);
    hfv_tx_begin(tx);
    for (int i = 0; i < rate_hz; i++)
        hfv_tx_push_speech(
            tx, &(float){0.4f * (fmodf(125.0f * (float)i / (float)rate_hz, 1) - 0.5f)}, 1);
    hfv_tx_end(tx);
    hfv_tx_destroy(tx);
}

static void keep_speech(void *user, const hfv_transmission *heard, const float *speech,
                        size_t count) {
    (void)heard;
    (void)user;
    test_keep_samples(&scene.signal, speech, count);
}

static double correlation_at(const float *speech, int count, int lag) {
    double product = 0, energy = 0;
    for (int i = 0; i < count; i++) {
        product += speech[i] * speech[i + lag];
        energy += speech[i] * speech[i];
    }
    return product / energy;
}

Test(modes, speech_keeps_its_length_and_pitch_between_any_two_rates) {
    const int rates_hz[][3] = {{16000, 8000, 8000}, {8000, 16000, 16000}, {16000, 0, 8000}};
    for (int i = 0; i < 3; i++) {
        scene_clear();
        send_buzz(rates_hz[i][0]);
        const test_samples signal = scene.signal;
        scene.signal = (test_samples){0};
        hfv_rx_config config = test_receiver(HFV_MODE_2400);
        config.speech_rate_hz = rates_hz[i][1];
        config.on_speech = keep_speech;
        scene.heard = test_hear(config, signal, 800);
        free(signal.data);
        const int given_hz = rates_hz[i][2];
        cr_expect_eq(scene.heard.of[0].at_start.speech_rate_hz, given_hz);
        cr_assert_float_eq((double)scene.signal.count / given_hz, 1, 0.1);
        const float *middle = scene.signal.data + given_hz / 2;
        cr_expect_gt(correlation_at(middle, given_hz / 10, given_hz / 125), 0.8);
        cr_expect_lt(correlation_at(middle, given_hz / 10, given_hz / 250), 0.5);
    }
}
