/* Features to speech at 16 kHz. Pulses and noise pass through a minimum-phase filter, whose shape
 * and mixture a network refines. Frame n is centred on sample 160 n. */
#ifndef HFV_VOCODER_NEURAL_SPEECH_SYNTHESISER_H
#define HFV_VOCODER_NEURAL_SPEECH_SYNTHESISER_H

#include "vocoder/neural/features.h"

#include <hfvoice/vocoder.h>

typedef struct hfv_speech_synthesiser hfv_speech_synthesiser;

/* NULL without memory. */
hfv_speech_synthesiser *hfv_speech_synthesiser_create(hfv_samples_fn *on_speech, void *user);
void hfv_speech_synthesiser_destroy(hfv_speech_synthesiser *synthesiser); /* Accepts NULL. */
/* The frame is made with the amplitude `gain`. */
void hfv_speech_synthesiser_push(hfv_speech_synthesiser *synthesiser, const hfv_features *frame,
                                 float gain);
/* Gives what is held, so that there are 160 samples for each frame, and starts afresh. */
void hfv_speech_synthesiser_finish(hfv_speech_synthesiser *synthesiser);

#endif
