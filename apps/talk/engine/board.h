/* Where the engine and the operator's controls meet: orders go one way, and status and events the
 * other. Any thread may use it, and none is kept waiting. */
#ifndef HFV_APPS_TALK_ENGINE_BOARD_H
#define HFV_APPS_TALK_ENGINE_BOARD_H

#include "apps/talk/engine/level.h"
#include "radio/error.h"

#include <hfvoice/receiver.h>

typedef enum {
    HFV_ORDER_KEY,
    HFV_ORDER_TEST,  /* Key, and send the test signal in place of the microphone. */
    HFV_ORDER_UNKEY, /* Once all that was said has been sent. */
    HFV_ORDER_DROP,  /* At once. */
    HFV_ORDER_MODE_2400,
    HFV_ORDER_MODE_800,
    HFV_ORDER_CLOSE /* Drop, unless it is finishing already, and take no more orders. */
} hfv_order;

typedef enum {
    HFV_SENDER_IDLE,
    HFV_SENDER_TALKING,
    HFV_SENDER_TESTING,
    HFV_SENDER_FINISHING /* Unkeyed by the operator, with sound still to go out. */
} hfv_sender_activity;

typedef struct {
    hfv_sender_activity activity;
    hfv_mode mode, next_mode; /* They differ if it was switched during a transmission. */
    bool on_air;              /* From the rig's keying until it has confirmed unkeying. */
    bool stuck;               /* The rig will not unkey. */
    bool closed;              /* It has carried out HFV_ORDER_CLOSE. */
    double on_air_s, total_on_air_s;
    double backlog_s;
    hfv_level microphone;
    unsigned dropouts; /* Overruns and underruns. */
} hfv_sender_status;

typedef struct {
    bool receiving;
    bool playing;           /* The speaker has yet to give out all that was heard. */
    bool ended;             /* The radio's input, a file or a pipe, has no more. */
    hfv_transmission heard; /* The latest; its id is 0 before the first. */
    double snr_db;          /* Over the last second or so. */
    hfv_level radio;
    unsigned dropouts;
} hfv_listener_status;

typedef struct {
    hfv_sender_status sender;
    hfv_listener_status listener;
} hfv_talk_status;

typedef enum {
    HFV_EVENT_KEYED,
    HFV_EVENT_UNKEYED,
    HFV_EVENT_MODE,
    HFV_EVENT_START,
    HFV_EVENT_END,
    HFV_EVENT_LIMIT,
    HFV_EVENT_WARNING,
    HFV_EVENT_FAULT /* Of the PTT or a recording. The station carries on. */
} hfv_talk_event_kind;

enum { HFV_EVENT_TEXT_BYTES = 512 };

typedef struct {
    hfv_talk_event_kind kind;
    double utc_s;                    /* Filled in by the board. */
    hfv_mode mode;                   /* KEYED and MODE. */
    bool test;                       /* KEYED. */
    double on_air_s;                 /* UNKEYED. */
    hfv_transmission heard;          /* START and END. */
    char text[HFV_EVENT_TEXT_BYTES]; /* LIMIT, WARNING and FAULT. */
} hfv_talk_event;

typedef struct hfv_board hfv_board;

hfv_board *hfv_board_create(void); /* NULL without memory. */
void hfv_board_destroy(hfv_board *board);

void hfv_board_order(hfv_board *board, hfv_order order);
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
