/* Error rates in noise, fading and the faults of real links. */
#include "dsp/maths.h"
#include "tests/link/scene.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(sensitivity, .init = scene_clear, .fini = scene_clear, .timeout = 240);

static test_tally send_over(hfv_mode mode, size_t frames, hfv_channel_config channel,
                            double lookahead_s) {
    scene_clear();
    scene.sender = test_usual_sender(channel.seed);
    scene_send(mode, test_random_frames(channel.seed, frames));
    test_propagate(channel, &scene.signal);
    hfv_rx_config config = test_receiver(mode == HFV_MODE_800 ? HFV_MODE_AUTO : mode);
    config.lookahead_s = lookahead_s;
    config.on_speech = NULL;
    return test_compare(scene_hear(config, 1), scene.payload, 0);
}

static hfv_channel_config mistuned(const char *profile, double snr_db) {
    hfv_channel_config channel = test_channel(snr_db, 1);
    channel.offset_hz = 71;
    cr_assert_eq(hfv_channel_set_profile(&channel, profile), HFV_OK);
    return channel;
}

static double protected_error_rate(test_tally tally) {
    return (double)tally.protected_errors / (24.0 * (double)tally.sent);
}

Test(sensitivity, mode_2400_in_white_noise) {
    cr_expect_lt(protected_error_rate(send_over(HFV_MODE_2400, 400, mistuned("awgn", 2.2), 1)),
                 0.01);
    cr_expect_lt(protected_error_rate(send_over(HFV_MODE_2400, 400, mistuned("awgn", 2.8), 0.045)),
                 0.01);
}

Test(sensitivity, mode_2400_on_a_poor_path) {
    cr_expect_lt(protected_error_rate(send_over(HFV_MODE_2400, 1000, mistuned("poor", 9.5), 1)),
                 0.02);
}

Test(sensitivity, mode_800_in_white_noise) {
    for (int live = 0; live < 2; live++) {
        const test_tally tally =
            send_over(HFV_MODE_800, 80, mistuned("awgn", -0.7), live ? 0.045 : 1);
        cr_expect_geq(tally.right, 72);
        cr_expect_eq(tally.wrong, 0);
    }
}

Test(sensitivity, mode_800_on_a_poor_path) {
    const test_tally tally = send_over(HFV_MODE_800, 300, mistuned("poor", 3), 1);
    cr_expect_geq(tally.right, 270);
    cr_expect_leq(tally.wrong, 1);
}

Test(sensitivity, paths_further_apart_than_the_guard_are_read_midway) {
    const test_tally tally = send_over(HFV_MODE_2400, 400, mistuned("mid-nvis", 20), 1);
    cr_expect_lt(protected_error_rate(tally), 0.003);
}

Test(sensitivity, message_indicators_far_below_the_voice) {
    int decoded = 0;
    for (uint64_t seed = 1; seed <= 20; seed++) {
        hfv_channel_config channel = test_channel(-4, seed);
        channel.offset_hz = 21.3 * ((double)seed - 10);
        send_over(HFV_MODE_2400, 0, channel, 1);
        const hfv_transmission *end = &scene.heard.of[0].at_end;
        decoded += end->has_mi;
        if (end->has_mi) cr_expect_arr_eq(end->mi, scene.sender.message.mi, HFV_MI_BYTES);
    }
    cr_expect_geq(decoded, 19);
}

Test(sensitivity, mode_800_loses_nothing_to_the_faults_of_a_link) {
    enum { FAULTS = 13 };
    hfv_channel_config faults[FAULTS];
    for (size_t i = 0; i < FAULTS; i++) faults[i] = test_channel(10, i + 1);
    faults[0].offset_hz = 200;
    faults[1].offset_hz = -200;
    faults[2].drift_hz_per_s = 3.5;
    faults[3].clock_ppm = -1000;
    faults[4].inverted = true;
    faults[5].clip_dbfs = TEST_SIGNAL_DBFS;
    faults[5].signal_dbfs -= 2;
    faults[6].carrier_db = faults[7].carrier_db = 10;
    faults[7].carrier_hz = 1125;
    faults[8].crashes_per_s = 5;
    faults[9].passband_low_hz = 300;
    faults[9].passband_high_hz = 2700;
    faults[10].swing_db = faults[11].swing_db = 30;
    faults[11].swing_period_s = 1;
    faults[12].drop_every_s = 2.5;
    for (size_t i = 0; i < FAULTS; i++) {
        const test_tally tally = send_over(HFV_MODE_800, 60, faults[i], 1);
        const hfv_transmission *end = &scene.heard.of[0].at_end;
        cr_expect_eq(tally.right, tally.sent, "fault %zu: %zu right", i, tally.right);
        cr_expect(end->has_mi && end->eot && end->inverted == faults[i].inverted, "fault %zu", i);
        if (i != 2 && i != 3)
            cr_expect_float_eq(end->offset_hz, faults[i].offset_hz, 1, "fault %zu", i);
    }
}

Test(sensitivity, long_crashes_do_not_cost_the_message_indicator) {
    for (uint64_t seed = 1; seed <= 6; seed++) {
        hfv_channel_config channel = test_channel(10, seed);
        channel.crashes_per_s = 5;
        channel.crash_ms = 30;
        send_over(HFV_MODE_2400, 0, channel, 1);
        cr_expect(scene.heard.of[0].at_end.has_mi, "seed %d", (int)seed);
    }
}

Test(sensitivity, a_level_that_jumps_by_30_db_loses_nothing) {
    scene_send(HFV_MODE_800, test_random_frames(1, 80));
    test_propagate(test_channel(10, 1), &scene.signal);
    for (size_t i = 0; i < scene.signal.count; i++)
        if (i / 7000 % 2) scene.signal.data[i] /= 31.6f;
    const test_transmission *heard = scene_hear(test_receiver(HFV_MODE_AUTO), 1);
    scene_expect_whole(heard, "jumps");
    cr_expect(heard->at_end.has_mi);
}

Test(sensitivity, a_tilted_receiver_costs_little) {
    scene_send(HFV_MODE_800, test_random_frames(1, 100));
    test_propagate(test_channel(0.5, 1), &scene.signal);
    for (size_t i = 1; i < scene.signal.count; i++) /* 9 dB across the tones. */
        scene.signal.data[i] += 0.8f * scene.signal.data[i - 1];
    cr_expect_geq(test_compare(scene_hear(test_receiver(HFV_MODE_AUTO), 1), scene.payload, 0).right,
                  90);
}

Test(sensitivity, mode_800_is_recognised_where_only_its_known_start_lets_it_decode) {
    for (uint64_t seed = 1; seed <= 4; seed++) {
        hfv_channel_config channel = mistuned("awgn", -2.2);
        channel.seed = seed;
        const test_tally tally = send_over(HFV_MODE_800, 100, channel, seed % 2 ? 1 : 0.045);
        cr_expect_geq(tally.right, 98, "seed %d: %zu right", (int)seed, tally.right);
    }
}
