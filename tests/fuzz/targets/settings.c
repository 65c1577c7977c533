/* talk's settings file. It is read and checked, and no device is opened. */
#include "tests/fuzz/harness.h"

#include "apps/talk/settings_file.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    hfv_talk_settings *settings = calloc(1, sizeof *settings);
    hfv_settings_file file = {0};
    hfv_talk_settings_init(settings);
    settings->file = fuzz_take_file(&(fuzz_input){data, size}, "talk.conf");
    hfv_arguments arguments = {.groups = hfv_talk_groups, .settings = settings};
    hfv_error error = {0};
    const bool settled = hfv_settings_file_apply(&file, settings, &arguments, &error) &&
                         hfv_talk_settings_check(settings, &arguments, &error);
    FUZZ_REQUIRE(settled || *error.text);
    hfv_settings_file_free(&file);
    free(settings);
    return 0;
}
