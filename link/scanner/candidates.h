/* Cheap signs, in a spectrogram's power, that a transmission may lie at some frequency. A false one
 * costs only a sub-receiver's time. They are energy detectors, each against the bins beside it. */
#ifndef HFV_LINK_SCANNER_CANDIDATES_H
#define HFV_LINK_SCANNER_CANDIDATES_H

#include "link/modes.h"
#include "link/scanner/spectrogram.h"

enum { HFV_MAX_CANDIDATES = 256 };

/* How far the spectrogram must reach beyond the centres that are searched. */
#define HFV_CANDIDATE_MARGIN_HZ 2000.0

/* From the least to the most telling. */
typedef enum {
    HFV_CANDIDATE_BAND,
    HFV_CANDIDATE_SOME_TONES, /* One is missing, so that the centre may be a whole step out. */
    HFV_CANDIDATE_ALL_TONES
} hfv_candidate_kind;

typedef struct {
    double center_hz; /* Of the audio channel in which the signal would be on tune. */
    float strength;   /* Comparable within one list. */
    hfv_candidate_kind kind;
} hfv_candidate;

/* The strongest first. */
typedef struct {
    int count;
    hfv_candidate of[HFV_MAX_CANDIDATES];
} hfv_candidate_list;

typedef struct hfv_candidate_finder hfv_candidate_finder;

hfv_candidate_finder *
hfv_candidate_finder_create(const hfv_spectrogram *spectrogram,
                            const hfv_waveform_list *waveforms); /* NULL without memory. */
void hfv_candidate_finder_destroy(hfv_candidate_finder *finder); /* Accepts NULL. */
void hfv_candidate_finder_reset(hfv_candidate_finder *finder);
/* Call it after every block. */
void hfv_candidate_finder_update(hfv_candidate_finder *finder);

/* Where a waveform's opening tones, or all but one, have just appeared. */
void hfv_find_opening_tones(hfv_candidate_finder *finder, hfv_candidate_list *candidates);
/* Where a band as wide as a waveform's has stood above its surroundings for the last second. */
void hfv_find_voice_bands(hfv_candidate_finder *finder, hfv_candidate_list *candidates);

#endif
