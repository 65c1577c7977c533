/* The sender and the listener on simulated cards and clocks. */
#include "dsp/maths.h"
#include "tests/support/simulated_stations.h"
#include "tests/support/words.h"

#include <criterion/criterion.h>
#include <stdlib.h>

TestSuite(engine, .timeout = 200);

static const double preamble_s = 1.52;

static void add_silence(test_samples *sound, double seconds) {
    for (int i = 0; i < seconds * HFV_SPEECH_RATE_HZ; i++) test_keep_samples(sound, &(float){0}, 1);
}

static void order_and_run(test_stations *s, hfv_order_kind kind, double seconds) {
    hfv_board_order(s->sending, (hfv_order){.kind = kind});
    cr_assert(test_stations_run(s, seconds), "%s", s->failure.text);
}

static hfv_sender_status sender_of(const test_stations *s) {
    return hfv_board_status(s->sending).sender;
}

static void expect_no_dropouts(const test_stations *s) {
    const hfv_listener_status listener = hfv_board_status(s->listening).listener;
    cr_expect_eq(sender_of(s).dropouts, 0);
    cr_expect_eq(listener.dropouts, 0);
    cr_expect_eq(listener.heard.lost, 0);
}

static test_stations *send_words(hfv_mode mode, double wait_s, const test_words *words) {
    test_stations *s = test_stations_create((test_stations_config){.mode = mode});
    add_silence(&s->spoken, wait_s);
    test_keep_samples(&s->spoken, words->speech.data, words->speech.count);
    order_and_run(s, HFV_ORDER_KEY, (double)s->spoken.count / HFV_SPEECH_RATE_HZ);
    order_and_run(s, HFV_ORDER_UNKEY, 4);
    cr_expect_not(sender_of(s).on_air);
    expect_no_dropouts(s);
    return s;
}

Test(engine, speech_after_the_preamble_is_heard_whole_and_soon) {
    test_words words = test_words_make(0.4);
    for (hfv_mode mode = HFV_MODE_2400; mode <= HFV_MODE_800; mode++) {
        const double wait_s = 2;
        test_stations *s = send_words(mode, wait_s, &words);
        const double whole_loss = test_whole_loss(&words, mode, &s->heard);
        const double phrase_loss = test_phrase_loss(&words, mode, &s->heard);
        const double delay_ms = test_stations_score(s, wait_s, 5).delay_ms;
        cr_expect_leq(whole_loss, 0.03, "mode %d: %.3f", mode, whole_loss);
        cr_expect_leq(phrase_loss, TEST_PHRASE_LOSS, "mode %d: %.3f", mode, phrase_loss);
        cr_expect_leq(delay_ms, mode == HFV_MODE_800 ? 1100 : 300, "%.0f ms", delay_ms);
        test_stations_destroy(s);
    }
    free(words.speech.data);
}

Test(engine, speech_at_the_key_is_kept_and_the_backlog_goes_in_the_pauses) {
    test_words words = test_words_make(1.1);
    const int last = TEST_PHRASES - 1;
    for (hfv_mode mode = HFV_MODE_2400; mode <= HFV_MODE_800; mode++) {
        test_stations *s = send_words(mode, 0, &words);
        const double phrase_loss = test_phrase_loss(&words, mode, &s->heard);
        const double last_delay_ms =
            test_stations_score(s, (double)words.first[last] / HFV_SPEECH_RATE_HZ,
                                (double)(words.count[last] - 1) / HFV_SPEECH_RATE_HZ)
                .delay_ms;
        cr_expect_leq(phrase_loss, TEST_PHRASE_LOSS, "mode %d: %.3f", mode, phrase_loss);
        cr_expect_gt(test_stations_score(s, 0, 1.2).delay_ms, 1000 * preamble_s);
        cr_expect_leq(last_delay_ms, mode == HFV_MODE_800 ? 1100 : 300, "%.0f ms", last_delay_ms);
        test_stations_destroy(s);
    }
    free(words.speech.data);
}

/* Left alone, the clocks would move the delay by 10 ms from one time through the clip to the next.
 */
static void expect_steady_delay(hfv_mode mode, double apart_ppm) {
    const double seconds = 58, first_s = 28, window_s = 4;
    test_stations *s =
        test_stations_create((test_stations_config){.mode = mode, .apart_ppm = apart_ppm});
    test_samples speech = test_speech("hts");
    add_silence(&s->spoken, 2);
    for (int i = 0; i < 3; i++) test_keep_samples(&s->spoken, speech.data, speech.count);
    order_and_run(s, HFV_ORDER_KEY, seconds);
    const hfv_stoi_score early = test_stations_score(s, first_s, window_s);
    const hfv_stoi_score late =
        test_stations_score(s, first_s + (double)speech.count / HFV_SPEECH_RATE_HZ, window_s);
    cr_expect_float_eq(late.delay_ms, early.delay_ms, 5, "%.0f to %.0f ms", early.delay_ms,
                       late.delay_ms);
    cr_expect_float_eq(late.stoi, early.stoi, 0.03);
    expect_no_dropouts(s);
    free(speech.data);
    test_stations_destroy(s);
}

Test(engine, the_delay_holds_with_a_fast_microphone) {
    expect_steady_delay(HFV_MODE_2400, 200);
}

Test(engine, the_delay_holds_with_a_slow_microphone) {
    expect_steady_delay(HFV_MODE_800, -200);
}

Test(engine, the_ptt_leads_and_trails_the_sound) {
    test_stations *s = test_stations_create((test_stations_config){.mode = HFV_MODE_2400});
    s->radio_out.port.latency_s = 0.2;
    cr_assert(test_stations_run(s, 1));
    cr_expect(isnan(s->first_signal_s) && !sender_of(s).on_air, "it transmits unasked");
    order_and_run(s, HFV_ORDER_KEY, 2);
    order_and_run(s, HFV_ORDER_UNKEY, 2);
    hfv_talk_event unkeyed = {0};
    cr_assert_eq(test_count_events(s->sending, HFV_EVENT_UNKEYED, &unkeyed), 1);
    cr_expect_float_eq(s->first_signal_s, 1.1, 0.015);
    cr_expect_float_eq(1 + unkeyed.on_air_s - s->last_signal_s, 0.2 + 0.05, 0.015);
    test_stations_destroy(s);
}

Test(engine, dropping_silences_the_radio_at_once_and_leaves_nothing_for_next_time) {
    test_stations *s = test_stations_create((test_stations_config){.mode = HFV_MODE_800});
    order_and_run(s, HFV_ORDER_KEY, 0.3);
    order_and_run(s, HFV_ORDER_DROP, 2);
    cr_expect_lt(s->last_signal_s, 0.31);
    cr_expect_not(sender_of(s).on_air);
    test_count_events(s->listening, HFV_EVENT_END, NULL);
    order_and_run(s, HFV_ORDER_KEY, 2);
    order_and_run(s, HFV_ORDER_UNKEY, 3);
    hfv_talk_event end = {0};
    cr_assert_eq(test_count_events(s->listening, HFV_EVENT_END, &end), 1);
    cr_expect_float_eq(end.heard.signal.start_s, 2.4, 0.03);
    cr_expect(end.heard.signal.eot);
    test_stations_destroy(s);
}

Test(engine, keying_again_during_the_backlog_carries_the_transmission_on) {
    test_stations *s = test_stations_create((test_stations_config){.mode = HFV_MODE_2400});
    order_and_run(s, HFV_ORDER_KEY, 0.2);
    order_and_run(s, HFV_ORDER_UNKEY, 0.5);
    order_and_run(s, HFV_ORDER_KEY, 2);
    order_and_run(s, HFV_ORDER_UNKEY, 3);
    cr_expect_eq(test_count_events(s->sending, HFV_EVENT_KEYED, NULL), 1);
    cr_expect_eq(test_count_events(s->listening, HFV_EVENT_START, NULL), 1);
    expect_no_dropouts(s);
    test_stations_destroy(s);
}

Test(engine, a_change_of_mode_waits_for_the_next_transmission) {
    test_stations *s = test_stations_create((test_stations_config){.mode = HFV_MODE_2400});
    order_and_run(s, HFV_ORDER_KEY, 1);
    hfv_board_order(s->sending, (hfv_order){.kind = HFV_ORDER_MODE, .mode = HFV_MODE_800});
    for (hfv_mode mode = HFV_MODE_2400; mode <= HFV_MODE_800; mode++) {
        order_and_run(s, HFV_ORDER_KEY, 2.5);
        order_and_run(s, HFV_ORDER_UNKEY, 6);
        hfv_talk_event end = {0};
        cr_assert_eq(test_count_events(s->listening, HFV_EVENT_END, &end), 1);
        cr_expect_eq(end.heard.signal.mode, mode);
    }
    test_stations_destroy(s);
}

Test(engine, keying_again_in_another_mode_is_another_transmission) {
    test_stations *s = test_stations_create((test_stations_config){.mode = HFV_MODE_800});
    order_and_run(s, HFV_ORDER_KEY, 1);
    order_and_run(s, HFV_ORDER_UNKEY, 0.3);
    hfv_board_order(s->sending, (hfv_order){.kind = HFV_ORDER_MODE, .mode = HFV_MODE_NEURAL});
    order_and_run(s, HFV_ORDER_KEY, 5);
    order_and_run(s, HFV_ORDER_UNKEY, 6);
    hfv_talk_event end = {0};
    cr_assert_eq(test_count_events(s->listening, HFV_EVENT_END, &end), 2);
    cr_expect_eq(end.heard.signal.mode, HFV_MODE_NEURAL);
    expect_no_dropouts(s);
    test_stations_destroy(s);
}

Test(engine, a_drop_is_reported_in_its_own_mode_although_a_key_comes_with_it) {
    test_stations *s = test_stations_create((test_stations_config){.mode = HFV_MODE_800});
    order_and_run(s, HFV_ORDER_KEY, 1);
    hfv_board_order(s->sending, (hfv_order){.kind = HFV_ORDER_DROP});
    hfv_board_order(s->sending, (hfv_order){.kind = HFV_ORDER_MODE, .mode = HFV_MODE_SSB});
    order_and_run(s, HFV_ORDER_KEY, 1);
    hfv_talk_event unkeyed = {0};
    cr_assert_eq(test_count_events(s->sending, HFV_EVENT_UNKEYED, &unkeyed), 1);
    cr_expect_eq(unkeyed.mode, HFV_MODE_800);
    cr_expect(sender_of(s).on_air && sender_of(s).mode == HFV_MODE_SSB);
    test_stations_destroy(s);
}

Test(engine, the_test_signal_leaves_the_microphone_out_and_stops_by_itself) {
    test_stations *s = test_stations_create((test_stations_config){.mode = HFV_MODE_2400});
    s->spoken = test_speech("ve9qrp_10s");
    order_and_run(s, HFV_ORDER_TEST, HFV_TEST_SIGNAL_S + 1);
    cr_expect_not(sender_of(s).on_air);
    cr_expect_float_eq(s->last_signal_s, HFV_TEST_SIGNAL_S, 0.6);
    cr_expect_eq(test_count_events(s->listening, HFV_EVENT_START, NULL), 1);
    float peak = 0;
    for (size_t i = 0; i < s->spoken.count; i++) peak = fmaxf(peak, fabsf(s->heard.data[i]));
    cr_expect_lt(peak, 0.01);
    expect_no_dropouts(s);
    test_stations_destroy(s);
}

Test(engine, a_late_microphone_leaves_no_gap_in_the_signal) {
    test_stations *s = test_stations_create((test_stations_config){.mode = HFV_MODE_2400});
    order_and_run(s, HFV_ORDER_KEY, 4);
    s->microphone.stalled = true;
    cr_assert(test_stations_run(s, 0.4));
    s->microphone.stalled = false;
    cr_assert(test_stations_run(s, 3));
    expect_no_dropouts(s);
    cr_expect_lt(sender_of(s).backlog_s, 0.05);
    test_stations_destroy(s);
}

Test(engine, a_frozen_card_takes_it_off_the_air_within_a_second) {
    for (int which = 0; which < 2; which++) {
        test_stations *s = test_stations_create((test_stations_config){.mode = HFV_MODE_2400});
        order_and_run(s, HFV_ORDER_KEY, 0.5);
        (which ? &s->microphone : &s->radio_out)->stalled = true;
        cr_expect_not(test_stations_run(s, 1));
        cr_expect_eq(hfv_ptt_state_of(s->ptt), HFV_PTT_OFF);
        test_stations_destroy(s);
    }
}

Test(engine, the_limit_holds_however_often_it_is_keyed_again) {
    test_stations *s =
        test_stations_create((test_stations_config){.mode = HFV_MODE_800, .limit_s = 5});
    for (int i = 0; i < 12; i++) {
        order_and_run(s, HFV_ORDER_UNKEY, 0.3);
        order_and_run(s, HFV_ORDER_KEY, 0.1);
    }
    cr_assert(test_stations_run(s, 3));
    cr_expect_eq(test_count_events(s->sending, HFV_EVENT_LIMIT, NULL), 1);
    cr_expect_float_eq(s->last_signal_s, 5.3, 0.02);
    test_stations_destroy(s);
}

Test(engine, a_stuck_switch_stays_off_the_air_after_the_limit_until_it_lets_go) {
    static const hfv_order_kind ways_to_let_go[] = {HFV_ORDER_UNKEY, HFV_ORDER_DROP, HFV_ORDER_KEY};
    test_stations *s =
        test_stations_create((test_stations_config){.mode = HFV_MODE_2400, .limit_s = 1});
    for (size_t way = 0; way < HFV_COUNT(ways_to_let_go); way++) {
        for (int i = 0; i < 80; i++) order_and_run(s, i % 9 ? HFV_ORDER_KEY : HFV_ORDER_TEST, 0.05);
        cr_expect_eq(test_count_events(s->sending, HFV_EVENT_KEYED, NULL), 1);
        cr_expect_not(sender_of(s).on_air);
        order_and_run(s, ways_to_let_go[way], ways_to_let_go[way] == HFV_ORDER_KEY ? 1.1 : 0.01);
        order_and_run(s, HFV_ORDER_KEY, 0.05);
        cr_expect(sender_of(s).on_air, "way %zu", way);
    }
    test_stations_destroy(s);
}

Test(engine, an_output_that_takes_nothing_cannot_hold_the_sender) {
    for (int pairs = 1; pairs <= 12; pairs += 11) {
        test_stations *s = test_stations_create((test_stations_config){.mode = HFV_MODE_2400});
        s->radio_out.stalled = true;
        for (int i = 0; i < pairs; i++) {
            order_and_run(s, HFV_ORDER_KEY, 0.008);
            order_and_run(s, HFV_ORDER_DROP, 0.008);
        }
        order_and_run(s, HFV_ORDER_TEST, 0.1);
        order_and_run(s, HFV_ORDER_QUIT, 0.01);
        cr_expect(sender_of(s).closed && !sender_of(s).on_air);
        test_stations_destroy(s);
    }
}

Test(engine, a_flood_of_orders_loses_no_drop_and_spoils_no_preamble) {
    test_stations *s = test_stations_create((test_stations_config){.mode = HFV_MODE_2400});
    for (int i = 0; i < 1000; i++) hfv_board_order(s->sending, (hfv_order){.kind = HFV_ORDER_KEY});
    hfv_board_order(s->sending, (hfv_order){.kind = HFV_ORDER_DROP});
    for (int i = 0; i < 999; i++) hfv_board_order(s->sending, (hfv_order){.kind = HFV_ORDER_UNKEY});
    cr_assert(test_stations_run(s, 0.1));
    cr_expect(isnan(s->first_signal_s) && !sender_of(s).on_air);
    for (int i = 0; i < 40; i++)
        hfv_board_order(s->sending, (hfv_order){.kind = i % 2 ? HFV_ORDER_DROP : HFV_ORDER_KEY});
    order_and_run(s, HFV_ORDER_KEY, 2.5);
    cr_expect(hfv_board_status(s->listening).listener.heard.has_mi);
    test_stations_destroy(s);
}

Test(engine, a_station_is_deaf_while_it_transmits) {
    test_stations *s = test_stations_create((test_stations_config){.mode = HFV_MODE_2400});
    hfv_board_show_sender(s->listening, &(hfv_sender_status){.activity = HFV_SENDER_TALKING});
    order_and_run(s, HFV_ORDER_KEY, 3);
    cr_expect_eq(test_count_events(s->listening, HFV_EVENT_START, NULL), 0);
    test_stations_destroy(s);
}

Test(engine, clipping_is_shown_and_told_once) {
    test_stations *s = test_stations_create((test_stations_config){.mode = HFV_MODE_2400});
    s->spoken = test_speech("hts1a");
    for (size_t i = 0; i < s->spoken.count; i++)
        s->spoken.data[i] = hfv_clampf(20 * s->spoken.data[i], -1, 1);
    cr_assert(test_stations_run(s, 2));
    cr_expect_gt(sender_of(s).microphone.clipping_s, 0);
    cr_assert(test_stations_run(s, 3));
    cr_expect_eq(sender_of(s).microphone.clipping_s, 0);
    cr_expect_eq(test_count_events(s->sending, HFV_EVENT_WARNING, NULL), 1);
    test_stations_destroy(s);
}

Test(engine, the_neural_mode_has_no_preamble_and_is_heard_from_its_first_word) {
    test_words words = test_words_make(0.4);
    test_stations *s = send_words(HFV_MODE_NEURAL, 0, &words);
    const double phrase_loss = test_phrase_loss(&words, HFV_MODE_NEURAL, &s->heard);
    cr_expect_leq(phrase_loss, TEST_PHRASE_LOSS, "%.3f", phrase_loss);
    test_stations_destroy(s);
    s = send_words(HFV_MODE_NEURAL, 2, &words);
    const double delay_ms = test_stations_score(s, 2, 5).delay_ms;
    cr_expect_leq(delay_ms, 300, "%.0f ms", delay_ms);
    test_stations_destroy(s);
    free(words.speech.data);
}
