/* A peak meter for an input, and an AGC for the band's audio. */
#ifndef HFV_APPS_TALK_ENGINE_LEVEL_H
#define HFV_APPS_TALK_ENGINE_LEVEL_H

#include <stdbool.h>
#include <stddef.h>

/* Zeroed, it has heard nothing. */
typedef struct {
    double peak;         /* Of full scale. It falls slowly, so that the eye can follow. */
    double clipping_s;   /* How much longer the warning stays up. */
    double unwarned_s;   /* How much longer a fresh one is not worth telling of. */
    unsigned full_count; /* Samples in a row at full scale. */
} hfv_level;

/* True if the input has begun to clip, and the user has not been told lately. */
bool hfv_level_push(hfv_level *level, const float *samples, size_t count, double rate_hz);

typedef struct {
    float envelope; /* Zero at first. */
} hfv_agc;

/* Brings 8 kHz audio to a level for listening. */
void hfv_agc_run(hfv_agc *agc, const float *audio, float *out, size_t count);

#endif
