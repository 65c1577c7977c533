/* A transmitter for each mode, writing to a port, and how far ahead of that port they are. */
#ifndef HFV_APPS_TALK_ENGINE_CODER_H
#define HFV_APPS_TALK_ENGINE_CODER_H

#include "apps/talk/engine/mode.h"
#include "radio/live/port.h"

#include <hfvoice/transmitter.h>

typedef struct hfv_coder hfv_coder;

/* The mode, the rates and the callback of `signal` are not used. NULL on failure. */
hfv_coder *hfv_coder_create(const hfv_tx_config *signal, hfv_port *port, hfv_error *error);
void hfv_coder_begin(hfv_coder *coder, hfv_mode mode);
/* Takes speech at the mode's own rate. `user` is the coder. */
void hfv_coder_push(void *user, const float *speech, size_t count);
/* Sends silence until the port's queue is `queue_s` long, or would be if the port had room. In SSB,
 * where silence gives no power, a `test` is two tones. */
void hfv_coder_fill(hfv_coder *coder, double queue_s, bool test);
/* The signal comes a frame or a superframe at a time, so the port's queue rises and falls. This is
 * the level that it would fall to just before a frame, were speech to come at a steady pace. */
double hfv_coder_spare_s(const hfv_coder *coder);
/* Both end the transmission, if one is under way. The second writes no more of it. */
void hfv_coder_end(hfv_coder *coder);
void hfv_coder_abandon(hfv_coder *coder);
void hfv_coder_destroy(hfv_coder *coder); /* Accepts NULL. */

#endif
