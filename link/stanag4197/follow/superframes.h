/* Mode 800: drives the demodulator and the 4479 chain in turn. Each superframe that is decoded
 * becomes known bits in frames that it shares with the nine after it. */
#ifndef HFV_LINK_STANAG4197_FOLLOW_SUPERFRAMES_H
#define HFV_LINK_STANAG4197_FOLLOW_SUPERFRAMES_H

#include "link/delivery.h"
#include "link/stanag4197/chain_window.h"
#include "link/stanag4197/follow/progress.h"

typedef struct {
    hfv_chain_window *window; /* Borrowed. */
    int64_t origin;
    int64_t next_to_decode, next_to_give; /* Those between them were lost, or lie past the end. */
    bool giving;                          /* After late entry, not before one is decoded. */
    int64_t losses_in_a_row;
    int64_t proven; /* Frames before this were heard, as the superframes given show. */
    bool has_eot;
    int64_t end; /* With the EOT: the number after the last superframe's. */
} hfv_superframes;

void hfv_superframes_start(hfv_superframes *chain, hfv_chain_window *window, int64_t origin,
                           bool start_heard, int64_t first_frame);
/* Starts at frame 0 in case that is right, and tells whether superframes then decode. If they do
 * not, the demodulator's frames are spoilt and must be read again. */
bool hfv_superframes_try_start(hfv_superframes *chain, hfv_chain_window *window,
                               const hfv_progress *progress);
/* Gives the superframes that are due. */
void hfv_superframes_run(hfv_superframes *chain, const hfv_progress *progress,
                         hfv_delivery *delivery);
/* The frame after the EOT's last, or INT64_MAX while none has been heard. */
int64_t hfv_superframes_end_frame(const hfv_superframes *chain);

#endif
