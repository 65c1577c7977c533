/* Three frames of speech to the 54 bits of a superframe. */
#ifndef HFV_VOCODER_LPC800_WRITER_H
#define HFV_VOCODER_LPC800_WRITER_H

#include "vocoder/lpc/format.h"

void hfv_lpc800_encode(const hfv_lpc_bands *bands, const hfv_lpc_target *targets, uint64_t number,
                       uint8_t *bits);

#endif
