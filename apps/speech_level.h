/* The level of speech that is to be coded, where it lies beyond the reach of the vocoders' own
 * level control: far too faint, or floats in the units of integers. */
#ifndef HFV_APPS_SPEECH_LEVEL_H
#define HFV_APPS_SPEECH_LEVEL_H

#include "radio/source.h"

enum { HFV_SPEECH_PEAKS = 4 };

/* Start with the rate, and the rest zeroed. */
typedef struct {
    double rate_hz;
    size_t seen; /* Samples of the present stretch. */
    float lowest, highest;
    uint64_t stretches;
    float quietest;                /* The least peak of any stretch. */
    float peaks[HFV_SPEECH_PEAKS]; /* Of the loudest stretches, the loudest first. */
} hfv_speech_level;

void hfv_speech_level_push(hfv_speech_level *level, const float *speech, size_t count);
/* Warns if the speech so far will not be understood at its level. */
void hfv_speech_level_check(const hfv_speech_level *level, const char *name);

/* The gain that brings the file `name` within reach, with a warning if that is not 1. It is 1 for a
 * `source` that cannot be read twice. */
float hfv_speech_gain_for(const hfv_source *source, const char *name,
                          const hfv_endpoint_options *options);

#endif
