/* Where the engine and the operator's controls meet: orders go one way, and status and events the
 * other. Any thread may use it, and none is kept waiting. */
#ifndef HFV_APPS_TALK_ENGINE_BOARD_H
#define HFV_APPS_TALK_ENGINE_BOARD_H

#include "apps/talk/engine/event.h"
#include "apps/talk/engine/level.h"
#include "apps/talk/engine/order.h"

typedef enum {
    HFV_SENDER_IDLE,
    HFV_SENDER_TALKING,
    HFV_SENDER_TESTING,
    HFV_SENDER_PLAYING,
    HFV_SENDER_FINISHING,  /* Unkeyed by the operator, with sound still to go out. */
    HFV_SENDER_IDENTIFYING /* Likewise, in Morse. */
} hfv_sender_activity;

typedef struct {
    hfv_sender_activity activity;
    hfv_mode mode; /* Of this transmission; the knob's between them. */
    bool on_air;   /* From the rig's keying until it has confirmed unkeying. */
    bool stuck;    /* The rig will not unkey. */
    bool closed;   /* It has carried out HFV_ORDER_QUIT. */
    double on_air_s, total_on_air_s;
    double backlog_s;
    hfv_level microphone;
    unsigned dropouts; /* Overruns and underruns. */
} hfv_sender_status;

typedef struct {
    bool receiving;
    bool playing;           /* The speaker has yet to give out all the speech that was heard. */
    bool ended;             /* The radio's input, a file or a pipe, has no more. */
    hfv_transmission heard; /* The latest; its id is 0 before the first. */
    double snr_db;          /* Over the last second or so. */
    unsigned replaying;     /* A transmission's id, or 0. */
    unsigned first_kept;    /* The speech of transmissions before this id is gone. */
    hfv_level radio;
    unsigned dropouts;
} hfv_listener_status;

/* What the operator has set. */
typedef struct {
    hfv_mode mode; /* Of the next transmission. */
    bool monitor;
    double microphone_gain_db, speaker_gain_db;
    unsigned replay, replay_orders; /* The id last asked for, or 0 for none; and how often. */
    unsigned drops;                 /* How often the PTT was dropped by an order. */
} hfv_knobs;

typedef struct {
    hfv_sender_status sender;
    hfv_listener_status listener;
    hfv_knobs knobs;
    bool orders_waiting; /* The sender's status does not yet show all that it was told. */
} hfv_talk_status;

typedef struct hfv_board hfv_board;

hfv_board *hfv_board_create(hfv_knobs knobs); /* NULL without memory. */
void hfv_board_destroy(hfv_board *board);

/* Takes the sender's orders and the knobs'. False if too many wait already, which is never so for
 * one that unkeys. Either way it takes over the order's message. */
bool hfv_board_order(hfv_board *board, hfv_order order);
bool hfv_board_take_order(hfv_board *board, hfv_order *order);

void hfv_board_show_sender(hfv_board *board, const hfv_sender_status *status);
void hfv_board_show_listener(hfv_board *board, const hfv_listener_status *status);
hfv_talk_status hfv_board_status(hfv_board *board);

/* If nobody takes them, the oldest events are lost. */
void hfv_board_post(hfv_board *board, const hfv_talk_event *event);
void hfv_board_tell(hfv_board *board, hfv_talk_event_kind kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
bool hfv_board_take_event(hfv_board *board, hfv_talk_event *event);

#endif
