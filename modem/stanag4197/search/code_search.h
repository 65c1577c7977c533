/* Tries every reading of the Golay words and the tone rotation on a run of voice frames. It works
 * on hard decisions, which is quick, and needs about 3 dB. */
#ifndef HFV_MODEM_STANAG4197_SEARCH_CODE_SEARCH_H
#define HFV_MODEM_STANAG4197_SEARCH_CODE_SEARCH_H

#include "modem/stanag4197/frame_layout.h"

#include <complex.h>

enum { HFV_MAX_TRIED_FRAMES = 40 };

/* Each tone's phase change in consecutive frames. */
typedef struct {
    int count;
    bool heard[HFV_MAX_TRIED_FRAMES]; /* The others count for nothing. */
    float complex of[HFV_MAX_TRIED_FRAMES][HFV_TONES];
} hfv_voice_changes;

/* How closely `count` phase changes keep to four directions, from 0 to 1 in size. Its angle is four
 * times theirs. */
float complex hfv_grid_of(const float complex *changes, int count);

typedef struct {
    int heard;     /* Frames. */
    float clarity; /* The size of hfv_grid_of() over those. */
    double turns;  /* From the map's grid to theirs, */
    bool telling;  /* which is to be believed only if they are many and clear. */
} hfv_grid_fit;

hfv_grid_fit hfv_voice_changes_grid(const hfv_voice_changes *changes, const hfv_phase_map *map);

/* Whether they lie on the grid that is 45 degrees from the map's. */
bool hfv_grid_is_other(const hfv_grid_fit *grid);

typedef struct {
    hfv_reading reading; /* Of those with the same words, the nearest to the one expected. */
    int rotation;        /* Of the first frame. */
    float evidence;      /* As ln of odds against random bits. */
} hfv_code_fit;

typedef struct {
    hfv_code_fit best;
    float lead;                /* Over the next best. */
    float expected[HFV_TONES]; /* The evidence for the expected reading, at each rotation. */
    float best_expected;
} hfv_code_verdict;

typedef struct hfv_code_search hfv_code_search;

/* If `fixed`, it tries no other reading than `expected`. NULL without memory. */
hfv_code_search *hfv_code_search_create(const hfv_reading *expected, bool fixed);
void hfv_code_search_destroy(hfv_code_search *search); /* Accepts NULL. */

/* Reads the changes with `map`, on the grid that they lie on. Any Gray map gives the same
 * verdict. */
hfv_code_verdict hfv_code_search_run(hfv_code_search *search, const hfv_voice_changes *changes,
                                     const hfv_phase_map *map, const hfv_grid_fit *grid,
                                     bool tones_reversed);

#endif
