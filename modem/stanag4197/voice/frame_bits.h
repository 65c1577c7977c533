/* A voice frame's bits between its tones and its Golay words. Every value is a log-ratio, and rows
 * are in the order of the dibits: one for their earlier bits and one for their later. */
#ifndef HFV_MODEM_STANAG4197_VOICE_FRAME_BITS_H
#define HFV_MODEM_STANAG4197_VOICE_FRAME_BITS_H

#include "modem/stanag4197/voice/trellis.h"

typedef struct {
    hfv_tone_row heard[2];     /* From the tones. */
    hfv_tone_row from_code[2]; /* From the other bits of the Golay word. */
    hfv_tone_row settled[2];   /* From beyond the modem. */
    float evidence;            /* That its Golay words are such, as ln of odds. */
} hfv_frame_bits;

/* Takes the tones' likelihoods, decodes both words, and gives the priors that go back. */
void hfv_frame_bits_update(hfv_frame_bits *bits, const hfv_frame_layout *layout, int frame,
                           const hfv_dibit_odds *likelihoods, hfv_dibit_odds *priors);

/* `signs` are as hfv_demodulator_settle() takes them. False if they were known already. */
bool hfv_frame_bits_settle(hfv_frame_bits *bits, const hfv_frame_layout *layout,
                           const int8_t signs[HFV_FRAME_BITS]);

/* The coded bits in the order of the dibits, without what was settled of each itself. */
void hfv_frame_bits_read(const hfv_frame_bits *bits, float log_ratios[HFV_CODED_BITS]);

/* Whether more work could change none of them. */
bool hfv_frame_bits_are_sure(const hfv_frame_bits *bits);

#endif
