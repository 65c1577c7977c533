/* Finds whether Q lags or leads I by a sample, as on some sound cards, which gives each signal a
 * strong mirror image.
 *
 * Model: IQ is circular, so the cross-spectrum of I and Q is imaginary at every frequency. A lag
 * turns it in proportion to frequency. Only each frame's phase counts, so no crash outweighs the
 * rest. */
#ifndef HFV_RADIO_WRAP_SKEW_METER_H
#define HFV_RADIO_WRAP_SKEW_METER_H

#include <stddef.h>

typedef struct hfv_skew_meter hfv_skew_meter;

hfv_skew_meter *hfv_skew_meter_create(double rate_hz); /* NULL without memory. */
/* Near a quarter of the rate the two lags look alike, so say if one cannot be. */
void hfv_skew_meter_rule_out(hfv_skew_meter *meter, int lag);
/* Gives the lag of Q in samples, from -1 to 1. It starts at 0, and moves within about 0.3 s of a
 * signal that shows another. */
int hfv_skew_meter_push(hfv_skew_meter *meter, const float *pairs, size_t count);
/* The samples that it will take before its answer can change. */
size_t hfv_skew_meter_span(const hfv_skew_meter *meter);
void hfv_skew_meter_destroy(hfv_skew_meter *meter); /* Accepts NULL. */

#endif
