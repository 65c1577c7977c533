/* A stretch of band as IQ, built up from transmissions, carriers and noise, and what a receiver
 * makes of it. */
#ifndef HFV_TESTS_BAND_H
#define HFV_TESTS_BAND_H

#include <hfvoice/receiver.h>

#include <complex.h>

enum { TEST_MOST_HEARD = 48 };

typedef struct {
    double rate_hz;
    size_t count;
    float complex *samples; /* Free it when done. */
} test_band;

/* Its frames are the first of the same speech each time. */
typedef struct {
    const char *call; /* If empty, the message indicator is all zeros. */
    hfv_mode mode;
    hfv_sideband sideband;
    double dial_hz;
    double start_s; /* Before zero, its beginning is missed. */
    int frames;
    double snr_db;       /* Against test_band_add_noise(). */
    const char *profile; /* Or NULL. */
    uint64_t seed;
} test_station;

typedef struct {
    int count;
    hfv_transmission ended[TEST_MOST_HEARD]; /* By id. */
    int frames_right[TEST_MOST_HEARD];       /* Those that are as sent, after a preamble. */
    uint64_t digest;                         /* Of every frame and event, in order. */
} test_heard;

test_band test_band_create(double rate_hz, double length_s);
void test_band_add_station(test_band *band, const test_station *station);
/* `level_db` is against the noise in 3 kHz. */
void test_band_add_carrier(test_band *band, double frequency_hz, double level_db);
void test_band_add_noise(test_band *band, uint64_t seed);

/* A config that searches all of the band. */
hfv_rx_config test_band_config(const test_band *band);
/* Pushes `cut` samples at a time. */
test_heard test_band_receive(const test_band *band, hfv_rx_config config, size_t cut);

#endif
