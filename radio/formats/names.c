#include "radio/formats/names.h"

#include "dsp/maths.h"
#include "radio/io/path.h"
#include "radio/io/utc.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* A pattern may begin anywhere in the name. Letters match in either case, '_' matches any of
 * "_-: ", and:
 *   %Y %m %d %H %M %S  a field of the time       %b  a month's name     %L  milliseconds
 *   %f  the frequency, in Hz unless a unit follows    %k  the same in kHz    %r  the rate
 *   %F %R  the frequency and the rate, with a unit that must be there */
typedef struct {
    const char *pattern, *writer;
    hfv_named_content content;
    hfv_format format;
    bool maybe_local_time;
} naming;

static const char kiwi[] = "KiwiSDR", rtl_433[] = "rtl_433", hdsdr[] = "HDSDR", sdruno[] = "SDRuno";

static const naming namings[] = {
    {.pattern = "SDRSharp_%Y%m%d_%H%M%SZ_%f_", .writer = "SDR#"},
    {.pattern = "SDRSharp_%Y%m%d_%H%M%SZ_%f", .writer = "SDR#", .maybe_local_time = true},
    {.pattern = "HDSDR_%Y%m%d_%H%M%SZ_%f", .writer = hdsdr},
    {.pattern = "SDRuno_%Y%m%d_%H%M%SZ_%f", .writer = sdruno},
    {"SDRconnect_IQ_%Y%m%d_%H%M%S_%f", "SDRconnect", HFV_NAMED_IQ, HFV_FORMAT_AUTO, true},
    {.pattern = "%d_%b_%Y_%H%M%S.%L_%f", .writer = "SDR Console"},
    {"baseband_%f_%H_%M_%S_%d_%m_%Y", "SDR++", HFV_NAMED_IQ, HFV_FORMAT_AUTO, true},
    {"audio_%f_%H_%M_%S_%d_%m_%Y", "SDR++", HFV_NAMED_AUDIO, HFV_FORMAT_AUTO, true},
    {"gqrx_%Y%m%d_%H%M%S_%f_%r_fc", "gqrx", HFV_NAMED_IQ, HFV_FORMAT_CF32, false},
    {.pattern = "gqrx_%Y%m%d_%H%M%S_%f", .writer = "gqrx", .content = HFV_NAMED_AUDIO},
    {.pattern = "websdr_recording_start_%Y_%m_%dT%H_%M_%SZ_%k", .writer = "WebSDR"},
    {.pattern = "websdr_recording_%Y_%m_%dT%H_%M_%SZ_%k", .writer = "WebSDR"},
    {.pattern = "%Y%m%dT%H%M%SZ_%F"},
    {.pattern = "%Y%m%dT%H%M%SZ_%f_", .writer = kiwi},
    {.pattern = "_%Y_%m_%dT%H_%M_%SZ_%k_", .writer = kiwi},
    {.pattern = "_%F_%R", .writer = rtl_433},
    {.pattern = "%Y%m%d_%H%M%SZ_%F"},
    {.pattern = "%Y%m%dT%H%M%SZ"},
};

/* The last word of the name. Kiwi's sas and qam are stereo audio. */
static const struct {
    const char *word;
    hfv_named_content content;
    hfv_sideband sideband;
} endings[] = {
    {"_iq", HFV_NAMED_IQ, HFV_SIDEBAND_EITHER},     {"_rf", HFV_NAMED_IQ, HFV_SIDEBAND_EITHER},
    {"_drm", HFV_NAMED_IQ, HFV_SIDEBAND_EITHER},    {"_af", HFV_NAMED_AUDIO, HFV_SIDEBAND_EITHER},
    {"_sas", HFV_NAMED_AUDIO, HFV_SIDEBAND_EITHER}, {"_qam", HFV_NAMED_AUDIO, HFV_SIDEBAND_EITHER},
    {"_usb", HFV_NAMED_AUDIO, HFV_SIDEBAND_UPPER},  {"_usn", HFV_NAMED_AUDIO, HFV_SIDEBAND_UPPER},
    {"_lsb", HFV_NAMED_AUDIO, HFV_SIDEBAND_LOWER},  {"_lsn", HFV_NAMED_AUDIO, HFV_SIDEBAND_LOWER},
};

typedef struct {
    hfv_date date;
    int second, millisecond;
    double frequency_hz, rate_hz;
} fields;

/* Each of these gives the text after what it took, or NULL. */
static const char *take_digits(const char *text, int count, int *value) {
    for (*value = 0; count > 0; count--, text++) {
        if (!isdigit((unsigned char)*text)) return NULL;
        *value = 10 * *value + (*text - '0');
    }
    return text;
}

static const char *take_month(const char *text, int *month) {
    static const char names[] = "JanFebMarAprMayJunJulAugSepOctNovDec";
    for (*month = 1; *month <= 12; ++*month)
        if (strncasecmp(text, &names[3 * (*month - 1)], 3) == 0) return text + 3;
    return NULL;
}

/* A `bare_unit` of 0 means that a unit must be written. */
static const char *take_hertz(const char *text, double bare_unit, double *value_hz) {
    static const struct {
        const char *name;
        double hertz;
    } units[] = {{"Hz", 1},     {"kHz", 1e3},  {"MHz", 1e6}, {"sps", 1},
                 {"ksps", 1e3}, {"Msps", 1e6}, {"k", 1e3},   {"M", 1e6}};
    if (!isdigit((unsigned char)*text)) return NULL;
    char *rest;
    const double number = strtod(text, &rest);
    if (!(number < 1e12)) return NULL;
    for (size_t i = 0; i < HFV_COUNT(units); i++) {
        const size_t length = strlen(units[i].name);
        if (strncasecmp(rest, units[i].name, length) != 0 || isalpha((unsigned char)rest[length]))
            continue;
        *value_hz = round(number * units[i].hertz * 1000) / 1000;
        return rest + length;
    }
    *value_hz = round(number * bare_unit * 1000) / 1000;
    return bare_unit > 0 ? rest : NULL;
}

static const char *take_field(const char *text, char letter, fields *found) {
    switch (letter) {
    case 'Y': return take_digits(text, 4, &found->date.year);
    case 'm': return take_digits(text, 2, &found->date.month);
    case 'b': return take_month(text, &found->date.month);
    case 'd': return take_digits(text, 2, &found->date.day);
    case 'H': return take_digits(text, 2, &found->date.hour);
    case 'M': return take_digits(text, 2, &found->date.minute);
    case 'S': return take_digits(text, 2, &found->second);
    case 'L': return take_digits(text, 3, &found->millisecond);
    case 'f': return take_hertz(text, 1, &found->frequency_hz);
    case 'k': return take_hertz(text, 1e3, &found->frequency_hz);
    case 'F': return take_hertz(text, 0, &found->frequency_hz);
    case 'r': return take_hertz(text, 1, &found->rate_hz);
    default: return take_hertz(text, 0, &found->rate_hz);
    }
}

static bool matches(const char *text, const char *pattern, fields *found) {
    *found = (fields){.frequency_hz = NAN, .rate_hz = NAN};
    for (; text && *pattern; pattern++) {
        if (*pattern == '%')
            text = take_field(text, *++pattern, found);
        else if (*pattern == '_')
            text = *text && strchr("_-: ", *text) ? text + 1 : NULL;
        else
            text = strncasecmp(text, pattern, 1) == 0 ? text + 1 : NULL;
    }
    return text != NULL;
}

static const naming *find_naming(const char *name, fields *found) {
    for (size_t i = 0; i < HFV_COUNT(namings); i++)
        for (const char *start = name; *start; start++)
            if (matches(start, namings[i].pattern, found)) return &namings[i];
    return NULL;
}

hfv_name_facts hfv_name_facts_of(const char *path) {
    hfv_name_facts facts = {
        .format = hfv_format_of(path, HFV_FORMAT_AUTO),
        .bare = hfv_path_ends_with(path, ".raw") || hfv_path_ends_with(path, ".bin") ||
                hfv_path_ends_with(path, ".iq") || hfv_path_ends_with(path, ".pcm"),
        .frequency_hz = NAN,
        .rate_hz = NAN,
        .utc_s = NAN,
        .sideband = HFV_SIDEBAND_EITHER,
    };
    hfv_path stem;
    if (!hfv_path_with_extension(&stem, hfv_path_base(path), "")) return facts;
    fields found;
    const naming *style = find_naming(stem.text, &found);
    if (style && (style->writer != rtl_433 || hfv_format_is_iq(facts.format))) {
        found.date.second = found.second + found.millisecond / 1000.0;
        facts.writer = style->writer;
        facts.content = style->content;
        if (facts.bare) facts.format = style->format;
        if (found.frequency_hz > 0) facts.frequency_hz = found.frequency_hz;
        facts.rate_hz = found.rate_hz;
        facts.utc_s = hfv_utc_from_date(&found.date);
        facts.maybe_local_time = style->maybe_local_time;
    }
    for (size_t i = 0; i < HFV_COUNT(endings); i++) {
        if (!hfv_path_ends_with(stem.text, endings[i].word)) continue;
        facts.sideband = endings[i].sideband;
        /* Anyone may end a name with a sideband, whatever the file holds. */
        if (facts.writer || endings[i].content == HFV_NAMED_IQ) facts.content = endings[i].content;
    }
    if (strncasecmp(stem.text, "baseband_", 9) == 0) facts.content = HFV_NAMED_IQ;
    facts.header_gives_dial = facts.writer == hdsdr;
    facts.pairs_are_tuners = facts.writer == sdruno || facts.content == HFV_NAMED_IQ;
    if (facts.writer == kiwi && facts.content != HFV_NAMED_IQ) facts.lossy = "KiwiSDR's ADPCM";
    return facts;
}
