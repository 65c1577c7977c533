/* Judges the noise behind a talker, from the spread of the last few seconds' levels. */
#ifndef HFV_APPS_NOISE_METER_H
#define HFV_APPS_NOISE_METER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { HFV_NOISE_METER_BLOCKS = 256, HFV_NOISE_METER_RANGE_DB = 100 };

/* Starts as all zeros. Levels are in whole decibels above the bottom of the range. */
typedef struct {
    uint8_t levels_db[HFV_NOISE_METER_BLOCKS];
    uint16_t blocks_at[HFV_NOISE_METER_RANGE_DB + 1];
    int blocks, oldest;
} hfv_noise_meter;

typedef struct {
    float margin_db; /* Of the loudest block over the quiet ones. */
    bool steady;     /* The quiet ones are alike, as noise is and the dips of speech are not. */
} hfv_noise_reading;

/* Takes a block of 10 to 20 ms. */
hfv_noise_reading hfv_noise_meter_take(hfv_noise_meter *meter, const float *block, size_t count);

#endif
