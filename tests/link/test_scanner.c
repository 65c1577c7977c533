/* IQ input: a known dial, and the search of a band. */
#include "dsp/maths.h"
#include "tests/support/band.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

enum { CUT = 4096, USB = HFV_SIDEBAND_UPPER, LSB = HFV_SIDEBAND_LOWER };

static test_band band;

static void free_band(void) {
    free(band.samples);
}

TestSuite(scanner, .fini = free_band, .timeout = 120);

/* Mode 2400, for 1.5 s of preamble and 0.9 s of voice. */
static test_station station(const char *call, int sideband, double dial_hz, double start_s,
                            double snr_db) {
    return (test_station){.call = call,
                          .mode = HFV_MODE_2400,
                          .sideband = (hfv_sideband)sideband,
                          .dial_hz = dial_hz,
                          .start_s = start_s,
                          .frames = 40,
                          .snr_db = snr_db};
}

static void fill_band(double rate_hz, double length_s, const test_station *stations, size_t count) {
    free(band.samples);
    band = test_band_create(rate_hz, length_s);
    for (size_t i = 0; i < count; i++) test_band_add_station(&band, &stations[i]);
    test_band_add_noise(&band, 1);
}

static test_heard search(void) {
    return test_band_receive(&band, test_band_config(&band), CUT);
}

static test_heard tune(double dial_hz, hfv_sideband sideband) {
    hfv_rx_config config = test_band_config(&band);
    config.dial_offset_hz = dial_hz;
    config.sideband = sideband;
    return test_band_receive(&band, config, CUT);
}

static double true_dial_hz(const hfv_transmission *heard) {
    return heard->dial_offset_hz +
           (heard->sideband == HFV_SIDEBAND_UPPER ? 1 : -1) * heard->offset_hz;
}

/* Gives its place in `heard`. */
static int expect_found(const test_heard *heard, const test_station *sent) {
    int place = 0;
    while (place < heard->count && strcmp(heard->ended[place].call, sent->call) != 0) place++;
    cr_assert_lt(place, heard->count, "%s was not heard", sent->call);
    const hfv_transmission *found = &heard->ended[place];
    cr_expect_eq(found->sideband, sent->sideband, "%s", sent->call);
    cr_expect_not(found->inverted, "%s", sent->call);
    cr_expect_float_eq(true_dial_hz(found), sent->dial_hz, 1.5, "%s", sent->call);
    cr_expect_float_eq(found->start_s, sent->start_s, 0.004, "%s", sent->call);
    return place;
}

static void expect_exactly(const test_heard *heard, const test_station *sent, size_t count) {
    cr_expect_eq(heard->count, (int)count, "%d were reported", heard->count);
    for (size_t i = 0; i < count; i++) {
        const int place = expect_found(heard, &sent[i]);
        cr_expect_eq(heard->ended[place].mode, sent[i].mode, "%s", sent[i].call);
        cr_expect_eq(heard->frames_right[place], sent[i].frames, "%s: %d frames are right",
                     sent[i].call, heard->frames_right[place]);
    }
}

Test(scanner, a_given_dial_is_heard_on_the_sidebands_asked_for) {
    const test_station sent[] = {station("UP", USB, 3040, 0.1, 50),
                                 station("DOWN", LSB, 2970, 0.3, 18)};
    fill_band(20250, 3, sent, 2);
    const test_heard both = tune(3000, HFV_SIDEBAND_EITHER);
    expect_exactly(&both, sent, 2);
    cr_expect_eq(both.ended[1].dial_offset_hz, 3000);
    cr_expect_float_eq(both.ended[0].offset_hz, 40, 0.5);
    cr_expect_float_eq(both.ended[1].offset_hz, 30, 0.5);
    for (int i = 0; i < 2; i++) {
        const test_heard one = tune(3000, sent[i].sideband);
        expect_exactly(&one, &sent[i], 1);
    }
}

static void note_frame(void *user, const hfv_transmission *heard, const hfv_rx_frame *frame) {
    (void)heard;
    *(double *)user = frame->time_s;
}

Test(scanner, a_live_receiver_at_an_sdr_rate_holds_a_frame_for_little_more_than_its_lookahead) {
    test_station sent = station("LIVE", LSB, -90000, 0, 25);
    sent.frames = 80;
    fill_band(250000, 3.2, &sent, 1);
    double newest_s = NAN, worst_s = 0;
    hfv_rx_config config = test_band_config(&band);
    config.dial_offset_hz = sent.dial_hz;
    config.lookahead_s = HFV_RX_LIVE_LOOKAHEAD_S;
    config.on_frame = note_frame;
    config.user = &newest_s;
    hfv_rx *rx;
    cr_assert_eq(hfv_rx_create(&config, &rx), HFV_OK);
    for (size_t at = 0, step = 250; at + step <= band.count; at += step) {
        hfv_rx_push(rx, (const float *)(band.samples + at), step);
        const double now_s = (double)(at + step) / band.rate_hz;
        if (now_s > 2.8) worst_s = fmax(worst_s, now_s - newest_s);
    }
    hfv_rx_destroy(rx);
    /* From the start of the newest frame given: its own length, the look-ahead, and the next. */
    cr_expect(worst_s > 0 && worst_s < 0.18, "%.3f s", worst_s);
}

Test(scanner, overlapping_transmissions_on_both_sidebands_are_each_reported_once) {
    test_station sent[] = {station("EDGE", USB, 20500, 0, 15), station("ZERO", USB, -1700, 0.4, 15),
                           station("LOW", LSB, -20000.4, 0.4, 40),
                           station("SLOW", LSB, 9111, 0.7, 10)};
    sent[3].mode = HFV_MODE_800;
    sent[3].frames = 12;
    fill_band(48000, 4.5, sent, HFV_COUNT(sent));
    const test_heard heard = search();
    expect_exactly(&heard, sent, HFV_COUNT(sent));
    for (int i = 0; i < heard.count; i++) cr_expect_lt(fabs(heard.ended[i].offset_hz), 1.5);
}

Test(scanner, neighbours_3_khz_apart_and_strong_carriers_hide_nothing) {
    const test_station sent[] = {
        station("LEFT", USB, -3000, 0.1, 35), station("WEAK", USB, 0, 0.9, 15),
        station("RIGHT", USB, 3000, 0.1, 35), station("FAR", LSB, -7000, 0.5, 15)};
    fill_band(24000, 3.6, sent, HFV_COUNT(sent));
    test_band_add_carrier(&band, -7000, 60);
    test_band_add_carrier(&band, -10400, 70);
    const test_heard heard = search();
    expect_exactly(&heard, sent, HFV_COUNT(sent));
}

Test(scanner, quick_replies_are_heard_however_far_off_tune) {
    const test_station sent[] = {station("A", USB, 0, 0.1, 20), station("B", USB, 60, 2.7, 20),
                                 station("C", USB, 270, 5.3, 20), station("D", USB, 680, 7.9, 20),
                                 station("E", LSB, 3500, 10.5, 20)};
    fill_band(12000, 13.2, sent, HFV_COUNT(sent));
    const test_heard heard = search();
    expect_exactly(&heard, sent, HFV_COUNT(sent));
}

Test(scanner, blank_preambles_which_fit_any_tuning_are_still_reported_once) {
    const test_station sent[] = {station("", LSB, 2000, 0, 50), station("", LSB, 2400, 2.6, 20),
                                 station("", USB, -2000, 5.2, 20)};
    fill_band(12000, 7.8, sent, HFV_COUNT(sent));
    const test_heard heard = search();
    cr_assert_eq(heard.count, (int)HFV_COUNT(sent), "%d were reported", heard.count);
    for (int i = 0; i < heard.count; i++) {
        cr_expect_float_eq(heard.ended[i].dial_offset_hz, sent[i].dial_hz, 1.5);
        cr_expect_eq(heard.frames_right[i], sent[i].frames);
    }
}

Test(scanner, a_transmission_under_way_is_joined_from_the_first_sample) {
    test_station sent[] = {station("UP", USB, 2345, -2, 10), station("DOWN", LSB, -1234, -2, 10)};
    sent[0].frames = sent[1].frames = 120;
    fill_band(12000, 3, sent, 2);
    const test_heard heard = search();
    cr_assert_eq(heard.count, 2);
    cr_expect_neq(heard.ended[0].sideband, heard.ended[1].sideband);
    for (const hfv_transmission *found = heard.ended; found < heard.ended + 2; found++) {
        cr_expect_not(found->preamble);
        cr_expect_eq(found->mode, HFV_MODE_2400);
        cr_expect_float_eq(found->dial_offset_hz, sent[found->sideband].dial_hz, 3);
        cr_expect_lt(found->start_s, 0.1);
    }
}

Test(scanner, faded_preambles_are_found_far_below_10_db) {
    test_station sent[] = {station("A", USB, -9000, 0.2, 3), station("B", LSB, -1000, 0.3, 3),
                           station("C", USB, 1000, 0.4, 3), station("D", LSB, 10000, 0.5, 3)};
    for (size_t i = 0; i < HFV_COUNT(sent); i++) {
        sent[i].profile = "poor";
        sent[i].seed = i + 1;
    }
    fill_band(24000, 3.2, sent, HFV_COUNT(sent));
    const test_heard heard = search();
    cr_expect_eq(heard.count, (int)HFV_COUNT(sent));
    for (size_t i = 0; i < HFV_COUNT(sent); i++) expect_found(&heard, &sent[i]);
}

Test(scanner, a_search_keeps_to_the_part_and_the_sideband_asked_for) {
    const test_station sent[] = {station("IN", USB, 4000, 0.1, 15),
                                 station("OUT", LSB, -2000, 0.1, 15)};
    fill_band(16000, 2.8, sent, 2);
    hfv_rx_config part = test_band_config(&band), lower = part;
    part.search_low_hz = 3900;
    part.search_high_hz = 4100;
    lower.sideband = HFV_SIDEBAND_LOWER;
    const test_heard in_part = test_band_receive(&band, part, CUT);
    const test_heard on_lower = test_band_receive(&band, lower, CUT);
    expect_exactly(&in_part, &sent[0], 1);
    expect_exactly(&on_lower, &sent[1], 1);
}

Test(scanner, the_image_from_unequal_i_and_q_is_not_a_transmission) {
    const test_station sent = station("REAL", USB, 0, 0.1, 50);
    fill_band(12000, 2.8, &sent, 1);
    for (size_t i = 0; i < band.count; i++) band.samples[i] += 0.03f * conjf(band.samples[i]);
    const test_heard searched = search(), tuned = tune(0, HFV_SIDEBAND_EITHER);
    expect_exactly(&searched, &sent, 1);
    expect_exactly(&tuned, &sent, 1);
}

Test(scanner, a_signal_with_no_noise_at_all_leaves_no_ghosts) {
    const test_station sent = station("CLEAN", USB, 5000, 0, 40);
    band = test_band_create(48000, 3);
    test_band_add_station(&band, &sent);
    const test_heard searched = search(), other_sideband = tune(5000, HFV_SIDEBAND_LOWER);
    expect_exactly(&searched, &sent, 1);
    cr_expect_eq(other_sideband.count, 0);
}

Test(scanner, noise_carriers_and_samples_that_are_no_numbers_give_no_report) {
    fill_band(24000, 10, NULL, 0);
    /* Like a preamble's opening tones, but for staying on. */
    for (int i = 0; i < 4; i++) test_band_add_carrier(&band, 1000 + 675 * i, 20);
    band.samples[50000] = hfv_complex(NAN, INFINITY);
    band.samples[90000] = 3e38f;
    cr_expect_eq(search().count, 0);
    cr_expect_eq(tune(212.5, HFV_SIDEBAND_EITHER).count, 0);
}

Test(scanner, results_do_not_depend_on_how_the_input_is_cut) {
    const test_station sent[] = {station("UP", USB, 700, 0.1, 8),
                                 station("DOWN", LSB, 700, 0.1, 8)};
    fill_band(11025, 2.7, sent, 2);
    for (int tuned = 0; tuned < 2; tuned++) {
        hfv_rx_config config = test_band_config(&band);
        if (tuned) config.dial_offset_hz = 700;
        const test_heard whole = test_band_receive(&band, config, band.count);
        cr_expect_eq(whole.count, 2);
        cr_expect_eq(test_band_receive(&band, config, 1).digest, whole.digest);
        cr_expect_eq(test_band_receive(&band, config, 777).digest, whole.digest);
    }
}

static void note_start(void *user, const hfv_transmission *heard) {
    *(hfv_transmission *)user = *heard;
}

Test(scanner, times_and_ids_carry_on_after_finishing) {
    const test_station sent = station("AGAIN", USB, 100, 0.2, 20);
    fill_band(8000, 2.5, &sent, 1);
    for (int tuned = 0; tuned < 2; tuned++) {
        hfv_transmission last = {0};
        hfv_rx_config config = test_band_config(&band);
        if (tuned) config.dial_offset_hz = 100;
        config.on_start = note_start;
        config.user = &last;
        hfv_rx *rx;
        cr_assert_eq(hfv_rx_create(&config, &rx), HFV_OK);
        for (int round = 0; round < 2; round++) {
            hfv_rx_push(rx, (const float *)band.samples, band.count);
            hfv_rx_finish(rx);
        }
        hfv_rx_destroy(rx);
        cr_expect_eq(last.id, 2);
        cr_expect_float_eq(last.start_s, 2.7, 0.002);
    }
}

Test(scanner, tuning_outside_the_stream_is_refused) {
    static const double dial_low_high[][3] = {{4001, NAN, NAN},
                                              {INFINITY, NAN, NAN},
                                              {NAN, 100, NAN},
                                              {NAN, 200, 100},
                                              {NAN, 4000, 5000}};
    for (size_t i = 0; i < HFV_COUNT(dial_low_high); i++) {
        hfv_rx_config config = test_band_config(&(test_band){.rate_hz = 8000});
        config.dial_offset_hz = dial_low_high[i][0];
        config.search_low_hz = dial_low_high[i][1];
        config.search_high_hz = dial_low_high[i][2];
        hfv_rx *rx;
        cr_expect_eq(hfv_rx_create(&config, &rx), HFV_ERR_ARGUMENT, "case %zu", i);
    }
}
