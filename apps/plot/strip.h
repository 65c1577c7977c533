/* Columns of values along time, in fixed memory: when it is full, neighbours are averaged. */
#ifndef HFV_APPS_PLOT_STRIP_H
#define HFV_APPS_PLOT_STRIP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    size_t rows, capacity;
    double start_s, step_s; /* Where the first column given begins, and how long each lasts. */
    uint64_t given;         /* Columns. */
    uint64_t merged;        /* How many of those make one of its own. */
    float *sums;
} hfv_strip;

/* `capacity` is even. False without memory; it may be released even then. */
bool hfv_strip_init(hfv_strip *strip, size_t rows, size_t capacity, double start_s, double step_s);
bool hfv_strip_copy(hfv_strip *copy, const hfv_strip *strip);
void hfv_strip_add(hfv_strip *strip, const float *column);
void hfv_strip_release(hfv_strip *strip);

size_t hfv_strip_columns(const hfv_strip *strip);
double hfv_strip_mean(const hfv_strip *strip, size_t column, size_t row);
/* Where `column`, which need not be whole, begins. */
double hfv_strip_time_s(const hfv_strip *strip, double column);

#endif
