/* The transmitting half of a station: from the microphone to the radio, and the PTT. It never
 * blocks, and has neither a thread nor a clock of its own. */
#ifndef HFV_APPS_TALK_ENGINE_SENDER_H
#define HFV_APPS_TALK_ENGINE_SENDER_H

#include "apps/talk/engine/over.h"

typedef struct hfv_sender hfv_sender;

/* What it points to must outlive the sender. */
typedef struct {
    hfv_tx_config signal; /* Its mode, rates and callback are not used. */
    bool denoise;
    double reserve_s;
    double morse_interval_s, morse_wpm; /* No identification if the speed is 0. */
    hfv_port *microphone, *radio;
    hfv_ptt *ptt;
    hfv_board *board;
} hfv_sender_config;

hfv_sender *hfv_sender_create(const hfv_sender_config *config, hfv_error *error);
/* Call it every few milliseconds. False, with the PTT dropped, if a device has failed. */
bool hfv_sender_step(hfv_sender *sender, double now_s, hfv_error *error);
/* Drops the PTT for good. Call it again until it gives true, once the rig has answered. */
bool hfv_sender_stop(hfv_sender *sender, double now_s);
void hfv_sender_destroy(hfv_sender *sender); /* Accepts NULL. */

#endif
