#include "apps/irig/frame_options.h"

#include "dsp/maths.h"
#include "vocoder/cvsd/loop.h"
#include "vocoder/irig/plan.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define IRIG_OPTION(name, value_name, parser, field, help)                                         \
    HFV_OPTION(name, value_name, parser, hfv_irig_settings, field, help)

_Static_assert((int)HFV_MAX_LIST_VALUES <= (int)HFV_IRIG_MAX_CVSD_WORDS, "any --words must fit");

const char *const hfv_irig_layout_names[] = {"packed", "16le", "16be", NULL};

bool hfv_parse_hex(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    (void)option;
    const char *digits = strncasecmp(text, "0x", 2) == 0 ? text + 2 : text;
    const size_t count = strspn(digits, "0123456789abcdefABCDEF");
    if (count < 1 || count > 16 || digits[count])
        return hfv_fail_usage(error, "'%s' is not 1 to 16 hex digits", text);
    *(hfv_hex_number *)field = (hfv_hex_number){strtoull(digits, NULL, 16), (int)count};
    return true;
}

const hfv_option hfv_irig_frame_options[] = {
    {IRIG_OPTION("frame-rate", "HZ", hfv_parse_frequency, frame_rate_hz,
                 "minor frames a second (required)"),
     .low = 0.01, .high = 1e6},
    {IRIG_OPTION("word-bits", "N", hfv_parse_int, word_bits, "bits in a word (required)"),
     .low = HFV_IRIG_MIN_WORD_BITS, .high = HFV_IRIG_MAX_WORD_BITS},
    {IRIG_OPTION("frame-words", "N", hfv_parse_int, frame_words,
                 "a minor frame's length in words, with its sync pattern (required)"),
     .low = 2, .high = HFV_IRIG_MAX_FRAME_WORDS},
    {0}};

const hfv_option hfv_irig_stream_options[] = {
    {IRIG_OPTION("sync", "HEX", hfv_parse_hex, sync, "the frame sync pattern (required)")},
    {IRIG_OPTION("words", "LIST", hfv_parse_int_list, words,
                 "the CVSD words, as 3,13,23 or FROM:TO:STEP; word 1 follows the sync pattern "
                 "(required)"),
     .low = 1, .high = HFV_IRIG_MAX_FRAME_WORDS},
    {IRIG_OPTION("sync-bits", "N", hfv_parse_int, sync_bits,
                 "the pattern is the low N bits of --sync; four a digit by default"),
     .low = HFV_IRIG_MIN_SYNC_BITS, .high = HFV_IRIG_MAX_SYNC_BITS},
    {IRIG_OPTION("frame-bits", "N", hfv_parse_int, frame_bits,
                 "a minor frame's length, if that is not --frame-words times --word-bits"),
     .low = 1, .high = HFV_IRIG_MAX_FRAME_BITS},
    {IRIG_OPTION("layout", "LAYOUT", hfv_parse_choice, layout,
                 "packed for bit after bit (the default), or 16le or 16be for each word in the low "
                 "bits of 16"),
     .choices = hfv_irig_layout_names},
    {IRIG_OPTION("invert", NULL, hfv_parse_on, inverted, "every bit of the stream is inverted")},
    {0}};

static bool require(const hfv_arguments *arguments, const hfv_option *options, size_t count,
                    hfv_error *error) {
    for (const hfv_option *option = options; option < options + count; option++)
        if (!hfv_arguments_given(arguments, option->name))
            return hfv_fail_usage(error, "--%s %s is required", option->name, option->value_name);
    return true;
}

bool hfv_irig_require_frame_options(const hfv_arguments *arguments, hfv_error *error) {
    return require(arguments, hfv_irig_frame_options, HFV_COUNT(hfv_irig_frame_options) - 1, error);
}

static bool check_lengths(const hfv_irig_format *format, hfv_error *error) {
    if (format->frame_bits > HFV_IRIG_MAX_FRAME_BITS)
        return hfv_fail_usage(error, "a minor frame of %u bits is longer than the limit of %d",
                              format->frame_bits, HFV_IRIG_MAX_FRAME_BITS);
    if (format->layout == HFV_IRIG_PACKED) return true;
    const char *layout = hfv_irig_layout_names[format->layout];
    if (format->word_bits > HFV_IRIG_CONTAINER_BITS)
        return hfv_fail_usage(error, "--layout %s holds words of up to 16 bits", layout);
    return format->frame_bits % format->word_bits == 0 ||
           hfv_fail_usage(error, "with --layout %s, --frame-bits must be whole words", layout);
}

static bool check_sync(const hfv_irig_format *format, hfv_error *error) {
    if (format->sync_bits < HFV_IRIG_MIN_SYNC_BITS)
        return hfv_fail_usage(error, "--sync needs at least %d bits", HFV_IRIG_MIN_SYNC_BITS);
    const uint64_t all_ones = UINT64_MAX >> (HFV_IRIG_MAX_SYNC_BITS - format->sync_bits);
    if (format->sync > all_ones)
        return hfv_fail_usage(error, "--sync does not fit in its %u low bits", format->sync_bits);
    if (format->sync == 0 || format->sync == all_ones)
        return hfv_fail_usage(error, "--sync needs both ones and zeros to mark a frame's start");
    return true;
}

static int compare_words(const void *first, const void *second) {
    return (int)*(const unsigned *)first - (int)*(const unsigned *)second;
}

static bool set_words(hfv_irig_format *format, const hfv_number_list *list, hfv_error *error) {
    unsigned *words = format->cvsd_words;
    for (size_t i = 0; i < list->count; i++) words[i] = (unsigned)list->values[i];
    format->cvsd_word_count = (unsigned)list->count;
    qsort(words, list->count, sizeof *words, compare_words);
    for (size_t i = 0; i < list->count; i++) {
        if (i > 0 && words[i] == words[i - 1])
            return hfv_fail_usage(error, "--words names word %u twice", words[i]);
        if (words[i] > hfv_irig_last_word(format))
            return hfv_fail_usage(error, "--words: there is no word %u: %u follow the sync pattern",
                                  words[i], hfv_irig_last_word(format));
    }
    return true;
}

bool hfv_irig_settle(const hfv_irig_settings *settings, const hfv_arguments *arguments,
                     hfv_irig_stream *stream, hfv_error *error) {
    const size_t required_stream_options = 2;
    if (!hfv_irig_require_frame_options(arguments, error) ||
        !require(arguments, hfv_irig_stream_options, required_stream_options, error))
        return false;
    const int whole_words_bits = settings->frame_words * settings->word_bits;
    hfv_irig_format *format = &stream->format;
    *format = (hfv_irig_format){
        .layout = settings->layout,
        .inverted = settings->inverted,
        .word_bits = (unsigned)settings->word_bits,
        .frame_bits = (unsigned)(settings->frame_bits ? settings->frame_bits : whole_words_bits),
        .sync = settings->sync.value,
        .sync_bits =
            (unsigned)(settings->sync_bits ? settings->sync_bits : 4 * settings->sync.digits)};
    if (!check_lengths(format, error) || !check_sync(format, error) ||
        !set_words(format, &settings->words, error))
        return false;
    stream->frame_rate_hz = settings->frame_rate_hz;
    stream->cvsd_rate_bps = hfv_irig_cvsd_rate_bps(settings->frame_rate_hz, settings->word_bits,
                                                   (int)format->cvsd_word_count);
    return hfv_cvsd_is_rate(stream->cvsd_rate_bps) ||
           hfv_fail_usage(error, "these words carry %.10g bit/s, and CVSD runs at %.0f to %.0f",
                          stream->cvsd_rate_bps, HFV_CVSD_MIN_RATE_BPS, HFV_CVSD_MAX_RATE_BPS);
}
