/* What holds for PCM, CVSD and APC/SQ alike. */
#include "dsp/maths.h"
#include "dsp/random.h"
#include "tests/support/converter_limits.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

TestSuite(converters, .timeout = 120);

static const test_converter converters[] = {{.codec = HFV_CODEC_ULAW},
                                            {.codec = HFV_CODEC_APC},
                                            {HFV_CODEC_CVSD, 16000},
                                            {HFV_CODEC_CVSD, 17345.5}};
static const test_converter *const converters_end = converters + HFV_COUNT(converters);

static void expect_all_to_hold(test_limits limits, size_t rows) {
    cr_expect_eq(limits.count, rows);
    for (const test_limit *limit = limits.rows; limit < limits.rows + limits.count; limit++)
        cr_expect(test_limit_holds(limit), "%s, %s: %g to %g %s", limit->paragraph, limit->quantity,
                  limit->measured.low, limit->measured.high, limit->unit);
}

Test(converters, pcm_meets_the_limits_of_the_standard) {
    expect_all_to_hold(test_pcm_limits(), 17);
}

Test(converters, cvsd_at_16_kbps_meets_the_limits_of_the_standard) {
    expect_all_to_hold(test_cvsd_limits(16000), 19);
}

Test(converters, cvsd_at_32_kbps_meets_the_limits_of_the_standard) {
    expect_all_to_hold(test_cvsd_limits(32000), 20);
}

static test_samples one_second_of_speech(void) {
    test_samples speech = test_speech("hts2a");
    speech.count = HFV_SPEECH_RATE_HZ;
    return speech;
}

static size_t next_cut(hfv_random *random, size_t left) {
    return hfv_min_size(hfv_random_bits(random) % 700, left);
}

Test(converters, encoders_give_the_same_bits_however_fed_and_when_used_again) {
    const test_samples speech = one_second_of_speech();
    hfv_random random = hfv_random_start(1, 0);
    for (const test_converter *converter = converters; converter < converters_end; converter++) {
        const test_bits whole = test_converter_encode(*converter, speech);
        test_bits pieces = {0};
        hfv_encoder *encoder = test_converter_encoder(*converter, &pieces);
        for (int stream = 0; stream < 2; stream++) {
            pieces.count = 0;
            for (size_t done = 0, length; done < speech.count; done += length) {
                length = next_cut(&random, speech.count - done);
                hfv_encoder_push(encoder, speech.data + done, length);
            }
            hfv_encoder_finish(encoder);
            cr_assert_eq(pieces.count, whole.count);
            cr_expect_arr_eq(pieces.data, whole.data, whole.count);
        }
        hfv_encoder_destroy(encoder);
        free(whole.data);
        free(pieces.data);
    }
    free(speech.data);
}

Test(converters, decoders_give_the_same_speech_however_fed_and_when_used_again) {
    const test_samples speech = one_second_of_speech();
    hfv_random random = hfv_random_start(2, 0);
    for (const test_converter *converter = converters; converter < converters_end; converter++) {
        const test_bits bits = test_converter_encode(*converter, speech);
        const test_samples whole = test_converter_decode(*converter, bits);
        cr_expect_eq(whole.count, speech.count);
        test_samples pieces = {0};
        hfv_decoder *decoder = test_converter_decoder(*converter, &pieces);
        for (int stream = 0; stream < 2; stream++) {
            pieces.count = 0;
            for (size_t done = 0, length; done < bits.count; done += length) {
                length = next_cut(&random, bits.count - done);
                hfv_decoder_push(decoder, bits.data + done, length);
            }
            hfv_decoder_finish(decoder);
            cr_assert_eq(pieces.count, whole.count);
            cr_expect_arr_eq(pieces.data, whole.data, whole.count * sizeof *whole.data);
        }
        hfv_decoder_destroy(decoder);
        free(bits.data);
        free(whole.data);
        free(pieces.data);
    }
    free(speech.data);
}

static float peak_of(test_samples signal, size_t first, size_t end) {
    float peak = 0;
    for (size_t i = first; i < end; i++)
        peak = isfinite(signal.data[i]) ? fmaxf(peak, fabsf(signal.data[i])) : INFINITY;
    return peak;
}

Test(converters, lost_and_unknown_bits_keep_their_time_and_fall_silent) {
    const test_samples speech = one_second_of_speech();
    for (const test_converter *converter = converters; converter < converters_end; converter++) {
        const test_bits bits = test_converter_encode(*converter, speech);
        float *unknown = calloc(bits.count, sizeof *unknown);
        test_samples heard = {0};
        hfv_decoder *decoder = test_converter_decoder(*converter, &heard);
        hfv_decoder_push(decoder, bits.data, bits.count);
        hfv_decoder_push_lost(decoder, bits.count / hfv_codec_frame_bits(converter->codec));
        hfv_decoder_push_soft(decoder, unknown, bits.count);
        hfv_decoder_finish(decoder);
        cr_assert_float_eq(heard.count, 3.0 * (double)speech.count, 1);
        cr_expect_lt(peak_of(heard, speech.count * 3 / 2, heard.count - 100), 0.002);
        hfv_decoder_destroy(decoder);
        free(bits.data);
        free(unknown);
        free(heard.data);
    }
    free(speech.data);
}

Test(converters, any_bits_decode_to_bounded_sound) {
    static uint8_t data[24001];
    const double shares_of_ones[] = {0, 0.1, 0.5, 0.9, 1};
    hfv_random random = hfv_random_start(3, 0);
    for (size_t trial = 0; trial < HFV_COUNT(shares_of_ones); trial++) {
        for (size_t i = 0; i < sizeof data; i++)
            data[i] = hfv_random_uniform(&random) < shares_of_ones[trial];
        for (const test_converter *converter = converters; converter < converters_end;
             converter++) {
            const test_samples sound =
                test_converter_decode(*converter, (test_bits){.data = data, .count = sizeof data});
            cr_expect_geq(sound.count, 3000);
            /* The output filter can overshoot full scale. */
            cr_expect_lt(peak_of(sound, 0, sound.count), 3);
            free(sound.data);
        }
    }
}

Test(converters, wild_samples_do_not_spoil_the_tone_after_them) {
    const float wild[] = {NAN, INFINITY, -INFINITY, 1e30f, -1e30f, 1e-40f};
    const test_samples tone = test_tone(804, 0.1);
    memcpy(tone.data, wild, sizeof wild);
    for (const test_converter *converter = converters; converter < converters_end; converter++) {
        const test_samples heard = test_converter_loop(*converter, tone);
        cr_expect_float_eq(cabs(test_tone_in(heard, 804)), 0.1, 0.01);
        free(heard.data);
    }
    free(tone.data);
}

Test(converters, nothing_in_gives_nothing_out) {
    for (const test_converter *converter = converters; converter < converters_end; converter++) {
        cr_expect_eq(test_converter_encode(*converter, (test_samples){0}).count, 0);
        cr_expect_eq(test_converter_decode(*converter, (test_bits){0}).count, 0);
    }
}
