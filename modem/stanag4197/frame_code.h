/* A voice frame's 54 bits to the 78 that the tones carry (STANAG 4197, Annex B). */
#ifndef HFV_MODEM_STANAG4197_FRAME_CODE_H
#define HFV_MODEM_STANAG4197_FRAME_CODE_H

#include "modem/stanag4197/frame_layout.h"

/* `coded` is in the order of the dibits. */
void hfv_frame_encode(const uint8_t bits[HFV_FRAME_BITS], uint8_t coded[HFV_CODED_BITS]);

#endif
