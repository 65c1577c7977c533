/* Bare samples do not state their rate, so it is checked once against the clock. */
#ifndef HFV_RADIO_NET_PACE_H
#define HFV_RADIO_NET_PACE_H

#include <stdbool.h>
#include <stddef.h>

/* Set the first two, and leave the rest zero. */
typedef struct {
    double rate_hz, window_s;
    double began_s, noted_s, samples;
    bool judged;
} hfv_pace;

/* `count` samples have just come. Gives the true rate once, if it is far from `rate_hz`; else NaN.
 */
double hfv_pace_note(hfv_pace *pace, size_t count);

#endif
