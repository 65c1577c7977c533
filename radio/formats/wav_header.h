/* The header of the WAV files that are written: 16-bit, with one channel or with I and Q. */
#ifndef HFV_RADIO_FORMATS_WAV_HEADER_H
#define HFV_RADIO_FORMATS_WAV_HEADER_H

#include "radio/formats/auxi.h"

#include <stdbool.h>

#define HFV_WAV_LEAST_ROOM 36
#define HFV_WAV_MOST_ROOM 4096
#define HFV_WAV_MAX_HEADER_BYTES (HFV_WAV_MOST_ROOM + 256)
#define HFV_WAV_UNKNOWN_LENGTH UINT64_MAX

typedef struct {
    uint32_t rate_hz;
    bool iq;
    hfv_auxi auxi; /* Written if either field is known. */
    size_t room;   /* Bytes kept for becoming RF64: none, the least, or at least 8 more. */
} hfv_wav_format;

/* Whether so much needs RF64. Without room for that, the header then states no length. */
bool hfv_wav_is_long(const hfv_wav_format *format, uint64_t data_bytes);
/* Gives the header's size, which does not depend on `data_bytes`. With no room and no `auxi`, that
 * is the plain 44 bytes that every program reads. */
size_t hfv_wav_header(uint8_t header[HFV_WAV_MAX_HEADER_BYTES], const hfv_wav_format *format,
                      uint64_t data_bytes);

#endif
