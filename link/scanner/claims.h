/* Where and when transmissions have been heard, so that none is reported twice. */
#ifndef HFV_LINK_SCANNER_CLAIMS_H
#define HFV_LINK_SCANNER_CLAIMS_H

#include <stdbool.h>

enum { HFV_MAX_CLAIMS = 96 };

typedef struct {
    double center_hz; /* Of the audio channel in which it is on tune. */
    double start_s;
    double end_s;      /* Infinite while it is being followed. */
    double preamble_s; /* Its length, or 0 if none was heard. */
    bool is_marked;    /* Its end is exact, and the rest of a neural end mark may follow. */
} hfv_claim;

typedef struct {
    int count;
    hfv_claim of[HFV_MAX_CLAIMS];
} hfv_claims;

/* Whether two signals so centred would share so many tones that they may be one. */
bool hfv_channels_overlap(double center_hz, double other_center_hz);

/* Takes the place of the one that ended first, if need be. It stays in place while it is open. */
hfv_claim *hfv_claims_add(hfv_claims *claims, hfv_claim claim);
/* Whether `claim` would be a second hearing of an earlier one. */
bool hfv_claims_cover(const hfv_claims *claims, const hfv_claim *claim);
/* The latest end of a claim that overlaps a channel, or minus infinity. */
double hfv_claims_end_s(const hfv_claims *claims, double center_hz);

#endif
