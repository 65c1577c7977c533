/* Finds steady carriers and cancels them. One left in would leak into many tones. Each is a complex
 * sinusoid in noise, found in a periodogram and followed by an LMS canceller with a
 * frequency-locked loop. */
#ifndef HFV_MODEM_CONDITIONER_NOTCHES_H
#define HFV_MODEM_CONDITIONER_NOTCHES_H

#include "modem/baseband.h"

typedef struct hfv_notches hfv_notches;

hfv_notches *hfv_notches_create(void);          /* NULL without memory. */
void hfv_notches_destroy(hfv_notches *notches); /* Accepts NULL. */
void hfv_notches_reset(hfv_notches *notches);
void hfv_notches_run(hfv_notches *notches, float complex block[HFV_BASEBAND_BLOCK]);

#endif
