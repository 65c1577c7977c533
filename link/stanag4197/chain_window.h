/* The receiving end of the STANAG 4479 chain, over a window of recent numbered frames whose values
 * may be improved and decoded again.
 *
 * An origin is the bit at which superframe 0 begins: 54 times its frame's number, over the 4197
 * modem. After late entry it is known only modulo HFV_CHAIN_PERIOD_BITS (six frames), and
 * superframes before it have negative numbers. */
#ifndef HFV_LINK_STANAG4197_CHAIN_WINDOW_H
#define HFV_LINK_STANAG4197_CHAIN_WINDOW_H

#include "link/stanag4197/chain_layout.h"

enum {
    HFV_CHAIN_WINDOW_FRAMES = 256,
    HFV_CHAIN_PERIOD_BITS = 2 * HFV_RS_BITS /* Superframes begin on rows 0 and 3 in turn. */
};

/* Evidence is the natural logarithm of odds. Chance gives this much less than once in 1e7 tests. */
#define HFV_CHAIN_SURE_EVIDENCE 16.0

typedef enum {
    HFV_SUPERFRAME_LOST,
    HFV_SUPERFRAME_LIKELY,  /* Good enough to play. Decoding it again may change it. */
    HFV_SUPERFRAME_ASSUMED, /* No more than likely, but final and counted among the settled bits. */
    HFV_SUPERFRAME_CERTAIN  /* Final, and counted among the settled bits. */
} hfv_superframe_state;

typedef struct hfv_chain_window hfv_chain_window;

hfv_chain_window *hfv_chain_window_create(void);         /* NULL without memory. */
void hfv_chain_window_destroy(hfv_chain_window *window); /* Accepts NULL. */
/* Forgets everything, as after create. */
void hfv_chain_window_reset(hfv_chain_window *window);

/* Takes frames to be sent under `reading` from now on, through resets too. */
void hfv_chain_window_read_as(hfv_chain_window *window, const hfv_reading *reading);

/* Stores a frame, or replaces it. Frames never set, or pushed out by newer ones, are erasures. The
 * values should leave out what hfv_chain_window_settled() said of the same bits. */
void hfv_chain_window_set(hfv_chain_window *window, int64_t frame,
                          const float log_ratios[HFV_FRAME_BITS]);

/* These two need no alignment, and change none. */

/* Evidence that a chain starts at `origin`, from the zeros that fill its interleaver. Each of the
 * first 27 frames adds to it; other payloads soon make it negative. */
double hfv_chain_window_start_evidence(const hfv_chain_window *window, int64_t origin);
/* Evidence, never negative, that the two latest or best heard superframes fit `origin` (Annex H).
 * It needs about 14 clean frames. All-zero words fit anywhere, so they count for nothing. */
double hfv_chain_window_fit_evidence(hfv_chain_window *window, int64_t origin, int effort);

/* Sets the alignment that all calls below use, and forgets what was decoded under the last. */
void hfv_chain_window_align(hfv_chain_window *window, int64_t origin, bool start_heard);

/* The frames that a superframe spans: 30 of them, starting at every third. */
int64_t hfv_chain_window_first_frame(const hfv_chain_window *window, int64_t superframe);
int64_t hfv_chain_window_last_frame(const hfv_chain_window *window, int64_t superframe);
/* The earliest superframe that has any bit in `frame` or later. */
int64_t hfv_chain_window_superframe_at(const hfv_chain_window *window, int64_t frame);

/* About how many bits' worth of a superframe have been heard. It takes 54 to decode one. */
float hfv_chain_window_information(const hfv_chain_window *window, int64_t superframe);

/* Tries a superframe with what there is of it so far; `effort` is as in hfv_osd_decode(). It costs
 * nothing once that is final. `bits` may be NULL. */
hfv_superframe_state hfv_chain_window_decode(hfv_chain_window *window, int64_t superframe,
                                             int effort, uint8_t bits[HFV_FRAME_BITS]);

/* Assumes the likeliest of the likely superframes from `first` up to `end`. False without one. */
bool hfv_chain_window_assume(hfv_chain_window *window, int64_t first, int64_t end);

/* Looks for the EOT in the frames set since the last call. Once found, `*end` is the number after
 * the last superframe's, and the transmission ends with that last superframe's last frame. Call it
 * before giving out each superframe. */
bool hfv_chain_window_find_eot(hfv_chain_window *window, int64_t *end);

/* Writes +1 for each bit of `frame` that is known to be 0, -1 for a 1, and 0 for the rest. It knows
 * final superframes, the zeros at a start that was heard, and the EOT. Gives the number known. */
int hfv_chain_window_settled(const hfv_chain_window *window, int64_t frame,
                             int8_t signs[HFV_FRAME_BITS]);

#endif
