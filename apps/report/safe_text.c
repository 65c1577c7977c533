#include "apps/report/safe_text.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The length of the character at `text`, or 0 if it is not valid UTF-8 (RFC 3629). */
static size_t decode_utf8(const char *text, uint32_t *code) {
    static const uint32_t least_code[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char lead = (unsigned char)*text;
    *code = lead;
    if (lead < 0x80) return 1;
    if (lead < 0xC0 || lead >= 0xF8) return 0;
    const size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    *code &= 0x7Fu >> length;
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xC0) != 0x80) return 0;
        *code = *code << 6 | (uint32_t)(text[i] & 0x3F);
    }
    const bool surrogate = *code >= 0xD800 && *code <= 0xDFFF;
    return *code >= least_code[length] && *code <= 0x10FFFF && !surrogate ? length : 0;
}

static bool steers_a_terminal(uint32_t code) {
    const bool control = code < 0x20 || (code >= 0x7F && code < 0xA0);
    const bool layout = (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    return control || layout;
}

typedef enum { FOR_TERMINAL, FOR_UTF8, FOR_JSON_LINE } purpose;

static char *make_safe(const char *text, purpose use) {
    const size_t longest_replacement = sizeof "\\uNNNN" - 1;
    char *safe = malloc(strlen(text) * longest_replacement + 1);
    if (!safe) return NULL;
    char *end = safe;
    while (*text) {
        uint32_t code;
        size_t length = decode_utf8(text, &code);
        if (length && (use == FOR_UTF8 || !steers_a_terminal(code))) {
            end = mempcpy(end, text, length);
        } else if (length && use == FOR_JSON_LINE) {
            end += sprintf(end, "\\u%04x", code);
        } else {
            end += use == FOR_TERMINAL ? sprintf(end, "\\x%02x", (unsigned char)*text)
                                       : sprintf(end, "\uFFFD");
            length = 1;
        }
        text += length;
    }
    *end = '\0';
    return safe;
}

char *hfv_text_for_terminal(const char *text) {
    return make_safe(text, FOR_TERMINAL);
}

char *hfv_format_for_terminal(const char *format, va_list arguments) {
    char *text;
    if (vasprintf(&text, format, arguments) < 0) return NULL;
    char *safe = hfv_text_for_terminal(text);
    free(text);
    return safe;
}

char *hfv_text_as_utf8(const char *text) {
    return make_safe(text, FOR_UTF8);
}

char *hfv_text_for_json_line(const char *json) {
    return make_safe(json, FOR_JSON_LINE);
}
