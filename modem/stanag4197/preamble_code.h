/* What the preamble's 16-tone frames carry under any reading (STANAG 4197, Annex A, 6 to 10). */
#ifndef HFV_MODEM_STANAG4197_PREAMBLE_CODE_H
#define HFV_MODEM_STANAG4197_PREAMBLE_CODE_H

#include "fec/bch.h"
#include "modem/stanag4197/format.h"
#include "modem/stanag4197/reading.h"

/* Each tone's phase change in each frame of the framing sequence: +1 for +90 degrees, else -1. */
typedef struct {
    float of[HFV_FRAMING_FRAMES][HFV_PREAMBLE_TONES];
} hfv_framing_signs;

hfv_framing_signs hfv_framing_signs_of(const hfv_reading *reading);

/* The BCH word in the order sent. */
void hfv_system_word_encode(const hfv_reading *reading, const hfv_bch_message *message,
                            uint8_t word[HFV_SYSTEM_BITS]);

/* How far the bits that should be the 16 zeros lean to 0, from -1 to 1. */
float hfv_system_word_zeros(const hfv_reading *reading, const float log_ratios[HFV_SYSTEM_BITS]);
/* As hfv_bch_decode(), with a decoder from hfv_bch_whole_decoder_create(). */
bool hfv_system_word_read(hfv_osd *decoder, const hfv_reading *reading,
                          const float log_ratios[HFV_SYSTEM_BITS], int effort,
                          hfv_bch_message *message);

/* The dummy frames after each period of the system preamble but the last. */
int hfv_dummies_between(const hfv_reading *reading);
/* The 16-tone frames from the end of the first period to the end of the last. */
int hfv_repeated_frames(const hfv_reading *reading);

#endif
