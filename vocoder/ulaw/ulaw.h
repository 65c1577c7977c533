/* The companding law of MIL-STD-188-113's 64 kbit/s PCM (Tables I and II). */
#ifndef HFV_VOCODER_ULAW_H
#define HFV_VOCODER_ULAW_H

#include <stdint.h>

/* The tables' amplitude for a sample of 1.0. As in G.711, they fill 14 bits. */
enum { HFV_ULAW_FULL_SCALE = 8192 };

/* Never gives the all-zero code. */
uint8_t hfv_ulaw_compress(float sample);
float hfv_ulaw_expand(uint8_t code);

#endif
