/* The 240-bit frame of APC/SQ (MIL-STD-188-113, 5.4.2.6 to 5.4.2.8). */
#ifndef HFV_VOCODER_APC_FRAME_H
#define HFV_VOCODER_APC_FRAME_H

#include "fec/hamming_21_16.h"

#include <stdbool.h>

enum {
    HFV_APC_RATE_HZ = 7600, /* 5.4.2.2 */
    HFV_APC_FRAME_BITS = 240,
    HFV_APC_ORDER = 4,
    HFV_APC_SEGMENTS = 10,
    HFV_APC_SEGMENT_SAMPLES = 19,
    HFV_APC_SEGMENT_CENTRE = 9, /* Its error bit is not sent (5.4.2.5.5). */
    HFV_APC_FRAME_SAMPLES = HFV_APC_SEGMENTS * HFV_APC_SEGMENT_SAMPLES
};

/* The codes of Tables IX to XIII, under the standard's names. */
typedef struct {
    uint8_t tau, alpha, rc[HFV_APC_ORDER], q, segq[HFV_APC_SEGMENTS];
    bool positive[HFV_APC_FRAME_SAMPLES]; /* E0 to E189 */
    bool sync;
} hfv_apc_frame;

void hfv_apc_frame_pack(const hfv_apc_frame *frame, uint8_t bits[HFV_APC_FRAME_BITS]);
/* Corrects the protected bits on the way. */
hfv_word_state hfv_apc_frame_unpack(const uint8_t received[HFV_APC_FRAME_BITS],
                                    hfv_apc_frame *frame);
/* What unpacking would return, for much less work. */
hfv_word_state hfv_apc_frame_check(const uint8_t bits[HFV_APC_FRAME_BITS]);

#endif
