#include "radio/formats/pcm.h"

#include "dsp/lanes.h"

#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "samples are copied as they are stored");

static const struct {
    size_t bytes;
    const char *name;
} types[] = {
    [HFV_PCM_U8] = {1, "8-bit"},
    [HFV_PCM_U8_CENTRED] = {1, "unsigned 8-bit"},
    [HFV_PCM_S8] = {1, "signed 8-bit"},
    [HFV_PCM_S16] = {2, "16-bit"},
    [HFV_PCM_U16] = {2, "unsigned 16-bit"},
    [HFV_PCM_S24] = {3, "24-bit"},
    [HFV_PCM_S24_IN_32] = {4, "24-bit"},
    [HFV_PCM_S32] = {4, "32-bit"},
    [HFV_PCM_U32] = {4, "unsigned 32-bit"},
    [HFV_PCM_F32] = {4, "32-bit float"},
    [HFV_PCM_F64] = {8, "64-bit float"},
};

size_t hfv_pcm_bytes(hfv_pcm_type type) {
    return types[type].bytes;
}

const char *hfv_pcm_name(hfv_pcm_type type) {
    return types[type].name;
}

hfv_pcm_type hfv_pcm_type_of(hfv_format format) {
    switch (format) {
    case HFV_FORMAT_CU8: return HFV_PCM_U8_CENTRED;
    case HFV_FORMAT_CS8: return HFV_PCM_S8;
    case HFV_FORMAT_F32:
    case HFV_FORMAT_CF32:
    case HFV_FORMAT_SIGMF: return HFV_PCM_F32;
    default: return HFV_PCM_S16;
    }
}

/* Any type, one value at a time. */
static float decode_one(hfv_pcm pcm, const uint8_t *bytes) {
    const size_t size = types[pcm.type].bytes;
    union {
        uint64_t bits;
        double wide;
        float narrow;
    } value = {0};
    for (size_t i = 0; i < size; i++)
        value.bits = value.bits << 8 | bytes[pcm.big_endian ? i : size - 1 - i];
    if (pcm.type == HFV_PCM_F32) return value.narrow;
    if (pcm.type == HFV_PCM_F64) return fabs(value.wide) < 1e38 ? (float)value.wide : NAN;
    if (pcm.type == HFV_PCM_S24_IN_32) return (float)(int32_t)(uint32_t)value.bits * 0x1p-23f;
    const uint32_t sign = pcm.type == HFV_PCM_U16 || pcm.type == HFV_PCM_U32 ? 0x80000000 : 0;
    return (float)(int32_t)((uint32_t)(value.bits << (32 - 8 * size)) ^ sign) * 0x1p-31f;
}

static void decode_u8(const uint8_t *restrict bytes, float *restrict values, size_t count,
                      uint8_t flip, float zero) {
    for (size_t i = 0; i < count; i++) values[i] = ((float)(bytes[i] ^ flip) - zero) / 128;
}

static void decode_s16(const uint8_t *restrict bytes, float *restrict values, size_t count) {
    for (size_t i = 0; i < count; i++) values[i] = (float)(int16_t)hfv_le16(bytes + 2 * i) / 32768;
}

void hfv_pcm_decode(hfv_pcm pcm, const uint8_t *bytes, float *values, size_t count) {
    const size_t size = types[pcm.type].bytes;
    if (size == 1)
        decode_u8(bytes, values, count, pcm.type == HFV_PCM_S8 ? 0x80 : 0,
                  pcm.type == HFV_PCM_U8_CENTRED ? 127.5f : 128);
    else if (pcm.type == HFV_PCM_S16 && !pcm.big_endian)
        decode_s16(bytes, values, count);
    else if (pcm.type == HFV_PCM_F32 && !pcm.big_endian)
        memcpy(values, bytes, count * size);
    else
        for (size_t i = 0; i < count; i++) values[i] = decode_one(pcm, bytes + i * size);
}

HFV_VECTORISED static void encode_s16(const float *restrict values, uint8_t *restrict bytes,
                                      size_t count) {
    for (size_t i = 0; i < count; i++) {
        const float level = hfv_clampf(hfv_safe_sample(values[i]) * 32768, -32768, 32767);
        const uint16_t code = (uint16_t)(int32_t)hfv_lane_round(level);
        bytes[2 * i] = (uint8_t)code;
        bytes[2 * i + 1] = (uint8_t)(code >> 8);
    }
}

void hfv_pcm_encode(hfv_pcm_type type, const float *values, uint8_t *bytes, size_t count) {
    if (type == HFV_PCM_F32) {
        memcpy(bytes, values, count * sizeof *values);
        return;
    }
    if (type == HFV_PCM_S16) {
        encode_s16(values, bytes, count);
        return;
    }
    const float shift = type == HFV_PCM_U8_CENTRED ? -0.5f : 0;
    const long flip = type == HFV_PCM_U8_CENTRED ? 0x80 : 0;
    for (size_t i = 0; i < count; i++)
        bytes[i] =
            (uint8_t)(lrintf(hfv_clampf(hfv_safe_sample(values[i]) * 128 + shift, -128, 127)) ^
                      flip);
}
