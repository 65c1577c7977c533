/* The browsers' microphone and speaker. A thread plays the part of a sound card's clock, so the
 * engine meets two steady ports whatever the network does. Any thread may call these. */
#ifndef HFV_APPS_TALK_WEB_HEADSET_H
#define HFV_APPS_TALK_WEB_HEADSET_H

#include "radio/live/port.h"

#define HFV_WEB_ENDPOINT "web"
enum { HFV_WEB_SPEECH_RATE_HZ = 16000 };

/* 20 ms of 16-bit little-endian samples; none if they are all zero. A long silence gives no calls.
 */
typedef void hfv_web_packet_fn(void *user, const uint8_t *bytes, size_t count);

typedef struct hfv_web_headset hfv_web_headset;

/* The endpoint `web`. Its ports stand still until a headset takes them up. */
hfv_port_opener hfv_web_port_open;

hfv_web_headset *hfv_web_headset_create(hfv_error *error);
/* Passes over a port that is NULL or of another kind. Ports and headset may be closed in any order,
 * by the thread that called this. */
void hfv_web_headset_take_up(hfv_web_headset *headset, hfv_port *microphone, hfv_port *speaker);
/* With NULL, no call is under way once this returns. */
void hfv_web_headset_connect(hfv_web_headset *headset, hfv_web_packet_fn *on_packet, void *user);
/* Only this client's microphone is heard; 0 for none. */
void hfv_web_headset_give_floor(hfv_web_headset *headset, int client);
void hfv_web_headset_speak(hfv_web_headset *headset, int client, const uint8_t *bytes,
                           size_t count);
/* What the station's own speaker plays, which the browsers get if they are not the speaker. */
void hfv_web_headset_overhear(hfv_web_headset *headset, const float *samples, size_t count);
void hfv_web_headset_destroy(hfv_web_headset *headset); /* Accepts NULL. */

#endif
