/* Lines for the user on standard error. Any thread may print; each line is made safe for a
 * terminal and gets its newline here. */
#ifndef HFV_APPS_REPORT_MESSAGES_H
#define HFV_APPS_REPORT_MESSAGES_H

#include <stdbool.h>
#include <stdio.h>

void hfv_print_error(const char *format, ...) __attribute__((format(printf, 1, 2)));
void hfv_print_warning(const char *format, ...) __attribute__((format(printf, 1, 2)));
void hfv_print_note(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Prints and flushes a line that is safe already. False, with errno set, if that failed. */
bool hfv_print_safe_line(FILE *stream, const char *prefix, const char *line);

#endif
