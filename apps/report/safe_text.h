/* File names and call signs come from outside, and may hold anything. */
#ifndef HFV_APPS_REPORT_SAFE_TEXT_H
#define HFV_APPS_REPORT_SAFE_TEXT_H

#include <stdarg.h>

/* Each returns a copy for the caller to free, or NULL if memory ran out. */

/* For a terminal: control characters, direction overrides and bytes that are not UTF-8 become
 * \xNN. */
char *hfv_text_for_terminal(const char *text);
char *hfv_format_for_terminal(const char *format, va_list arguments)
    __attribute__((format(printf, 1, 0)));
/* For JSON, SVG or cairo: each byte that is not UTF-8 becomes U+FFFD. */
char *hfv_text_as_utf8(const char *text);
/* For printed JSON: the characters that could steer a terminal become \uNNNN. */
char *hfv_text_for_json_line(const char *json);

#endif
