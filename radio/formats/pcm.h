/* Samples and numbers as files store them. */
#ifndef HFV_RADIO_FORMATS_PCM_H
#define HFV_RADIO_FORMATS_PCM_H

#include "radio/options.h"

typedef enum {
    HFV_PCM_U8,         /* Zero is 128, as in WAV. */
    HFV_PCM_U8_CENTRED, /* Zero is 127.5, as from rtl_sdr. */
    HFV_PCM_S8,
    HFV_PCM_S16,
    HFV_PCM_U16,
    HFV_PCM_S24,
    HFV_PCM_S24_IN_32, /* In the low three bytes of four. */
    HFV_PCM_S32,
    HFV_PCM_U32,
    HFV_PCM_F32,
    HFV_PCM_F64
} hfv_pcm_type;

typedef struct {
    hfv_pcm_type type;
    bool big_endian;
} hfv_pcm;

size_t hfv_pcm_bytes(hfv_pcm_type type);
const char *hfv_pcm_name(hfv_pcm_type type);
/* The type that `format` is written in; for a format with no header, read in too. */
hfv_pcm_type hfv_pcm_type_of(hfv_format format);

void hfv_pcm_decode(hfv_pcm pcm, const uint8_t *bytes, float *values, size_t count);
/* Writes the types that hfv_pcm_type_of() gives, little-endian. Integers clip. */
void hfv_pcm_encode(hfv_pcm_type type, const float *values, uint8_t *bytes, size_t count);

static inline uint16_t hfv_le16(const uint8_t *bytes) {
    return (uint16_t)(bytes[0] | bytes[1] << 8);
}

static inline uint32_t hfv_le32(const uint8_t *bytes) {
    return hfv_le16(bytes) | (uint32_t)hfv_le16(bytes + 2) << 16;
}

static inline uint64_t hfv_le64(const uint8_t *bytes) {
    return hfv_le32(bytes) | (uint64_t)hfv_le32(bytes + 4) << 32;
}

/* Gives the place after the number. */
static inline uint8_t *hfv_put_le(uint8_t *bytes, uint64_t value, size_t size) {
    for (size_t i = 0; i < size; i++) bytes[i] = (uint8_t)(value >> 8 * i);
    return bytes + size;
}

#endif
