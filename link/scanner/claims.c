#include "link/scanner/claims.h"

#include <math.h>

/* Wider and longer claims report fewer signals twice, and hide more neighbours and quick replies
 * (bench_scanner). */
static const double overlap_hz = 1500;
static const double loose_end_s = 0.2; /* How far a weak transmission may seem to run on. */
/* A mark is known from its first symbols. To a monitor that comes later, the rest are a signal. */
static const double in_mark_s = 0.02;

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

/* A preamble begins a new transmission even on top of another, but not on top of a preamble. */
static bool covers(const hfv_claim *earlier, const hfv_claim *claim) {
    if (!hfv_channels_overlap(earlier->center_hz, claim->center_hz)) return false;
    if (claim->preamble_s == 0)
        return claim->start_s < earlier->end_s + (earlier->is_marked ? in_mark_s : -loose_end_s);
    return earlier->preamble_s > 0 && fabs(earlier->start_s - claim->start_s) < earlier->preamble_s;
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
