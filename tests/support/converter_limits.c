#include "tests/support/converter_limits.h"

#include "dsp/maths.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void test_limit_begin(test_limits *limits, const char *paragraph, test_range allowed,
                      const char *unit, const char *format, ...) {
    if (limits->count == HFV_COUNT(limits->rows)) abort();
    test_limit *row = &limits->rows[limits->count++];
    *row = (test_limit){.paragraph = paragraph,
                        .unit = unit,
                        .allowed = allowed,
                        .measured = {INFINITY, -INFINITY}};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(row->quantity, sizeof row->quantity, format, arguments);
    va_end(arguments);
}

void test_limit_record(test_limits *limits, double reading) {
    if (isnan(reading)) abort();
    test_range *measured = &limits->rows[limits->count - 1].measured;
    *measured = (test_range){fmin(measured->low, reading), fmax(measured->high, reading)};
}

double test_loss_db(test_converter converter, double hz, double peak) {
    const test_samples output = test_converter_tone(converter, hz, peak);
    /* A tone beyond the band could only come out at other frequencies, so all of them count. */
    const bool in_band = hz < HFV_SPEECH_RATE_HZ / 2.0;
    const double level = in_band ? cabs(test_tone_in(output, hz)) : test_level_of(output);
    free(output.data);
    return test_ratio_db(peak, level);
}

void test_limit_band(test_limits *limits, const char *paragraph, test_converter converter,
                     test_band band, double peak, double reference_loss_db) {
    const int first_hz = band.from_hz + 3, last_hz = band.to_hz - 3;
    const int spacing_hz = band.from_hz < HFV_SPEECH_RATE_HZ / 2 ? 25 : 800;
    const int steps = (last_hz - first_hz) / spacing_hz;
    test_limit_begin(limits, paragraph, band.loss_db, "dB", "Loss, %d to %d Hz", band.from_hz,
                     band.to_hz);
    for (int step = 0; step <= steps; step++) {
        /* An odd number of hertz is no submultiple of a sampling rate (5.1.3.6, 5.2.3.10). */
        const int hz = (first_hz + (last_hz - first_hz) * step / steps) | 1;
        test_limit_record(limits, test_loss_db(converter, hz, peak) - reference_loss_db);
    }
}
