/* A test set for the converters of MIL-STD-188-113: tone generator, codec and level meters. */
#ifndef HFV_TESTS_CONVERTER_H
#define HFV_TESTS_CONVERTER_H

#include "tests/support/samples.h"

#include <complex.h>
#include <hfvoice/vocoder.h>

typedef struct {
    hfv_codec codec;
    double cvsd_rate_bps;
} test_converter;

/* Each handles one whole stream. Free the result's `data`. */
test_bits test_converter_encode(test_converter converter, test_samples speech);
test_samples test_converter_decode(test_converter converter, test_bits bits);
test_samples test_converter_loop(test_converter converter, test_samples speech);

/* The STOI of `heard` against `spoken`. Frees `heard`. */
double test_converter_stoi(test_samples spoken, test_samples heard);

/* For tests that push for themselves. Each adds its output to the buffer. */
hfv_encoder *test_converter_encoder(test_converter converter, test_bits *bits);
hfv_decoder *test_converter_decoder(test_converter converter, test_samples *speech);

/* The meters read the middle second of a signal this long, so that whole hertz are orthogonal. */
enum {
    TEST_MARGIN_SAMPLES = 400,
    TEST_TONE_SAMPLES = HFV_SPEECH_RATE_HZ + 2 * TEST_MARGIN_SAMPLES
};

/* One of 4 kHz or more passes through the resampler, as it would on its way in from a file. */
test_samples test_tone(double hz, double peak);
/* The converter's output for that tone. */
test_samples test_converter_tone(test_converter converter, double hz, double peak);

/* The peak and phase of the part at `hz`. */
double complex test_tone_in(test_samples signal, double hz);
/* The peak of a sine with the signal's whole power. */
double test_level_of(test_samples signal);
/* The power at each hertz from 0 to 4000, as the square of a sine's peak. Free it. */
double *test_spectrum_of(test_samples signal);

double test_ratio_db(double amplitude, double reference);

#endif
