/* A whole running station. Its one loop takes orders from any view, and gives events and samples to
 * all. For the main thread only. */
#ifndef HFV_APPS_TALK_DESK_H
#define HFV_APPS_TALK_DESK_H

#include "apps/talk/engine/station.h"
#include "apps/talk/keyer/voice_keyer.h"
#include "apps/talk/log/logbook.h"
#include "apps/talk/recorder.h"
#include "apps/talk/view.h"

/* How the owner holds the transmitter. */
typedef enum { HFV_GRIP_LET_GO, HFV_GRIP_KEY, HFV_GRIP_MESSAGE } hfv_grip;

struct hfv_desk {
    /* Views read these, which are brought up to date at each turn and each order. */
    hfv_talk_settings *settings;
    hfv_board *board;
    hfv_talk_status status;
    hfv_dial_reading reading;
    /* Who keyed, until the transmission and its repeats are over. Otherwise NULL. */
    const hfv_client *owner;
    hfv_grip grip;
    hfv_heard heard; /* The latest transmission, as of its last event. */
    hfv_logbook logbook;
    hfv_voice_keyer keyer;
    hfv_recorder speech, band, speaker;
    bool sends;        /* It does not only listen. */
    bool disconnected; /* A lost device is awaited. */
    bool leaving;
    bool has_remote_view; /* Then standard input and output may go, and it runs on. */
    bool output_stalled, errors_stalled; /* Standard output, or error, is not being read. */
    bool faulted;
    hfv_error fault; /* The latest. */
    hfv_view *views[HFV_MOST_VIEWS];
    size_t view_count;

    /* The desk's own. */
    hfv_report *report; /* NULL if the events are only shown on the screen. */
    hfv_wiring wiring;
    hfv_dial *dial;
    double heard_offset_hz; /* From the dial where it began, so not once that has moved. */
    double label_hz;        /* Of the latest transmission heard. */
    hfv_history *history;
    hfv_sender *sender;
    hfv_listener *listener;
    hfv_station *station;
    bool started, ended;
    double started_utc_s, listening_utc_s; /* The second is the present listener's start. */
    double left_s, busy_s; /* When it was last transmitting, and last doing anything at all. */
    unsigned faults;       /* A lost device no longer counts once it is back. */
    bool device_failed;
    double retry_s; /* When to look for a lost device again. */
};

/* Opens everything and starts the station. It may not be moved. Close it even if this fails. */
bool hfv_desk_open(hfv_desk *desk, hfv_talk_settings *settings, hfv_error *error);
void hfv_desk_run(hfv_desk *desk);
/* Drops the PTT, and prints the last events and all that went wrong. False if anything did. */
bool hfv_desk_close(hfv_desk *desk);

/* For views. */

/* A transmission belongs to the client that keyed it, and any other may only drop it. A refusal is
 * for the view to show. */
bool hfv_desk_order(hfv_desk *desk, const hfv_client *client, hfv_order order, hfv_error *refusal);
/* The client has gone. What it keyed is dropped, unless it had let go. */
void hfv_desk_part(hfv_desk *desk, const hfv_client *client);
/* From an order that keys until the rig has unkeyed. */
bool hfv_desk_is_transmitting(const hfv_desk *desk);
bool hfv_desk_can_replay(const hfv_desk *desk, unsigned id);
/* Puts a changed call sign, level or sound card of the settings into effect. The strings that they
 * held before must still be valid. It is refused while transmitting. If a card does not open, the
 * desk is `disconnected` until one does. */
bool hfv_desk_reopen(hfv_desk *desk, hfv_error *error);
cJSON *hfv_desk_ready_event(const hfv_desk *desk, bool for_log);

/* Whether a line may be printed there. With a remote view, the desk must not wait for a reader. */
bool hfv_desk_can_print(hfv_desk *desk, int descriptor);

/* Between the desk's own files. */

void hfv_desk_refresh(hfv_desk *desk);
bool hfv_desk_start_engine(hfv_desk *desk, hfv_error *error);
/* Posts the fault of a device that had failed. */
void hfv_desk_stop_engine(hfv_desk *desk);
/* False once the engine has stopped for good. */
bool hfv_desk_mind_engine(hfv_desk *desk);
void hfv_desk_pass_events(hfv_desk *desk);

#endif
