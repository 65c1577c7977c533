/* The header of the WAV files that are written: 16-bit, with one channel or with I and Q. */
#ifndef HFV_RADIO_FORMATS_WAV_HEADER_H
#define HFV_RADIO_FORMATS_WAV_HEADER_H

#include "radio/formats/auxi.h"

#include <stdbool.h>

#define HFV_WAV_MAX_HEADER_BYTES 256
#define HFV_WAV_UNKNOWN_LENGTH UINT64_MAX

typedef struct {
    uint32_t rate_hz;
    bool iq;
    hfv_auxi auxi; /* IQ only. */
} hfv_wav_format;

/* Gives the header's size, which does not depend on `data_bytes`. IQ keeps room to become RF64
 * past 4 GiB. Audio has the plain 44 bytes that every program reads, and then states no length. */
size_t hfv_wav_header(uint8_t header[HFV_WAV_MAX_HEADER_BYTES], const hfv_wav_format *format,
                      uint64_t data_bytes);

#endif
