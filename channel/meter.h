/* Measures a signal's average and peak power, in memory that does not grow, so that noise can be
 * set against it. Silence between transmissions does not count. */
#ifndef HFV_CHANNEL_METER_H
#define HFV_CHANNEL_METER_H

#include <stdbool.h>
#include <stddef.h>

typedef struct hfv_meter hfv_meter;

/* Both on the scale of <hfvoice/channel.h>: equal for a steady tone, minus infinity for silence. */
typedef struct {
    double average_dbfs, peak_dbfs;
} hfv_signal_power;

hfv_meter *hfv_meter_create(double rate_hz, bool iq); /* NULL without memory. */
void hfv_meter_push(hfv_meter *meter, const float *samples, size_t count);
/* The power of all that was pushed, once clipped at `clip_dbfs`, which may be infinite. */
hfv_signal_power hfv_meter_read(hfv_meter *meter, double clip_dbfs);
void hfv_meter_destroy(hfv_meter *meter); /* Accepts NULL. */

#endif
