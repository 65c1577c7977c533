/* A browser's right to keep the rig keyed. The station sends a fresh random beat ten times a
 * second, and an echo of one is good until a second after it was sent. So neither a frozen page nor
 * messages that TCP delivers late can key the rig, or keep it keyed. */
#ifndef HFV_APPS_TALK_WEB_LEASE_H
#define HFV_APPS_TALK_WEB_LEASE_H

#include <stdbool.h>
#include <stddef.h>

#define HFV_LEASE_S 1.0
#define HFV_BEAT_INTERVAL_S 0.1
enum { HFV_BEAT_DIGITS = 16, HFV_BEATS_KEPT = 16 };

typedef struct {
    char text[HFV_BEAT_DIGITS + 1];
    double sent_s;
} hfv_beat;

/* Zeroed, nobody holds it. */
typedef struct {
    hfv_beat beats[HFV_BEATS_KEPT];
    size_t beat_count;
    int holder;                           /* A client, or 0. */
    char taken_with[HFV_BEAT_DIGITS + 1]; /* Tells the page which of its keyings has ended. */
    double until_s;
} hfv_lease;

const char *hfv_lease_next_beat(hfv_lease *lease, double now_s);
/* False, with nothing changed, unless `beat` is fresh and nobody else holds the lease. */
bool hfv_lease_take(hfv_lease *lease, int client, const char *beat, double now_s);
/* Only a lease that the client holds, and that has not lapsed, goes on. */
void hfv_lease_renew(hfv_lease *lease, int client, const char *beat, double now_s);
bool hfv_lease_has_lapsed(const hfv_lease *lease, double now_s);

#endif
