/* What the receiver reports of a good signal, and its contract as an object. */
#include "dsp/maths.h"
#include "tests/link/scene.h"

#include <hfvoice/transmitter.h>

#include <criterion/criterion.h>
#include <string.h>

TestSuite(receiver, .init = scene_clear, .fini = scene_clear, .timeout = 120);

Test(receiver, reports_all_that_the_signal_shows) {
    cr_assert_eq(hfv_call_to_mi("N0CALL", scene.sender.message.mi), HFV_OK);
    scene_send(HFV_MODE_2400, test_spoken_frames(HFV_CODEC_LPC10));
    hfv_channel_config channel = test_channel(14, 1);
    channel.offset_hz = -83;
    channel.clock_ppm = 120;
    test_propagate(channel, &scene.signal);
    const test_transmission *heard = scene_hear(test_receiver(HFV_MODE_AUTO), 1);
    scene_expect_whole(heard, "speech");
    const hfv_transmission *end = &heard->at_end;
    const double frames = (double)heard->frame_count;
    cr_expect(end->preamble && end->has_mi && !end->inverted && !end->eot);
    cr_expect_eq(end->mode, HFV_MODE_2400);
    cr_expect_eq(end->control, scene.sender.message.control);
    cr_expect_str_eq(heard->at_start.call, "N0CALL");
    cr_expect_float_eq(end->start_s, SCENE_LEAD_S, 0.002);
    cr_expect_float_eq(end->end_s, SCENE_LEAD_S + TEST_VOICE_START_S + 0.0225 * frames, 0.003);
    cr_expect_float_eq(heard->frames[0].time_s, SCENE_LEAD_S + TEST_VOICE_START_S, 0.002);
    cr_expect_float_eq(end->offset_hz, -83, 0.5);
    cr_expect_float_eq(end->clock_ppm, 120, 10);
    cr_expect_float_eq(end->snr_db, 14, 0.7);
    cr_expect_float_eq(heard->at_start.snr_db, 14, 1.5);
    cr_expect_eq(heard->speech_samples, 180 * heard->frame_count);
    cr_expect_eq(heard->diagnostics, heard->frame_count);
}

Test(receiver, measures_the_snr_from_faint_to_strong) {
    for (int snr_db = 0; snr_db <= 30; snr_db += 10) {
        scene_clear();
        scene_send(HFV_MODE_800, test_random_frames(1, 20));
        test_propagate(test_channel(snr_db, 2), &scene.signal);
        cr_expect_float_eq(scene_hear(test_receiver(HFV_MODE_AUTO), 1)->at_end.snr_db, snr_db, 1);
    }
}

Test(receiver, tells_the_payload_from_its_content_whatever_the_control_word) {
    const hfv_mode modes[] = {HFV_MODE_2400, HFV_MODE_800, HFV_MODE_OPAQUE};
    const size_t speech_samples[] = {180, 540, 0};
    for (size_t i = 0; i < HFV_COUNT(modes); i++) {
        scene_clear();
        scene.sender.message.control = modes[i] == HFV_MODE_2400;
        scene_send(modes[i], modes[i] == HFV_MODE_2400 ? test_spoken_frames(HFV_CODEC_LPC10)
                                                       : test_random_frames(1, i == 1 ? 20 : 300));
        test_propagate(test_channel(15, 3), &scene.signal);
        const test_transmission *heard = scene_hear(test_receiver(HFV_MODE_AUTO), 1);
        cr_expect_eq(heard->at_end.mode, modes[i]);
        scene_expect_whole(heard, "payload");
        cr_expect_eq(heard->speech_samples, speech_samples[i] * heard->frame_count);
    }
}

Test(receiver, ends_on_the_eot_after_any_number_of_superframes) {
    const size_t counts[] = {0, 1, 2, 7, 24};
    for (size_t i = 0; i < HFV_COUNT(counts); i++) {
        scene_clear();
        scene_send(HFV_MODE_800, test_random_frames(i, counts[i]));
        test_propagate(test_channel(3, i), &scene.signal);
        const test_transmission *heard = scene_hear(test_receiver(HFV_MODE_AUTO), 1);
        cr_expect(heard->at_end.eot, "%zu superframes", counts[i]);
        scene_expect_whole(heard, "superframes");
    }
}

Test(receiver, counts_mode_2400_frames_exactly_in_noise_silence_or_at_the_end_of_the_stream) {
    for (uint64_t seed = 0; seed < 12; seed++) {
        scene_clear();
        scene.sender = test_usual_sender(seed);
        scene_send(HFV_MODE_2400, test_random_frames(seed, 1 + 3 * seed));
        if (seed % 3 == 0) scene.signal.count -= (size_t)(SCENE_LEAD_S * TEST_RATE_HZ);
        if (seed % 2 == 0) test_propagate(test_channel(13, seed), &scene.signal);
        scene_expect_whole(scene_hear(test_receiver(HFV_MODE_2400), 1), "frames");
    }
}

Test(receiver, separates_transmissions_that_follow_with_no_gap) {
    const test_bits speech = test_spoken_frames(HFV_CODEC_LPC10);
    const test_bits superframes = test_random_frames(1, 9), chained = test_chained(superframes);
    const test_bits sent[] = {speech, speech, chained, chained, speech};
    for (size_t i = 0; i < HFV_COUNT(sent); i++) {
        const test_sender sender = test_usual_sender(i + 1);
        test_send(&sender, sent[i], &scene.signal);
    }
    test_propagate(test_channel(15, 4), &scene.signal);
    scene_hear(test_receiver(HFV_MODE_AUTO), HFV_COUNT(sent));
    for (size_t i = 0; i < HFV_COUNT(sent); i++) {
        const test_transmission *heard = &scene.heard.of[i];
        const test_tally tally = test_compare(heard, i / 2 == 1 ? superframes : speech, 0);
        cr_expect_eq(heard->frame_count, tally.sent, "transmission %zu", i);
        cr_expect_eq(tally.right, tally.sent, "transmission %zu", i);
        cr_expect_arr_eq(heard->at_end.mi, test_usual_sender(i + 1).message.mi, HFV_MI_BYTES);
    }
    free(speech.data);
    free(superframes.data);
    free(chained.data);
}

Test(receiver, gives_what_there_is_of_a_transmission_that_breaks_off) {
    scene_send(HFV_MODE_800, test_random_frames(1, 40));
    scene.signal.count = (size_t)((SCENE_LEAD_S + TEST_VOICE_START_S + 2) * TEST_RATE_HZ);
    test_propagate(test_channel(10, 5), &scene.signal);
    const test_transmission *heard = scene_hear(test_receiver(HFV_MODE_AUTO), 1);
    cr_expect_not(heard->at_end.eot);
    cr_expect_geq(heard->frame_count, 24);
    cr_expect_eq(test_compare(heard, scene.payload, 0).right, heard->frame_count);
}

Test(receiver, makes_no_errors_on_our_own_clipped_signal_at_any_rate) {
    const double rates_hz[] = {6000, 7119, 11025, 48000};
    for (size_t i = 0; i < HFV_COUNT(rates_hz); i++) {
        scene_clear();
        scene.payload = test_random_frames(i, 100);
        hfv_tx_config config;
        hfv_tx_config_init(&config, sizeof config);
        config.rate_hz = rates_hz[i];
        config.on_samples = test_keep_samples;
        config.user = &scene.signal;
        hfv_tx *tx;
        cr_assert_eq(hfv_tx_create(&config, &tx), HFV_OK);
        hfv_tx_begin(tx);
        for (size_t at = 0; at < scene.payload.count; at += HFV_FRAME_BITS)
            hfv_tx_push_frame(tx, scene.payload.data + at);
        hfv_tx_end(tx);
        hfv_tx_destroy(tx);
        hfv_rx_config receiver = test_receiver(HFV_MODE_2400);
        receiver.rate_hz = rates_hz[i];
        scene_expect_whole(scene_hear(receiver, 1), "clipped");
    }
}

Test(receiver, hears_the_same_at_any_level) {
    const double gains_db[] = {-100, 90};
    for (size_t i = 0; i < HFV_COUNT(gains_db); i++) {
        scene_clear();
        scene_send(HFV_MODE_800, test_random_frames(1, 12));
        hfv_channel_config channel = test_channel(3, 6);
        channel.gain_db = gains_db[i];
        test_propagate(channel, &scene.signal);
        scene_expect_whole(scene_hear(test_receiver(HFV_MODE_AUTO), 1), "level");
    }
}

Test(receiver, results_do_not_depend_on_how_the_input_is_cut) {
    scene_send(HFV_MODE_2400, test_random_frames(1, 80));
    test_propagate(test_channel(1, 7), &scene.signal);
    const test_transmission *heard = scene_hear(test_receiver(HFV_MODE_2400), 1);
    const size_t blocks[] = {1, 997, 1 << 20};
    for (size_t i = 0; i < HFV_COUNT(blocks); i++) {
        test_hearing again = test_hear(test_receiver(HFV_MODE_2400), scene.signal, blocks[i]);
        cr_assert_eq(again.of[0].frame_count, heard->frame_count);
        cr_expect_eq(again.of[0].at_end.snr_db, heard->at_end.snr_db);
        for (size_t frame = 0; frame < heard->frame_count; frame++)
            cr_assert_arr_eq(again.of[0].frames[frame].bits, heard->frames[frame].bits,
                             HFV_FRAME_BITS);
        test_hearing_free(&again);
    }
}

Test(receiver, times_and_ids_carry_on_after_finish_and_samples_that_are_not_numbers) {
    scene_send(HFV_MODE_2400, test_random_frames(1, 10));
    scene.signal.data[100] = NAN;
    scene.signal.data[200] = -INFINITY;
    hfv_rx *rx = test_listen(test_receiver(HFV_MODE_2400), &scene.heard);
    for (int round = 0; round < 2; round++) {
        hfv_rx_push(rx, scene.signal.data, scene.signal.count);
        hfv_rx_finish(rx);
    }
    hfv_rx_destroy(rx);
    cr_assert_eq(scene.heard.count, 2);
    scene_expect_whole(&scene.heard.of[1], "second");
    cr_expect_float_eq(scene.heard.of[1].at_end.start_s,
                       (double)scene.signal.count / TEST_RATE_HZ + SCENE_LEAD_S, 0.002);
}

Test(receiver, live_it_holds_a_frame_little_longer_than_its_look_ahead) {
    const hfv_mode modes[] = {HFV_MODE_2400, HFV_MODE_800};
    for (size_t i = 0; i < HFV_COUNT(modes); i++) {
        scene_clear();
        scene_send(modes[i], test_spoken_frames(i ? HFV_CODEC_LPC800 : HFV_CODEC_LPC10));
        test_propagate(test_channel(15, 8), &scene.signal);
        hfv_rx_config config = test_receiver(HFV_MODE_AUTO);
        config.lookahead_s = HFV_RX_LIVE_LOOKAHEAD_S;
        const test_transmission *heard = scene_hear(config, 1);
        scene_expect_whole(heard, "live");
        const double complete_s = SCENE_LEAD_S + TEST_VOICE_START_S + 0.0225 * (i ? 30 : 1);
        cr_expect_lt(heard->first_frame_s - complete_s, HFV_RX_LIVE_LOOKAHEAD_S + 0.035);
    }
}

Test(receiver, refuses_a_config_out_of_range) {
    hfv_rx_config bad[5];
    for (size_t i = 0; i < HFV_COUNT(bad); i++) bad[i] = test_receiver(HFV_MODE_AUTO);
    bad[0].rate_hz = NAN;
    bad[1].lookahead_s = 1.5;
    bad[2].phase_map.degrees[0] = 10;
    bad[3].mode = (hfv_mode)9;
    bad[4].size = 0;
    for (size_t i = 0; i < HFV_COUNT(bad); i++) {
        hfv_rx *rx;
        cr_expect_eq(hfv_rx_create(&bad[i], &rx), HFV_ERR_ARGUMENT);
        cr_expect_null(rx);
    }
}
