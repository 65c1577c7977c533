/* Seeded random numbers that are the same on every machine. */
#ifndef HFV_DSP_RANDOM_H
#define HFV_DSP_RANDOM_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t state;
} hfv_random;

/* Different streams of one seed are independent. */
hfv_random hfv_random_start(uint64_t seed, uint64_t stream);
uint64_t hfv_random_bits(hfv_random *random);
double hfv_random_uniform(hfv_random *random);  /* In [0, 1). */
double hfv_random_gaussian(hfv_random *random); /* Mean 0, variance 1. */
/* The next `count` of those, more quickly. */
void hfv_random_gaussians(hfv_random *random, float *values, size_t count);

#endif
