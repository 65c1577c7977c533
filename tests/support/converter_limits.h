/* Every limit of MIL-STD-188-113 that applies to a digital converter, with what ours measures. */
#ifndef HFV_TESTS_CONVERTER_LIMITS_H
#define HFV_TESTS_CONVERTER_LIMITS_H

#include "tests/support/converter.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double low, high; /* Infinite where there is no bound. */
} test_range;

typedef struct {
    const char *paragraph, *unit;
    char quantity[80];
    test_range allowed, measured; /* Measured over every frequency or level that was tried. */
} test_limit;

typedef struct {
    test_limit rows[32];
    size_t count;
} test_limits;

test_limits test_pcm_limits(void);
test_limits test_cvsd_limits(int rate_bps); /* 16000 or 32000 */

static inline bool test_limit_holds(const test_limit *limit) {
    return limit->allowed.low <= limit->measured.low &&
           limit->measured.low <= limit->measured.high &&
           limit->measured.high <= limit->allowed.high;
}

/* Starts a row, named as by printf(), which test_limit_record() then adds readings to. */
void test_limit_begin(test_limits *limits, const char *paragraph, test_range allowed,
                      const char *unit, const char *format, ...)
    __attribute__((format(printf, 5, 6)));
void test_limit_record(test_limits *limits, double reading);

/* A row of Table III or VII. */
typedef struct {
    int from_hz, to_hz;
    test_range loss_db;
} test_band;

/* Adds the band's row: the loss of tones of size `peak` across it, less `reference_loss_db`. */
void test_limit_band(test_limits *limits, const char *paragraph, test_converter converter,
                     test_band band, double peak, double reference_loss_db);

/* The loss of one tone, read with a selective meter. */
double test_loss_db(test_converter converter, double hz, double peak);

#endif
