/* The `auxi` chunk, in which SDR programs put a WAV file's centre frequency and start time. */
#ifndef HFV_RADIO_FORMATS_AUXI_H
#define HFV_RADIO_FORMATS_AUXI_H

#include <stddef.h>
#include <stdint.h>

#define HFV_AUXI_BYTES 164

typedef struct {
    double center_hz, utc_s; /* NaN if not given. */
} hfv_auxi;

/* Takes the binary form, or SDR Console's XML. */
hfv_auxi hfv_auxi_parse(const uint8_t *body, size_t size);
/* The same facts from Perseus's `rcvr` chunk. */
hfv_auxi hfv_rcvr_parse(const uint8_t *body, size_t size);
void hfv_auxi_write(const hfv_auxi *auxi, double length_s, uint8_t body[HFV_AUXI_BYTES]);

#endif
