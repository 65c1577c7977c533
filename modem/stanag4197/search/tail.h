/* The 16-tone frames after the first period of the system preamble: dummy frames, more periods, or
 * data. Frames count from the end of the latest period. */
#ifndef HFV_MODEM_STANAG4197_SEARCH_TAIL_H
#define HFV_MODEM_STANAG4197_SEARCH_TAIL_H

#include "modem/stanag4197/lock.h"

typedef struct {
    hfv_sync_estimate sync; /* Of frame 0. */
    double clock_error, drift_hz_per_s;
    hfv_cyclic_prefix prefix;
    float complex word[HFV_SYSTEM_DIBITS]; /* Each dibit's phase change. */
} hfv_tail;

/* Where a frame lies, and then `voice_frames` after it. */
hfv_sync_estimate hfv_tail_sync(const hfv_tail *tail, int frame, int voice_frames);
/* Puts `lock` on the voice frames that follow frame `dummies`, as its reading has them. */
void hfv_tail_place(const hfv_tail *tail, int dummies, hfv_lock *lock);

typedef struct {
    hfv_tail tail;
    const hfv_baseband *baseband;
    hfv_fft *fft; /* Of the preamble's size. */
} hfv_tail_reader;

/* Whether the period's last frames are where they should be, with no samples dropped. */
bool hfv_tail_is_in_place(const hfv_tail_reader *reader);
/* The value of HFV_POINT_DUMMY_CONTENT that the frames show, or else `usual`. */
int hfv_tail_dummy_content(const hfv_tail_reader *reader, int dummies, const hfv_phase_map *map,
                           int usual);

typedef enum { HFV_TAIL_NOTHING, HFV_TAIL_PERIOD, HFV_TAIL_DATA } hfv_tail_kind;

enum { HFV_TAIL_LEAST_FRAMES = 23 };

/* What the frames just before `end` are. If they are another period, the tail moves to its end.
 * `*gap` gives the likeliest number of dummy frames before that, and takes the true one. */
hfv_tail_kind hfv_tail_look(hfv_tail_reader *reader, int end, int *gap);

#endif
