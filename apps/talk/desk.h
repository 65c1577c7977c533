/* A whole running station, as the screen or the console sees it. For the main thread only. */
#ifndef HFV_APPS_TALK_DESK_H
#define HFV_APPS_TALK_DESK_H

#include "apps/talk/engine/station.h"
#include "apps/talk/recorder.h"
#include "apps/talk/wiring.h"

typedef struct {
    hfv_talk_settings *settings;
    hfv_report *report; /* NULL if the events are only shown on the screen. */
    hfv_board *board;
    hfv_wiring wiring;
    hfv_recorder speech, signal;
    hfv_sender *sender; /* NULL if it only listens. */
    hfv_listener *listener;
    hfv_station *station;
    bool leaving;
    double left_s, busy_s; /* When it was last transmitting, and last doing anything at all. */
    bool faulted;
    hfv_error fault; /* The latest. */
} hfv_desk;

/* Opens everything and starts the station. Close it even if this fails. */
bool hfv_desk_open(hfv_desk *desk, hfv_talk_settings *settings, bool on_screen, hfv_error *error);
/* A station that only listens answers with a warning. */
void hfv_desk_order(hfv_desk *desk, hfv_order order);
/* A transmission that has been unkeyed may finish first; any other is dropped. */
void hfv_desk_leave(hfv_desk *desk);
/* Call it many times a second. The radio's audio goes to `on_signal`, which may be NULL. False when
 * it is time to close. */
bool hfv_desk_attend(hfv_desk *desk, hfv_samples_fn *on_signal, void *user);
/* Each event is reported as it is taken. */
bool hfv_desk_take_event(hfv_desk *desk, hfv_talk_event *event);
/* Drops the PTT, and prints the last events and all that went wrong. False if anything did. */
bool hfv_desk_close(hfv_desk *desk);

#endif
