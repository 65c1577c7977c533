#include "apps/talk/settings_update.h"
#include "dsp/maths.h"
#include "tests/support/command.h"

#include <criterion/criterion.h>

TestSuite(settings_update, .init = test_enter_folder, .fini = test_leave_folder, .timeout = 60);

static void expect_update(const char *before, const hfv_setting_change *changes, size_t count,
                          const char *after) {
    hfv_error error;
    test_run_ok("printf '%s' >talk.conf", before);
    cr_assert(hfv_settings_update("talk.conf", changes, count, &error), "%s", error.text);
    cr_expect_str_eq(test_file_contents("talk.conf", NULL), after);
}

Test(settings_update, keeps_comments_order_and_line_endings) {
    const hfv_setting_change changes[] = {
        {"call", "N1NEW"}, {"ptt-baud", NULL}, {"mic", "audio:CODEC #2"}, {"mode", "800"}};
    expect_update("\\357\\273\\277CALL: N0OLD   # mine\\r\\n# call = X\\r\\n\\r\\n--mode 800\\r\\n"
                  "  ptt_baud=9600\\r\\nlevel = -9",
                  changes, HFV_COUNT(changes),
                  "\357\273\277call = N1NEW   # mine\r\n# call = X\r\n\r\n--mode 800\r\n"
                  "  # ptt_baud=9600\r\nlevel = -9\r\nmic = audio:CODEC #2\r\n");
}

Test(settings_update, quotes_what_would_be_misread) {
    const hfv_setting_change changes[] = {{"mic", "a # b"}, {"speaker", "\"x\""}};
    expect_update("mic = \"old # one\" # note\\n", changes, HFV_COUNT(changes),
                  "mic = \"a # b\" # note\nspeaker = '\"x\"'\n");
}

Test(settings_update, reads_utf16) {
    expect_update("\\377\\376#\\0\\351\\0\\n\\0", &(hfv_setting_change){"call", "N0CALL"}, 1,
                  "#é\ncall = N0CALL\n");
}

Test(settings_update, makes_the_folder_and_follows_a_link) {
    hfv_error error;
    cr_assert(
        hfv_settings_update("a/b/talk.conf", &(hfv_setting_change){"call", "A1A"}, 1, &error));
    test_run_ok("ln -s a/b/talk.conf link");
    cr_assert(hfv_settings_update("link", &(hfv_setting_change){"mode", "800"}, 1, &error));
    cr_expect_str_eq(test_file_contents("a/b/talk.conf", NULL), "call = A1A\nmode = 800\n");
}

Test(settings_update, a_value_cannot_add_a_line_and_a_binary_file_is_left_alone) {
    hfv_error error;
    test_run_ok("printf 'a\\0b' >binary; echo 'call = A1A' >talk.conf");
    cr_expect_not(
        hfv_settings_update("talk.conf", &(hfv_setting_change){"call", "B\nptt = vox"}, 1, &error));
    cr_expect_str_eq(test_file_contents("talk.conf", NULL), "call = A1A\n");
    cr_expect_not(hfv_settings_update("binary", &(hfv_setting_change){"call", "B"}, 1, &error));
    test_run_ok("printf 'a\\0b' | cmp - binary");
}
