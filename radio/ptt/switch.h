/* The operator's own PTT switch, as the guard reads it. For one thread, which need not be the
 * PTT's. */
#ifndef HFV_RADIO_PTT_SWITCH_H
#define HFV_RADIO_PTT_SWITCH_H

#include "radio/ptt/ptt.h"

typedef enum {
    HFV_SWITCH_NO_NEWS,
    HFV_SWITCH_PRESSED,
    HFV_SWITCH_RELEASED,
    HFV_SWITCH_TROUBLE, /* It cannot be trusted for now, and counts as released. */
    HFV_SWITCH_GONE     /* With the guard, for good. */
} hfv_switch_news;

/* Gives each change in turn, and never waits. */
hfv_switch_news hfv_switch_poll(const hfv_ptt *ptt, hfv_error *trouble);

#endif
