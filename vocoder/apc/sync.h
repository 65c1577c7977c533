/* Finds APC/SQ frames in a stream that starts at any bit, and again after a slip. The standard
 * gives one alternating bit a frame for this (5.4.2.8); the check bits tell as much again. */
#ifndef HFV_VOCODER_APC_SYNC_H
#define HFV_VOCODER_APC_SYNC_H

#include "vocoder/apc/frame.h"

#include <stddef.h>

/* The frames weighed before the first is given out, and before any that looks damaged. */
enum { HFV_APC_SYNC_FRAMES = 16 };
enum { HFV_APC_SYNC_BITS = (HFV_APC_SYNC_FRAMES + 1) * HFV_APC_FRAME_BITS - 1 };

/* `bits` is NULL for a frame that was lost, or that a slip destroyed. */
typedef void hfv_apc_frame_fn(void *user, const uint8_t *bits);

typedef struct {
    hfv_apc_frame_fn *on_frame;
    void *user;
    uint8_t bits[HFV_APC_SYNC_BITS];
    uint8_t doubts[HFV_APC_SYNC_BITS]; /* How unlike a frame the 240 bits from each bit on are. */
    size_t held;
    bool started;
    uint8_t last_sync_bit; /* The bit before `bits`, once started. */
} hfv_apc_sync;

void hfv_apc_sync_init(hfv_apc_sync *sync, hfv_apc_frame_fn *on_frame, void *user);
/* Where nothing looks like frames, the bits are cut into frames as they come. */
void hfv_apc_sync_push(hfv_apc_sync *sync, bool bit);
/* Passes on frames that are known to be missing, each as NULL. */
void hfv_apc_sync_push_lost(hfv_apc_sync *sync, size_t frames);
/* Gives out every whole frame that is held, and keeps the rest. */
void hfv_apc_sync_flush(hfv_apc_sync *sync);

#endif
