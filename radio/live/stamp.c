#include "radio/live/stamp.h"

#include "radio/io/utc.h"

#include <math.h>

static const double read_window_s = 10, arrival_window_s = 0.4, tolerance_s = 0.1;
static const double break_s = 1.5; /* After a longer silence, what went before says nothing. */

static void note(hfv_stamp *stamp, hfv_arrival at, double window_s, double position_s,
                 double *utc_s) {
    const double now_s = at.steady_s, implied_s = at.utc_s - position_s;
    const bool afresh = isnan(*utc_s) || stamp->noted_s == 0 || now_s - stamp->noted_s > break_s;
    stamp->noted_s = now_s;
    stamp->earliest_utc_s = afresh ? implied_s : fmin(stamp->earliest_utc_s, implied_s);
    if (implied_s < *utc_s - tolerance_s) *utc_s = implied_s;
    if (!afresh && now_s < stamp->window_ends_s) return;
    if (!(fabs(stamp->earliest_utc_s - *utc_s) < tolerance_s)) *utc_s = stamp->earliest_utc_s;
    stamp->earliest_utc_s = implied_s;
    stamp->window_ends_s = now_s + window_s;
}

void hfv_stamp_note(hfv_stamp *stamp, double position_s, double *utc_s) {
    note(stamp, (hfv_arrival){hfv_steady_seconds(), hfv_utc_now()}, read_window_s, position_s,
         utc_s);
}

void hfv_stamp_note_arrival(hfv_stamp *stamp, hfv_arrival arrival, double position_s,
                            double *utc_s) {
    note(stamp, arrival, arrival_window_s, position_s, utc_s);
}
