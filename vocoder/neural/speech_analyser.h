/* Speech at 16 kHz to blocks of features. Frame n is centred on sample 160 n. */
#ifndef HFV_VOCODER_NEURAL_SPEECH_ANALYSER_H
#define HFV_VOCODER_NEURAL_SPEECH_ANALYSER_H

#include "vocoder/neural/pitch_tracker.h"

#include <stdbool.h>
#include <stddef.h>

/* How far past a block's end the speech must reach before the block is given. */
enum { HFV_ANALYSIS_LOOKAHEAD = HFV_PITCH_WINDOW / 2 };

typedef void hfv_feature_block_fn(void *user, const hfv_features frames[HFV_BLOCK_FRAMES]);
typedef struct hfv_speech_analyser hfv_speech_analyser;

/* With `levelling`, a faint or loud talker is brought to the level of training. NULL without
 * memory. */
hfv_speech_analyser *hfv_speech_analyser_create(bool levelling, hfv_feature_block_fn *on_block,
                                                void *user);
void hfv_speech_analyser_destroy(hfv_speech_analyser *analyser); /* Accepts NULL. */
/* Begins other speech by the same talker, whose level is kept. */
void hfv_speech_analyser_restart(hfv_speech_analyser *analyser);
void hfv_speech_analyser_push(hfv_speech_analyser *analyser, const float *speech, size_t count);

#endif
