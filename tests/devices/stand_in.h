/* What the stand-ins for hardware's libraries share. */
#ifndef HFV_TESTS_DEVICES_STAND_IN_H
#define HFV_TESTS_DEVICES_STAND_IN_H

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* Defines a function that only gives a value. */
#define GIVES(value, ...)                                                                          \
    __VA_ARGS__ {                                                                                  \
        return value;                                                                              \
    }

static inline const char *setting(const char *name, const char *usual) {
    const char *value = getenv(name);
    return value ? value : usual;
}

/* Adds a line to device.log, in the working folder. */
__attribute__((format(printf, 1, 2))) static inline void note(const char *format, ...) {
    FILE *log = fopen("device.log", "ae");
    if (!log) return;
    va_list arguments;
    va_start(arguments, format);
    vfprintf(log, format, arguments);
    va_end(arguments);
    fputc('\n', log);
    fclose(log);
}

static inline double utc_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static inline void sleep_until(double utc_s) {
    const time_t whole = (time_t)utc_s;
    clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME,
                    &(struct timespec){whole, (long)((utc_s - (double)whole) * 1e9)}, NULL);
}

#endif
