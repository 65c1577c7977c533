/* Demodulated symbols to speech, 40 ms for each. */
#ifndef HFV_LINK_NEURAL_SPEECH_DECODER_H
#define HFV_LINK_NEURAL_SPEECH_DECODER_H

#include "modem/ofdm/demodulator.h"

#include <hfvoice/vocoder.h>

typedef struct hfv_speech_decoder hfv_speech_decoder;

/* NULL without memory. */
hfv_speech_decoder *hfv_speech_decoder_create(hfv_samples_fn *on_speech, void *user);
void hfv_speech_decoder_destroy(hfv_speech_decoder *decoder); /* Accepts NULL. */
/* `symbol` is NULL for one that never came. While the signal `is_lost`, the speech fades out. */
void hfv_speech_decoder_push(hfv_speech_decoder *decoder, const hfv_ofdm_symbol *symbol,
                             bool is_lost);
/* Gives what is held, and starts afresh. If the signal `was_cut`, its last symbols hold speech. */
void hfv_speech_decoder_finish(hfv_speech_decoder *decoder, bool was_cut);

#endif
