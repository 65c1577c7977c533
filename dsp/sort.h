#ifndef HFV_DSP_SORT_H
#define HFV_DSP_SORT_H

#include <stddef.h>

/* Puts the smallest first. */
void hfv_sort(float *values, size_t count);

#endif
