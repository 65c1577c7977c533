/* The product's own speech analyser as one function, which training loads through ctypes. */
#include "vocoder/neural/speech_analyser.h"

#include <string.h>

/* Writes a frame for each 160 samples, as far as the look-ahead allows. False without memory. */
bool hfv_training_analyse(const float *speech, size_t count, hfv_features *frames);

static void keep(void *user, const hfv_features block[HFV_BLOCK_FRAMES]) {
    hfv_features **next = user;
    memcpy(*next, block, HFV_BLOCK_FRAMES * sizeof *block);
    *next += HFV_BLOCK_FRAMES;
}

bool hfv_training_analyse(const float *speech, size_t count, hfv_features *frames) {
    hfv_speech_analyser *analyser = hfv_speech_analyser_create(false, keep, &frames);
    if (!analyser) return false;
    hfv_speech_analyser_push(analyser, speech, count);
    hfv_speech_analyser_destroy(analyser);
    return true;
}
