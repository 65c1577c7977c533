/* Estimates the bit error rate of hard LPC-10 frames from the checks that they fail. */
#ifndef HFV_VOCODER_LPC10_ERROR_METER_H
#define HFV_VOCODER_LPC10_ERROR_METER_H

#include <stdbool.h>

/* Starts as all zeros. */
typedef struct {
    float errors, checked_bits; /* Sums that forget over a few seconds. */
    bool started, last_sync;
} hfv_lpc10_error_meter;

/* Takes one frame, of which only the signs count, and returns how many errors its checks show. */
int hfv_lpc10_error_meter_check(hfv_lpc10_error_meter *meter, const float *log_ratios);

float hfv_lpc10_error_rate(const hfv_lpc10_error_meter *meter);

#endif
