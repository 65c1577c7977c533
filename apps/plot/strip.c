#include "apps/plot/strip.h"

#include <stdlib.h>
#include <string.h>

bool hfv_strip_init(hfv_strip *strip, size_t rows, size_t capacity, double start_s, double step_s) {
    *strip = (hfv_strip){.rows = rows,
                         .capacity = capacity,
                         .start_s = start_s,
                         .step_s = step_s,
                         .merged = 1,
                         .sums = calloc(rows * capacity, sizeof(float))};
    return strip->sums != NULL;
}

bool hfv_strip_copy(hfv_strip *copy, const hfv_strip *strip) {
    const size_t size = strip->rows * strip->capacity * sizeof(float);
    *copy = *strip;
    copy->sums = malloc(size);
    if (copy->sums) memcpy(copy->sums, strip->sums, size);
    return copy->sums != NULL;
}

void hfv_strip_release(hfv_strip *strip) {
    free(strip->sums);
    strip->sums = NULL;
}

static void halve(hfv_strip *strip) {
    const size_t rows = strip->rows, half = strip->capacity / 2;
    for (size_t column = 0; column < half; column++) {
        const float *pair = strip->sums + 2 * column * rows;
        for (size_t row = 0; row < rows; row++)
            strip->sums[column * rows + row] = pair[row] + pair[rows + row];
    }
    memset(strip->sums + half * rows, 0, half * rows * sizeof(float));
    strip->merged *= 2;
}

void hfv_strip_add(hfv_strip *strip, const float *column) {
    if (strip->given == strip->capacity * strip->merged) halve(strip);
    float *sums = strip->sums + strip->given++ / strip->merged * strip->rows;
    for (size_t row = 0; row < strip->rows; row++) sums[row] += column[row];
}

size_t hfv_strip_columns(const hfv_strip *strip) {
    return (strip->given + strip->merged - 1) / strip->merged;
}

double hfv_strip_mean(const hfv_strip *strip, size_t column, size_t row) {
    const uint64_t rest = strip->given - column * strip->merged;
    return strip->sums[column * strip->rows + row] /
           (double)(rest < strip->merged ? rest : strip->merged);
}

double hfv_strip_time_s(const hfv_strip *strip, double column) {
    return strip->start_s + column * (double)strip->merged * strip->step_s;
}
