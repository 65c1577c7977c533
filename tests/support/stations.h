/* Several of sender.h's transmitters on one channel, and whose frames the receiver gave as whose.
 */
#ifndef HFV_TESTS_SUPPORT_STATIONS_H
#define HFV_TESTS_SUPPORT_STATIONS_H

#include "tests/support/hearing.h"

typedef struct {
    hfv_mode mode; /* OPAQUE sends random frames. */
    uint64_t seed; /* Of its message, its phases and where its speech begins. */
    double start_s, speech_s;
    double unheard_s; /* So much of its beginning is left out. */
    double gain_db, offset_hz;
    const char *profile; /* Or NULL. */
    /* Set by test_station_send(). Free the payload's data. */
    test_bits payload;
    double end_s;
} test_station;

/* Adds it to `signal`, which grows as need be. */
void test_station_send(test_station *station, test_samples *signal);
/* Adds a little silence, and then white noise. */
void test_add_channel_noise(double snr_db, uint64_t seed, test_samples *signal);

/* Whether a transmission bears the station's message indicator. */
bool test_is_from(const hfv_transmission *heard, const test_station *station);
/* The bits in which a frame differs from the one that the station sent then, or -1 if it sent none.
 */
int test_frame_errors(const test_station *station, const hfv_rx_frame *frame);

/* Each of these gives NULL if all was as it should be, or else what was not. */

/* `second` keys up and stops while `first` is sending. */
const char *test_double(test_station first, test_station second, double snr_db, double lookahead_s);
/* `reply` follows `first`, and its preamble is not heard. */
const char *test_reply(test_station first, test_station reply, double snr_db, double lookahead_s);

typedef struct {
    size_t sent, lost, doubtful;
    size_t spoilt, spoilt_as_good; /* With a protected bit wrong, or a tenth of all. */
    size_t wrong_as_good;          /* With any bit wrong. */
} test_honesty;

/* Of mode 2400, whose tuning may step half way through. */
test_honesty test_count_spoilt(uint64_t seed, double snr_db, double step_hz, double lookahead_s);

/* Late entry through 300 to 2700 Hz filters at both ends. Gives the error in the tuning found, or
 * NaN if the mode or the phase map is wrong. */
double test_enter_through_filters(hfv_mode mode, uint64_t seed, double snr_db, double offset_hz);
/* How many transmissions are heard when `length_s` is cut out of one. */
size_t test_drop(test_station only, double at_s, double length_s, double snr_db,
                 uint64_t noise_seed, double lookahead_s);

#endif
