/* A voice frame's 54 bits to the 78 that the tones carry (STANAG 4197, Annex B). */
#ifndef HFV_MODEM_STANAG4197_FRAME_CODE_H
#define HFV_MODEM_STANAG4197_FRAME_CODE_H

#include "modem/stanag4197/frame_layout.h"

/* `coded` is in the order of the dibits. */
void hfv_frame_encode(const hfv_frame_layout *layout, const uint8_t bits[HFV_FRAME_BITS],
                      uint8_t coded[HFV_CODED_BITS]);

/* Whether both make the same set of words, so that only a payload can tell them apart. */
bool hfv_frame_codes_match(const hfv_frame_layout *a, const hfv_frame_layout *b);
/* The same for two readings, whose rotation and order of tones must agree too. */
bool hfv_readings_share_code(const hfv_reading *a, const hfv_reading *b);

#endif
