/* What a later release must keep: the stored signal of version 1, and silence on all else. */
#include "dsp/maths.h"
#include "tests/support/decoys.h"
#include "tests/support/neural.h"

#include <criterion/criterion.h>
#include <stdio.h>

/* hfvoice tx --mode neural --call N0CALL --out-rate 8k hts1a.wav neural-version-1.s16 */
static test_samples stored_signal(void) {
    FILE *file = fopen(HFV_SOURCE_DIR "/tests/link/neural-version-1.s16", "rb");
    cr_assert_not_null(file);
    test_samples signal = {0};
    for (int16_t sample; fread(&sample, sizeof sample, 1, file) == 1;)
        test_keep_samples(&signal, &(float){(float)sample / 32768}, 1);
    fclose(file);
    return signal;
}

Test(neural_format, the_stored_signal_of_version_1_decodes) {
    test_samples speech = test_wide_speech("hts1a"), signal = stored_signal();
    test_neural_hearing heard = test_hear_neural(test_neural_receiver(false), signal, 1000);
    cr_assert_eq(heard.hearing.count, 1);
    cr_expect(heard.hearing.of[0].at_end.eot);
    cr_expect_str_eq(heard.hearing.of[0].at_end.call, "N0CALL");
    cr_expect_gt(test_wide_stoi(speech, heard.speech), 0.9);
    test_neural_hearing_free(&heard);
    free(signal.data);
    free(speech.data);
}

Test(neural_format, speech_at_8_khz_is_still_sent_as_that_signal) {
    test_samples speech = test_speech("hts1a"), stored = stored_signal(), sent = {0};
    hfv_tx_config config = test_neural_sender("N0CALL");
    config.speech_rate_hz = HFV_SPEECH_RATE_HZ;
    test_send_neural(config, speech, &sent);
    cr_assert_eq(sent.count, stored.count);
    double product = 0, sent_energy = 0, stored_energy = 0;
    for (size_t i = 0; i < sent.count; i++) {
        product += sent.data[i] * stored.data[i];
        sent_energy += sent.data[i] * sent.data[i];
        stored_energy += stored.data[i] * stored.data[i];
    }
    cr_expect_gt(product / sqrt(sent_energy * stored_energy), 0.98);
    free(sent.data);
    free(stored.data);
    free(speech.data);
}

/* Frees the signal. */
static size_t neural_starts(test_samples signal, double snr_db, uint64_t seed) {
    test_propagate(test_channel(snr_db, seed), &signal);
    test_hearing hearing = test_hear(test_receiver(HFV_MODE_NEURAL), signal, 1000);
    const size_t count = hearing.count;
    test_hearing_free(&hearing);
    free(signal.data);
    return count;
}

Test(neural_format, the_specified_pilots_are_heard_and_a_later_versions_are_not) {
    for (uint64_t version = 0; version < 40; version++) {
        test_samples signal = {0};
        test_send_ofdm(version, 30, &signal);
        cr_expect_eq(neural_starts(signal, version % 2 ? 0 : 30, version), version == 0, "%d",
                     (int)version);
    }
}

Test(neural_format, a_signal_tuned_out_of_range_is_not_heard_by_a_side_lobe) {
    const double offsets_hz[] = {-700, -720, -830, 1150, 1300};
    for (size_t i = 0; i < HFV_COUNT(offsets_hz); i++) {
        test_samples signal = {0};
        test_send_ofdm(0, 90, &signal);
        hfv_channel_config channel = test_channel(INFINITY, 1);
        channel.offset_hz = offsets_hz[i];
        test_propagate(channel, &signal);
        cr_expect_eq(neural_starts(signal, 20, 1), 0, "%g Hz", offsets_hz[i]);
    }
}

Test(neural_format, carriers_idle_patterns_speech_and_other_modems_start_nothing) {
    test_samples signal = test_speech("hts2a");
    const test_sender sender = test_usual_sender(1);
    test_bits frames = test_random_frames(1, 100);
    test_send(&sender, frames, &signal);
    test_send_188_110(1, 39, 3, &signal);
    for (uint64_t seed = 0; seed < 24; seed++) {
        test_send_carriers(seed, 2, &signal);
        test_send_idle_pattern(seed, 3.5, &signal);
    }
    cr_expect_eq(neural_starts(signal, 30, 1), 0);
    free(frames.data);
}
