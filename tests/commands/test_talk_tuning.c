/* `hfvoice talk` and the options of IQ. Its longer tests are in tests/live/. */
#include "tests/support/command.h"

#include <criterion/criterion.h>

TestSuite(talk_tuning, .init = test_enter_folder, .fini = test_leave_folder, .timeout = 120);

#define LISTEN "hfvoice talk --speaker heard.wav --in-rate 12k --radio-in "

Test(talk_tuning, iq_without_a_dial_gets_a_hint) {
    test_run_ok("head -c 2400 /dev/zero >a.cs16");
    test_expect_failure(LISTEN "a.cs16", 0, "give --center and --freq");
    test_expect_failure(LISTEN "a.cs16 --center 7.175M", 0, "give --freq");
    cr_expect_str_empty(test_run_ok(LISTEN "a.cs16 --center 7.175M --freq 7.177M").err);
}

Test(talk_tuning, a_sound_card_refuses_the_options_of_iq_files) {
    test_expect_failure(LISTEN "audio:none --in-format cs16", 2, "only to a file as --radio-in");
    test_expect_failure(LISTEN "audio:none --out-format cs16", 2, "only to a file as --radio-out");
    test_expect_failure(LISTEN "audio:none --center 7M", 2, "applies to IQ");
}
