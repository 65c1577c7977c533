/* hfvoice encode and decode with the LPC vocoders. */
#include "tests/commands/wav_speech.h"
#include "tests/support/command.h"
#include "tests/support/lpc.h"
#include "vocoder/lpc10_evidence.h"

#include <criterion/criterion.h>
#include <stdlib.h>

TestSuite(codecs, .init = test_enter_folder, .fini = test_leave_folder, .timeout = 120);

static size_t size_of(const char *path) {
    size_t size;
    test_file_contents(path, &size);
    return size;
}

static double level_dbfs(const char *path, double first_s, double end_s) {
    const test_samples speech = test_wav_speech(path);
    const double dbfs = test_dbfs(speech, (size_t)(first_s * HFV_SPEECH_RATE_HZ),
                                  (size_t)(end_s * HFV_SPEECH_RATE_HZ));
    free(speech.data);
    return dbfs;
}

Test(codecs, lpc10_crosses_to_and_from_sox_and_scores_more) {
    test_run_ok("hfvoice encode --codec lpc10 $SPEECH ours.lpc10 && "
                "sox -V1 -D $SPEECH sox.lpc10 && for made in ours sox; do "
                "hfvoice decode --codec lpc10 $made.lpc10 $made-ours.wav && "
                "sox -V1 -D $made.lpc10 -e signed -b 16 $made-sox.wav || exit; done");
    const double sox_alone = test_wav_stoi("sox-sox.wav");
    cr_expect_gt(test_wav_stoi("ours-ours.wav"), sox_alone + 0.02);
    cr_expect_gt(test_wav_stoi("ours-sox.wav"), sox_alone - 0.02);
    cr_expect_gt(test_wav_stoi("sox-ours.wav"), sox_alone - 0.02);
    const double sox_dbfs = level_dbfs("sox-sox.wav", 0, 2.9);
    cr_expect_float_eq(level_dbfs("ours-sox.wav", 0, 2.9), sox_dbfs, 3);
    cr_expect_float_eq(level_dbfs("sox-ours.wav", 0, 2.9), sox_dbfs, 3);
}

Test(codecs, the_frames_of_sox_are_evidence_of_lpc10_in_speech_and_in_silence) {
    test_run_ok("sox -V1 -D $SPEECH sox.lpc10 pad 1 0");
    size_t size;
    const char *bytes = test_file_contents("sox.lpc10", &size);
    cr_assert_gt(size, 170 * 7);
    float frames[2][TEST_LPC_BITS], sum = 0;
    for (size_t n = 0; n < size / 7; n++) {
        for (size_t i = 0; i < TEST_LPC_BITS; i++)
            frames[n % 2][i] = (uint8_t)bytes[7 * n + i / 8] << i % 8 & 0x80 ? -20 : 20;
        sum += hfv_lpc10_evidence(frames[n % 2], n > 0 ? frames[1 - n % 2] : NULL);
        if (n % 10 < 9) continue;
        cr_expect_gt(sum, 7, "%.1f in the ten frames up to %zu", sum, n);
        sum = 0;
    }
}

Test(codecs, lpc800_scores_more_than_codec2_1300) {
    test_run_ok(
        "hfvoice encode --codec lpc800 $SPEECH - | hfvoice decode --codec lpc800 - ours.wav");
    test_run_ok("sox $SPEECH -t s16 - | c2enc 1300 - - | c2dec 1300 - - | "
                "sox -t s16 -r 8000 -c 1 - peer.wav");
    cr_expect_gt(test_wav_stoi("ours.wav"), test_wav_stoi("peer.wav"));
}

Test(codecs, text_packed_and_piped_frames_give_the_same_speech) {
    const char *const names[] = {"lpc10", "lpc800"};
    const size_t frames[] = {134, 45};
    for (int i = 0; i < 2; i++) {
        test_run_ok("codec='--codec %s' && for form in bits bin; do "
                    "hfvoice encode $codec $SPEECH a.$form && "
                    "hfvoice decode $codec a.$form $form.wav || exit; done && "
                    "hfvoice encode $codec --out-format bits - - <$SPEECH | "
                    "hfvoice decode $codec --in-format bits - piped.wav && "
                    "cmp bits.wav bin.wav && cmp bits.wav piped.wav",
                    names[i]);
        cr_expect_eq(size_of("a.bin"), 7 * frames[i]);
        cr_expect_eq(strtoul(test_run_ok("grep -cE '^[01]{54}$' a.bits").out, NULL, 10), frames[i]);
    }
}

Test(codecs, stereo_speech_at_another_rate_is_as_good) {
    test_run_ok("sox -V1 -D $SPEECH -r 44100 -c 2 wide.wav && for name in $SPEECH wide.wav; do "
                "hfvoice encode --codec lpc10 $name - | "
                "hfvoice decode --codec lpc10 - heard-${name##*/} || exit; done");
    cr_expect_float_eq(test_wav_stoi("heard-wide.wav"), test_wav_stoi("heard-hts1a.wav"), 0.02);
}

Test(codecs, a_lost_frame_keeps_its_time) {
    test_run_ok("hfvoice encode --codec lpc800 $SPEECH a.bits && "
                "sed '12,13y/01/xx/' a.bits >lost.bits && grep -q x lost.bits && "
                "hfvoice decode --codec lpc800 a.bits a.wav && "
                "hfvoice decode --codec lpc800 lost.bits lost.wav");
    cr_expect_eq(size_of("lost.wav"), size_of("a.wav"));
    cr_expect_gt(test_wav_stoi("lost.wav"), test_wav_stoi("a.wav") - 0.1);
}

Test(codecs, each_part_of_the_front_end_can_be_switched_off) {
    test_run_ok("sox -V1 -D $SPEECH quiet.wav gain -25 && sox -V1 -D $SPEECH loud.wav gain 12 && "
                "sox -V1 -R -n -r 8000 -b 16 noise.wav synth 3 whitenoise gain -25 && "
                "loop() { hfvoice encode --codec lpc10 \"${@:3}\" $1.wav - | "
                "hfvoice decode --codec lpc10 - $1-$2.wav; } && "
                "loop quiet on && loop quiet off --no-level-control && "
                "loop loud on --no-level-control && "
                "loop loud off --no-level-control --no-limiter && "
                "loop noise on && loop noise off --no-denoise");
    cr_expect_gt(level_dbfs("quiet-on.wav", 0, 3), level_dbfs("quiet-off.wav", 0, 3) + 12);
    cr_expect_lt(level_dbfs("loud-on.wav", 0, 3), level_dbfs("loud-off.wav", 0, 3) - 2);
    cr_expect_lt(level_dbfs("noise-on.wav", 1, 3), level_dbfs("noise-off.wav", 1, 3) - 8);
}

Test(codecs, a_wrong_command_line_is_refused_with_the_reason) {
    test_expect_failure("hfvoice encode $SPEECH a.bits", 2, "--codec is required");
    test_expect_failure("hfvoice encode --codec lpc11 $SPEECH a.bits", 2, "lpc10");
    test_expect_failure("hfvoice encode --codec lpc10 --lsb-first $SPEECH a.bin", 2,
                        "only to packed CVSD");
    test_expect_failure("hfvoice encode --codec ulaw --no-denoise $SPEECH a.bin", 2,
                        "only to lpc10 and lpc800");
    test_expect_failure("hfvoice encode --codec lpc10 $SPEECH audio:default", 2, "no frames");
    cr_expect(!test_file_exists("a.bits") && !test_file_exists("a.bin"));
}

Test(codecs, bad_input_is_refused_with_the_reason_and_harms_no_file) {
    test_run_ok("echo old >out.wav && echo old >out.bits && : >empty.bin && : >empty.wav && "
                "echo 0101 >short.bits && printf abc >part.bin && head -c 20 $SPEECH >cut.wav && "
                "cp $SPEECH in.wav");
    test_expect_failure("hfvoice encode --codec lpc10 none.wav out.bits", 1, "none.wav: No such");
    test_expect_failure("hfvoice encode --codec lpc10 empty.wav out.bits", 1, "empty");
    test_expect_failure("hfvoice encode --codec lpc10 cut.wav out.bits", 1, "cut.wav");
    test_expect_failure("hfvoice decode --codec lpc10 none.bin out.wav", 1, "none.bin: No such");
    test_expect_failure("hfvoice decode --codec lpc10 empty.bin out.wav", 1, "empty.bin");
    test_expect_failure("hfvoice decode --codec lpc800 part.bin out.wav", 1, "part.bin");
    test_expect_failure("hfvoice decode --codec lpc10 short.bits out.wav", 1, "line 1");
    test_expect_failure("hfvoice decode --codec lpc10 in.wav out.wav", 1, "is a WAV file");
    cr_expect_neq(test_run("hfvoice encode --codec lpc10 in.wav in.wav").status, 0);
    cr_expect_str_eq(test_run_ok("cmp in.wav $SPEECH && cat out.wav out.bits").out, "old\nold\n");
}
