/* A transmission whose timing, tuning, noise and fading are known, as the receiver's baseband. */
#ifndef HFV_TESTS_MODEM_KNOWN_H
#define HFV_TESTS_MODEM_KNOWN_H

#include "modem/stanag4197/search/coarse_sync.h"
#include "tests/support/hearing.h"

#define KNOWN_LEAD_S 0.3035 /* No whole number of baseband samples. */

typedef struct {
    test_sender sender;
    test_bits payload;
    hfv_channel_config channel;
    hfv_baseband *baseband;
} known_signal;

extern known_signal known;

/* Sends `frames` random frames, up to 300, and conditions all that came up to `until_s`. */
void known_send(hfv_channel_config channel, size_t frames, double until_s);
void known_clear(void); /* A suite's .fini. */

/* Where what was sent `sent_s` into the transmission lies in the baseband, by the shortest path. */
double known_place(double sent_s);
/* Where a voice frame begins: -1 is the phase reference. */
double known_frame_start(int frame);
double known_offset_hz(double place);
/* How far a frame that begins at `start` lies from the nearest voice frame. */
double known_timing_error(double start);

/* The correlator's peak at the end of the baseband, which must be there. */
hfv_coarse_sync known_coarse_sync(const hfv_frame_shape *shape, hfv_correlator_memory memory);
/* Makes `channel` two steady paths of equal power. */
void known_add_echo(hfv_channel_config *channel, double delay_ms);

#define EXPECT_NEAR(value, wanted, tolerance)                                                      \
    do {                                                                                           \
        const double found_ = (value), wanted_ = (wanted);                                         \
        cr_expect(fabs(found_ - wanted_) <= (tolerance), "%s is %g, not %g", #value, found_,       \
                  wanted_);                                                                        \
    } while (0)

#endif
