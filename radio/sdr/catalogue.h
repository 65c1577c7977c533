/* The SDRs that SoapySDR's installed drivers can find. */
#ifndef HFV_RADIO_SDR_CATALOGUE_H
#define HFV_RADIO_SDR_CATALOGUE_H

#include "radio/error.h"

#include <stddef.h>

/* Valid during the callback only. */
typedef struct {
    const char *endpoint; /* "soapy:ARGS", which opens this one. */
    const char *driver;
    const char *label, *serial; /* Each may be NULL. */
} hfv_sdr_info;

typedef void hfv_sdr_info_fn(void *user, const hfv_sdr_info *sdr);

/* Gives how many there were. If there were none, `why_none` says what may be wrong. */
size_t hfv_sdr_list(hfv_sdr_info_fn *on_sdr, void *user, hfv_error *why_none);

#endif
