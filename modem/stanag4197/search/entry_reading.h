/* Late entry's second opinion on strong frames: whether another reading fits them than the one
 * that it tried. */
#ifndef HFV_MODEM_STANAG4197_SEARCH_ENTRY_READING_H
#define HFV_MODEM_STANAG4197_SEARCH_ENTRY_READING_H

#include "modem/stanag4197/search/code_search.h"

typedef struct {
    double stray_turns; /* From the phase changes to the nearer grid; 0 if they are not clear. */
    bool likely;        /* The reading that was tried is not to be believed. */
    bool sure;          /* Nor is any but the one below. */
    hfv_reading reading;
    int rotation; /* Of the newest frame. */
    bool other_grid;
} hfv_entry_reading;

hfv_entry_reading hfv_entry_reading_find(hfv_code_search *codes, const hfv_voice_changes *changes,
                                         const hfv_phase_map *map, const hfv_reading *tried,
                                         bool tones_reversed);

#endif
