#include "apps/noise_meter.h"

#include "dsp/maths.h"

/* Rumble harms the vocoders less than hiss does, so it counts for less. */
static const float emphasis = 0.9f;

/* Noise is steady if these shares of the blocks lie within so many decibels of each other. */
static const float low_share = 0.04f;
static const float high_share = 0.16f;
static const float steady_spread_db = 3;
static const int fewest_blocks = 16;

static int level_db_of(const float *block, size_t count) {
    float mean = 0, power = 0;
    for (size_t n = 0; n < count; n++) mean += block[n];
    mean /= (float)count;
    for (size_t n = 1; n < count; n++) {
        const float emphasised = (block[n] - mean) - emphasis * (block[n - 1] - mean);
        power += emphasised * emphasised;
    }
    const double level_db = hfv_power_to_db(power / (float)count) + HFV_NOISE_METER_RANGE_DB;
    return (int)hfv_clamp(level_db, 0, HFV_NOISE_METER_RANGE_DB);
}

/* The level at or under which `share` of the blocks lie. */
static int quantile_db(const hfv_noise_meter *meter, float share) {
    int level_db = 0;
    for (int seen = meter->blocks_at[0]; (float)seen < share * (float)meter->blocks;)
        seen += meter->blocks_at[++level_db];
    return level_db;
}

hfv_noise_reading hfv_noise_meter_take(hfv_noise_meter *meter, const float *block, size_t count) {
    uint8_t *level_db = &meter->levels_db[meter->oldest];
    meter->oldest = (meter->oldest + 1) % HFV_NOISE_METER_BLOCKS;
    if (meter->blocks == HFV_NOISE_METER_BLOCKS)
        meter->blocks_at[*level_db]--;
    else
        meter->blocks++;
    *level_db = (uint8_t)level_db_of(block, count);
    meter->blocks_at[*level_db]++;

    const int low_db = quantile_db(meter, low_share), high_db = quantile_db(meter, high_share);
    return (hfv_noise_reading){.margin_db = (float)(quantile_db(meter, 1) - low_db),
                               .steady = meter->blocks >= fewest_blocks &&
                                         (float)(high_db - low_db) <= steady_spread_db};
}
