/* What the command asks of a receiver beyond <hfvoice/receiver.h>. */
#ifndef HFV_LINK_RECEIVER_H
#define HFV_LINK_RECEIVER_H

#include <hfvoice/receiver.h>

/* Whether a transmission, or what may be the start of one, is under way in audio or on a dial.
 * It is false in a search. */
bool hfv_rx_is_busy(const hfv_rx *rx);

#endif
