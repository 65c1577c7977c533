/* Knows a transmission again of which an earlier run saved only a piece, as the recording then
 * ended within it. */
#ifndef HFV_APPS_RX_ARCHIVE_PIECE_H
#define HFV_APPS_RX_ARCHIVE_PIECE_H

#include "apps/rx/archive/ledger.h"

typedef struct {
    hfv_heard begun;
    long next_s;          /* The next whole second of the input at which it may have ended. */
    uint64_t fingerprint; /* For the ledger, if the input ends here. */
    const char *earlier;  /* The name of the earlier piece, once it is found. */
} hfv_piece;

/* `start_s` is in the time of the level meter. */
void hfv_piece_begin(hfv_piece *piece, const hfv_heard *begun, double start_s);
/* Catches up with the meter. */
void hfv_piece_follow(hfv_piece *piece, const hfv_input_level *level, const hfv_ledger *ledger);

#endif
