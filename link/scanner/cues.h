/* Cheap signs, in a spectrogram's power, that a transmission may lie at some frequency. A false one
 * costs only a listener's time. */
#ifndef HFV_LINK_SCANNER_CUES_H
#define HFV_LINK_SCANNER_CUES_H

#include "link/scanner/spectrogram.h"

enum { HFV_MAX_CUES = 256 };

/* How far the spectrogram must reach beyond the centres that are searched. */
#define HFV_CUE_MARGIN_HZ 2000.0

/* From the least to the most telling. */
typedef enum {
    HFV_CUE_BAND,
    HFV_CUE_SOME_TONES, /* One is missing, so that the centre may be 675 Hz out. */
    HFV_CUE_ALL_TONES
} hfv_cue_kind;

typedef struct {
    double center_hz;
    float strength; /* Comparable within one list. */
    hfv_cue_kind kind;
} hfv_cue;

/* The strongest first. */
typedef struct {
    int count;
    hfv_cue of[HFV_MAX_CUES];
} hfv_cue_list;

typedef struct hfv_cue_finder hfv_cue_finder;

hfv_cue_finder *
hfv_cue_finder_create(const hfv_spectrogram *spectrogram); /* NULL without memory. */
void hfv_cue_finder_destroy(hfv_cue_finder *finder);       /* Accepts NULL. */
void hfv_cue_finder_reset(hfv_cue_finder *finder);
/* Call it after every block. */
void hfv_cue_finder_update(hfv_cue_finder *finder);

/* Where at least three of a preamble's four opening tones have just appeared. */
void hfv_find_opening_tones(hfv_cue_finder *finder, hfv_cue_list *cues);
/* Where a band as wide as the 39 tones has stood above its surroundings for the last second. */
void hfv_find_voice_bands(hfv_cue_finder *finder, hfv_cue_list *cues);

#endif
