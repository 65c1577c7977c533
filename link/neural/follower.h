/* Follows one neural transmission from its first symbol to its end, and delivers it. */
#ifndef HFV_LINK_NEURAL_FOLLOWER_H
#define HFV_LINK_NEURAL_FOLLOWER_H

#include "link/waveform.h"
#include "modem/ofdm/prefix_correlator.h"

typedef struct hfv_neural_follower hfv_neural_follower;

/* NULL without memory. */
hfv_neural_follower *hfv_neural_follower_create(const hfv_waveform_rx_setup *setup);
void hfv_neural_follower_destroy(hfv_neural_follower *follower); /* Accepts NULL. */
/* Begins a stream whose baseband sample 0 lies at `start_s`. */
void hfv_neural_follower_start(hfv_neural_follower *follower, double start_s);
bool hfv_neural_follower_is_busy(const hfv_neural_follower *follower);
/* Whether it would take a signal now. If so, a search must keep to the samples from `earliest`. */
bool hfv_neural_follower_wants_search(const hfv_neural_follower *follower, double *earliest);
/* Whether it seems to hold a signal, with a timing far from that of `peak`. The pilots cannot tell
 * a slip of 6 ms from none, so only the prefix shows such a false lock. */
bool hfv_neural_follower_is_out_of_step(const hfv_neural_follower *follower,
                                        const hfv_ofdm_sync *peak);
bool hfv_neural_follower_is_locked(const hfv_neural_follower *follower);
/* Whether `peak` is another station's, and its own is still heard beside that. */
bool hfv_neural_follower_holds_out(const hfv_neural_follower *follower,
                                   const hfv_prefix_correlator *correlator,
                                   const hfv_ofdm_sync *peak);
/* Takes a signal that a search found: its own after a slip, or a new one. */
void hfv_neural_follower_take(hfv_neural_follower *follower, hfv_ofdm_find found);
/* Reads every symbol that lies before the baseband sample `end`. */
void hfv_neural_follower_run(hfv_neural_follower *follower, double end);
void hfv_neural_follower_finish(hfv_neural_follower *follower);

#endif
