#include "dsp/fft.h"
#include "dsp/maths.h"
#include "link/scanner/claims.h"
#include "tests/support/neural.h"

#include <criterion/criterion.h>

enum { BLOCK = 80, SYMBOL_SPEECH = 640 };

static test_samples speech, signal;
static test_neural_hearing heard;

static void set_up(void) {
    speech = test_wide_speech("hts1a");
    test_samples second = test_wide_speech("hts2a");
    test_keep_samples(&speech, second.data, second.count);
    free(second.data);
}

static void tear_down(void) {
    test_neural_hearing_free(&heard);
    free(speech.data);
    free(signal.data);
}

TestSuite(neural, .init = set_up, .fini = tear_down);

static void send_over(const char *call, double silence_before_s, double silence_after_s) {
    test_send_silence(silence_before_s, &signal);
    test_send_neural(test_neural_sender(call), speech, &signal);
    test_send_silence(silence_after_s, &signal);
}

static const hfv_transmission *hear_with(hfv_rx_config config, size_t block) {
    test_neural_hearing_free(&heard);
    heard = test_hear_neural(config, signal, block);
    return &heard.hearing.of[0].at_end;
}

static const hfv_transmission *hear_through(hfv_channel_config channel) {
    test_propagate(channel, &signal);
    return hear_with(test_neural_receiver(true), BLOCK);
}

static void cut_out(double from_s, double length_s) {
    const size_t from = (size_t)(from_s * TEST_RATE_HZ), count = (size_t)(length_s * TEST_RATE_HZ);
    signal.count -= count;
    memmove(signal.data + from, signal.data + from + count, (signal.count - from) * sizeof(float));
}

Test(neural, an_over_comes_whole_from_its_first_symbol_to_its_mark_with_its_call_sign) {
    send_over("n0call/p", 1.013, 2);
    hfv_channel_config channel = test_channel(10, 1);
    channel.offset_hz = -143;
    const hfv_transmission *over = hear_through(channel);
    cr_assert_eq(heard.hearing.count, 1);
    cr_expect(over->mode == HFV_MODE_NEURAL && over->eot && !over->preamble && !over->inverted);
    cr_expect_str_eq(over->call, "N0CALL/P");
    cr_expect_float_eq(over->start_s, 1.013, 0.002);
    cr_expect_float_eq(over->offset_hz, -143, 0.3);
    cr_expect_float_eq(over->snr_db, 10, 0.7);
    cr_expect_eq(over->lost, 0);
    cr_expect_eq(heard.speech.count, speech.count, "no noise follows the mark");
    cr_expect_lt(heard.hearing.of[0].ended_s, 1.013 + 6 + 0.25);
    cr_expect_gt(test_wide_stoi(speech, heard.speech), 0.89);
}

Test(neural, speech_comes_through_6_db_under_the_noise) {
    send_over("N0CALL", 1, 1);
    const hfv_transmission *over = hear_through(test_channel(-6, 2));
    cr_expect(heard.hearing.count == 1 && over->eot);
    cr_expect_float_eq(over->start_s, 1, 0.13);
    cr_expect_gt(test_wide_stoi(speech, heard.speech), 0.76);
}

Test(neural, a_poor_path_at_0_db_still_carries_speech_and_the_call_sign) {
    send_over("N0CALL", 1, 1);
    hfv_channel_config channel = test_channel(0, 3);
    hfv_channel_set_profile(&channel, "poor");
    cr_expect_str_eq(hear_through(channel)->call, "N0CALL");
    cr_expect_gt(test_wide_stoi(speech, heard.speech), 0.8);
}

Test(neural, every_fault_of_a_link_at_once_costs_little) {
    send_over("N0CALL", 1, 1);
    hfv_channel_config channel = test_channel(10, 4);
    channel.drift_hz_per_s = 3.5;
    channel.clock_ppm = -1000;
    channel.carrier_db = 10;
    channel.crashes_per_s = 5;
    channel.passband_low_hz = 300;
    channel.passband_high_hz = 2700;
    channel.inverted = true;
    const hfv_transmission *over = hear_through(channel);
    cr_expect(heard.hearing.count == 1 && over->inverted && over->eot);
    cr_expect_str_eq(over->call, "N0CALL");
    cr_expect_gt(test_wide_stoi(speech, heard.speech), 0.85);
}

Test(neural, the_channel_is_taken_as_steady_again_once_a_drift_is_followed) {
    const test_samples once = test_wide_speech("ve9qrp_10s");
    for (int i = 0; i < 2; i++) test_keep_samples(&speech, once.data, once.count);
    send_over("N0CALL", 0, 0);
    hfv_channel_config channel = test_channel(10, 1);
    channel.drift_hz_per_s = 3.5;
    cr_expect_float_eq(hear_through(channel)->snr_db, 10, 1);
    free(once.data);
}

Test(neural, speech_keeps_its_timing_across_dropped_samples) {
    send_over("N0CALL", 0, 1);
    cut_out(4.1, 0.007);
    cut_out(1.5, 0.11);
    hear_through(test_channel(15, 5));
    cr_expect_eq(heard.hearing.count, 1);
    cr_expect_eq(heard.speech.count, speech.count);
    cr_expect_gt(test_wide_stoi(speech, heard.speech), 0.82);
}

Test(neural, dropped_samples_on_a_fading_path_are_not_taken_for_a_double) {
    send_over("N0CALL", 0, 1);
    for (int drop = 0; drop < 5; drop++) cut_out(5.3 - 1.1 * drop, 0.023);
    hfv_channel_config channel = test_channel(10, 6);
    hfv_channel_set_profile(&channel, "poor");
    hear_through(channel);
    cr_expect_eq(heard.hearing.count, 1);
}

Test(neural, no_small_slip_leaves_a_false_lock) {
    send_over("N0CALL", 0, 0);
    for (int ms = 1; ms <= 13; ms++) cut_out(5.8 - 0.4 * ms, ms / 1000.0);
    hear_through(test_channel(10, 5));
    cr_expect_eq(heard.hearing.count, 1);
    cr_expect_eq(heard.speech.count, speech.count);
    cr_expect_gt(test_wide_stoi(speech, heard.speech), 0.7);
}

Test(neural, a_listener_joins_at_any_moment_and_reads_the_longest_call_sign) {
    send_over("PA/N0CALL/MM-7", 0, 0);
    cut_out(0, 1.2345);
    cr_expect_str_eq(hear_through(test_channel(10, 6))->call, "PA/N0CALL/MM-7");
    cr_expect_lt(heard.first_speech_s, 0.3);
}

Test(neural, a_sender_with_no_call_sign_is_given_none) {
    send_over(NULL, 0, 0);
    cr_expect_str_empty(hear_through(test_channel(10, 7))->call);
    cr_expect_eq(heard.hearing.count, 1);
}

Test(neural, a_signal_that_is_cut_off_ends_where_it_stopped_and_then_falls_silent) {
    send_over("N0CALL", 0, 6);
    cut_out(2, 4.28);
    const hfv_transmission *over = hear_through(test_channel(5, 8));
    cr_expect(heard.hearing.count == 1 && !over->eot);
    cr_expect_float_eq(over->end_s, 2, 0.09);
    for (size_t i = (size_t)(2.6 * HFV_WIDE_SPEECH_RATE_HZ); i < heard.speech.count; i++)
        cr_assert_eq(heard.speech.data[i], 0);
    hear_with(test_neural_receiver(false), BLOCK);
    cr_expect_float_eq((double)heard.speech.count / HFV_WIDE_SPEECH_RATE_HZ, 2, 0.09);
}

Test(neural, a_reply_to_an_over_whose_end_was_lost_is_its_own_transmission) {
    send_over("N0CALL", 0, 1.5);
    cut_out(3, 3.28);
    send_over("N0ONE", 0.011, 0);
    cr_expect_str_eq(hear_through(test_channel(10, 9))->call, "N0CALL");
    cr_assert_eq(heard.hearing.count, 2);
    cr_expect_str_eq(heard.hearing.of[1].at_end.call, "N0ONE");
    cr_expect_float_eq(heard.hearing.of[1].at_end.start_s, 4.511, 0.01);
}

Test(neural, overs_of_both_waveforms_with_no_gap_are_heard_in_turn) {
    const test_sender sender = test_usual_sender(1);
    test_bits frames = test_spoken_frames(HFV_CODEC_LPC10);
    send_over("N0CALL", 0, 0);
    send_over("N0ONE", 0, 0);
    test_send(&sender, frames, &signal);
    const double last_start_s = (double)signal.count / TEST_RATE_HZ;
    send_over("N0TWO", 0, 0);
    hear_through(test_channel(12, 10));
    cr_assert_eq(heard.hearing.count, 4);
    const test_transmission *overs = heard.hearing.of;
    cr_expect_str_eq(overs[1].at_end.call, "N0ONE");
    cr_expect(overs[2].at_end.mode == HFV_MODE_2400 && overs[2].at_end.preamble);
    cr_expect_str_eq(overs[3].at_end.call, "N0TWO");
    cr_expect_float_eq(overs[3].at_end.start_s, last_start_s, 0.05);
    for (int i = 1; i < 4; i++)
        cr_expect_leq(overs[i - 1].at_end.end_s, overs[i].at_end.start_s + 0.001, "%d", i);
    free(frames.data);
}

static test_samples standard_over(void) {
    const test_sender sender = test_usual_sender(1);
    test_bits frames = test_spoken_frames(HFV_CODEC_LPC10);
    test_samples over = {0};
    test_send(&sender, frames, &over);
    free(frames.data);
    return over;
}

static test_samples neural_over(const char *call, size_t seconds) {
    const test_samples words = {.data = speech.data, .count = seconds * HFV_WIDE_SPEECH_RATE_HZ};
    test_samples over = {0};
    test_send_neural(test_neural_sender(call), words, &over);
    return over;
}

/* Frees `intruder`. */
static void expect_first_to_resume(test_samples intruder, double at_s, float gain) {
    const size_t at = (size_t)(at_s * TEST_RATE_HZ);
    cr_assert_lt(at + intruder.count, signal.count);
    for (size_t i = 0; i < intruder.count; i++) signal.data[at + i] += gain * intruder.data[i];
    free(intruder.data);
    hear_through(test_channel(20, 13));
    cr_assert_eq(heard.hearing.count, 3);
    const test_transmission *overs = heard.hearing.of;
    cr_expect_eq(overs[1].at_end.resumes, 0);
    cr_expect_eq(overs[2].at_start.resumes, overs[0].at_end.id);
    cr_expect_eq(overs[2].at_end.mode, overs[0].at_end.mode);
    for (int i = 1; i < 3; i++)
        cr_expect_leq(overs[i - 1].at_end.end_s, overs[i].at_end.start_s + 0.001, "%d", i);
}

Test(neural, a_neural_intruder_speaks_under_its_own_call_sign_and_the_first_resumes) {
    send_over("N0CALL", 0, 0);
    expect_first_to_resume(neural_over("N0ONE", 2), 1.617, 2.2f);
    cr_expect_str_eq(heard.hearing.of[1].at_end.call, "N0ONE");
    cr_expect_str_eq(heard.hearing.of[2].at_end.call, "N0CALL");
}

Test(neural, an_intruder_at_any_level_and_timing_leaves_the_first_station_its_transmission) {
    static const float gains[] = {0.71f, 1, 1.12f, 1.26f, 2.2f};
    const test_samples intruder = neural_over("N0ONE", 2);
    for (size_t trial = 0; trial < 4 * HFV_COUNT(gains); trial++) {
        signal.count = 0;
        send_over("N0CALL", 0.5, 0.5);
        const size_t at = (size_t)((2.01 + 0.0213 * (double)trial) * TEST_RATE_HZ);
        for (size_t i = 0; i < intruder.count; i++)
            signal.data[at + i] += gains[trial % HFV_COUNT(gains)] * intruder.data[i];
        const hfv_transmission *first = hear_through(test_channel(20, 40 + trial));
        const hfv_transmission *last = &heard.hearing.of[heard.hearing.count - 1].at_end;
        cr_expect(first == last || last->resumes != 0, "trial %zu", trial);
        cr_expect(last->eot && strcmp(last->call, "N0CALL") == 0, "trial %zu", trial);
    }
    free(intruder.data);
}

Test(neural, it_resumes_after_a_standard_intruder_and_does_not_reach_back_under_it) {
    const test_samples once = speech;
    speech = (test_samples){0};
    for (int i = 0; i < 2; i++) test_keep_samples(&speech, once.data, once.count);
    free(once.data);
    send_over("N0CALL", 0, 0);
    test_samples intruder = standard_over();
    intruder.count = (size_t)(4 * TEST_RATE_HZ);
    expect_first_to_resume(intruder, 2.617, 2.5f);
    cr_expect_str_eq(heard.hearing.of[2].at_end.call, "N0CALL");
}

Test(neural, a_standard_station_resumes_after_it_and_does_not_reach_back_under_it) {
    signal = standard_over();
    expect_first_to_resume(neural_over("N0ONE", 1), 2.217, 1.4f);
}

Test(neural, a_caller_that_does_not_ask_for_it_never_meets_it) {
    send_over("N0CALL", 0, 0);
    hear_with(test_receiver(HFV_MODE_AUTO), BLOCK);
    cr_expect_eq(heard.hearing.count, 0);
}

Test(neural, the_speech_does_not_depend_on_how_the_signal_is_cut) {
    send_over("N0CALL", 0.3, 0);
    hear_through(test_channel(0, 11));
    test_neural_hearing other = test_hear_neural(test_neural_receiver(true), signal, 7919);
    cr_assert_eq(other.speech.count, heard.speech.count);
    cr_expect_eq(memcmp(other.speech.data, heard.speech.data, heard.speech.count * sizeof(float)),
                 0);
    test_neural_hearing_free(&other);
}

Test(neural, wild_samples_on_either_side_leave_the_speech_finite_and_the_rest_whole) {
    const float wild[] = {NAN, INFINITY, -1e30f, 1e30f};
    for (size_t i = 0; i < 400; i++) speech.data[8000 + i] = wild[i % 4];
    send_over("N0CALL", 0, 0);
    for (size_t i = 0; i < signal.count; i++) cr_assert(fabsf(signal.data[i]) < 1);
    for (size_t i = 0; i < 400; i++) signal.data[12000 + i] = wild[i % 4];
    hear_with(test_neural_receiver(true), BLOCK);
    for (size_t i = 0; i < heard.speech.count; i++) cr_assert(fabsf(heard.speech.data[i]) <= 1);
    cr_assert_geq(heard.hearing.count, 1);
    const hfv_transmission *last = &heard.hearing.of[heard.hearing.count - 1].at_end;
    cr_expect(last->eot);
    cr_expect_str_eq(last->call, "N0CALL");
}

Test(neural, the_signal_has_a_low_crest_and_fits_in_1600_hz) {
    hfv_tx_config config = test_neural_sender("N0CALL");
    config.iq = true;
    test_send_neural(config, speech, &signal);
    hfv_fft *fft = hfv_fft_create(signal.count / 2, HFV_FFT_FORWARD);
    memcpy(fft->in, signal.data, signal.count * sizeof(float));
    double peak = 0, total = 0, inside = 0;
    for (size_t i = 0; i < fft->size; i++) peak = fmax(peak, hfv_power(fft->in[i]));
    cr_expect_lt(hfv_power_to_db(peak * (double)fft->size / hfv_energy(fft->in, (int)fft->size)),
                 2.5);
    hfv_fft_run(fft);
    for (size_t i = 0; i < fft->size; i++) {
        total += hfv_power(fft->out[i]);
        if (fabs((double)i * TEST_RATE_HZ / (double)fft->size - 1500) < 800)
            inside += hfv_power(fft->out[i]);
    }
    cr_expect_gt(inside / total, 0.99);
    hfv_fft_destroy(fft);
}

Test(neural, a_search_of_a_band_finds_it_once_on_either_sideband) {
    const double rate_hz = 24000, dials_hz[] = {-7310, 9020};
    for (int side = HFV_SIDEBAND_UPPER; side <= HFV_SIDEBAND_LOWER; side++) {
        hfv_tx_config config = test_neural_sender(side ? "N0LSB" : "N0USB");
        config.iq = true;
        config.rate_hz = rate_hz;
        config.sideband = (hfv_sideband)side;
        config.dial_offset_hz = dials_hz[side];
        test_samples one = {0};
        test_send_silence(2 * 3 * 0.7, &one);
        test_send_neural(config, speech, &one);
        for (size_t i = 0; i < signal.count; i++) one.data[i] += signal.data[i];
        free(signal.data);
        signal = one;
    }
    hfv_channel_config channel = test_channel(-3, 12);
    hfv_rx_config config = test_neural_receiver(false);
    config.iq = channel.iq = true;
    config.rate_hz = channel.rate_hz = rate_hz;
    test_samples noisy = {0};
    channel.on_samples = test_keep_iq;
    channel.user = &noisy;
    hfv_channel *path;
    cr_assert_eq(hfv_channel_create(&channel, &path), HFV_OK);
    hfv_channel_push(path, signal.data, signal.count / 2);
    hfv_channel_destroy(path);
    heard = test_hear_neural(config, noisy, 1000);
    cr_assert_eq(heard.hearing.count, 2);
    for (int i = 0; i < 2; i++) {
        const hfv_transmission *over = &heard.hearing.of[i].at_start;
        cr_expect(over->mode == HFV_MODE_NEURAL && !over->inverted);
        cr_expect_float_eq(over->dial_offset_hz + over->offset_hz, dials_hz[over->sideband], 3);
        cr_expect_float_eq(over->start_s, 0.7, 0.09);
    }
    cr_expect_neq(heard.hearing.of[0].at_start.sideband, heard.hearing.of[1].at_start.sideband);
    free(noisy.data);
}

Test(neural, a_search_takes_the_rest_of_an_end_mark_for_no_transmission_but_hears_a_reply) {
    hfv_claims claims = {0};
    hfv_claims_add(&claims, (hfv_claim){.start_s = 1, .end_s = 10, .is_marked = true});
    cr_expect(hfv_claims_cover(&claims, &(hfv_claim){.start_s = 10.001}));
    cr_expect_not(hfv_claims_cover(&claims, &(hfv_claim){.start_s = 10.12}));
}
