#include "radio/error.h"

#include <stdarg.h>
#include <stdio.h>

/* The arguments may quote the error's own text, so it is written elsewhere first. */
__attribute__((format(printf, 3, 0))) static void record(hfv_error *error, bool usage,
                                                         const char *format, va_list arguments) {
    hfv_error fresh = {.usage = usage};
    vsnprintf(fresh.text, sizeof fresh.text, format, arguments);
    *error = fresh;
}

bool hfv_fail(hfv_error *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    record(error, false, format, arguments);
    va_end(arguments);
    return false;
}

bool hfv_fail_usage(hfv_error *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    record(error, true, format, arguments);
    va_end(arguments);
    return false;
}
