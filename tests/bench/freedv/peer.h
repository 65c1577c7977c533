/* FreeDV 700D, through libcodec2's public API, as a contender in a trial of `sim`.
 *
 * Wherever there is a choice, it is made in FreeDV's favour:
 * - It has no preamble, so it first sends coded silence for 1.9 s, which is not counted.
 * - Its microphone equaliser is on.
 * - Its squelch is off, so frames that fail their parity checks are still played.
 * - Loss is counted in 40 ms vocoder frames, so the sound parts of a broken modem frame count.
 * - Its speech is put back in its place after a lost lock.
 *
 * libcodec2 has global state: use these from one thread only. */
#ifndef HFV_TESTS_BENCH_FREEDV_PEER_H
#define HFV_TESTS_BENCH_FREEDV_PEER_H

#include "apps/sim/tally.h"
#include "apps/sim/trial.h"

/* Each of these exits on failure. */

/* Sends the trial's speech through its channel. The caller frees the reception's audio. */
hfv_trial_reception peer_send(const hfv_trial *trial, bool clip);
/* Does what a listener's program does: audio in, speech out. Gives the speech frames decoded. */
size_t peer_listen(const hfv_sample_buffer *audio);
/* Sends and receives. A frame is lost unless it arrives exactly. */
hfv_tally peer_score(const hfv_trial *trial, bool clip);

#endif
