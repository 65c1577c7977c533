/* A SoapySDR device and its two directions, and what setting them up has in common. */
#ifndef HFV_RADIO_SDR_DEVICE_H
#define HFV_RADIO_SDR_DEVICE_H

#include "radio/error.h"
#include "radio/options.h"
#include "radio/sdr/quirks.h"

#define HFV_SDR_PREFIX "soapy:"

typedef struct {
    SoapySDRDevice *soapy;
    const char *name, *arguments; /* "soapy:ARGS", and the ARGS in it. */
    const hfv_sdr_quirks *quirks;
    hfv_endpoint_options options;
} hfv_sdr_device;

typedef struct {
    const hfv_sdr_device *device;
    int direction; /* SOAPY_SDR_RX or SOAPY_SDR_TX. */
    double rate_hz;
    double dial_hz;   /* NaN if only --center was given. */
    double center_hz; /* The true one, after --sdr-ppm. */
    double scale;     /* The true frequency over the one that the driver states. */

    SoapySDRStream *stream; /* May be NULL while it is stopped. */
    size_t buffer;          /* The samples that the driver moves at a time... */
    size_t in_buffer;       /* ...and how many of the present buffer have been moved. */
    double queue_s;         /* As a sink's. */
} hfv_sdr_side;

/* Judges a setter's `code`. Call hfv_sdr_log_clear() before the setter. */
bool hfv_sdr_obeyed(const hfv_sdr_device *device, int code, const char *what, hfv_error *error);
/* Writes the driver's settings: those in the endpoint's own arguments, and --sdr-set. */
bool hfv_sdr_write_settings(const hfv_sdr_device *device, bool warn, hfv_error *error);
/* Whether either of those names the setting. */
bool hfv_sdr_has_setting(const hfv_sdr_device *device, const char *key);

/* Frees `ranges`, and sets `whole` to their span. A driver that gives none is not held to any. */
bool hfv_sdr_within(SoapySDRRange *ranges, size_t count, double value, SoapySDRRange *whole);

#endif
