/* Where to tune a direct-conversion radio, to hear or send at a dial. */
#ifndef HFV_RADIO_SDR_DIAL_H
#define HFV_RADIO_SDR_DIAL_H

#include "radio/error.h"
#include "radio/options.h"

/* --freq, or else --center. */
double hfv_frequency_of_interest_hz(const hfv_endpoint_options *options);
/* Refuses a frequency that is missing or plainly wrong, before any device is touched. */
bool hfv_dial_check(const char *name, double hz, hfv_error *error);
/* How far from the dial the centre goes, to keep the signal clear of the DC spike. */
double hfv_dial_offset_hz(double rate_hz);
/* Refuses a --center that leaves the signal at --freq outside the IQ. */
bool hfv_dial_check_center(const char *name, const hfv_endpoint_options *options, double center_hz,
                           double rate_hz, hfv_error *error);
/* The options for another dial: --center is kept only while both sidebands fit around it. */
hfv_endpoint_options hfv_dial_moved(const hfv_endpoint_options *options, double dial_hz,
                                    double rate_hz);

#endif
