/* What is remembered of a sender, so as to know it when it is heard again. A modem's clock runs on
 * through a fade or a double: its frames stay on one grid in time, and its tone rotation keeps its
 * count. A stranger falls on the same grid about once in 170 times. */
#ifndef HFV_LINK_STANAG4197_FOLLOW_STATION_H
#define HFV_LINK_STANAG4197_FOLLOW_STATION_H

#include "link/stanag4197/follow/payload.h"
#include "modem/stanag4197/lock.h"

typedef struct {
    hfv_lock lock; /* At the last frame that was surely its own, */
    int64_t frame; /* and the number of the frame after that. */
    bool fading;   /* Its path changes, and so its timing may jump from one echo to another. */
    bool doubled;  /* Another station shares the channel, and pulls on estimates of its timing. */
    float power;   /* Of the whole channel, while it was heard. */

    hfv_transmission transmission; /* Its `id` is 0 if it has not had the speaker. */
    hfv_payload_question question; /* What is open, if its mode is still AUTO. */
    int64_t origin;                /* Of its chain, in mode 800. */
} hfv_station;

/* How a lock compares with where a station should be by then. */
typedef struct {
    int64_t frame;    /* The number of the lock's first frame, if it is that station's. */
    int frame_slip;   /* How many frames must have been dropped for the rotation to agree. */
    double timing;    /* What is left of the error, in samples, without its sign. */
    double tuning_hz; /* Without its sign. Infinite if the spectrum or the code differs. */
    bool on_grid;
    bool on_tune; /* As near as drift could have taken it. */
} hfv_station_fit;

hfv_station_fit hfv_station_compare(const hfv_station *station, const hfv_lock *lock);

enum { HFV_MOST_WAITING = 4 };

/* Stations that may still be sending, under the one that has the speaker. Start it zeroed. */
typedef struct {
    int count;
    hfv_station of[HFV_MOST_WAITING]; /* The latest first. */
} hfv_roster;

void hfv_roster_add(hfv_roster *roster, const hfv_station *station);
void hfv_roster_remove(hfv_roster *roster, const hfv_station *station);
/* Forgets those that were last heard too long before the sample `now`. */
void hfv_roster_expire(hfv_roster *roster, double now);
/* The one whose grid and tuning fit `lock` best, or NULL if none fits. */
const hfv_station *hfv_roster_find(const hfv_roster *roster, const hfv_lock *lock);

#endif
