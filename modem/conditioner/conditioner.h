/* Takes the modem's samples to baseband, and rids them of carriers and static crashes. */
#ifndef HFV_MODEM_CONDITIONER_CONDITIONER_H
#define HFV_MODEM_CONDITIONER_CONDITIONER_H

#include "modem/baseband.h"

enum {
    HFV_CONDITIONER_BLOCK = HFV_DECIMATION * HFV_BASEBAND_BLOCK,
    HFV_CONDITIONER_DELAY = 16 /* The baseband samples that it holds back. */
};

typedef struct hfv_conditioner hfv_conditioner;

hfv_conditioner *hfv_conditioner_create(void);              /* NULL without memory. */
void hfv_conditioner_destroy(hfv_conditioner *conditioner); /* Accepts NULL. */
/* Empties `baseband` too. Its sample n will lie at the time of sample 2 n pushed after this. */
void hfv_conditioner_reset(hfv_conditioner *conditioner, hfv_baseband *baseband);

/* Takes samples at 7200 Hz with each tone at its audio frequency. Real audio will do. */
void hfv_conditioner_push(hfv_conditioner *conditioner,
                          const float complex samples[HFV_CONDITIONER_BLOCK],
                          hfv_baseband *baseband);

#endif
