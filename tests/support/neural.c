#include "tests/support/neural.h"

#include "apps/sim/stoi.h"
#include "dsp/maths.h"
#include "dsp/resampler.h"
#include "link/modes.h"

#include <stdlib.h>

test_samples test_wide_speech(const char *name) {
    test_samples narrow = test_speech(name), wide = {0};
    const hfv_resampler_config config = {.in_rate_hz = HFV_SPEECH_RATE_HZ,
                                         .out_rate_hz = HFV_WIDE_SPEECH_RATE_HZ,
                                         .on_samples = test_keep_samples,
                                         .user = &wide};
    hfv_resampler *resampler;
    if (hfv_resampler_create(&config, &resampler) != HFV_OK) abort();
    hfv_resampler_push(resampler, narrow.data, narrow.count);
    hfv_resampler_finish(resampler);
    hfv_resampler_destroy(resampler);
    free(narrow.data);
    return wide;
}

hfv_tx_config test_neural_sender(const char *call) {
    hfv_tx_config config;
    hfv_tx_config_init(&config, sizeof config);
    config.mode = HFV_MODE_NEURAL;
    config.rate_hz = TEST_RATE_HZ;
    config.speech_rate_hz = HFV_WIDE_SPEECH_RATE_HZ;
    config.peak_dbfs = TEST_SIGNAL_DBFS + 3.01 + hfv_mode_info_of(HFV_MODE_NEURAL)->crest_db;
    if (call && hfv_call_to_mi(call, config.mi) != HFV_OK) abort();
    return config;
}

void test_send_neural(hfv_tx_config config, test_samples speech, test_samples *signal) {
    config.on_samples = config.iq ? test_keep_iq : test_keep_samples;
    config.user = signal;
    hfv_tx *tx;
    if (hfv_tx_create(&config, &tx) != HFV_OK || hfv_tx_begin(tx) != HFV_OK ||
        hfv_tx_push_speech(tx, speech.data, speech.count) != HFV_OK || hfv_tx_end(tx) != HFV_OK)
        abort();
    hfv_tx_destroy(tx);
}

hfv_rx_config test_neural_receiver(bool live) {
    hfv_rx_config config = test_receiver(HFV_MODE_AUTO);
    config.waveforms = HFV_WAVEFORM_ALL;
    config.speech_rate_hz = HFV_WIDE_SPEECH_RATE_HZ;
    config.lookahead_s = live ? HFV_RX_LIVE_LOOKAHEAD_S : HFV_RX_MAX_LOOKAHEAD_S;
    return config;
}

static void keep_speech(void *user, const hfv_transmission *transmission, const float *speech,
                        size_t count) {
    test_neural_hearing *heard = user;
    test_keep_samples(&heard->speech, speech, count);
    heard->first_speech_s = fmin(heard->first_speech_s, heard->hearing.pushed_s);
    if (transmission->call[0]) heard->call_s = fmin(heard->call_s, heard->hearing.pushed_s);
}

test_neural_hearing test_hear_neural(hfv_rx_config config, test_samples signal, size_t block) {
    test_neural_hearing heard = {.first_speech_s = INFINITY, .call_s = INFINITY};
    const size_t each = config.iq ? 2 : 1, count = signal.count / each;
    config.on_speech = keep_speech;
    hfv_rx *rx = test_listen(config, &heard.hearing);
    for (size_t at = 0; at < count; at += block) {
        const size_t length = hfv_min_size(block, count - at);
        heard.hearing.pushed_s = (double)(at + length) / config.rate_hz;
        hfv_rx_push(rx, signal.data + each * at, length);
    }
    hfv_rx_finish(rx);
    hfv_rx_destroy(rx);
    return heard;
}

void test_neural_hearing_free(test_neural_hearing *heard) {
    test_hearing_free(&heard->hearing);
    free(heard->speech.data);
}

double test_wide_stoi(test_samples reference, test_samples heard) {
    hfv_stoi_score score;
    const hfv_clip clean = {reference.data, reference.count, HFV_WIDE_SPEECH_RATE_HZ};
    const hfv_clip spoilt = {heard.data, heard.count, HFV_WIDE_SPEECH_RATE_HZ};
    return hfv_stoi(clean, spoilt, &score) == HFV_OK ? score.stoi : NAN;
}
