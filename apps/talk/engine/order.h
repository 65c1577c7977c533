/* What an operator can ask of a station. */
#ifndef HFV_APPS_TALK_ENGINE_ORDER_H
#define HFV_APPS_TALK_ENGINE_ORDER_H

#include "apps/talk/engine/mode.h"

#include <stddef.h>

typedef enum {
    /* For the sender, which takes them in turn. */
    HFV_ORDER_KEY,
    HFV_ORDER_TEST,  /* Key, and send the test signal in place of the microphone. */
    HFV_ORDER_PLAY,  /* Key, and send the file `text`, or else saved message `number`, from 1. */
    HFV_ORDER_UNKEY, /* Once all that was said has been sent. */
    HFV_ORDER_DROP,  /* At once. It also stops a replay. */
    HFV_ORDER_QUIT,  /* Drop, unless it is finishing already, and take no more orders. */
    /* These set the board's knobs. */
    HFV_ORDER_MODE,
    HFV_ORDER_MONITOR,      /* `on`: hear the band between digital transmissions. */
    HFV_ORDER_REPLAY,       /* The transmission whose id is `number`; 0 is the latest. */
    HFV_ORDER_MIC_GAIN,     /* `gain_db` */
    HFV_ORDER_SPEAKER_GAIN, /* `gain_db` */
    /* The desk carries these out. */
    HFV_ORDER_TUNE,       /* To `hz`. */
    HFV_ORDER_TUNE_BY,    /* `hz` */
    HFV_ORDER_TUNE_HEARD, /* Onto the station last heard. */
    HFV_ORDER_SET_RIG,    /* To a mode and a filter that suit the signal. */
    HFV_ORDER_LOG         /* `text`: the call sign worked, then any reports sent and received. */
} hfv_order_kind;

/* Recorded speech, in one allocation. */
typedef struct {
    size_t count;
    float speech[];
} hfv_message;

typedef struct {
    hfv_order_kind kind;
    hfv_mode mode; /* MODE. The board fills it in for the orders that key. */
    unsigned number;
    bool on;
    bool repeat; /* PLAY: again and again, until someone answers. */
    double hz, gain_db;
    const char *text;     /* It need not outlive the call. */
    hfv_message *message; /* PLAY, from the desk to the sender, which frees it. */
} hfv_order;

#endif
