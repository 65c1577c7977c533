/* One voice frame in the demodulator's window, and the steps of detection over it. */
#ifndef HFV_MODEM_STANAG4197_VOICE_FRAME_H
#define HFV_MODEM_STANAG4197_VOICE_FRAME_H

#include "modem/stanag4197/voice/demodulator.h"
#include "modem/stanag4197/voice/frame_bits.h"
#include "modem/stanag4197/voice/strength.h"

typedef struct {
    hfv_frame_facts facts;
    bool is_reference; /* No dibits lead to it, so its bits are erasures. */
    int rotation;
    float presence; /* The chance that it holds the signal. */

    hfv_complex_row tones; /* Scaled so that the noise is white. */
    hfv_frame_power power;
    float white_noise;
    hfv_tone_row noise, signal; /* Powers, the first with interference and damage. */

    hfv_frame_bits bits;
    bool is_sure;
    bool has_future; /* Most frames of a good signal never need that message. */
    hfv_phase_message from_past, from_future;
} hfv_voice_frame;

/* What detection needs to know of the whole signal. */
typedef struct {
    hfv_phase_moves forward, backward;
    hfv_frame_layout layout;
    float phase_noise, mean_signal;
} hfv_detection;

/* Each decodes the dibits between two frames, which are the later one's, and carries a message
 * over. The first is for a frame that has just been read. */
void hfv_frame_step_in(const hfv_detection *how, const hfv_voice_frame *earlier,
                       hfv_voice_frame *newest);
void hfv_frame_step_forward(const hfv_detection *how, const hfv_voice_frame *earlier,
                            hfv_voice_frame *later);
void hfv_frame_step_back(const hfv_detection *how, hfv_voice_frame *earlier,
                         hfv_voice_frame *later);

/* After a step forward: the slope of each tone's log-likelihood against its phase. */
void hfv_frame_innovation(const hfv_voice_frame *frame, hfv_tone_row innovation);

#endif
