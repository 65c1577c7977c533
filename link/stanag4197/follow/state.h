/* A follower's insides, for the files of this folder.
 *
 *     IDLE --lock--> JUDGING --verdict--> FRAMES or SUPERFRAMES --end--> IDLE
 *
 * What follows a preamble may also lead from JUDGING to DATA. An end while JUDGING forces a verdict
 * first. Whether the signal is there just now is presence's business: a fade, or a new lock on the
 * same station, changes no state. */
#ifndef HFV_LINK_STANAG4197_FOLLOW_STATE_H
#define HFV_LINK_STANAG4197_FOLLOW_STATE_H

#include "link/stanag4197/follow/data_frames.h"
#include "link/stanag4197/follow/follower.h"
#include "link/stanag4197/follow/observer.h"
#include "link/stanag4197/follow/payload.h"
#include "link/stanag4197/follow/presence.h"
#include "link/stanag4197/follow/station.h"
#include "link/stanag4197/follow/superframes.h"
#include "modem/stanag4197/search/sequel.h"

#include <assert.h>

typedef enum {
    HFV_FOLLOWER_IDLE,
    HFV_FOLLOWER_JUDGING,     /* Frames are held until the mode is known, and may be read again. */
    HFV_FOLLOWER_FRAMES,      /* It gives mode 2400, or an opaque payload. */
    HFV_FOLLOWER_SUPERFRAMES, /* It gives mode 800. */
    HFV_FOLLOWER_DATA         /* It follows 16-tone data, and has no use for the demodulator. */
} hfv_follower_state;

/* Watches for another station taking over the lock, where timing and rotation could not tell. */
typedef struct {
    bool judging; /* The payload from `seam` on has yet to show that the mode is the same. */
    int64_t gap_start, seam; /* The signal was away between them. */
    hfv_chain_window *scratch;
    hfv_payload_judge judge;
    int64_t confirmed; /* As it was one frame ago. */
    float least_power; /* Below this only the station underneath is left; 0 if there is none. */
} hfv_takeover_watch;

/* Watches, while JUDGING, for a sender who reads the standard otherwise. */
typedef struct {
    bool awaiting; /* What follows the preamble is not yet known, so nothing may be judged. */
    bool settled;  /* The order of the bits may not change again. */
    int64_t next_check;
    hfv_payload_question question; /* As it was before any verdict. */
} hfv_reading_watch;

struct hfv_follower {
    hfv_rx_config config; /* With the phase map that is `expected`. */
    hfv_expectation expected;
    const hfv_baseband *baseband;
    double first_sample_s;
    int lookahead_frames;

    hfv_follower_state state;
    bool finishing;
    int64_t first, due;
    double free_from;    /* The sample before which all has been dealt with. */
    hfv_entry entry;     /* The present lock, */
    int64_t entry_frame; /* and the first frame under it. */
    hfv_sync_estimate last_heard;

    hfv_demodulator *demod;
    hfv_chain_window *window;
    hfv_presence presence;
    hfv_payload_judge judge;
    hfv_superframes superframes;
    hfv_takeover_watch takeover;
    hfv_reading_watch readings;
    hfv_sequel *sequel;
    hfv_data_frames *data;
    hfv_roster waiting;
    bool doubled; /* Another station is known to have shared the channel with this one. */
    hfv_observer observer;
    hfv_delivery delivery;
};

enum { HFV_LIVE_LOOKAHEAD_FRAMES = 11 /* A quarter of a second. */ };

static inline hfv_progress hfv_progress_of(const hfv_follower *follower) {
    const hfv_progress progress = {.demod = follower->demod,
                                   .first_sample_s = follower->first_sample_s,
                                   .first = follower->first,
                                   .observed = follower->observer.observed,
                                   .due = follower->due,
                                   .confirmed = follower->presence.all.confirmed,
                                   .read = hfv_demodulator_end(follower->demod),
                                   .live = follower->lookahead_frames <= HFV_LIVE_LOOKAHEAD_FRAMES,
                                   .finishing = follower->finishing};
    assert(hfv_progress_is_in_order(&progress));
    return progress;
}

/* judging.c */

/* Enters JUDGING at the present lock, of which nothing has been given out. */
void hfv_judging_start(hfv_follower *follower, hfv_payload_question question);
/* Weighs the frames confirmed, and may leave JUDGING. False if they must be read again. */
bool hfv_judging_run(hfv_follower *follower);

/* For a station whose mode is known: leaves JUDGING at once. */
void hfv_judging_skip(hfv_follower *follower, const hfv_station *station);

/* readings.c */

/* Call it when JUDGING has begun. `preamble` is NULL after late entry. */
void hfv_readings_start(hfv_follower *follower, const hfv_preamble *preamble);
/* While `awaiting`: looks at what has come, and with a finite `limit` ends the wait. True if the
 * frames must be read again. */
bool hfv_readings_attend(hfv_follower *follower, double limit);

typedef enum { HFV_READING_STANDS, HFV_READING_OPEN, HFV_READING_CHANGED } hfv_reading_check;

/* Whether to act on a verdict, to wait for more frames, or to read them all again. */
hfv_reading_check hfv_readings_check(hfv_follower *follower, hfv_payload_verdict verdict);

/* takeover.c */

/* Call it when a transmission has begun at the sample `start`. */
void hfv_takeover_start(hfv_follower *follower, double start);
/* Has the payload judged again from `frame` on, the signal having been lost at `gap_start`. */
void hfv_takeover_suspect(hfv_follower *follower, int64_t gap_start, int64_t frame);
/* Call it after each frame. Gives the sample at which another station took over, or NaN. */
double hfv_takeover_find(hfv_follower *follower);

/* recovery.c */

/* Adds its station to the roster, unless the channel fell quiet when it was lost, or at `limit`. */
void hfv_follower_remember(hfv_follower *follower, double limit);

/* beginning.c */

/* Starts a transmission at a late entry, if it gets the speaker. `known` is NULL for a stranger. */
bool hfv_follower_join(hfv_follower *follower, const hfv_entry *entry, const hfv_station *known);

/* follower.c */

/* Carries on under a new lock, whose first frame has the number `frame`. */
void hfv_follower_relock(hfv_follower *follower, const hfv_entry *entry, int64_t frame);

#endif
