/* The receiver works on complex samples at 3600 Hz with the middle of the channel at 0 Hz. This is
 * their recent past, which the searches and the demodulator all read. */
#ifndef HFV_MODEM_BASEBAND_H
#define HFV_MODEM_BASEBAND_H

#include "modem/passband.h"

#include <stdbool.h>
#include <stdint.h>

enum {
    HFV_DECIMATION = 2,
    HFV_BASEBAND_RATE_HZ = HFV_MODEM_RATE_HZ / HFV_DECIMATION,
    HFV_BASEBAND_BLOCK = 32, /* The samples that are made at a time: 8.9 ms. */
    HFV_BASEBAND_KEPT = 32768
};

typedef struct hfv_baseband {
    int64_t end; /* The number of the next sample to come. */
    float complex samples[HFV_BASEBAND_KEPT];
} hfv_baseband;

void hfv_baseband_append(hfv_baseband *baseband, const float complex block[HFV_BASEBAND_BLOCK]);

/* Samples that are not held read as zero. */
void hfv_baseband_read(const hfv_baseband *baseband, int64_t first, int count, float complex *out);
/* The mean power of the samples from `first` up to `end`. */
float hfv_baseband_power(const hfv_baseband *baseband, double first, double end);

#endif
