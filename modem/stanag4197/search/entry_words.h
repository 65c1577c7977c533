/* Weighs the Golay words of a run of frames, under one reading and every step of its rotation. */
#ifndef HFV_MODEM_STANAG4197_SEARCH_ENTRY_WORDS_H
#define HFV_MODEM_STANAG4197_SEARCH_ENTRY_WORDS_H

#include "modem/stanag4197/phase_map.h"
#include "modem/stanag4197/search/band_edges.h"

typedef struct {
    int shift;
    hfv_phase_changes changes;
    hfv_frame_layout layout;
    float snr;
} hfv_entry_hypothesis;

typedef struct {
    float evidence;
    int rotation; /* Of the newest frame, in tones. */
} hfv_entry_verdict;

/* Each tone's change since the frame before `frame`, where the tones lie `shift` bins higher. */
void hfv_entry_read_changes(const hfv_heard_frame *frame, int shift, float weight,
                            float complex changes[HFV_TONES]);

hfv_entry_verdict hfv_entry_weigh_rotations(const hfv_heard_frame *frames, int count,
                                            const hfv_entry_hypothesis *how);
/* How many of the frames, back from the newest, hold the signal. */
int hfv_entry_count_heard(const hfv_heard_frame *frames, int count, const hfv_entry_hypothesis *how,
                          int rotation);

#endif
