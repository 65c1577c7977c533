/* The GNSS stamps that a KiwiSDR puts in a `kiwi` chunk before each block of IQ. */
#ifndef HFV_RADIO_FORMATS_KIWI_H
#define HFV_RADIO_FORMATS_KIWI_H

#include "radio/formats/recording.h"

#define HFV_KIWI_STAMP_BYTES 10

typedef struct {
    unsigned seen;
    double week_s;     /* The last usable stamp, in the GPS week; 0 before the first. */
    uint64_t position; /* The frame that it belongs to. */
} hfv_kiwi_clock;

/* Looks ahead from the first `kiwi` chunk for the true rate, the time and the length. */
void hfv_kiwi_survey(hfv_recording *recording);
/* Takes the stamp of the frames that come next, and tells `block` of any that were lost. */
void hfv_kiwi_follow(hfv_kiwi_clock *clock, const uint8_t stamp[HFV_KIWI_STAMP_BYTES],
                     hfv_recording *recording, hfv_block *block);

#endif
