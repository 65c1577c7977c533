/* Why something in the command failed, in words for the user. */
#ifndef HFV_RADIO_ERROR_H
#define HFV_RADIO_ERROR_H

#include <stdbool.h>

typedef struct {
    bool usage; /* The command line is at fault, not a file or a device. */
    char text[1024];
} hfv_error;

/* Both record a cause and return false, for `return hfv_fail(error, ...)`. */
bool hfv_fail(hfv_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));
bool hfv_fail_usage(hfv_error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
