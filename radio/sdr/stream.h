/* Starts and stops one direction's stream, and moves its samples. */
#ifndef HFV_RADIO_SDR_STREAM_H
#define HFV_RADIO_SDR_STREAM_H

#include "radio/sdr/device.h"

/* Learns the side's `buffer` and `queue_s`, and leaves it stopped. */
bool hfv_sdr_stream_open(hfv_sdr_side *side, hfv_error *error);
/* Stop it even after a failure. */
bool hfv_sdr_stream_start(hfv_sdr_side *side, hfv_error *error);
/* Gives SoapySDR's code. */
int hfv_sdr_stream_stop(hfv_sdr_side *side);
void hfv_sdr_stream_close(hfv_sdr_side *side); /* Accepts a side that was never opened. */

/* Both wait 50 ms at most, and give a count or SoapySDR's code. `*time_ns` may be NaN. */
int hfv_sdr_stream_read(hfv_sdr_side *side, float *pairs, size_t capacity, double *time_ns);
int hfv_sdr_stream_write(hfv_sdr_side *side, const float *pairs, size_t count, int flags);
/* Says what a code means, with anything that the driver logged. Gives false. */
bool hfv_sdr_stream_failed(const hfv_sdr_side *side, const char *doing, int code, hfv_error *error);

#endif
