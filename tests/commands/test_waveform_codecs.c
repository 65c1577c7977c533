/* encode and decode with the codecs of MIL-STD-188-113. sox is the peer. */
#include "dsp/maths.h"
#include "dsp/random.h"
#include "tests/commands/wav_speech.h"
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

TestSuite(waveform_codecs, .init = test_enter_folder, .fini = test_leave_folder, .timeout = 120);

static void write_file(const char *path, const uint8_t *bytes, size_t count) {
    FILE *file = fopen(path, "wb");
    cr_assert(file && fwrite(bytes, 1, count, file) == count && fclose(file) == 0);
}

static size_t size_of(const char *path) {
    size_t size;
    test_file_contents(path, &size);
    return size;
}

Test(waveform_codecs, every_pcm_code_decodes_as_it_does_in_sox) {
    uint8_t codes[256];
    for (size_t i = 0; i < sizeof codes; i++) codes[i] = (uint8_t)i;
    write_file("codes.ul", codes, sizeof codes);
    test_run_ok("hfvoice decode --codec ulaw --out-format s16 codes.ul ours.raw && "
                "sox -D -t ul -r 8000 -c 1 codes.ul -t s16 sox.raw && cmp ours.raw sox.raw");
    cr_expect_eq(size_of("ours.raw"), 2 * sizeof codes);
}

Test(waveform_codecs, sox_plays_our_pcm_and_overload_never_makes_the_all_zero_code) {
    test_run_ok("hfvoice encode --codec ulaw $SPEECH a.ul && sox -r 8000 -c 1 a.ul -b 16 a.wav");
    cr_expect_gt(test_wav_stoi("a.wav"), 0.99);
    test_run_ok("sox -V1 $SPEECH loud.wav gain 30 && hfvoice encode --codec ulaw loud.wav loud.ul");
    size_t size;
    const char *codes = test_file_contents("loud.ul", &size);
    cr_expect_not_null(memchr(codes, 0x80, size));
    cr_expect_null(memchr(codes, 0, size));
}

Test(waveform_codecs, cvsd_crosses_to_and_from_sox_and_scores_no_less) {
    test_run_ok("hfvoice encode --codec cvsd16 --lsb-first $SPEECH ours.cvsd && "
                "sox -V1 -D $SPEECH sox.cvsd && for made in ours sox; do "
                "hfvoice decode --codec cvsd16 --lsb-first $made.cvsd $made-ours.wav && "
                "sox -V1 -D -r 8000 $made.cvsd -b 16 $made-sox.wav || exit; done");
    const double sox_alone = test_wav_stoi("sox-sox.wav");
    cr_expect_geq(test_wav_stoi("ours-ours.wav"), sox_alone);
    cr_expect_gt(test_wav_stoi("ours-sox.wav"), sox_alone - 0.03);
    cr_expect_gt(test_wav_stoi("sox-ours.wav"), sox_alone - 0.03);
}

Test(waveform_codecs, sox_plays_our_cvsd_at_32_kbps) {
    test_run_ok("hfvoice encode --codec cvsd32 --lsb-first $SPEECH a.cvsd && "
                "sox -V1 -D -r 32000 a.cvsd -b 16 a.wav");
    cr_expect_gt(test_wav_stoi("a.wav"), 0.9);
}

Test(waveform_codecs, cvsd_has_its_oldest_bit_highest_unless_asked) {
    test_run_ok(
        "printf '\\xFB\\x41\\x2F\\xB4\\x12' > high && printf '\\xDF\\x82\\xF4\\x2D\\x48' > low && "
        "echo 1111101101000001001011111011010000010010 > text.bits && "
        "hfvoice decode --codec cvsd16 high high.wav && "
        "hfvoice decode --codec cvsd16 --lsb-first low low.wav && "
        "hfvoice decode --codec cvsd16 text.bits text.wav && "
        "cmp high.wav text.wav && cmp low.wav text.wav");
}

Test(waveform_codecs, each_codec_has_its_rate_and_the_same_speech_as_text_or_packed) {
    static const struct {
        const char *codec;
        size_t rate_bps;
    } cases[] = {{"ulaw", 64000},
                 {"apc", 9600},
                 {"cvsd16", 16000},
                 {"cvsd32", 32000},
                 {"cvsd --cvsd-rate 19.2k", 19200}};
    for (size_t i = 0; i < HFV_COUNT(cases); i++) {
        test_run_ok("for name in packed text.bits; do hfvoice encode --codec %s $SPEECH $name && "
                    "hfvoice decode --codec %s $name $name.wav || exit; done; "
                    "cmp packed.wav text.bits.wav",
                    cases[i].codec, cases[i].codec);
        cr_expect_eq(size_of("packed"), 3 * cases[i].rate_bps / 8);
        cr_expect_gt(test_wav_stoi("packed.wav"), 0.87, "%s", cases[i].codec);
    }
}

Test(waveform_codecs, a_packed_apc_stream_may_start_at_any_bit) {
    test_run_ok(
        "hfvoice encode --codec apc $SPEECH a.apc && hfvoice decode --codec apc a.apc a.wav");
    size_t size;
    const uint8_t *bytes = (const uint8_t *)test_file_contents("a.apc", &size);
    uint8_t shifted[11 + 3601] = {0};
    cr_assert_eq(size, 3600);
    for (size_t i = 0; i < size; i++) {
        shifted[11 + i] |= bytes[i] >> 3;
        shifted[12 + i] = (uint8_t)(bytes[i] << 5);
    }
    write_file("shifted.apc", shifted, sizeof shifted);
    const test_result result =
        test_run_ok("hfvoice decode --codec apc shifted.apc b.wav && cmp a.wav b.wav");
    cr_expect_not_null(strstr(result.err, "96 bits belong to no whole frame"), "%s", result.err);
}

Test(waveform_codecs, the_transcoding_example_runs_through_pipes) {
    test_run_ok("hfvoice encode --codec cvsd32 $SPEECH intercom.cvsd && "
                "hfvoice decode --codec cvsd32 intercom.cvsd - | "
                "hfvoice encode --codec apc - - | hfvoice decode --codec apc - heard.wav");
    cr_expect_gt(test_wav_stoi("heard.wav"), 0.85);
}

Test(waveform_codecs, any_bytes_give_sound_or_an_error_that_says_why) {
    uint8_t noise[3001];
    hfv_random random = hfv_random_start(1, 0);
    for (size_t i = 0; i < sizeof noise; i++) noise[i] = (uint8_t)hfv_random_bits(&random);
    write_file("noise", noise, sizeof noise);
    write_file("empty", noise, 0);
    write_file("short", noise, 29);
    const char *const codecs[] = {"ulaw", "cvsd16", "apc"};
    for (size_t i = 0; i < HFV_COUNT(codecs); i++) {
        test_run_ok("hfvoice decode --codec %s noise noise.wav", codecs[i]);
        cr_expect_gt(size_of("noise.wav"), 2 * sizeof noise);
        const test_result result = test_run("hfvoice decode --codec %s empty none.wav", codecs[i]);
        cr_expect(result.status == 1 && strstr(result.err, "empty"), "%s", result.err);
    }
    test_expect_failure("hfvoice decode --codec apc short none.wav", 1, "shorter than one");
    cr_expect_not(test_file_exists("none.wav"));
}

Test(waveform_codecs, tx_says_that_they_do_not_fit) {
    test_expect_failure("hfvoice tx --mode apc $SPEECH out.wav", 2, "does not fit the HF modem");
    test_expect_failure("hfvoice tx --codec cvsd16 $SPEECH out.wav", 2,
                        "does not fit the HF modem");
    test_expect_failure("hfvoice tx --codec ulaw $SPEECH out.wav", 2, "does not fit the HF modem");
}
