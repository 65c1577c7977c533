/* Words, a line each, as the options of every command. They are parsed and never run. */
#include "tests/fuzz/harness.h"

#include "apps/command.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_WORDS = 200 };

static void parse(const hfv_command *command, fuzz_input input) {
    char *text = fuzz_take_text(&input), *rest = text, *words[MAX_WORDS];
    int count = 0;
    while (rest && count < MAX_WORDS) words[count++] = strsep(&rest, "\n");
    void *settings = calloc(1, command->settings_size + 1);
    if (command->set_defaults) command->set_defaults(settings);
    hfv_arguments arguments = {.groups = command->groups, .settings = settings};
    hfv_error error = {0};
    const bool parsed = hfv_arguments_parse(&arguments, count, words, &error);
    FUZZ_REQUIRE(parsed ? arguments.operand_count <= (size_t)count : *error.text);
    free(settings);
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    for (const hfv_command *const *command = hfv_commands; *command; command++)
        parse(*command, (fuzz_input){data, size});
    return 0;
}
