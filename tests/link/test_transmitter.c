#include "dsp/maths.h"
#include "dsp/random.h"
#include "fec/bch.h"
#include "modem/stanag4197/format.h"
#include "tests/support/bit_text.h"
#include "tests/support/tones.h"

#include <hfvoice/transmitter.h>

#include <criterion/criterion.h>
#include <string.h>

TestSuite(transmitter, .timeout = 60);
TestSuite(call_sign, .timeout = 60);

static const char *const known_frames[] = {
    "101110011001111101010011000110100000111000101011011100",
    "001010100100101101000011100101011010001100100100001111",
    "011001000001110110110001001100110111100100010000000111",
};

static const int known_degrees[][HFV_TONES] = {
    {45,  135, 315, 45,  315, 45,  135, 225, 315, 135, 135, 225, 315,
     225, 225, 225, 45,  315, 45,  45,  225, 225, 315, 315, 45,  315,
     225, 315, 225, 315, 225, 135, 135, 315, 135, 45,  45,  45,  135},
    {135, 135, 315, 315, 135, 135, 45,  225, 315, 225, 225, 225, 45,
     315, 225, 135, 315, 45,  225, 45,  225, 45,  45,  225, 135, 45,
     135, 225, 45,  45,  225, 45,  315, 45,  135, 315, 135, 135, 315},
    {45,  45,  45,  315, 135, 225, 225, 135, 315, 135, 315, 225, 135,
     225, 315, 225, 225, 225, 315, 135, 45,  225, 135, 225, 225, 135,
     225, 315, 315, 225, 135, 45,  45,  225, 225, 225, 135, 225, 225}};

enum { FRAMES = 60 };

typedef enum { RANDOM, ZEROS, ONES, PAYLOADS } payload;

static hfv_tx_config modem_rate_config(bool clip) {
    hfv_tx_config config;
    hfv_tx_config_init(&config, sizeof config);
    config.rate_hz = HFV_MODEM_RATE_HZ;
    config.iq = true;
    config.clip = clip;
    return config;
}

static hfv_tx *make(hfv_tx_config config, test_samples *kept) {
    config.on_samples = config.iq ? test_keep_iq : test_keep_samples;
    config.user = kept;
    hfv_tx *tx;
    cr_assert_eq(hfv_tx_create(&config, &tx), HFV_OK);
    return tx;
}

/* A random payload opens with the known frames. */
static test_samples send(hfv_tx_config config, payload kind) {
    test_samples kept = {0};
    hfv_tx *tx = make(config, &kept);
    hfv_random random = hfv_random_start(1, 0);
    cr_assert_eq(hfv_tx_begin(tx), HFV_OK);
    for (size_t frame = 0; frame < FRAMES; frame++) {
        uint8_t bits[HFV_FRAME_BITS];
        for (int i = 0; i < HFV_FRAME_BITS; i++)
            bits[i] = kind == RANDOM ? hfv_random_bits(&random) & 1 : kind == ONES;
        if (kind == RANDOM && frame < HFV_COUNT(known_frames))
            test_bits_from_text(known_frames[frame], bits);
        cr_assert_eq(hfv_tx_push_frame(tx, bits), HFV_OK);
    }
    cr_assert_eq(hfv_tx_end(tx), HFV_OK);
    hfv_tx_destroy(tx);
    return kept;
}

static double degrees_from(float complex change, double degrees) {
    return fabs(remainder(carg(change) * 360 / HFV_TAU - degrees, 360));
}

Test(transmitter, voice_frames_have_the_known_phase_changes) {
    const test_samples signal = send(modem_rate_config(false), RANDOM);
    cr_assert_eq(signal.count / 2, TEST_FIRST_VOICE + FRAMES * HFV_VOICE_SAMPLES);
    for (int frame = 0; frame < 3; frame++)
        for (int tone = 0; tone < HFV_TONES; tone++)
            cr_assert_lt(
                degrees_from(test_voice_change(signal, frame, tone), known_degrees[frame][tone]),
                0.01);
    free(signal.data);
}

Test(transmitter, the_preamble_opens_with_the_tones_of_table_3) {
    const test_samples signal = send(modem_rate_config(false), RANDOM);
    const double doppler[][2] = {{787.5, 0}, {1462.5, 1.81}, {2137.5, 1.81}, {2812.5, 0}};
    const double sync[][2] = {{1125, 0}, {1800, 1.57}, {2475, 0}};
    const double size = hfv_db_to_amplitude(-6) / sqrt(HFV_TONES);
    for (int i = 0; i < 32 * 96; i++) {
        const bool opening = i < 24 * 96;
        const int count = opening ? 4 : 3, sign = opening || i / 96 % 2 == 0 ? 1 : -1;
        const double(*tones)[2] = opening ? doppler : sync;
        float complex sum = 0;
        for (int k = 0; k < count; k++)
            sum += hfv_phasor(tones[k][0] * i / 7200 + tones[k][1] / HFV_TAU);
        cr_assert_lt(cabs(test_pairs(signal)[i] - sign * size * sum / sqrt(count)), 1e-4, "%d", i);
    }
    free(signal.data);
}

Test(transmitter, the_preamble_carries_the_framing_sequence_and_the_bch_word_under_any_map) {
    hfv_tx_config config = modem_rate_config(true);
    config.phase_map = (hfv_phase_map){{0, 90, 270, 180}};
    hfv_bch_message message = {.control = config.control = 9};
    cr_assert_eq(hfv_call_to_mi("N0CALL", message.mi), HFV_OK);
    memcpy(config.mi, message.mi, sizeof config.mi);
    uint8_t word[HFV_BCH_BITS];
    hfv_bch_encode(&message, word);
    const test_samples signal = send(config, RANDOM);
    for (int tone = 0; tone < 16; tone++) {
        for (int frame = 0; frame < 15; frame++) {
            const int degrees = "111100010011010"[(frame + tone) % 15] == '0' ? 90 : -90;
            cr_assert_lt(degrees_from(test_preamble_change(signal, 33 + frame, 8 + tone), degrees),
                         33);
        }
        for (int frame = 0; frame < 63; frame++) {
            const uint8_t *dibit = &word[2 * ((16 * frame + tone) % 126)];
            const int degrees = config.phase_map.degrees[2 * dibit[0] + dibit[1]];
            cr_assert_lt(degrees_from(test_preamble_change(signal, 48 + frame, 8 + tone), degrees),
                         33);
        }
    }
    free(signal.data);
}

Test(transmitter, clipping_keeps_every_phase_change_and_the_level_of_each_part) {
    for (int i = 0; i < 2 * PAYLOADS; i++) {
        hfv_tx_config config = modem_rate_config(false);
        config.mode = i % 2 ? HFV_MODE_800 : HFV_MODE_2400;
        const test_samples exact = send(config, i / 2);
        config.clip = true;
        const test_samples clipped = send(config, i / 2);
        cr_assert_eq(clipped.count, exact.count);
        const int frames = (int)(exact.count / 2 - TEST_FIRST_VOICE) / HFV_VOICE_SAMPLES;
        for (int frame = frames - 30; frame < frames; frame++)
            for (int tone = 0; tone < HFV_TONES; tone++)
                cr_assert_lt(degrees_from(test_voice_change(clipped, frame, tone) *
                                              conjf(test_voice_change(exact, frame, tone)),
                                          0),
                             33);
        const size_t parts[] = {0, 24 * 96, 32 * 96, HFV_PREAMBLE_LENGTH, clipped.count / 2};
        for (int part = 0; part < 4; part++)
            cr_expect_float_eq(
                hfv_power_to_db(test_mean_power(clipped, parts[part], parts[part + 1])),
                i % 2 ? -9.3 : -10.8, 0.4);
        free(exact.data);
        free(clipped.data);
    }
}

Test(transmitter, the_crest_factor_is_under_6_db_and_the_power_in_band_at_any_rate) {
    const double rates_hz[] = {6000, 8000, 11025, 48000};
    for (size_t i = 0; i < 4 * HFV_COUNT(rates_hz); i++) {
        hfv_tx_config config = modem_rate_config(true);
        config.rate_hz = rates_hz[i / 4];
        config.live = i % 2;
        config.mode = i / 2 % 2 ? HFV_MODE_800 : HFV_MODE_2400;
        const test_samples signal = send(config, RANDOM);
        const double peak = test_peak_power(signal);
        cr_expect(hfv_power_to_db(peak) <= -6 && hfv_power_to_db(peak) > -6.01);
        cr_expect_lt(hfv_power_to_db(peak / test_mean_power(signal, 0, signal.count / 2)), 5.2);
        cr_expect_gt(test_share_within(signal, config.rate_hz, 300, 3200), 0.9999, "case %zu", i);
        free(signal.data);
    }
}

Test(transmitter, audio_is_the_real_part_and_the_lower_sideband_lies_below_the_dial) {
    hfv_tx_config config = modem_rate_config(true);
    config.rate_hz = 24000;
    const test_samples upper = send(config, RANDOM);
    config.sideband = HFV_SIDEBAND_LOWER;
    config.dial_offset_hz = -7001;
    const test_samples lower = send(config, RANDOM);
    config.iq = false;
    const test_samples audio = send(config, RANDOM);
    cr_assert_eq(audio.count, upper.count / 2);
    double worst = 0;
    for (size_t i = 0; i < audio.count; i++) {
        const float complex moved =
            conjf(test_pairs(upper)[i]) * hfv_phasor(-7001.0 * (double)i / 24000);
        worst = fmax(worst, cabsf(test_pairs(lower)[i] - moved) +
                                fabsf(audio.data[i] - upper.data[2 * i]));
    }
    cr_expect_lt(worst, 1e-5);
    free(upper.data);
    free(lower.data);
    free(audio.data);
}

Test(transmitter, sends_all_the_speech_the_same_way_each_time) {
    test_samples kept = {0}, speech = test_speech("hts1a");
    hfv_tx *tx = make(modem_rate_config(true), &kept);
    cr_expect_eq(hfv_tx_push_speech(tx, speech.data, 1), HFV_ERR_STATE);
    cr_expect_eq(hfv_tx_end(tx), HFV_ERR_STATE);
    for (size_t block = 1; block <= 8000; block *= 8000) {
        cr_assert_eq(hfv_tx_begin(tx), HFV_OK);
        cr_expect_eq(hfv_tx_begin(tx), HFV_ERR_STATE);
        for (size_t i = 0; i < 8000; i += block) hfv_tx_push_speech(tx, speech.data + i, block);
        cr_assert_eq(hfv_tx_end(tx), HFV_OK);
    }
    cr_expect_geq(kept.count / 4, TEST_FIRST_VOICE + HFV_MODEM_RATE_HZ);
    cr_expect_arr_eq(kept.data, kept.data + kept.count / 2, kept.count / 2 * sizeof *kept.data);
    hfv_tx_destroy(tx);
    free(kept.data);
    free(speech.data);
}

Test(transmitter, refuses_what_it_cannot_send) {
    for (int fault = 0; fault < 8; fault++) {
        hfv_tx_config config = modem_rate_config(true);
        config.on_samples = test_keep_iq;
        switch (fault) {
        case 0: config.mode = HFV_MODE_AUTO; break;
        case 1: config.rate_hz = NAN; break;
        case 2: config.peak_dbfs = 0.1; break;
        case 3: config.control = 16; break;
        case 4: config.phase_map.degrees[0] = 45; break;
        case 5: config.dial_offset_hz = 800; break;
        case 6: config.sideband = HFV_SIDEBAND_EITHER; break;
        default: config.on_samples = NULL;
        }
        hfv_tx *tx;
        cr_expect_eq(hfv_tx_create(&config, &tx), HFV_ERR_ARGUMENT, "case %d", fault);
        cr_expect_null(tx);
    }
}

Test(call_sign, comes_back_in_upper_case_and_only_while_every_bit_is_right) {
    uint8_t mi[HFV_MI_BYTES];
    char call[HFV_CALL_LENGTH + 1];
    cr_assert_eq(hfv_call_to_mi("ea8/n0call-7 _", mi), HFV_OK);
    cr_assert(hfv_call_from_mi(mi, call));
    cr_expect_str_eq(call, "EA8/N0CALL-7 _");
    for (int bit = 0; bit < 108; bit++) {
        mi[bit / 8] ^= 0x80 >> bit % 8;
        cr_expect(!hfv_call_from_mi(mi, call) && call[0] == '\0');
        mi[bit / 8] ^= 0x80 >> bit % 8;
    }
    cr_expect_not(hfv_call_from_mi((uint8_t[HFV_MI_BYTES]){0}, call));
}

Test(call_sign, has_the_documented_layout) {
    uint8_t mi[HFV_MI_BYTES];
    cr_assert_eq(hfv_call_to_mi("N0CALL", mi), HFV_OK);
    cr_expect_arr_eq(mi,
                     ((uint8_t[]){0xB9, 0x08, 0xE1, 0xB2, 0xC0, 0x00, 0x00, 0x00, 0x00, 0x00, 0x0B,
                                  0xD8, 0xA5, 0x20}),
                     sizeof mi);
}

Test(call_sign, refuses_what_it_cannot_carry) {
    const char *const bad[] = {NULL, "", "   ", "FIFTEEN-LETTERS", "A\tB", "A{B", "\xC3\x85"};
    for (size_t i = 0; i < HFV_COUNT(bad); i++)
        cr_expect_eq(hfv_call_to_mi(bad[i], (uint8_t[HFV_MI_BYTES]){0}), HFV_ERR_ARGUMENT);
}
