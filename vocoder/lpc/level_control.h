/* The microphone's gain, set once a frame. The analysis does not depend on the level, so the gain
 * is applied to its results and can never clip the waveform. All levels are ln(RMS). */
#ifndef HFV_VOCODER_LPC_LEVEL_CONTROL_H
#define HFV_VOCODER_LPC_LEVEL_CONTROL_H

#include <stdbool.h>

typedef struct {
    bool levelling, limiting;
    float loudest_level; /* The most that the format can code. */
    float peak, noise;   /* The levels of the talker's loud syllables and of the background. */
    int speech_frames, frames_from_peak;
    float gain, limiter_gain;
} hfv_level_control;

/* What the gain is worked out from. */
typedef struct {
    float level;        /* Of this frame's speech. */
    float coded_level;  /* The same, as the format measures it. */
    float coming_level; /* The highest from this frame to the end of the look-ahead. */
    bool voiced;
} hfv_level_reading;

void hfv_level_control_init(hfv_level_control *control, bool levelling, bool limiting,
                            float loudest_level);

/* Returns what to add to this frame's level. */
float hfv_level_control_step(hfv_level_control *control, const hfv_level_reading *reading);

#endif
