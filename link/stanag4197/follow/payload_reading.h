/* The points of a reading that only a payload can settle: some orders of the bits give the same
 * Golay words as others, and so do some with the spectrum the other way up. */
#ifndef HFV_LINK_STANAG4197_FOLLOW_PAYLOAD_READING_H
#define HFV_LINK_STANAG4197_FOLLOW_PAYLOAD_READING_H

#include "link/stanag4197/follow/payload_trial.h"

typedef struct {
    hfv_reading present, expected;
    unsigned relabellings; /* Bit n is set if number n may be needed. */
    bool start_heard;
    bool may_be_mirrored;
    bool speech, chain; /* Which payloads to look for. */
} hfv_reading_question;

typedef struct {
    hfv_reading reading; /* The likeliest other than the present one. */
    bool mirrored;
    /* As ln of odds: against random bits, the present reading, and the next likeliest. */
    float evidence, gain, lead;
} hfv_reading_rival;

hfv_reading_rival hfv_payload_find_rival(const hfv_payload_sample *sample,
                                         const hfv_reading_question *question);

/* Makes a lock that of its mirror image, read as `reading`. */
void hfv_lock_mirror(hfv_lock *lock, const hfv_reading *reading);

/* For speech: whether frame 0 surely has a sync bit of 1, so that the first frame is frame 1. */
bool hfv_payload_starts_odd(const hfv_payload_sample *sample, const hfv_reading *reading);
/* For a chain that began at frame 0: the value of HFV_POINT_INTERLEAVER_FILL that it shows. */
int hfv_payload_fill(const hfv_progress *progress, const hfv_reading *reading);

#endif
