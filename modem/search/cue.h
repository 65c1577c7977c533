/* Watches, at almost no cost, for the cyclic extensions of one kind of frame. What it finds is
 * where to search, not yet a signal. */
#ifndef HFV_MODEM_SEARCH_CUE_H
#define HFV_MODEM_SEARCH_CUE_H

#include "modem/slicer.h"

enum { HFV_CUE_PLACES = 96 /* The longer frame, padded for vectors. */ };

typedef enum { HFV_CUE_SHORT, HFV_CUE_LONG, HFV_CUE_MEMORIES } hfv_cue_memory;

typedef struct {
    const hfv_frame_shape *shape;
    int64_t next; /* The first sample not yet used: a multiple of the frame's length. */
    float complex sums[HFV_CUE_MEMORIES][HFV_CUE_PLACES];
} hfv_frame_watch;

typedef struct {
    double start;     /* Of the latest frame whose whole span has come. */
    double offset_hz; /* Known only modulo the tones' spacing. */
    float signal_share;
} hfv_frame_cue;

void hfv_frame_watch_start(hfv_frame_watch *watch, const hfv_frame_shape *shape);
/* Takes in one more frame's length, if it has come. */
bool hfv_frame_watch_advance(hfv_frame_watch *watch, const hfv_baseband *baseband);
/* Looks over about the last 12 frames, or the last 70. Noise gives a cue once in a few hundred. */
bool hfv_frame_watch_cue(const hfv_frame_watch *watch, hfv_cue_memory memory, hfv_frame_cue *cue);

/* Starts a slicer on the last `frames` before a cue. */
void hfv_slicer_start_at_cue(hfv_slicer *slicer, hfv_fft *fft, const hfv_frame_shape *shape,
                             const hfv_frame_cue *cue, int frames, bool inverted);

#endif
