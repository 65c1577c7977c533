#include "vocoder/apc/sync.h"

#include <string.h>

enum { FRAME = HFV_APC_FRAME_BITS };

/* Roughly the natural log of the odds that each sign gives against a true frame. Random bits earn
 * about 5 a frame, and true frames with 5 % of their bits wrong about 2.5. */
enum { DOUBT_CORRECTED = 3, DOUBT_BEYOND_REPAIR = 4, DOUBT_SYNC_BIT = 4 };
/* Another alignment must earn no more than this a frame, and beat the present one by a margin. Of
 * 239 others, some look good by chance, and a slip is rarer than a start in mid-frame. */
static const double believable_doubt = 3.25;
enum { MARGIN_AT_START = 9, MARGIN_FOR_SLIP = 22 };

void hfv_apc_sync_init(hfv_apc_sync *sync, hfv_apc_frame_fn *on_frame, void *user) {
    *sync = (hfv_apc_sync){.on_frame = on_frame, .user = user};
}

static uint8_t doubt_frame_at(const hfv_apc_sync *sync, size_t start) {
    static const uint8_t by_state[] = {[HFV_WORD_INTACT] = 0,
                                       [HFV_WORD_CORRECTED] = DOUBT_CORRECTED,
                                       [HFV_WORD_BEYOND_REPAIR] = DOUBT_BEYOND_REPAIR};
    const uint8_t *frame = sync->bits + start;
    const bool repeats = start ? frame[FRAME - 1] == frame[-1]
                               : sync->started && frame[FRAME - 1] == sync->last_sync_bit;
    return (uint8_t)(by_state[hfv_apc_frame_check(frame)] + (repeats ? DOUBT_SYNC_BIT : 0));
}

static unsigned total_doubt(const hfv_apc_sync *sync, size_t offset, size_t frames) {
    unsigned total = 0;
    for (size_t i = 0; i < frames; i++) total += sync->doubts[offset + i * FRAME];
    return total;
}

/* The bits to drop so that a frame comes first. */
static size_t best_offset(const hfv_apc_sync *sync) {
    const size_t frames = (sync->held - (FRAME - 1)) / FRAME; /* As many as every offset has. */
    const unsigned present = total_doubt(sync, 0, frames);
    const unsigned margin = sync->started ? MARGIN_FOR_SLIP : MARGIN_AT_START;
    if (present < margin) return 0;
    size_t best = 0;
    unsigned least = present;
    for (size_t offset = 1; offset < FRAME; offset++) {
        const unsigned doubt = total_doubt(sync, offset, frames);
        if (doubt >= least) continue;
        least = doubt;
        best = offset;
    }
    return least + margin <= present && least <= believable_doubt * (double)frames ? best : 0;
}

static void drop(hfv_apc_sync *sync, size_t count) {
    sync->held -= count;
    memmove(sync->bits, sync->bits + count, sync->held);
    memmove(sync->doubts, sync->doubts + count, sync->held);
}

static void give_frame(hfv_apc_sync *sync) {
    const bool trusted = sync->started && sync->doubts[0] == 0;
    const size_t offset = trusted ? 0 : best_offset(sync);
    /* Most of a frame is what remains of one that lost some bits: its time is kept. */
    if (sync->started && offset > FRAME / 2) sync->on_frame(sync->user, NULL);
    sync->on_frame(sync->user, sync->bits + offset);
    sync->last_sync_bit = sync->bits[offset + FRAME - 1];
    sync->started = true;
    drop(sync, offset + FRAME);
}

void hfv_apc_sync_push(hfv_apc_sync *sync, bool bit) {
    sync->bits[sync->held++] = bit;
    if (sync->held < FRAME) return;
    sync->doubts[sync->held - FRAME] = doubt_frame_at(sync, sync->held - FRAME);
    if (sync->held == HFV_APC_SYNC_BITS) give_frame(sync);
    while (sync->started && sync->held >= FRAME && sync->doubts[0] == 0) give_frame(sync);
}

void hfv_apc_sync_flush(hfv_apc_sync *sync) {
    while (sync->held >= FRAME) give_frame(sync);
}

void hfv_apc_sync_push_lost(hfv_apc_sync *sync, size_t frames) {
    if (frames == 0) return;
    hfv_apc_sync_flush(sync);
    for (size_t i = 0; i < frames; i++) sync->on_frame(sync->user, NULL);
    sync->last_sync_bit ^= (uint8_t)(frames % 2);
}
