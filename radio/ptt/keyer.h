/* Puts the PTT and the sound in order: key, wait the lead time, play, wait until the last sample
 * has left the device, wait the tail time, unkey. It never blocks and has no clock of its own. */
#ifndef HFV_RADIO_PTT_KEYER_H
#define HFV_RADIO_PTT_KEYER_H

#include "radio/live/port.h"
#include "radio/ptt/ptt.h"

typedef enum {
    HFV_KEYER_IDLE,
    HFV_KEYER_KEYING, /* Until the rig answers. */
    HFV_KEYER_LEADING,
    HFV_KEYER_SENDING,
    HFV_KEYER_TRAILING /* The ring is empty, and the device is playing the last of it. */
} hfv_keyer_stage;

/* Set `ptt` and `port`, and leave the rest zero. Use it on the thread that writes to the port. */
typedef struct {
    hfv_ptt *ptt;
    hfv_port *port;
    hfv_keyer_stage stage;
    bool released;
    double keyed_s, lead_ends_s, polled_s;
    uint64_t trail_ends; /* As a count of the samples that the port has moved. */
} hfv_keyer;

typedef enum {
    HFV_KEYER_FINE,
    HFV_KEYER_LIMIT,  /* Dropped at the time limit. */
    HFV_KEYER_FAULT,  /* Dropped, or stuck, by a fault of the PTT or a stop of the program. */
    HFV_KEYER_REFUSED /* Never keyed, as the frequency does not allow it. */
} hfv_keyer_news;

/* What is in the port's ring plays once the rig is ready. While keyed, this undoes a release. */
void hfv_keyer_key(hfv_keyer *keyer, double now_s);
/* Nothing more will be written: unkey when it has all been played. */
void hfv_keyer_release(hfv_keyer *keyer);
/* Unkeys at once, and throws away what has not been played. */
void hfv_keyer_drop(hfv_keyer *keyer);
/* Call it many times a second. Unless all is fine, `error` tells the news. */
hfv_keyer_news hfv_keyer_poll(hfv_keyer *keyer, double now_s, hfv_error *error);

#endif
