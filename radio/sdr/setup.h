/* Sets one direction of a SoapySDR device up as the options ask, and checks what it did. */
#ifndef HFV_RADIO_SDR_SETUP_H
#define HFV_RADIO_SDR_SETUP_H

#include "radio/error.h"
#include "radio/options.h"

#include <SoapySDR/Device.h>

#define HFV_SDR_PREFIX "soapy:"

typedef struct {
    SoapySDRStream *stream;
    double rate_hz;
    double center_hz; /* The true one, after --sdr-ppm. */
    size_t buffer;    /* The samples that it moves at a time. */
} hfv_sdr_side;

/* Refuses frequencies that are missing or plainly wrong, before any device is touched. */
bool hfv_sdr_check_options(const char *name, bool transmit, const hfv_endpoint_options *options,
                           hfv_error *error);
/* Writes the driver's settings: those in the endpoint's own arguments, and --sdr-set. */
bool hfv_sdr_write_settings(SoapySDRDevice *device, const char *name,
                            const hfv_endpoint_options *options, hfv_error *error);
/* `direction` is SOAPY_SDR_RX or SOAPY_SDR_TX. The stream is left inactive. */
bool hfv_sdr_set_up(SoapySDRDevice *device, const char *name, int direction,
                    const hfv_endpoint_options *options, hfv_sdr_side *side, hfv_error *error);

#endif
