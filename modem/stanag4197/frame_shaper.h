/* Turns one frame's tones into samples, and can lower their peaks on the way.
 *
 * A frame is known whole before it is sent, so clipping it here costs no delay, keeps its cyclic
 * extension exact, and lets the damage to each tone be bounded. */
#ifndef HFV_MODEM_STANAG4197_FRAME_SHAPER_H
#define HFV_MODEM_STANAG4197_FRAME_SHAPER_H

#include "modem/stanag4197/format.h"

typedef struct hfv_frame_shaper hfv_frame_shaper;

hfv_frame_shaper *hfv_frame_shaper_create(void); /* NULL without memory. */

/* Gives one period of the tones in `bins`, whose powers add up to 1. Unless `ceiling` is infinite,
 * it bends them so that the envelope comes near or below that, at the same power. */
void hfv_frame_shaper_run(hfv_frame_shaper *shaper, const float complex bins[HFV_VOICE_FFT],
                          float ceiling, float complex period[HFV_VOICE_FFT]);

void hfv_frame_shaper_destroy(hfv_frame_shaper *shaper); /* Accepts NULL. */

#endif
