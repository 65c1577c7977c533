/* One frame of speech to the 54 bits of LPC-10. */
#ifndef HFV_VOCODER_LPC10_WRITER_H
#define HFV_VOCODER_LPC10_WRITER_H

#include "vocoder/lpc/format.h"

void hfv_lpc10_encode(const hfv_lpc_bands *bands, const hfv_lpc_target *target, uint64_t number,
                      uint8_t *bits);

#endif
