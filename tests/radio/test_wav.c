#include "tests/radio/files.h"

#include "dsp/maths.h"
#include "dsp/random.h"
#include "radio/formats/auxi.h"
#include "radio/formats/pcm.h"
#include "radio/io/utc.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

TestSuite(wav, .init = test_enter_folder, .fini = test_leave_folder, .timeout = 60);

static const double march_14_s = 1741977000; /* 2025-03-14 18:30:00 UTC */
static test_bytes file;

static void put_list(void) {
    test_put_chunk(&file, "LIST", "INFOINAM\4\0\0\0net", 16);
}

/* Gives the warnings that reading it as a file brought. */
static const char *expect_ramp_from_file_and_pipe(size_t values) {
    test_save(&file, "a.wav");
    test_expect_ramp(test_read_piped("cat a.wav", NULL), 1, values);
    const test_reading *reading = test_read("a.wav", NULL);
    test_expect_ramp(reading, 1, values);
    return reading->warnings;
}

Test(wav, every_sample_is_read_whatever_size_is_stated_and_no_closing_list_is_played) {
    const struct {
        uint32_t size;
        const char *warning;
    } cases[] = {{6000, NULL},
                 {0, "does not state its length"},
                 {UINT32_MAX, "does not state its length"},
                 {0x7ffff000, "does not state its length"},
                 {2000, "holds more than the 0.12 s"},
                 {2001, "holds more than"}};
    for (size_t i = 0; i < 2 * HFV_COUNT(cases); i++) {
        test_begin_wav(&file, 1, 1, 8000, 16);
        test_begin_data(&file, cases[i / 2].size);
        test_put_ramp(&file, 1, 3000);
        if (i % 2) put_list();
        const char *warnings = expect_ramp_from_file_and_pipe(3000);
        if (cases[i / 2].warning)
            EXPECT_HOLDS(warnings, cases[i / 2].warning);
        else
            cr_expect_str_empty(warnings);
    }
}

Test(wav, unknown_chunks_are_skipped_and_data_chunks_joined) {
    test_begin_wav(&file, 1, 1, 8000, 16);
    test_put_chunk(&file, "iXML", "<odd/> ", 7);
    test_begin_data(&file, 200);
    test_put_ramp(&file, 1, 100);
    test_put_chunk(&file, "zzzz", "abc", 3);
    test_begin_data(&file, 100);
    test_put_ramp(&file, 101, 50);
    test_put_chunk(&file, "yyyy", "abcd", 4);
    cr_expect_str_empty(expect_ramp_from_file_and_pipe(150));
    cr_expect_eq(test_read_piped("cat a.wav a.wav", NULL)->count, 300);
}

Test(wav, samples_that_spell_a_chunk_name_are_still_samples) {
    test_begin_wav(&file, 1, 1, 8000, 8);
    test_begin_data(&file, 0);
    test_put(&file, "abcdefghijklmnopqrstuvwxyz", 26);
    test_save(&file, "a.wav");
    cr_expect_eq(test_read("a.wav", NULL)->count, 26);
}

Test(wav, a_cut_file_gives_its_whole_samples_with_a_warning) {
    test_begin_wav(&file, 1, 1, 8000, 16);
    test_begin_data(&file, 16000);
    test_put_ramp(&file, 1, 4001);
    file.size--;
    EXPECT_HOLDS(expect_ramp_from_file_and_pipe(4000), "cut short: it holds 0.50 s of the 1.00 s");
}

Test(wav, every_sample_type_has_the_same_full_scale) {
    const struct {
        int tag, bits;
        uint64_t minus_half;
    } types[] = {{1, 8, 0x40},        {1, 16, 0xc000},     {1, 24, 0xc00000},
                 {1, 32, 0xc0000000}, {3, 32, 0xbf000000}, {3, 64, 0xbfe0000000000000}};
    for (size_t i = 0; i < 2 * HFV_COUNT(types); i++) {
        const int tag = types[i / 2].tag, bits = types[i / 2].bits;
        test_begin_wav(&file, i % 2 ? 0xfffe : tag, 1, 8000, bits);
        if (i % 2) {
            file.data[16] = 40;
            test_put(&file, (uint8_t[24]){22, [8] = tag}, 24);
        }
        test_put_chunk(&file, "data", &types[i / 2].minus_half, bits / 8);
        test_save(&file, "a.wav");
        test_expect_ramp(test_read("a.wav", NULL), -16384, 1);
    }
}

Test(wav, files_past_4_gib_are_read_to_their_end) {
    const uint64_t data_bytes = ((uint64_t)1 << 32) + 4000;
    for (int rf64 = 0; rf64 < 2; rf64++) {
        test_begin_wav(&file, 1, 2, 2000000, 16);
        if (rf64) {
            memcpy(file.data, "RF64", 4);
            test_put_chunk(&file, "ds64", (uint64_t[4]){0, data_bytes}, 28);
        }
        test_begin_data(&file, rf64 ? UINT32_MAX : (uint32_t)data_bytes);
        test_save(&file, "big_IQ.wav");
        cr_assert_eq(truncate("big_IQ.wav", (off_t)(file.size + data_bytes - 8000)), 0);
        file.size = 0;
        test_put_ramp(&file, 1, 4000);
        test_save(&file, "end");
        test_run_ok("cat end >> big_IQ.wav");
        hfv_endpoint_options options = test_no_options();
        options.from_s = (double)(data_bytes - 8000) / 4 / 2e6;
        test_expect_ramp(test_read("big_IQ.wav", &options), 1, 4000);
    }
}

Test(wav, nans_are_read_as_zero_with_one_warning) {
    test_begin_wav(&file, 3, 1, 8000, 32);
    test_put_chunk(&file, "data", (float[]){NAN, 0.25f, INFINITY, 1e30f}, 16);
    test_save(&file, "a.wav");
    const test_reading *reading = test_read("a.wav", NULL);
    cr_expect_arr_eq(reading->samples, ((float[]){0, 0.25f, 0, 1e5f}), 16);
    EXPECT_HOLDS(reading->warnings, "not numbers");
}

Test(wav, absurd_headers_are_refused_by_name) {
    const struct {
        int channels, bits;
        uint32_t rate_hz, bytes;
        const char *message;
    } cases[] = {{0, 16, 8000, 8, "states 0 channels"},
                 {65535, 16, 8000, 8, "65535 channels"},
                 {1, 16, 0, 8, "--in-rate"},
                 {1, 16, 4000000000, 8, "4000000000 Hz"},
                 {1, 0, 8000, 8, "states 0 bits"},
                 {1, 16, 8000, 0, "holds no samples"}};
    for (size_t i = 0; i < HFV_COUNT(cases); i++) {
        test_begin_wav(&file, 1, cases[i].channels, cases[i].rate_hz, cases[i].bits);
        test_put_chunk(&file, "data", "12345678", cases[i].bytes);
        test_save(&file, "a.wav");
        test_expect_refusal(test_read("a.wav", NULL), cases[i].message);
        test_expect_refusal(test_read_piped("cat a.wav", NULL), cases[i].message);
    }
    test_expect_refusal(test_read_piped("head -c 30 a.wav", NULL), "header is cut short");
}

Test(wav, auxi_gives_the_centre_and_time_before_the_name_does) {
    uint8_t binary[HFV_AUXI_BYTES] = {0};
    memcpy(binary, (uint16_t[]){2025, 3, 5, 14, 18, 30, 0, 250}, 16);
    hfv_put_le(binary + 32, 6700123, 4);
    static const uint16_t xml[] =
        u"<?xml?><D CurrentTimeUTC=\"14-03-2025 18:30:00\" RadioCenterFreq=\"6700123\"/>";
    for (int as_xml = 0; as_xml < 2; as_xml++) {
        test_begin_wav(&file, 1, 2, 48000, 16);
        test_put_chunk(&file, "auxi", as_xml ? (const void *)xml : binary,
                       as_xml ? sizeof xml : sizeof binary);
        test_put_chunk(&file, "data", "1234", 4);
        test_save(&file, "HDSDR_20200101_000000Z_6700kHz_RF.wav");
        const hfv_source_info *info =
            &test_read("HDSDR_20200101_000000Z_6700kHz_RF.wav", NULL)->info;
        cr_expect_eq(info->center_hz, 6700123);
        cr_expect_eq(info->utc_s, march_14_s + (as_xml ? 0 : 0.25));
    }
}

static void build_kiwi(int lost_block, int fix_age) {
    const double week_s = 5 * 86400 + 18.5 * 3600 + 18 + 0.4;
    test_begin_wav(&file, 1, 2, 12000, 16);
    for (int block = 0; block < 24; block++) {
        if (block == lost_block) continue;
        const double stamp_s = block == 0 ? 0 : block == 1 ? 77 : week_s + block * 512 / 11998.9;
        test_put(&file, "kiwi\x0a\0\0\0", 8);
        test_put_number(&file, fix_age, 2);
        test_put_number(&file, (uint64_t)stamp_s, 4);
        test_put_number(&file, (uint64_t)(fmod(stamp_s, 1) * 1e9), 4);
        test_begin_data(&file, 2048);
        test_put_ramp(&file, 1 + 1024 * block, 1024);
    }
}

Test(wav, kiwi_stamps_give_the_true_rate_the_time_and_lost_blocks) {
    const char *name = "20250314T183002Z_6712000_iq.wav";
    build_kiwi(-1, 0);
    cr_expect_str_empty(expect_ramp_from_file_and_pipe(24 * 1024));
    build_kiwi(7, 0);
    test_save(&file, name);
    const test_reading *reading = test_read(name, NULL);
    cr_expect_float_eq(reading->info.rate_hz, 11998.9, 0.001);
    cr_expect_float_eq(reading->info.utc_s, march_14_s + 0.4, 1e-5);
    cr_expect_eq(reading->gaps, 512);
    cr_expect_eq(reading->samples[8 * 1024] * 32768, 1 + 8 * 1024);
    EXPECT_HOLDS(reading->warnings, "0.043 s missing at 0.30 s");

    build_kiwi(7, 255);
    test_save(&file, name);
    reading = test_read(name, NULL);
    cr_expect(reading->info.rate_hz == 12000 && reading->gaps == 0, "no fix, so no stamps");
    cr_expect_eq(reading->info.utc_s, march_14_s + 2);
}

Test(wav, a_live_stream_outlasts_its_header_and_a_stall_and_is_stamped_from_the_clock) {
    test_begin_wav(&file, 1, 1, 8000, 16);
    test_begin_data(&file, 1000);
    test_put_ramp(&file, 1, 8000);
    test_save(&file, "a.wav");
    const test_reading *reading =
        test_read_piped("head -c 5001 a.wav; sleep 1.5; tail -c +5002 a.wav", NULL);
    test_expect_ramp(reading, 1, 8000);
    cr_expect(reading->info.live && !reading->info.rereadable && isnan(reading->info.utc_s));
    cr_expect_float_eq(reading->last_info.utc_s, hfv_utc_now() - 1, 5);
}

Test(wav, damage_anywhere_in_a_header_is_survived) {
    hfv_random random = hfv_random_start(7, 0);
    build_kiwi(-1, 0);
    file.size = 9000;
    static test_bytes damaged;
    for (int trial = 0; trial < 300; trial++) {
        damaged = file;
        for (int i = 0; i < 3; i++)
            damaged.data[hfv_random_bits(&random) % 64 + trial % 4 * 2074] =
                hfv_random_bits(&random);
        test_save(&damaged, "a.wav");
        const test_reading *reading = test_read("a.wav", NULL);
        if (!reading->ok) EXPECT_HOLDS(reading->error.text, "a.wav");
    }
}
