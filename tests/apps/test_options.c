#include "apps/command.h"
#include "apps/options/signal_options.h"
#include "dsp/maths.h"
#include "radio/options.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

TestSuite(options, .timeout = 60);

typedef struct {
    double offset_hz;
    int count, colour;
    uint64_t seed;
    bool quiet;
    const char *out;
    hfv_number_list sweep;
    hfv_tx_config transmitter;
} settings;

static const char *const colours[] = {"", "red", "green", NULL};

static const hfv_option own[] = {
    {HFV_OPTION("offset", "HZ", hfv_parse_frequency, settings, offset_hz, ""), .low = -100,
     .high = 1e7},
    {HFV_OPTION("count", "N", hfv_parse_int, settings, count, ""), .high = 9},
    {HFV_OPTION("colour", "NAME", hfv_parse_choice, settings, colour, ""), .choices = colours},
    {HFV_OPTION("seed", "N", hfv_parse_uint64, settings, seed, "")},
    {HFV_OPTION("quiet", NULL, hfv_parse_on, settings, quiet, "")},
    {HFV_OPTION("out", "FILE", hfv_parse_text, settings, out, ""), .letter = 'o'},
    {HFV_OPTION("sweep", "LIST", hfv_parse_number_list, settings, sweep, ""), .low = -50,
     .high = 50},
    {0}};

static const hfv_option_group groups[] = {
    {"", own, 0}, {"", hfv_transmit_options, offsetof(settings, transmitter)}, {0}};

static settings parsed;
static hfv_arguments arguments;
static hfv_error error;

static bool parse(const char *line) {
    static char text[256], *words[32];
    snprintf(text, sizeof text, "%s", line);
    int count = 0;
    for (char *word = strtok(text, " "); word; word = strtok(NULL, " ")) words[count++] = word;
    parsed = (settings){0};
    arguments = (hfv_arguments){.groups = groups, .settings = &parsed};
    return hfv_arguments_parse(&arguments, count, words, &error);
}

Test(options, stand_before_between_and_after_operands) {
    cr_assert(parse("--offset -60 a --count=3 - -o b --colour green --quiet -- --seed"));
    cr_expect_eq(parsed.offset_hz, -60);
    cr_expect_eq(parsed.count, 3);
    cr_expect_eq(parsed.colour, 2);
    cr_expect(parsed.quiet);
    cr_expect_str_eq(parsed.out, "b");
    cr_assert_eq(arguments.operand_count, 3);
    cr_expect_str_eq(arguments.operands[1], "-");
    cr_expect_str_eq(arguments.operands[2], "--seed");
}

Test(options, numbers_are_exact) {
    cr_assert(parse("--offset 7.177M --seed 18446744073709551615"));
    cr_expect_eq(parsed.offset_hz, 7177000);
    cr_expect_eq(parsed.seed, UINT64_MAX);
    cr_assert(parse("--sweep 0:0.3:0.1,-7,4:0:-2"));
    const double expected[] = {0, 0.1, 0.2, 0.3, -7, 4, 2, 0};
    cr_assert_eq(parsed.sweep.count, HFV_COUNT(expected));
    cr_expect_arr_eq(parsed.sweep.values, expected, sizeof expected);
}

Test(options, the_message_indicator_starts_in_the_top_bit) {
    cr_assert(parse("--mi 80000000000000000000000001F --phase-map 0,90,-90,180"));
    const uint8_t mi[HFV_MI_BYTES] = {0x80, [12] = 0x01, [13] = 0xF0};
    cr_expect_arr_eq(parsed.transmitter.mi, mi, sizeof mi);
    cr_expect_eq(parsed.transmitter.phase_map.degrees[2], 270);
}

Test(options, each_mistake_is_named) {
    const char *const cases[][2] = {{"--off 1", "did you mean --offset?"},
                                    {"--cuont 1", "did you mean --count?"},
                                    {"-quiet", "did you mean --quiet?"},
                                    {"--colour gren", "did you mean green?"},
                                    {"--colour=", "not one of red, green"},
                                    {"--offset", "needs a value"},
                                    {"-o --quiet", "needs a value"},
                                    {"--out=", "empty"},
                                    {"--quiet=1", "takes no value"},
                                    {"--count 1 --count 2", "twice"},
                                    {"--count 10", "from 0 to 9"},
                                    {"--count 1.5", "whole"},
                                    {"--offset nan", "not a number"},
                                    {"--offset 1e999", "not a number"},
                                    {"--offset 0x10", "not a number"},
                                    {"--offset 7m", "not a number"},
                                    {"--seed -1", "whole"},
                                    {"--seed 18446744073709551616", "whole"},
                                    {"--sweep 1:", "FROM:TO:STEP"},
                                    {"--sweep 1:2", "FROM:TO:STEP"},
                                    {"--sweep 1,", "FROM:TO:STEP"},
                                    {"--sweep 1:2:0", "do not lead"},
                                    {"--sweep 2:1:1", "do not lead"},
                                    {"--sweep 0:1:1e-300", "at most"},
                                    {"--sweep 0:60:10", "out of range"},
                                    {"--mi 123", "27 hex digits"},
                                    {"--call FIFTEENLETTERSX", "1 to 14"},
                                    {"--codec cvsd16", "does not fit"},
                                    {"--phase-map 45,45,225,315", "90 degrees apart"}};
    for (size_t i = 0; i < HFV_COUNT(cases); i++) {
        cr_expect_not(parse(cases[i][0]), "%s", cases[i][0]);
        cr_expect(error.usage && strstr(error.text, cases[i][1]), "%s: %s", cases[i][0],
                  error.text);
    }
}

Test(options, the_command_line_wins_over_a_settings_file) {
    cr_assert(parse("--count 3"));
    cr_expect(hfv_arguments_set_default(&arguments, "count", "5", &error));
    cr_expect(hfv_arguments_set_default(&arguments, "offset", "1k", &error));
    cr_expect(hfv_arguments_set_default(&arguments, "quiet", "No", &error));
    cr_expect(parsed.count == 3 && parsed.offset_hz == 1000 && !parsed.quiet);
    cr_expect(hfv_arguments_set_default(&arguments, "quiet", "yes", &error) && parsed.quiet);
    cr_expect_not(hfv_arguments_given(&arguments, "offset"));
    cr_expect_not(hfv_arguments_set_default(&arguments, "quiet", "perhaps", &error));
    cr_expect_not(hfv_arguments_set_default(&arguments, "volume", "1", &error));
}

Test(options, every_command_has_an_example_and_no_option_twice) {
    for (const hfv_command *const *command = hfv_commands; *command; command++) {
        cr_expect(strstr((*command)->example, (*command)->name), "%s", (*command)->name);
        for (const hfv_option_group *group = (*command)->groups; group->options; group++)
            for (const hfv_option *option = group->options; option->name; option++) {
                cr_expect_eq(hfv_option_named((*command)->groups, option->name), option, "%s --%s",
                             (*command)->name, option->name);
                cr_expect(option->help && *option->help, "--%s", option->name);
            }
    }
}

static bool has_word(const char *text, const char *word) {
    const size_t length = strlen(word);
    for (const char *at = text; (at = strstr(at, word)); at++)
        if ((at == text || at[-1] == ' ') && strchr(" ,;", at[length])) return true;
    return false;
}

Test(options, help_lists_exactly_the_formats_that_a_command_takes) {
    const char *const names[] = {"in-format", "out-format"};
    for (const hfv_command *const *command = hfv_commands; *command; command++)
        for (size_t i = 0; i < HFV_COUNT(names); i++) {
            const hfv_option *option = hfv_option_named((*command)->groups, names[i]);
            for (int format = HFV_FORMAT_WAV; option && format < HFV_FORMAT_COUNT; format++) {
                const char *name = hfv_format_names[format];
                int value = format;
                const bool taken = option->parse(option, name, &value, &error);
                cr_expect(taken == has_word(option->help, name) && value == format, "%s --%s %s",
                          (*command)->name, names[i], name);
            }
        }
}

Test(options, help_spells_every_choice) {
    for (const hfv_command *const *command = hfv_commands; *command; command++)
        for (const hfv_option_group *group = (*command)->groups; group->options; group++)
            for (const hfv_option *option = group->options; option->name; option++)
                for (size_t i = 0; option->parse == hfv_parse_choice && option->choices[i]; i++) {
                    const char *name = option->choices[i];
                    cr_expect(strcmp(name, "auto") == 0 || strstr(option->help, name) ||
                                  strstr(option->value_name, name),
                              "%s --%s %s", (*command)->name, option->name, name);
                }
}
