#include "apps/talk/lines.h"

#include "dsp/maths.h"

#include <errno.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static const char blanks[] = " \t";

static bool parse_mode(const char *value, hfv_order *order, hfv_error *error) {
    hfv_error names = {0};
    order->mode = hfv_talk_mode_named(value);
    for (hfv_mode mode = HFV_MODE_AUTO; (mode = hfv_talk_mode_after(mode)) != HFV_MODE_SSB;)
        hfv_fail(&names, "%s%s, ", names.text, hfv_talk_mode_name(mode));
    return order->mode != HFV_MODE_AUTO ||
           hfv_fail(error, "there is no mode '%.80s': choose %sor ssb", value, names.text);
}

static bool parse_switch(const char *value, hfv_order *order, hfv_error *error) {
    order->on = strcasecmp(value, "on") == 0;
    return order->on || strcasecmp(value, "off") == 0 ||
           hfv_fail(error, "monitor takes on or off, not '%.80s'", value);
}

static bool scan_count(const char *value, unsigned *count) {
    double number;
    if (value[strspn(value, "0123456789")] || !hfv_scan_numbers(value, ',', &number, 1) ||
        number < 1 || number > UINT_MAX)
        return false;
    *count = (unsigned)number;
    return true;
}

static bool parse_id(const char *value, hfv_order *order, hfv_error *error) {
    return !*value || scan_count(value, &order->number) ||
           hfv_fail(error, "replay takes a transmission's id, not '%.80s'", value);
}

static bool parse_frequency(const char *value, hfv_order *order, hfv_error *error) {
    static const hfv_option any = {.low = -INFINITY, .high = INFINITY};
    if (*value == '+' || *value == '-') order->kind = HFV_ORDER_TUNE_BY;
    if (strcasecmp(value, "heard") == 0) order->kind = HFV_ORDER_TUNE_HEARD;
    return order->kind == HFV_ORDER_TUNE_HEARD ||
           hfv_parse_frequency(&any, value, &order->hz, error) ||
           hfv_fail(error,
                    "tune takes a frequency such as 7.177M, a step such as -100, or heard; not "
                    "'%.80s'",
                    value);
}

static bool parse_message(const char *value, hfv_order *order, hfv_error *error) {
    if (!scan_count(value, &order->number)) order->text = value;
    return *value || hfv_fail(error, "name a file of speech, or a saved message by its number");
}

static bool parse_text(const char *value, hfv_order *order, hfv_error *error) {
    (void)error;
    order->text = value;
    return true;
}

static bool parse_set(const char *value, hfv_order *order, hfv_error *error) {
    (void)order;
    return strcasecmp(value, "rig") == 0 || hfv_fail(error, "set takes rig, not '%.80s'", value);
}

static const struct {
    const char *word;
    hfv_order order;
    bool (*parse)(const char *value, hfv_order *order, hfv_error *error); /* NULL for no value. */
} verbs[] = {{"key", {.kind = HFV_ORDER_KEY}, NULL},
             {"unkey", {.kind = HFV_ORDER_UNKEY}, NULL},
             {"drop", {.kind = HFV_ORDER_DROP}, NULL},
             {"test", {.kind = HFV_ORDER_TEST}, NULL},
             {"mode", {.kind = HFV_ORDER_MODE}, parse_mode},
             {"tune", {.kind = HFV_ORDER_TUNE}, parse_frequency},
             {"set", {.kind = HFV_ORDER_SET_RIG}, parse_set},
             {"play", {.kind = HFV_ORDER_PLAY}, parse_message},
             {"repeat", {.kind = HFV_ORDER_PLAY, .repeat = true}, parse_message},
             {"monitor", {.kind = HFV_ORDER_MONITOR}, parse_switch},
             {"replay", {.kind = HFV_ORDER_REPLAY}, parse_id},
             {"log", {.kind = HFV_ORDER_LOG}, parse_text},
             {"quit", {.kind = HFV_ORDER_QUIT}, NULL}};

static char *unquoted(char *value) {
    const size_t length = strlen(value);
    if (length < 2 || !strchr("\"'", *value) || value[length - 1] != *value) return value;
    value[length - 1] = '\0';
    return value + 1;
}

bool hfv_order_parse(char *line, hfv_order *order, hfv_error *error) {
    const size_t length = strcspn(line, blanks);
    char *value = line + length + strspn(line + length, blanks);
    hfv_error words = {0};
    for (size_t i = 0; i < HFV_COUNT(verbs); i++) {
        const char *word = verbs[i].word;
        hfv_fail(&words, "%s%s%s", words.text,
                 i == 0                     ? ""
                 : i + 1 < HFV_COUNT(verbs) ? ", "
                                            : " or ",
                 word);
        if (strlen(word) != length || strncasecmp(line, word, length) != 0) continue;
        *order = verbs[i].order;
        if (verbs[i].parse) return verbs[i].parse(unquoted(value), order, error);
        return !*value || hfv_fail(error, "%s takes nothing after it, not '%.80s'", word, value);
    }
    return hfv_fail(error, "'%.80s' is not %s", line, words.text);
}

static void obey_line(hfv_line_client *lines) {
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    size_t length = lines->length;
    lines->length = 0;
    if (length >= sizeof lines->line) {
        lines->on_refusal(lines, "a line was too long to be an order");
        return;
    }
    while (length > 0 && strchr(blanks, lines->line[length - 1])) length--;
    lines->line[length] = '\0';
    char *line = lines->line;
    if (strncmp(line, byte_order_mark, strlen(byte_order_mark)) == 0)
        line += strlen(byte_order_mark);
    line += strspn(line, blanks);
    hfv_order order;
    hfv_error refusal;
    if (!*line || *line == '#' || lines->desk->leaving) return;
    if (!hfv_order_parse(line, &order, &refusal) ||
        !hfv_desk_order(lines->desk, &lines->client, order, &refusal))
        lines->on_refusal(lines, refusal.text);
}

bool hfv_line_client_read(hfv_line_client *lines, int descriptor) {
    char bytes[256];
    const ssize_t count = read(descriptor, bytes, sizeof bytes);
    if (count == 0 || (count < 0 && errno != EINTR && errno != EAGAIN)) {
        obey_line(lines);
        return false;
    }
    for (ssize_t i = 0; i < count; i++) {
        if (bytes[i] == '\n' || bytes[i] == '\r')
            obey_line(lines);
        else if (lines->length < sizeof lines->line)
            lines->line[lines->length++] = (char)(bytes[i] ? bytes[i] : '?');
    }
    return true;
}
