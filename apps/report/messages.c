#include "apps/report/messages.h"

#include "apps/report/progress.h"
#include "apps/report/safe_text.h"

#include <stdlib.h>

bool hfv_print_safe_line(FILE *stream, const char *prefix, const char *line) {
    flockfile(stderr);
    hfv_progress_erase();
    const bool printed = fprintf(stream, "%s%s\n", prefix, line) >= 0 && fflush(stream) == 0;
    funlockfile(stderr);
    return printed;
}

__attribute__((format(printf, 2, 0))) static void print(const char *prefix, const char *format,
                                                        va_list arguments) {
    char *line = hfv_format_for_terminal(format, arguments);
    hfv_print_safe_line(stderr, prefix, line ? line : "out of memory");
    free(line);
}

void hfv_print_error(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print("hfvoice: ", format, arguments);
    va_end(arguments);
}

void hfv_print_warning(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print("hfvoice: warning: ", format, arguments);
    va_end(arguments);
}

void hfv_print_note(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print("", format, arguments);
    va_end(arguments);
}
