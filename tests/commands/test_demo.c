/* `hfvoice demo`. */
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(demo, .init = test_enter_folder, .fini = test_leave_folder, .timeout = 120);

Test(demo, the_tour_hears_every_mode_and_leaves_speech_and_pictures) {
    test_run_ok("hfvoice demo > said.txt");
    cr_expect_str_eq(test_run_ok("grep -oP 'mode \\K\\w+(?=, from DEMO)' said.txt").out,
                     "2400\n800\n2400\n800\nneural\n");
    size_t sent_bytes, heard_bytes;
    test_file_contents("hfvoice-demo/speech.wav", &sent_bytes);
    test_file_contents("hfvoice-demo/heard-poor-800.wav", &heard_bytes);
    cr_expect_float_eq((double)heard_bytes / (double)sent_bytes, 1, 0.05);
    cr_expect_arr_eq(test_file_contents("hfvoice-demo/demo.png", NULL), "\x89PNG", 4);
    cr_expect_arr_eq(test_file_contents("hfvoice-demo/poor-800.png", NULL), "\x89PNG", 4);
}

Test(demo, bad_speech_is_refused_before_anything_is_written) {
    test_expect_failure("hfvoice demo missing.wav", 1, "missing.wav: No such file");
    test_expect_failure(": > empty.wav; hfvoice demo empty.wav", 1, "empty.wav is empty");
    test_expect_failure("hfvoice demo --in-rate 8k", 2, "needs SPEECH");
    cr_expect_not(test_file_exists("hfvoice-demo"));
}

Test(demo, speech_in_its_own_folder_is_not_overwritten) {
    test_expect_failure("cp \"$SPEECH\" speech.wav; hfvoice demo speech.wav --out-dir .", 2,
                        "would overwrite the input");
    test_run_ok("cmp \"$SPEECH\" speech.wav");
}
