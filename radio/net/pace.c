#include "radio/net/pace.h"

#include "radio/io/utc.h"

#include <math.h>

static const double break_s = 1.5;    /* A longer silence is an outage, not a slow rate. */
static const double most_ratio = 1.3; /* Bursts make a short window that rough. */

double hfv_pace_note(hfv_pace *pace, size_t count) {
    if (pace->judged) return NAN;
    const double now_s = hfv_steady_seconds();
    const bool afresh = pace->noted_s == 0 || now_s - pace->noted_s > break_s;
    pace->noted_s = now_s;
    pace->samples = afresh ? 0 : pace->samples + (double)count;
    if (afresh) pace->began_s = now_s;
    if (now_s - pace->began_s < pace->window_s) return NAN;
    pace->judged = true;
    const double rate_hz = pace->samples / (now_s - pace->began_s);
    const bool wrong = rate_hz > pace->rate_hz * most_ratio || rate_hz < pace->rate_hz / most_ratio;
    return wrong ? rate_hz : (double)NAN;
}
