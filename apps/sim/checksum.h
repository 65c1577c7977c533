/* Checksums that tell one sweep's inputs from another's. They are stored, so they never change. */
#ifndef HFV_APPS_SIM_CHECKSUM_H
#define HFV_APPS_SIM_CHECKSUM_H

#include "apps/sim/sample_buffer.h"

#include <stdint.h>

uint64_t hfv_samples_checksum(const hfv_sample_buffer *recording);
uint64_t hfv_text_checksum(const char *text);

#endif
