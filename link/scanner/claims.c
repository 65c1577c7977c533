#include "link/scanner/claims.h"

#include "modem/waveform.h"

#include <math.h>

static const double overlap_hz = 1500;
static const double same_start_s = 0.2; /* A mistuned monitor is out by a frame for each tone. */

bool hfv_channels_overlap(double center_hz, double other_center_hz) {
    return fabs(center_hz - other_center_hz) < overlap_hz;
}

hfv_claim *hfv_claims_add(hfv_claims *claims, hfv_claim claim) {
    hfv_claim *place = claims->of;
    if (claims->count < HFV_MAX_CLAIMS) {
        place += claims->count++;
    } else {
        for (hfv_claim *next = claims->of; next < claims->of + HFV_MAX_CLAIMS; next++)
            if (next->end_s < place->end_s) place = next;
    }
    *place = claim;
    return place;
}

/* A decoded preamble is a new transmission even on top of another. Anything less must wait. */
static bool covers(const hfv_claim *earlier, const hfv_claim *claim) {
    if (!hfv_channels_overlap(earlier->center_hz, claim->center_hz)) return false;
    if (!claim->proven) return claim->start_s < earlier->end_s - same_start_s;
    const bool same_tuning = fabs(earlier->center_hz - claim->center_hz) < HFV_TONE_SPACING_HZ;
    return same_tuning && fabs(earlier->start_s - claim->start_s) < same_start_s;
}

bool hfv_claims_cover(const hfv_claims *claims, const hfv_claim *claim) {
    for (int i = 0; i < claims->count; i++)
        if (covers(&claims->of[i], claim)) return true;
    return false;
}

double hfv_claims_end_s(const hfv_claims *claims, double center_hz) {
    double end_s = -INFINITY;
    for (int i = 0; i < claims->count; i++)
        if (hfv_channels_overlap(claims->of[i].center_hz, center_hz))
            end_s = fmax(end_s, claims->of[i].end_s);
    return end_s;
}
