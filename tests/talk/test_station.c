/* Plain SSB, the band monitor, replay, messages and Morse, on simulated cards and clocks. */
#include "dsp/maths.h"
#include "tests/support/simulated_day.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

TestSuite(station, .timeout = 200);

enum { RATE = HFV_SPEECH_RATE_HZ };

static void send(test_stations *s, hfv_order order, double seconds) {
    hfv_board_order(s->sending, order);
    cr_assert(test_stations_run(s, seconds), "%s", s->failure.text);
}

static void say(test_stations *s, const test_samples *speech, double after_s) {
    test_stations_forget(s);
    test_keep_samples(&s->spoken, speech->data, speech->count);
    send(s, (hfv_order){.kind = HFV_ORDER_KEY}, (double)speech->count / RATE);
    send(s, (hfv_order){.kind = HFV_ORDER_UNKEY}, after_s);
}

static double amplitude_at(const test_samples *sound, double hz, double from_s, double length_s) {
    const size_t first = (size_t)(from_s * RATE), count = (size_t)(length_s * RATE);
    float complex sum = 0;
    cr_assert_leq(first + count, sound->count);
    for (size_t i = 0; i < count; i++)
        sum += sound->data[first + i] * hfv_phasor(hz * (double)i / RATE);
    return 2 * cabsf(sum) / (double)count;
}

static float peak_of(const test_samples *sound) {
    float peak = 0;
    for (size_t i = 0; i < sound->count; i++) peak = fmaxf(peak, fabsf(sound->data[i]));
    return peak;
}

Test(station, ssb_is_heard_soon_and_recorded_and_the_monitor_is_only_heard) {
    test_samples speech = test_speech("hts1a");
    test_stations *s = test_stations_create(
        (test_stations_config){.mode = HFV_MODE_SSB, .radio_rate_hz = 48000, .apart_ppm = 100});
    say(s, &speech, 1);
    const hfv_stoi_score score = test_stations_score(s, 0, 2.9);
    cr_expect(score.stoi > 0.8 && score.delay_ms < 250, "%.2f, %.0f ms", score.stoi,
              score.delay_ms);
    cr_expect(peak_of(&s->heard) > 0.4 && peak_of(&s->heard) < 0.52, "%g", peak_of(&s->heard));
    cr_expect_float_eq((double)hfv_ring_level(&s->recorded) / RATE, 4, 0.1);
    hfv_board_order(s->listening, (hfv_order){.kind = HFV_ORDER_MODE, .mode = HFV_MODE_2400});
    cr_assert(test_stations_run(s, 0.5));
    const size_t recorded = hfv_ring_level(&s->recorded);
    say(s, &speech, 1);
    cr_expect_eq(peak_of(&s->heard), 0);
    hfv_board_order(s->listening, (hfv_order){.kind = HFV_ORDER_MONITOR, .on = true});
    hfv_board_order(s->listening, (hfv_order){.kind = HFV_ORDER_SPEAKER_GAIN, .gain_db = -20});
    say(s, &speech, 1);
    cr_expect_gt(test_stations_score(s, 0, 2.9).stoi, 0.8);
    cr_expect_float_eq(peak_of(&s->heard), 0.048, 0.005);
    cr_expect_eq(hfv_ring_level(&s->recorded), recorded);
    cr_expect_eq(hfv_board_status(s->listening).listener.dropouts, 0);
    test_stations_destroy(s);
    free(speech.data);
}

Test(station, in_ssb_a_digital_transmission_has_the_speaker_while_it_lasts) {
    test_stations *s = test_stations_create((test_stations_config){.mode = HFV_MODE_SSB});
    hfv_board_order(s->sending, (hfv_order){.kind = HFV_ORDER_MODE, .mode = HFV_MODE_2400});
    send(s, (hfv_order){.kind = HFV_ORDER_KEY}, 2.2);
    cr_expect_gt(peak_of(&s->heard), 0.1, "the preamble is the band's audio, until it is known");
    test_stations_forget(s);
    cr_assert(test_stations_run(s, 2));
    cr_expect_lt(peak_of(&s->heard), 0.01);
    send(s, (hfv_order){.kind = HFV_ORDER_UNKEY}, 1.5);
    hfv_board_order(s->sending, (hfv_order){.kind = HFV_ORDER_MODE, .mode = HFV_MODE_SSB});
    test_stations_forget(s);
    send(s, (hfv_order){.kind = HFV_ORDER_TEST}, 1);
    cr_expect_float_eq(amplitude_at(&s->heard, 700, 0.5, 0.1), 0.25, 0.01);
    cr_expect_float_eq(amplitude_at(&s->heard, 1900, 0.5, 0.1), 0.25, 0.01);
    test_stations_destroy(s);
}

static hfv_order message_of(const test_samples *speech, hfv_mode mode) {
    hfv_message *message = malloc(sizeof *message + speech->count * sizeof(float));
    cr_assert(message);
    message->count = speech->count;
    memcpy(message->speech, speech->data, speech->count * sizeof(float));
    return (hfv_order){.kind = HFV_ORDER_PLAY, .mode = mode, .message = message};
}

static double stoi_of(const test_samples *speech, const test_samples *heard) {
    hfv_stoi_score score;
    cr_assert_eq(hfv_stoi((hfv_clip){speech->data, speech->count, 0},
                          (hfv_clip){heard->data, heard->count, 0}, &score),
                 HFV_OK);
    return score.stoi;
}

Test(station, a_message_goes_out_whole_in_place_of_the_microphone_and_can_be_replayed) {
    test_samples speech = test_speech("hts1a");
    for (hfv_mode mode = HFV_MODE_2400; mode <= HFV_MODE_800; mode++) {
        const double best = test_vocoder_stoi(mode, speech.data, speech.count);
        test_stations *s = test_stations_create((test_stations_config){.mode = mode});
        s->spoken = test_speech("hts2a");
        send(s, message_of(&speech, mode), 10);
        cr_expect_gt(stoi_of(&speech, &s->heard), best - 0.03);
        cr_expect_eq(test_count_events(s->sending, HFV_EVENT_UNKEYED, NULL), 1);
        const size_t recorded = hfv_ring_level(&s->recorded);
        test_stations_forget(s);
        hfv_board_order(s->listening, (hfv_order){.kind = HFV_ORDER_REPLAY, .number = 1});
        cr_assert(test_stations_run(s, 4.5));
        cr_expect_gt(stoi_of(&speech, &s->heard), best - 0.03);
        cr_expect_eq(hfv_ring_level(&s->recorded), recorded);
        const hfv_talk_status sending = hfv_board_status(s->sending),
                              listening = hfv_board_status(s->listening);
        cr_expect_eq(sending.sender.dropouts + listening.listener.dropouts, 0);
        cr_expect_eq(listening.listener.replaying, 0, "mode %d: %zu samples", mode, recorded);
        test_stations_destroy(s);
    }
    free(speech.data);
}

/* Reads the tone every 10 ms, at 30 words a minute, where a dot is 40 ms. */
static void read_morse(const test_samples *sound, char *text) {
    int on = 0, off = 0;
    char *end = text;
    for (size_t step = 0; (step + 1) * RATE / 100 < sound->count; step++) {
        if (amplitude_at(sound, HFV_MORSE_TONE_HZ, (double)step / 100, 0.01) > 0.25) {
            if (off > 8 && end > text) *end++ = ' ';
            on++;
            off = 0;
        } else if (off++ == 0 && on > 0) {
            *end++ = on > 8 ? '-' : '.';
            on = 0;
        }
    }
    *end = '\0';
}

Test(station, morse_follows_the_first_transmission_and_then_keeps_its_interval) {
    test_stations *s =
        test_stations_create((test_stations_config){.mode = HFV_MODE_SSB, .morse_interval_s = 12});
    send(s, (hfv_order){.kind = HFV_ORDER_KEY}, 0.5);
    send(s, (hfv_order){.kind = HFV_ORDER_DROP}, 0.5);
    for (int over = 0; over < 4; over++) {
        char read[600];
        send(s, (hfv_order){.kind = HFV_ORDER_KEY}, 0.5);
        send(s, (hfv_order){.kind = HFV_ORDER_UNKEY}, 5);
        read_morse(&s->heard, read);
        cr_expect_str_eq(read, over % 3 ? "" : "-. ----- -.-. .- .-.. .-..", "%d: %s", over, read);
        cr_expect_not(hfv_board_status(s->sending).sender.on_air);
        test_stations_forget(s);
    }
    cr_expect_eq(hfv_board_status(s->sending).sender.dropouts, 0);
    test_stations_destroy(s);
}

/* The short form of bench_talk_day. */
Test(station, neither_delay_nor_memory_grows_from_over_to_over) {
    test_stations *s =
        test_stations_create((test_stations_config){.mode = HFV_MODE_2400, .apart_ppm = 200});
    test_over_figures overs[6];
    for (int i = 0; i < 6; i++)
        overs[i] = test_day_over(s, i % 2 ? HFV_MODE_SSB : HFV_MODE_2400, 2);
    for (int i = 4; i < 6; i++) {
        cr_expect_leq(overs[i].delay_ms, overs[i - 4].delay_ms + 15, "%.0f to %.0f ms",
                      overs[i - 4].delay_ms, overs[i].delay_ms);
        cr_expect_leq(overs[i].heap_bytes, overs[i - 2].heap_bytes + 16384);
    }
    test_stations_destroy(s);
}
