/* sound -> backlog -> the speaker's rate -> the speaker's queue
 *
 * Sound comes in bursts by one clock, and the speaker takes it steadily by another. */
#ifndef HFV_APPS_TALK_ENGINE_PLAYOUT_H
#define HFV_APPS_TALK_ENGINE_PLAYOUT_H

#include "apps/talk/engine/mode.h"
#include "dsp/resampler.h"
#include "radio/live/port.h"

/* A copy of some sound, for another thread. */
typedef struct {
    hfv_ring *ring; /* NULL if none is wanted. */
    double rate_hz;
} hfv_tap;

typedef struct {
    hfv_speech_width width;
    double burst_s; /* How much comes at a time. */
    double reserve_s;
    bool recorded;
} hfv_sound;

typedef struct hfv_playout hfv_playout;

/* `record` is given what is `recorded`, as it comes; `copy` all that the speaker is given. NULL
 * without memory. */
hfv_playout *hfv_playout_create(hfv_port *speaker, hfv_tap record, hfv_tap copy);
/* Ends any sound before it, which is still played to its end. */
void hfv_playout_begin(hfv_playout *playout, hfv_sound sound);
void hfv_playout_push(hfv_playout *playout, const float *samples, size_t count);
void hfv_playout_end(hfv_playout *playout);
/* Call it every few milliseconds. */
void hfv_playout_pace(hfv_playout *playout, double now_s, double elapsed_s, double gain_db);
/* How much more the speaker's queue holds than its reserve. */
double hfv_playout_excess_s(const hfv_playout *playout);
unsigned hfv_playout_underruns(const hfv_playout *playout);
void hfv_playout_destroy(hfv_playout *playout); /* Accepts NULL. */

/* A resampler from `rate_hz` into the tap, or NULL if the tap is not wanted. */
hfv_status hfv_tap_connect(hfv_tap tap, double rate_hz, hfv_resampler **out);

#endif
