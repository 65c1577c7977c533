/* A sound card's input or output, as a port. For the main thread only. */
#ifndef HFV_RADIO_CARD_CARD_H
#define HFV_RADIO_CARD_CARD_H

#include "radio/live/port.h"
#include "radio/options.h"

/* `endpoint` is "audio:NAME", and must outlive the port. NULL on failure. PortAudio looks for
 * cards afresh only while none is open, so close them all before reopening one that was lost: it
 * may come back under another number. */
hfv_port *hfv_card_open(const char *endpoint, bool output, double ring_s,
                        const hfv_endpoint_options *options, hfv_error *error);

#endif
