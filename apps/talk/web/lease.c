#include "apps/talk/web/lease.h"

#include "apps/talk/web/server/gate.h"

#include <math.h>
#include <string.h>

const char *hfv_lease_next_beat(hfv_lease *lease, double now_s) {
    hfv_beat *beat = &lease->beats[lease->beat_count++ % HFV_BEATS_KEPT];
    hfv_web_random_digits(beat->text, HFV_BEAT_DIGITS);
    beat->sent_s = now_s;
    return beat->text;
}

static double good_until_s(const hfv_lease *lease, const char *beat) {
    for (size_t i = 0; i < HFV_BEATS_KEPT && i < lease->beat_count; i++)
        if (strcmp(lease->beats[i].text, beat) == 0) return lease->beats[i].sent_s + HFV_LEASE_S;
    return -INFINITY;
}

bool hfv_lease_take(hfv_lease *lease, int client, const char *beat, double now_s) {
    const double until_s = good_until_s(lease, beat);
    if (now_s >= until_s || (lease->holder && lease->holder != client)) return false;
    lease->until_s = lease->holder ? fmax(lease->until_s, until_s) : until_s;
    lease->holder = client;
    memcpy(lease->taken_with, beat, sizeof lease->taken_with);
    return true;
}

void hfv_lease_renew(hfv_lease *lease, int client, const char *beat, double now_s) {
    if (lease->holder == client && !hfv_lease_has_lapsed(lease, now_s))
        lease->until_s = fmax(lease->until_s, good_until_s(lease, beat));
}

bool hfv_lease_has_lapsed(const hfv_lease *lease, double now_s) {
    return lease->holder && now_s >= lease->until_s;
}
