/* What happens at a station, as every view is told of it. */
#ifndef HFV_APPS_TALK_ENGINE_EVENT_H
#define HFV_APPS_TALK_ENGINE_EVENT_H

#include "apps/report/transmission.h"
#include "apps/talk/engine/mode.h"

typedef enum {
    HFV_EVENT_KEYED,   /* `mode`, `test` */
    HFV_EVENT_UNKEYED, /* `mode`, `on_air_s` */
    HFV_EVENT_MODE,    /* `mode` */
    HFV_EVENT_START,   /* `heard` */
    HFV_EVENT_END,     /* `heard` */
    HFV_EVENT_LIMIT,   /* These three have `text`. */
    HFV_EVENT_WARNING,
    HFV_EVENT_FAULT,   /* Of the PTT, a device or a file. */
    HFV_EVENT_RIG,     /* `dial` */
    HFV_EVENT_MONITOR, /* `on` */
    HFV_EVENT_REPLAY,  /* `number` is the transmission's id. */
    HFV_EVENT_PLAY,    /* The voice keyer begins the file `text`, for the `number`th time. */
    HFV_EVENT_PLAYED,  /* It has stopped, after `number` times, for the reason `text`. */
    HFV_EVENT_WORKED,  /* The call sign `text` is logged as worked, in `mode`. */
    HFV_EVENT_RECONNECTED
} hfv_talk_event_kind;

enum { HFV_EVENT_TEXT_BYTES = 512 };

/* Where the radio is tuned. A number that is not known is NaN, and a text empty. */
typedef struct {
    double dial_hz, passband_hz;
    double label_hz;       /* --freq, which names what a rig hears until its dial moves. */
    hfv_sideband sideband; /* EITHER if not known. */
    char rig_mode[16];     /* As Hamlib spells it. */
    bool tunable;
    char advice[128]; /* How its mode or filter spoils the signal; HFV_ORDER_SET_RIG mends that. */
} hfv_dial_reading;

typedef struct {
    hfv_talk_event_kind kind;
    double utc_s; /* Filled in by the board. */
    hfv_mode mode;
    bool test, on;
    unsigned number;
    double on_air_s;
    hfv_heard heard; /* The listener fills in its signal and level; the desk the rest. */
    hfv_dial_reading dial;
    char text[HFV_EVENT_TEXT_BYTES];
} hfv_talk_event;

#endif
