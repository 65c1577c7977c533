/* The file that describes another program as a modem: lines of NAME = VALUE. */
#include "apps/sim/modems/modem.h"

#include "apps/options/arguments.h"
#include "apps/options/endpoint_options.h"
#include "apps/sim/checksum.h"
#include "dsp/maths.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

typedef char line_text[HFV_MAX_LINE_BYTES + 1];

typedef struct {
    line_text name, tx, rx, version;
    double speech_rate_hz, signal_rate_hz, lead_s, timeout_s;
} description;

static bool parse_line(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    (void)option;
    snprintf(field, sizeof(line_text), "%s", text);
    return *text || hfv_fail_usage(error, "it is empty");
}

#define KEY(name, parser, field) HFV_OPTION(name, "VALUE", parser, description, field, "")

static const hfv_option keys[] = {
    {KEY("name", parse_line, name)},
    {KEY("tx", parse_line, tx)},
    {KEY("rx", parse_line, rx)},
    {KEY("version", parse_line, version)},
    {KEY("speech-rate", hfv_parse_frequency, speech_rate_hz), .low = 4000, .high = 192000},
    {KEY("signal-rate", hfv_parse_frequency, signal_rate_hz), .low = HFV_MIN_RATE_HZ,
     .high = 192000},
    {KEY("lead", hfv_parse_number, lead_s), .high = 60},
    {KEY("timeout", hfv_parse_number, timeout_s), .low = 0.1, .high = 86400},
    {0}};

/* A command is kept whole, since the shell knows its quotes and comments. Others lose theirs. */
static char *plain_value(const char *key, char *value) {
    value += strspn(value, " \t");
    if (strcmp(key, "tx") == 0 || strcmp(key, "rx") == 0) return value;
    size_t length = strcspn(value, "#");
    while (length > 0 && isblank((unsigned char)value[length - 1])) length--;
    const bool quoted = length > 1 && strchr("\"'", *value) && value[length - 1] == *value;
    value[length - quoted] = '\0';
    return value + quoted;
}

static bool take_line(hfv_text_reader *reader, description *found, unsigned long *lines,
                      hfv_error *error) {
    const hfv_option_group groups[] = {{NULL, keys, 0}, {0}};
    char *key = reader->line, *end = key + strcspn(key, " \t="), *sign = end + strspn(end, " \t");
    if (*key == '#') return true;
    if (*sign != '=') return hfv_text_reader_fail(reader, error, "it should be NAME = VALUE");
    *end = '\0';
    for (char *letter = key; *letter; letter++)
        *letter = (char)(*letter == '_' ? '-' : tolower((unsigned char)*letter));
    hfv_error cause;
    if (!hfv_arguments_set_default(&(hfv_arguments){.groups = groups, .settings = found}, key,
                                   plain_value(key, sign + 1), &cause))
        return hfv_text_reader_fail(reader, error, "%s", cause.text);
    unsigned long *line = &lines[hfv_option_named(groups, key) - keys];
    if (*line) return hfv_text_reader_fail(reader, error, "%s was set on line %lu", key, *line);
    *line = reader->number;
    return true;
}

/* Of all that could change a figure. */
static uint64_t checksum(const description *d) {
    char text[3 * sizeof(line_text) + 100];
    snprintf(text, sizeof text, "%s\n%s\n%s\n%.15g %.15g %.15g", d->tx, d->rx, d->version,
             d->speech_rate_hz, d->signal_rate_hz, d->lead_s);
    return hfv_text_checksum(text);
}

bool hfv_program_modem_read(hfv_modem *modem, const char *path, hfv_error *error) {
    description found = {.speech_rate_hz = HFV_SPEECH_RATE_HZ, .signal_rate_hz = HFV_SWEEP_RATE_HZ};
    unsigned long lines[HFV_COUNT(keys)] = {0};
    hfv_endpoint_options options;
    hfv_endpoint_defaults(&options);
    hfv_text_reader reader;
    if (!hfv_text_reader_open(&reader, path, &options, error)) return false;
    hfv_read_status status;
    while ((status = hfv_text_reader_next(&reader, error)) == HFV_READ_OK)
        if (!take_line(&reader, &found, lines, error)) break;
    error->usage = status == HFV_READ_OK; /* A wrong line is as a wrong option. */
    hfv_text_reader_close(&reader);
    if (status != HFV_READ_END) return false;

    const char *missing = !*found.name ? "name" : !*found.tx ? "tx" : !*found.rx ? "rx" : NULL;
    if (missing) return hfv_fail_usage(error, "%s: it needs a line '%s = ...'", path, missing);
    if (!hfv_program_modem_init(modem, found.name, error))
        return hfv_fail_usage(error, "%s: %s", path, error->text);
    modem->speech_rate_hz = found.speech_rate_hz;
    modem->signal_rate_hz = found.signal_rate_hz;
    modem->checksum = checksum(&found);
    modem->program = (hfv_program){.lead_s = found.lead_s, .timeout_s = found.timeout_s};
    memcpy(modem->program.tx, found.tx, sizeof found.tx);
    memcpy(modem->program.rx, found.rx, sizeof found.rx);
    return true;
}
