/* Late entry, fades, dropped samples, and senders that read the standard differently. */
#include "dsp/maths.h"
#include "modem/stanag4197/phase_map.h"
#include "tests/link/scene.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(recovery, .init = scene_clear, .fini = scene_clear, .timeout = 240);

static const double voice_s = SCENE_LEAD_S + TEST_VOICE_START_S;

static void send_speech(hfv_mode mode, int times) {
    const test_bits once =
        test_spoken_frames(mode == HFV_MODE_800 ? HFV_CODEC_LPC800 : HFV_CODEC_LPC10);
    test_bits all = {0};
    for (int i = 0; i < times; i++) test_keep_bits(&all, once.data, once.count);
    free(once.data);
    scene_send(mode, all);
}

/* Compares what was heard of a signal whose first `cut_s` are missing. */
static test_tally compare_late(const test_transmission *heard, double cut_s) {
    const double frame_s = heard->at_end.mode == HFV_MODE_800 ? 0.0675 : 0.0225;
    cr_assert_gt(heard->frame_count, 1);
    const double second_s =
        heard->frames[heard->frame_count - 1].time_s - (double)(heard->frame_count - 1) * frame_s;
    return test_compare(heard, scene.payload,
                        (size_t)lround((second_s + cut_s - voice_s) / frame_s));
}

Test(recovery, enters_late_within_half_a_second_at_any_tuning) {
    for (uint64_t seed = 1; seed <= 12; seed++) {
        const hfv_mode mode = seed % 2 ? HFV_MODE_2400 : HFV_MODE_800;
        const double cut_s = voice_s + 0.7 + 0.0313 * (double)seed;
        scene_clear();
        send_speech(mode, 1);
        scene_cut(0, cut_s);
        hfv_channel_config channel = test_channel(12, seed);
        channel.offset_hz = 35 * ((double)seed - 6.5);
        channel.inverted = seed % 3 == 0;
        channel.passband_high_hz = seed % 4 < 2 ? 2700 : INFINITY;
        test_propagate(channel, &scene.signal);
        hfv_rx_config config = test_receiver(HFV_MODE_AUTO);
        config.lookahead_s = HFV_RX_LIVE_LOOKAHEAD_S;
        const test_transmission *heard = scene_hear(config, 1);
        const hfv_transmission *end = &heard->at_end;
        cr_assert_eq(end->mode, mode, "seed %d", (int)seed);
        cr_expect(!end->preamble && !end->has_mi && end->inverted == channel.inverted);
        cr_expect_float_eq(end->offset_hz, channel.offset_hz, 1, "seed %d", (int)seed);
        cr_expect_lt(end->start_s, 0.07);
        cr_expect_lt(heard->first_frame_s, mode == HFV_MODE_800 ? 1.1 : 0.5, "seed %d", (int)seed);
        const test_tally tally = compare_late(heard, cut_s);
        cr_expect_eq(heard->frame_count, tally.sent, "seed %d", (int)seed);
        cr_expect_lt(tally.protected_errors, 24, "seed %d", (int)seed);
    }
}

Test(recovery, enters_late_at_the_threshold) {
    const struct {
        hfv_mode mode;
        const char *profile;
        double snr_db;
    } cases[] = {{HFV_MODE_2400, "awgn", 2.5},
                 {HFV_MODE_2400, "poor", 9.5},
                 {HFV_MODE_800, "awgn", 0},
                 {HFV_MODE_800, "poor", 3}};
    for (size_t i = 0; i < HFV_COUNT(cases); i++) {
        scene_clear();
        send_speech(cases[i].mode, 3);
        scene_cut(0, 3);
        hfv_channel_config channel = test_channel(cases[i].snr_db, i + 1);
        channel.offset_hz = -47;
        hfv_channel_set_profile(&channel, cases[i].profile);
        test_propagate(channel, &scene.signal);
        const test_transmission *heard = scene_hear(test_receiver(HFV_MODE_AUTO), 1);
        cr_assert_eq(heard->at_end.mode, cases[i].mode, "case %zu", i);
        cr_expect_lt(heard->frames[0].time_s, 2.5, "case %zu", i);
        const test_tally tally = compare_late(heard, 3);
        cr_expect_lt(tally.protected_errors, 2 * tally.sent, "case %zu", i);
    }
}

Test(recovery, a_preamble_without_its_opening_tones_still_counts) {
    send_speech(HFV_MODE_2400, 1);
    scene_cut(0, SCENE_LEAD_S + 0.41);
    test_propagate(test_channel(13, 1), &scene.signal);
    const test_transmission *heard = scene_hear(test_receiver(HFV_MODE_AUTO), 1);
    cr_expect(heard->at_end.has_mi);
    scene_expect_whole(heard, "no opening tones");
}

Test(recovery, mode_800_loses_nothing_to_a_dropout_of_100_ms) {
    for (int silent = 0; silent < 2; silent++) {
        scene_clear();
        send_speech(HFV_MODE_800, 1);
        if (!silent) scene_mute(voice_s + 1.234, 0.1);
        test_propagate(test_channel(10, 1), &scene.signal);
        if (silent) scene_mute(voice_s + 1.234, 0.1);
        scene_expect_whole(scene_hear(test_receiver(HFV_MODE_AUTO), 1), "dropout");
    }
}

Test(recovery, keeps_its_lock_and_its_timing_through_a_fade_of_3_s) {
    for (uint64_t seed = 0; seed < 8; seed++) {
        const hfv_mode mode = seed & 1 ? HFV_MODE_800 : HFV_MODE_2400;
        scene_clear();
        send_speech(mode, 2);
        scene_mute(voice_s + 1.5, 3);
        hfv_channel_config channel = test_channel(12, seed);
        channel.drift_hz_per_s = seed & 2 ? 3.5 : 0;
        channel.clock_ppm = seed & 2 ? 1000 : 0;
        test_propagate(channel, &scene.signal);
        hfv_rx_config config = test_receiver(HFV_MODE_AUTO);
        if (seed & 4) config.lookahead_s = HFV_RX_LIVE_LOOKAHEAD_S;
        const test_transmission *heard = scene_hear(config, 1);
        const test_tally tally = test_compare(heard, scene.payload, 0);
        const size_t faded = mode == HFV_MODE_800 ? 45 : 133;
        cr_expect_eq(heard->frame_count, tally.sent, "seed %d", (int)seed);
        cr_expect_geq(tally.right + faded + 6, tally.sent, "seed %d: %zu", (int)seed, tally.right);
        cr_expect_leq(tally.wrong, mode == HFV_MODE_800 ? 0 : 6, "seed %d", (int)seed);
        const size_t samples = tally.sent * (mode == HFV_MODE_800 ? 540 : 180);
        cr_expect(seed & 4 ? heard->speech_samples >= samples : heard->speech_samples == samples);
    }
}

/* A faint start so rich in zeros is tried as mode 800, which takes those bits as known. */
Test(recovery, a_failed_trial_as_mode_800_leaves_no_mark_on_the_frames) {
    const test_bits payload = test_random_frames(1, 150);
    for (size_t i = 0; i < 30 * HFV_FRAME_BITS; i++) payload.data[i] &= i % 7 == 0;
    scene_send(HFV_MODE_OPAQUE, payload);
    test_propagate(test_channel(0, 1), &scene.signal);
    const test_tally told = test_compare(scene_hear(test_receiver(HFV_MODE_OPAQUE), 1), payload, 0);
    const test_tally tried = test_compare(scene_hear(test_receiver(HFV_MODE_AUTO), 1), payload, 0);
    cr_expect_eq(tried.protected_errors, told.protected_errors);
}

Test(recovery, frames_keep_their_numbers_when_samples_are_dropped) {
    const double drops_s[] = {0.001, 0.01, 0.0225, 0.09, 0.3};
    for (size_t i = 0; i < HFV_COUNT(drops_s); i++) {
        scene_clear();
        scene_send(HFV_MODE_2400, test_random_frames(i, 150));
        scene_cut(voice_s + 1.21, drops_s[i]);
        test_propagate(test_channel(13, i), &scene.signal);
        const test_transmission *heard = scene_hear(test_receiver(HFV_MODE_2400), 1);
        const test_tally tally = test_compare(heard, scene.payload, 0);
        cr_expect_eq(heard->frame_count, 150, "drop %zu", i);
        cr_expect_geq((double)tally.right, 150 - 4 - drops_s[i] / 0.0225, "drop %zu: %zu", i,
                      tally.right);
    }
}

Test(recovery, mode_800_finds_its_place_after_a_drop_longer_than_the_tone_rotation) {
    scene_send(HFV_MODE_800, test_random_frames(1, 90));
    scene_cut(voice_s + 1.5, 1);
    test_propagate(test_channel(12, 1), &scene.signal);
    const test_transmission *heard = scene_hear(test_receiver(HFV_MODE_AUTO), 1);
    cr_assert(heard->at_end.eot);
    for (size_t back = 1; back <= 30; back++)
        cr_assert_arr_eq(heard->frames[heard->frame_count - back].bits,
                         scene.payload.data + (90 - back) * HFV_FRAME_BITS, HFV_FRAME_BITS);
}

Test(recovery, follows_a_listener_who_retunes) {
    const double steps_hz[] = {6, 11.1, -25, 80};
    for (size_t i = 0; i < HFV_COUNT(steps_hz); i++) {
        scene_clear();
        scene_send(HFV_MODE_2400, test_random_frames(i, 200));
        test_samples retuned = {0};
        test_keep_samples(&retuned, scene.signal.data, scene.signal.count);
        hfv_channel_config channel = test_channel(13, i);
        test_propagate(channel, &scene.signal);
        channel.offset_hz = steps_hz[i];
        test_propagate(channel, &retuned);
        const size_t at = (size_t)((voice_s + 2) * TEST_RATE_HZ);
        memcpy(scene.signal.data + at, retuned.data + at, (retuned.count - at) * sizeof(float));
        free(retuned.data);
        const test_tally tally =
            test_compare(scene_hear(test_receiver(HFV_MODE_2400), 1), scene.payload, 0);
        cr_expect_geq(tally.right, 178, "step %zu: %zu", i, tally.right);
    }
}

Test(recovery, a_new_preamble_wins_over_a_stale_lock) {
    send_speech(HFV_MODE_800, 1);
    scene.signal.count = (size_t)((voice_s + 1.5) * TEST_RATE_HZ);
    scene.sender = test_usual_sender(2);
    send_speech(HFV_MODE_2400, 1);
    test_propagate(test_channel(13, 1), &scene.signal);
    scene_expect_whole(scene_hear(test_receiver(HFV_MODE_AUTO), 2), "second");
    cr_expect_float_eq(scene.heard.of[0].at_end.end_s, voice_s + 1.5, 0.03);
}

Test(recovery, finds_every_gray_map_from_the_preamble_or_else_the_payload) {
    for (int i = 0; i < 2 * HFV_RELABELLINGS; i++) {
        /* The payload is the harder clue, so the maps take turns at its two kinds. */
        for (int clue = 0; clue < 3; clue += clue == 0 ? 1 + i / 3 % 2 : 2) {
            const hfv_phase_map grid = {
                {135 - i / 8 * 45, 45 - i / 8 * 45, 225 - i / 8 * 45, 315 - i / 8 * 45}};
            const hfv_mode mode =
                (i + clue) % 2 && i != HFV_SWAP_BITS ? HFV_MODE_800 : HFV_MODE_2400;
            scene_clear();
            scene.sender.phase_map = hfv_phase_map_relabelled(&grid, i % 8);
            if (clue == 1) scene.sender.message = (hfv_bch_message){0};
            if (clue == 0) scene_send(mode, test_random_frames(1, 2));
            if (clue > 0) send_speech(mode, 1);
            if (clue == 2) scene_cut(0, voice_s + 0.7);
            test_propagate(test_channel(14, 1), &scene.signal);
            const test_transmission *heard =
                scene_hear(test_receiver(clue ? HFV_MODE_AUTO : mode), 1);
            cr_assert_eq(heard->at_end.mode, mode, "map %d, clue %d", i, clue);
            cr_expect_arr_eq(&heard->at_end.phase_map, &scene.sender.phase_map,
                             sizeof(hfv_phase_map), "map %d, clue %d", i, clue);
            if (clue < 2) scene_expect_whole(heard, "map");
        }
    }
}

Test(recovery, takes_any_map_that_is_set_by_hand) {
    scene.sender.phase_map = (hfv_phase_map){{0, 90, 180, 270}};
    send_speech(HFV_MODE_2400, 1);
    test_propagate(test_channel(14, 1), &scene.signal);
    hfv_rx_config config = test_receiver(HFV_MODE_AUTO);
    config.phase_map = scene.sender.phase_map;
    config.fixed_phase_map = true;
    scene_expect_whole(scene_hear(config, 1), "natural order");
}

Test(recovery, tolerates_a_missing_or_extra_reference_frame) {
    for (int i = 0; i < 8; i++) {
        const hfv_mode mode = i & 2 ? HFV_MODE_800 : HFV_MODE_2400;
        scene_clear();
        scene.sender.reference_frames = i & 1 ? 2 : 0;
        send_speech(mode, 1);
        test_propagate(test_channel(13, 1), &scene.signal);
        const test_transmission *heard = scene_hear(test_receiver(i & 4 ? mode : HFV_MODE_AUTO), 1);
        const test_tally tally = test_compare(heard, scene.payload, 0);
        const bool first_is_lost = mode == HFV_MODE_2400 && scene.sender.reference_frames == 0;
        cr_expect_eq(heard->frame_count, tally.sent, "case %d", i);
        cr_expect_eq(tally.right, tally.sent - first_is_lost, "case %d: %zu", i, tally.right);
    }
}

Test(recovery, a_preamble_that_breaks_off_is_reported_rightly_or_not_at_all) {
    for (int i = 0; i < 12; i++) {
        const double length_s = 0.45 + 0.08 * i;
        scene_clear();
        scene.sender.message = (hfv_bch_message){.control = i % 2};
        scene_send(HFV_MODE_2400, test_random_frames(1, 0));
        scene.signal.count = (size_t)((SCENE_LEAD_S + length_s) * TEST_RATE_HZ);
        scene.heard = test_hear(test_receiver(HFV_MODE_AUTO), scene.signal, 800);
        const hfv_transmission *end = &scene.heard.of[0].at_end;
        cr_expect(scene.heard.count == 1 || length_s < 0.9, "%g s", length_s);
        if (scene.heard.count == 0) continue;
        cr_expect(end->has_mi && end->control == i % 2, "%g s", length_s);
        cr_expect_float_eq(end->offset_hz, 0, 3, "%g s", length_s);
        cr_expect_float_eq(end->end_s, SCENE_LEAD_S + length_s, 0.01, "%g s", length_s);
    }
}

Test(recovery, a_preamble_beyond_the_search_is_not_reported) {
    const double offsets_hz[] = {1125, 1350, 2000};
    for (size_t i = 0; i < HFV_COUNT(offsets_hz); i++) {
        scene_clear();
        scene.sender.message = (hfv_bch_message){0};
        scene_send(HFV_MODE_2400, test_random_frames(1, 0));
        hfv_channel_config channel = test_channel(20, i);
        channel.offset_hz = offsets_hz[i];
        test_propagate(channel, &scene.signal);
        scene_hear(test_receiver(HFV_MODE_AUTO), 0);
    }
}

/* Moved by whole tones, a sparse BCH word is another valid one. */
Test(recovery, a_signal_far_out_of_tune_is_not_taken_for_a_nearer_one) {
    const double offsets_hz[] = {340, -450, 560, 675, -600, 900};
    for (size_t i = 0; i < HFV_COUNT(offsets_hz); i++) {
        scene_clear();
        scene.sender.message = (hfv_bch_message){.control = 1};
        scene_send(HFV_MODE_800, test_random_frames(i, 20));
        hfv_channel_config channel = test_channel(20, i);
        channel.offset_hz = offsets_hz[i];
        test_propagate(channel, &scene.signal);
        const test_transmission *heard = scene_hear(test_receiver(HFV_MODE_AUTO), 1);
        cr_expect_float_eq(heard->at_end.offset_hz, offsets_hz[i], 1);
        cr_expect(heard->at_end.has_mi && heard->at_end.control == 1, "%g Hz", offsets_hz[i]);
        scene_expect_whole(heard, "far out of tune");
    }
}
