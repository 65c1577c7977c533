/* Pitch and voicing, twice a frame: the cheapest path through the peaks of the normalised
 * correlation, with "unvoiced" as one more state. */
#ifndef HFV_VOCODER_LPC_PITCH_H
#define HFV_VOCODER_LPC_PITCH_H

#include "vocoder/lpc/frame.h"

enum {
    HFV_PITCH_DECIMATION = 2,
    HFV_PITCH_WINDOW = 112, /* Samples of the low band. */
    /* Samples of speech needed either side of a half frame's centre. */
    HFV_PITCH_REACH = HFV_PITCH_WINDOW + HFV_LPC_MAX_PERIOD / 2 + 5,
    HFV_PITCH_LOOKAHEAD = 3, /* Half frames seen after the frame that is decided. */
    HFV_PITCH_STATES = 8
};

typedef struct {
    int count; /* State 0 is unvoiced. */
    float log_periods[HFV_PITCH_STATES];
    float correlations[HFV_PITCH_STATES];
    float costs[HFV_PITCH_STATES]; /* Of the cheapest path that ends in each state. */
    int origins[HFV_PITCH_STATES]; /* Where that path was in the column before. */
    float power;
} hfv_pitch_column;

typedef struct {
    float window[HFV_PITCH_WINDOW];
    hfv_pitch_column columns[HFV_PITCH_LOOKAHEAD + 2]; /* Oldest first. */
    float peak_power, noise_power;
    float usual_log_period, familiarity; /* The talker's mean, and how far it is known: 0 to 1. */
    float last_period;
} hfv_pitch_tracker;

void hfv_pitch_init(hfv_pitch_tracker *tracker);

/* Takes the next half frame. Both pointers are to its centre: in the speech, and in a copy of it
 * that holds only the low harmonics, at a rate lower by HFV_PITCH_DECIMATION. */
void hfv_pitch_observe(hfv_pitch_tracker *tracker, const float *speech, const float *low_band);

/* Sets the period and voicing of the frame that ended HFV_PITCH_LOOKAHEAD half frames ago. */
void hfv_pitch_decide(hfv_pitch_tracker *tracker, hfv_lpc_frame *frame);

#endif
