/* Doubles and quick replies. bench_stations tries many more of each. */
#include "dsp/maths.h"
#include "tests/link/scene.h"
#include "tests/support/stations.h"

#include <criterion/criterion.h>

TestSuite(stations, .init = scene_clear, .fini = scene_clear, .timeout = 240);

static const double rotation_s = 39 * 0.0225;

static hfv_mode mode_for(uint64_t bit) {
    return bit & 1 ? HFV_MODE_800 : HFV_MODE_2400;
}

static double lookahead_for(uint64_t bit) {
    return bit & 1 ? HFV_RX_LIVE_LOOKAHEAD_S : HFV_RX_MAX_LOOKAHEAD_S;
}

static void expect_no_fault(const char *fault, uint64_t number) {
    cr_expect_null(fault, "case %d: %s", (int)number, fault);
}

Test(stations, the_first_carries_on_after_a_double_in_every_pair_of_modes) {
    const double gains_db[] = {-3, 0, 2, 7};
    for (uint64_t i = 0; i < 16; i++) {
        const test_station second = {.mode = mode_for(i >> 1),
                                     .seed = 100 + i,
                                     .start_s = 2.3 + 0.031 * (double)i,
                                     .speech_s = i % 5 == 0 ? 4.4 : 0.7,
                                     .gain_db = gains_db[i / 4],
                                     .offset_hz = 2.5 * (double)(i % 3)};
        const test_station first = {
            .mode = mode_for(i), .seed = i + 1, .speech_s = second.speech_s + 5};
        expect_no_fault(test_double(first, second, 20, lookahead_for(i + i / 4)), i);
    }
}

Test(stations, a_double_on_the_same_grid_is_told_by_its_level) {
    for (uint64_t i = 0; i < 4; i++) {
        const test_station first = {.mode = mode_for(i), .seed = 1, .speech_s = 6};
        const test_station second = {.mode = mode_for(i >> 1),
                                     .seed = 2,
                                     .start_s = 3 * rotation_s,
                                     .speech_s = 1,
                                     .gain_db = 6};
        expect_no_fault(test_double(first, second, 20, 1), i);
    }
}

Test(stations, the_first_is_not_taken_for_another_reading_of_the_second) {
    const test_station first = {.mode = HFV_MODE_2400, .seed = 624, .speech_s = 8};
    for (uint64_t i = 0; i < 3; i++) {
        const test_station second = {.mode = HFV_MODE_2400,
                                     .seed = 625,
                                     .start_s = 2.139,
                                     .speech_s = 0.2 + 1.5 * (double)i,
                                     .gain_db = 2.2,
                                     .offset_hz = 3};
        expect_no_fault(test_double(first, second, 20, 1), i);
    }
}

static void send_pair(test_station *first, test_station *second) {
    test_station_send(first, &scene.signal);
    test_station_send(second, &scene.signal);
    test_add_channel_noise(20, 1, &scene.signal);
    free(first->payload.data);
    scene.payload = second->payload;
}

Test(stations, a_stronger_intruder_is_heard_in_between) {
    test_station first = {.mode = HFV_MODE_800, .seed = 1, .speech_s = 6};
    test_station second = {
        .mode = HFV_MODE_2400, .seed = 2, .start_s = 2.5, .speech_s = 1.5, .gain_db = 7};
    send_pair(&first, &second);
    const hfv_transmission *last = &scene_hear(test_receiver(HFV_MODE_AUTO), 3)->at_end;
    const hfv_transmission *between = &scene.heard.of[1].at_end;
    cr_expect(test_is_from(between, &second) && between->mode == HFV_MODE_2400 &&
              between->resumes == 0);
    cr_expect_float_eq(between->end_s, second.end_s, 0.05);
    cr_expect(test_is_from(last, &first) && last->resumes == 1 && last->eot && !last->preamble);
}

Test(stations, a_weaker_one_waits_for_the_speaker_and_keeps_its_call_sign) {
    test_station first = {.mode = HFV_MODE_800, .seed = 1, .speech_s = 3};
    test_station second = {
        .mode = HFV_MODE_2400, .seed = 2, .start_s = 2.5, .speech_s = 3, .gain_db = -3};
    send_pair(&first, &second);
    const hfv_transmission *last = &scene_hear(test_receiver(HFV_MODE_AUTO), 2)->at_end;
    cr_expect(scene.heard.of[0].at_end.eot && scene.heard.of[0].at_end.lost == 0);
    cr_expect(test_is_from(last, &second) && last->mode == HFV_MODE_2400 && last->resumes == 0);
    cr_expect_float_eq(last->start_s, first.end_s, 0.1);
}

Test(stations, in_iq_resumes_names_the_id_that_was_reported) {
    test_station first = {.mode = HFV_MODE_2400, .seed = 1, .speech_s = 5};
    test_station second = {
        .mode = HFV_MODE_800, .seed = 2, .start_s = 2.5, .speech_s = 0.5, .gain_db = 7};
    send_pair(&first, &second);
    /* Real samples hold the signal on both sidebands, whose transmissions share one count. */
    hfv_rx_config config = test_receiver(HFV_MODE_AUTO);
    config.iq = true;
    config.dial_offset_hz = 0;
    hfv_rx *rx = test_listen(config, &scene.heard);
    for (size_t i = 0; i < scene.signal.count; i++)
        hfv_rx_push(rx, (float[]){scene.signal.data[i], 0}, 1);
    hfv_rx_finish(rx);
    hfv_rx_destroy(rx);
    cr_assert_eq(scene.heard.count, 6);
    for (size_t i = 4; i < 6; i++) {
        const hfv_transmission *last = &scene.heard.of[i].at_end;
        cr_assert(last->resumes == 1 || last->resumes == 2);
        cr_expect_eq(scene.heard.of[last->resumes - 1].at_end.sideband, last->sideband);
    }
}

/* `reply` comes up `gap_s` after the first station has stopped. */
static const char *try_reply(hfv_mode first_mode, test_station reply, double gap_s,
                             double lookahead_s) {
    const test_station first = {.mode = first_mode, .seed = 1, .speech_s = 2.025};
    reply.seed = 2;
    reply.speech_s = 4.5 + gap_s;
    reply.unheard_s = TEST_VOICE_START_S + first.speech_s +
                      (first_mode == HFV_MODE_800 ? 0.6075 : 0) + gap_s - reply.start_s;
    return test_reply(first, reply, 20, lookahead_s);
}

Test(stations, a_reply_without_its_preamble_is_a_new_transmission) {
    const double gaps_s[] = {0.3, 1.1, 3.7};
    for (uint64_t i = 0; i < 12; i++) {
        const test_station reply = {.mode = mode_for(i >> 1), .start_s = 1.3 + 0.047 * (double)i};
        expect_no_fault(try_reply(mode_for(i), reply, gaps_s[i / 4], lookahead_for(i + i / 4)), i);
    }
}

Test(stations, tuning_level_or_payload_alone_tells_a_reply_apart) {
    const struct {
        test_station reply;
        double gap_s;
    } cases[] = {/* With no gap, it might have been dropped samples. */
                 {{.mode = HFV_MODE_2400, .start_s = 1.3, .offset_hz = 8}, 0},
                 {{.mode = HFV_MODE_2400, .start_s = 1.3, .gain_db = -6}, 0},
                 {{.mode = HFV_MODE_800, .start_s = 1.3}, 0},
                 /* On the same grid, it might have been a fade. */
                 {{.mode = HFV_MODE_2400, .start_s = rotation_s, .offset_hz = 20}, 1},
                 {{.mode = HFV_MODE_800, .start_s = rotation_s}, 1}};
    for (size_t i = 0; i < HFV_COUNT(cases); i++)
        expect_no_fault(try_reply(HFV_MODE_2400, cases[i].reply, cases[i].gap_s, 1), i);
}

Test(stations, zeros_for_not_quite_as_many_samples_as_were_lost_split_nothing) {
    test_station only = {.mode = HFV_MODE_2400, .seed = 1, .speech_s = 4};
    test_station_send(&only, &scene.signal);
    scene.payload = only.payload;
    test_add_channel_noise(15, 1, &scene.signal);
    scene_cut(3, 0.1);
    scene_mute(3, 0.8);
    cr_expect_eq(scene_hear(test_receiver(HFV_MODE_AUTO), 1)->frame_count,
                 only.payload.count / HFV_FRAME_BITS);
}

Test(stations, a_drop_that_skips_part_of_a_fade_splits_nothing) {
    test_station only = {.mode = HFV_MODE_2400, .seed = 52, .speech_s = 4, .profile = "poor"};
    cr_expect_eq(test_drop(only, 2.7926, 0.4073, 15, 26, 1), 1, "10 dB fainter");
    only.seed = 72;
    cr_expect_eq(test_drop(only, 2.6661, 0.2461, 15, 36, HFV_RX_LIVE_LOOKAHEAD_S), 1,
                 "9 dB louder");
}
