/* The level of a receiver's input, and how much of it is clipped, over any stretch that ends
 * or begins in the recent past. Times count from the first sample pushed. */
#ifndef HFV_APPS_REPORT_INPUT_LEVEL_H
#define HFV_APPS_REPORT_INPUT_LEVEL_H

#include "apps/report/flat_tops.h"

enum { HFV_LEVEL_MARKS = 1024 }; /* One each 20 ms. */

/* Sums from the first sample. */
typedef struct {
    uint64_t samples, clipped, flat;
    double energy;
} hfv_level_mark;

typedef struct {
    double level_dbfs; /* Mean power; of I and Q together. */
    double clipped;    /* The share of samples; of pairs with either at full scale. */
    double flat;       /* The same for flat tops at any level. */
} hfv_input_reading;

typedef struct {
    double rate_hz;
    bool iq;
    size_t step; /* Samples between marks. */
    hfv_flat_tops tops;
    hfv_level_mark now, marks[HFV_LEVEL_MARKS];
} hfv_input_level;

void hfv_input_level_start(hfv_input_level *meter, double rate_hz, bool iq);
void hfv_input_level_push(hfv_input_level *meter, const float *samples, size_t count);
/* As near to that time as is remembered. */
hfv_level_mark hfv_input_level_at(const hfv_input_level *meter, double time_s);
/* NaN if there is nothing between them. */
hfv_input_reading hfv_level_between(hfv_level_mark start, hfv_level_mark end);

/* Whether so large a share is clipped that the user should turn something down. */
bool hfv_is_overdriven(hfv_input_reading level);

#endif
