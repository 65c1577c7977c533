/* Follows one transmission at a time, from its lock to its end, and gives out all that it holds.
 * Followers share nothing but the baseband and the outlet, so several may run at once. */
#ifndef HFV_LINK_STANAG4197_FOLLOW_FOLLOWER_H
#define HFV_LINK_STANAG4197_FOLLOW_FOLLOWER_H

#include "link/waveform.h"
#include "modem/stanag4197/search/late_entry.h"
#include "modem/stanag4197/search/preamble.h"

typedef struct hfv_follower hfv_follower;

hfv_expectation hfv_expectation_of(const hfv_rx_config *config);

/* NULL without memory. */
hfv_follower *hfv_follower_create(const hfv_waveform_rx_setup *setup);
void hfv_follower_destroy(hfv_follower *follower); /* Accepts NULL. */

/* Call it while idle. `first_sample_s` is the time of baseband sample 0. */
void hfv_follower_set_clock(hfv_follower *follower, double first_sample_s);
bool hfv_follower_is_busy(const hfv_follower *follower);
/* Whether its transmission is being heard now, so that nothing else could be. */
bool hfv_follower_holds_signal(const hfv_follower *follower);

/* Asks for the speaker for a new station. The one that does not get it is remembered. */
void hfv_follower_begin(hfv_follower *follower, const hfv_preamble *preamble);

/* Works through the frames that have come. The transmission may end. */
void hfv_follower_run(hfv_follower *follower);
/* Ends any transmission, with no frame that reaches past the sample `limit`. */
void hfv_follower_end(hfv_follower *follower, double limit);

/* Fills in all of a request but its coarse sync and length. False while it has a signal firmly in
 * hand. */
bool hfv_follower_wants_search(hfv_follower *follower, hfv_entry_request *request);
/* Takes up what such a search found: as the same transmission, or as a new one. */
void hfv_follower_enter(hfv_follower *follower, const hfv_entry *entry);

#endif
