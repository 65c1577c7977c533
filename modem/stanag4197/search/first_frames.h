/* The voice frames that follow a preamble. Each number of dummy frames puts them on another grid in
 * time, and they count from the first on that grid, reference frames included. */
#ifndef HFV_MODEM_STANAG4197_SEARCH_FIRST_FRAMES_H
#define HFV_MODEM_STANAG4197_SEARCH_FIRST_FRAMES_H

#include "modem/stanag4197/search/code_search.h"
#include "modem/stanag4197/search/tail.h"

typedef struct {
    const hfv_tail_reader *reader;
    const hfv_cyclic_prefix *prefix;
    hfv_fft *fft;
    int dummies, first;        /* Of the latest that were read, */
    hfv_voice_changes changes; /* which are these. */
} hfv_first_frames;

/* The sample by which a frame can be read, and how many can be by `now`. */
double hfv_first_frames_end(const hfv_first_frames *frames, int dummies, int frame);
int hfv_first_frames_count(const hfv_first_frames *frames, int dummies, double now);

/* Reads the latest, and gives the evidence of their cyclic prefixes. */
float hfv_first_frames_read(hfv_first_frames *frames, int dummies, double now);
/* The same on whichever grid fits best. */
void hfv_first_frames_find(hfv_first_frames *frames, int usual, double now);

/* Gives `reading` the dummy and reference frames that would put the fit's frames where they are.
 * False if none would, or if it is `fixed` and its own do not. */
bool hfv_first_frames_explain(const hfv_first_frames *frames, const hfv_code_fit *fit, bool fixed,
                              hfv_reading *reading);

#endif
