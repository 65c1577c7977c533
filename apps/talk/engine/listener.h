/* The receiving half of a station: from the radio to the speaker. It never blocks, and has neither
 * a thread nor a clock of its own. */
#ifndef HFV_APPS_TALK_ENGINE_LISTENER_H
#define HFV_APPS_TALK_ENGINE_LISTENER_H

#include "apps/talk/engine/board.h"
#include "apps/talk/engine/history.h"
#include "apps/talk/engine/playout.h"

typedef struct hfv_listener hfv_listener;

/* What it points to must outlive the listener. */
typedef struct {
    hfv_phase_map phase_map; /* The one to try first, */
    hfv_reading reading;     /* and likewise. */
    double lookahead_s;
    double reserve_s;
    bool full_duplex; /* Go on listening while the station transmits. */
    hfv_port *radio, *speaker;
    /* The radio's audio; the speech heard, which in SSB is the band; all that the speaker plays. */
    hfv_tap band_tap, speech_tap, speaker_tap;
    hfv_history *history; /* NULL if nothing is to be replayed. */
    hfv_board *board;
} hfv_listener_config;

hfv_listener *hfv_listener_create(const hfv_listener_config *config, hfv_error *error);
/* Call it every few milliseconds. False if a device has failed. */
bool hfv_listener_step(hfv_listener *listener, double now_s, hfv_error *error);
/* Ends the transmission being heard, if any. */
void hfv_listener_stop(hfv_listener *listener);
void hfv_listener_destroy(hfv_listener *listener); /* Accepts NULL. */

#endif
