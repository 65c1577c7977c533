/* Hands transmissions to the receiver's callbacks. It numbers them, makes speech of their frames,
 * and brings speech to the caller's rate. It knows no modem. */
#ifndef HFV_LINK_DELIVERY_H
#define HFV_LINK_DELIVERY_H

#include "link/speaker.h"

#include <hfvoice/receiver.h>

/* What all the deliveries of one audio channel share: callbacks, vocoders and the speaker. */
typedef struct hfv_outlet hfv_outlet;

/* Each transmission takes the id after `*last_id`. NULL without memory. */
hfv_outlet *hfv_outlet_create(const hfv_rx_config *config, unsigned *last_id);
void hfv_outlet_destroy(hfv_outlet *outlet); /* Accepts NULL. */
/* Begins a stream, whose times may lie before those of the last. */
void hfv_outlet_start(hfv_outlet *outlet);

/* One transmission after another, from one source. Set the first two fields, and keep it in place.
 */
typedef struct {
    hfv_outlet *outlet;
    hfv_contender contender;
    hfv_transmission transmission; /* The source keeps it up to date between the calls below. */
    uint64_t spoken;               /* Frames. It may run ahead of those given. */
} hfv_delivery;

/* Whether the request below would be granted. A search may rest while it would not. */
bool hfv_delivery_is_open(const hfv_delivery *delivery, double since_s);
/* Where another source's transmission ended, or minus infinity. Look back no further. */
double hfv_delivery_free_from_s(const hfv_delivery *delivery);
/* Asks for the speaker, for a signal that began at `since_s`. False while another keeps it: ask
 * again later. Otherwise fill in `transmission`, and begin. */
bool hfv_delivery_request(hfv_delivery *delivery, double since_s);
/* Sets the transmission's `id` and `speech_rate_hz`, and announces it. */
void hfv_delivery_begin(hfv_delivery *delivery);
/* Gives out the speech still held, reports the end, and releases the speaker. */
void hfv_delivery_end(hfv_delivery *delivery);

void hfv_delivery_diagnose(const hfv_delivery *delivery, const hfv_rx_diagnostics *diagnostics);

/* For a mode that makes its own speech: any count, at its own rate. It may be left unmade if the
 * config has no `on_speech`. */
void hfv_delivery_speak(const hfv_delivery *delivery, const float *speech, size_t count);

/* For a mode with frames: gives the next, and its speech. `log_ratios` is NULL for a lost one. */
void hfv_delivery_give(hfv_delivery *delivery, double time_s, const float *log_ratios,
                       bool doubtful);
/* Gives the speech of one that may yet prove to lie past the end, for a caller who cannot wait. */
void hfv_delivery_speak_ahead(hfv_delivery *delivery, const float *log_ratios);

#endif
