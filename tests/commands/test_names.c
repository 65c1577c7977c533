/* Every command, with a file whose name means another kind of data. */
#include "tests/support/command.h"

#include <criterion/criterion.h>

static void start_with_files(void) {
    test_enter_folder();
    test_run_ok("head -c 70 /dev/zero | tee a.lpc10 a.lpc800 a.apc a.bin >a.dat && "
                "hfvoice decode --codec lpc10 a.lpc10 a.wav && echo older >old.wav");
}

TestSuite(names, .init = start_with_files, .fini = test_leave_folder, .timeout = 120);

Test(names, an_output_under_a_misleading_name_is_refused) {
    test_expect_failure("hfvoice rx --frames old.wav a.wav", 2, "means a recording");
    test_expect_failure("hfvoice rx --soft old.wav a.wav", 2, "means a recording");
    test_expect_failure("hfvoice rx --log old.wav a.wav", 2, "means a recording");
    test_expect_failure("hfvoice rx --frames b.lpc10 a.wav", 2, "means packed LPC-10");
    test_expect_failure("hfvoice rx -o b.PNG a.wav", 2, "means a picture");
    test_expect_failure("hfvoice decode --codec lpc10 a.lpc10 b.ul", 2, "means mu-law");
    test_expect_failure("hfvoice irig insert --frame-rate 100 --word-bits 12 --frame-words 160 "
                        "--sync FAF320 --words 1:151:10 a.wav old.wav",
                        2, "this is a telemetry stream");
    cr_expect_str_eq(test_run_ok("cat old.wav; find . -name 'b.*'").out, "older\n");
    test_expect_failure("hfvoice rx --frames b.txt --soft b.csv --log b.json a.wav", 3, "found");
}

Test(names, a_codec_warns_of_a_misleading_name_unless_the_format_is_given) {
    test_expect_failure("hfvoice encode --codec lpc10 a.wav b.wav", 0, "this is packed LPC-10");
    test_expect_failure("hfvoice decode --codec lpc10 a.lpc800 c.wav", 0, "read as packed LPC-10");
    cr_expect_str_empty(
        test_run_ok("hfvoice encode --codec lpc10 --out-format packed a.wav c.wav && "
                    "hfvoice encode --codec lpc10 a.wav b.lpc10 && "
                    "hfvoice decode --codec lpc10 --out-format wav b.lpc10 b.txt && "
                    "cmp b.wav b.lpc10")
            .err);
}

Test(names, tx_sends_packed_frames_in_the_mode_that_their_name_gives) {
    test_run_ok("tx() { hfvoice tx --out-rate 8k --out-format s16 \"$@\" -; } && "
                "cmp <(tx a.lpc10) <(tx --in-format packed a.bin) && tx a.lpc800 >b.s16 && "
                "cmp b.s16 <(tx --in-format packed --mode 800 a.bin)");
}

Test(names, advice_on_an_unreadable_input_fits_the_command) {
    test_expect_failure("hfvoice tx a.bin b.wav", 1, "--in-format packed");
    test_expect_failure("hfvoice tx a.dat b.wav", 1, "--in-format packed");
    test_expect_failure("hfvoice tx a.apc b.wav", 1, "decode turns it into speech");
    test_expect_failure("hfvoice rx a.lpc10", 1, "holds packed LPC-10");
    test_expect_failure("hfvoice encode --codec apc a.bin b.apc", 1, "s16 or f32, and --in-rate\n");
}

Test(names, a_recording_or_text_is_not_taken_for_packed_frames) {
    test_run_ok("hfvoice encode --codec lpc10 a.wav a.bits && cp a.bits text.lpc10");
    test_expect_failure("hfvoice decode --codec ulaw - b.wav < <(cat a.wav)", 1, "is a WAV file");
    test_expect_failure("hfvoice decode --codec lpc10 - b.wav <a.bits", 1, "--in-format bits");
    test_expect_failure("hfvoice tx text.lpc10 b.wav", 1, "--in-format bits");
    cr_expect_not(test_file_exists("b.wav"));
    test_run_ok("hfvoice decode --codec lpc10 --in-format packed text.lpc10 b.wav");
}
