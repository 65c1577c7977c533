/* Where keying is allowed. */
#ifndef HFV_RADIO_PTT_BANDS_H
#define HFV_RADIO_PTT_BANDS_H

#include "radio/error.h"

#include <stddef.h>

enum { HFV_MAX_BANDS = 32 };

typedef struct {
    double low_hz, high_hz;
} hfv_band;

typedef struct {
    size_t count; /* 0 allows any frequency. */
    hfv_band list[HFV_MAX_BANDS];
} hfv_bands;

/* A transmitter's dial, and the sides of it that the signal takes. */
typedef struct {
    double dial_hz; /* NaN if it is not known. */
    bool below, above;
} hfv_emission;

/* The whole signal must lie within the bands, not only its dial. Fails as a fault of usage. */
bool hfv_bands_allow(const hfv_bands *bands, hfv_emission emission, hfv_error *error);

#endif
