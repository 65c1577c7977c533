#include "apps/options/signal_options.h"

#include "apps/options/reading_option.h"
#include "dsp/maths.h"
#include "link/modes.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static bool parse_mode(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    static const char *const fast_codecs[] = {"apc",  "cvsd",  "cvsd16", "cvsd32", "ulaw",
                                              "9600", "16000", "32000",  "64000"};
    for (size_t i = 0; i < HFV_COUNT(fast_codecs); i++)
        if (strcasecmp(text, fast_codecs[i]) == 0)
            return hfv_fail_usage(error,
                                  "%s does not fit the HF modem, which carries 2400 bit/s: choose "
                                  "%s, or code it to a file with 'hfvoice encode'",
                                  text, option->value_name);
    return hfv_parse_choice(option, text, field, error);
}

static bool parse_call(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    (void)option;
    if (hfv_call_to_mi(text, field) == HFV_OK) return true;
    return hfv_fail_usage(error,
                          "'%s' cannot be sent: a call sign is 1 to %d letters, digits, spaces or "
                          "common signs such as / and -",
                          text, HFV_CALL_LENGTH);
}

static bool parse_mi(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    (void)option;
    enum { MI_DIGITS = 2 * HFV_MI_BYTES - 1 };
    if (strlen(text) != MI_DIGITS || strspn(text, "0123456789abcdefABCDEF") != MI_DIGITS)
        return hfv_fail_usage(error, "'%s' is not %d hex digits", text, MI_DIGITS);
    uint8_t *mi = memset(field, 0, HFV_MI_BYTES);
    for (int i = 0; i < MI_DIGITS; i++) {
        const int digit = text[i] <= '9' ? text[i] - '0' : tolower(text[i]) - 'a' + 10;
        mi[i / 2] |= (uint8_t)(i % 2 ? digit : digit << 4);
    }
    return true;
}

bool hfv_parse_phase_map(const hfv_option *option, const char *text, void *field,
                         hfv_error *error) {
    (void)option;
    hfv_phase_map *map = field;
    double degrees[HFV_COUNT(map->degrees)];
    bool valid = hfv_scan_numbers(text, ',', degrees, HFV_COUNT(degrees));
    for (size_t i = 0; valid && i < HFV_COUNT(degrees); i++) {
        valid = fabs(degrees[i]) <= 360 && degrees[i] == floor(degrees[i]);
        if (valid) map->degrees[i] = hfv_wrap((int64_t)degrees[i], 360);
    }
    if (valid && hfv_phase_map_is_valid(map)) return true;
    return hfv_fail_usage(
        error, "'%s' is not four multiples of 45 that lie 90 degrees apart, such as 135,45,225,315",
        text);
}

#define TRANSMIT_OPTION(name, value_name, parser, field, help)                                     \
    HFV_OPTION(name, value_name, parser, hfv_tx_config, field, help)

static const char *const sent_codec_names[] = {"", "lpc10", "lpc800", NULL};

const hfv_option hfv_transmit_options[] = {
    {TRANSMIT_OPTION("mode", "2400|800|neural", parse_mode, mode,
                     "2400 and 800 are the standards, and 800 gets through worse conditions; "
                     "neural sounds best and goes deepest, but only to hfvoice (2400)"),
     .choices = hfv_sent_mode_names},
    {TRANSMIT_OPTION("codec", "lpc10|lpc800", parse_mode, mode,
                     "the mode by its vocoder; no other codec fits the modem"),
     .choices = sent_codec_names},
    {TRANSMIT_OPTION("call", "TEXT", parse_call, mi,
                     "a call sign of up to 14 characters, sent in the preamble")},
    {TRANSMIT_OPTION("mi", "HEX", parse_mi, mi,
                     "the message indicator as 27 hex digits, in place of a call sign")},
    {TRANSMIT_OPTION("control", "N", hfv_parse_int, control,
                     "the preamble's control word, 0 to 15 (the mode's own)"),
     .high = 15},
    {TRANSMIT_OPTION("level", "DBFS", hfv_parse_number, peak_dbfs, "the signal's peak level (-6)"),
     .low = -80},
    {TRANSMIT_OPTION("no-clip", NULL, hfv_parse_off, clip,
                     "leave the signal's peaks, at the cost of average power")},
    {TRANSMIT_OPTION("phase-map", "A,B,C,D", hfv_parse_phase_map, phase_map,
                     "the degrees for dibits 00, 01, 10 and 11 (135,45,225,315)")},
    {TRANSMIT_OPTION("reading", "NAME,...", hfv_parse_reading, reading,
                     "send as equipment does that reads the standard otherwise; rx reports the "
                     "names (standard)")},
    {0}};

bool hfv_transmit_options_check(const hfv_arguments *arguments, hfv_error *error) {
    if (hfv_arguments_given(arguments, "mode") &&
        !hfv_arguments_refuse(arguments, "codec", "and --mode say the same: give one", error))
        return false;
    return !hfv_arguments_given(arguments, "call") ||
           hfv_arguments_refuse(arguments, "mi", "and --call fill the same field: give one", error);
}

const hfv_option hfv_front_end_options[] = {
    {HFV_OPTION("no-level-control", NULL, hfv_parse_on, hfv_front_end_settings, no_level_control,
                "do not bring the talker to the vocoder's best level")},
    {HFV_OPTION("no-limiter", NULL, hfv_parse_on, hfv_front_end_settings, no_limiter,
                "do not hold the speech's peaks within the vocoder's range")},
    {HFV_OPTION("no-denoise", NULL, hfv_parse_on, hfv_front_end_settings, no_denoise,
                "do not suppress background noise")},
    {0}};
