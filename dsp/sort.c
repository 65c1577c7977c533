#include "dsp/sort.h"

#include <stdlib.h>

static int by_size(const void *first, const void *second) {
    const float a = *(const float *)first, b = *(const float *)second;
    return (a > b) - (a < b);
}

void hfv_sort(float *values, size_t count) {
    qsort(values, count, sizeof *values, by_size);
}
