/* Pitch and voicing by autocorrelation, with a Viterbi search over 55 to 450 Hz. */
#ifndef HFV_VOCODER_NEURAL_PITCH_TRACKER_H
#define HFV_VOCODER_NEURAL_PITCH_TRACKER_H

#include "vocoder/neural/features.h"

enum { HFV_PITCH_WINDOW = 768 };

typedef struct hfv_pitch_tracker hfv_pitch_tracker;

hfv_pitch_tracker *hfv_pitch_tracker_create(void);          /* NULL without memory. */
void hfv_pitch_tracker_destroy(hfv_pitch_tracker *tracker); /* Accepts NULL. */
void hfv_pitch_tracker_reset(hfv_pitch_tracker *tracker);
/* Takes the samples around the next frame. */
void hfv_pitch_tracker_push(hfv_pitch_tracker *tracker, const float samples[HFV_PITCH_WINDOW]);
/* Sets the pitch and voicing of the frames before the newest, which serves as look-ahead. */
void hfv_pitch_tracker_decide(const hfv_pitch_tracker *tracker,
                              hfv_features frames[HFV_BLOCK_FRAMES]);

#endif
