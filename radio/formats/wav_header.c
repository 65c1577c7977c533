#include "radio/formats/wav_header.h"

#include "radio/formats/pcm.h"

#include <math.h>
#include <string.h>

enum { PLAIN_HEADER_BYTES = 44, DS64_BYTES = 28, FORMAT_BYTES = 16, TAG_PCM = 1 };

static uint8_t *put_name(uint8_t *at, const char name[4]) {
    memcpy(at, name, 4);
    return at + 4;
}

static uint8_t *put_chunk(uint8_t *at, const char name[4], uint64_t size) {
    return hfv_put_le(put_name(at, name), size, 4);
}

static bool has_auxi(const hfv_wav_format *format) {
    return !isnan(format->auxi.center_hz) || !isnan(format->auxi.utc_s);
}

static size_t header_bytes(const hfv_wav_format *format) {
    return PLAIN_HEADER_BYTES + format->room + (has_auxi(format) ? 8 + HFV_AUXI_BYTES : 0);
}

bool hfv_wav_is_long(const hfv_wav_format *format, uint64_t data_bytes) {
    return data_bytes >= UINT32_MAX - header_bytes(format);
}

size_t hfv_wav_header(uint8_t header[HFV_WAV_MAX_HEADER_BYTES], const hfv_wav_format *format,
                      uint64_t data_bytes) {
    const uint64_t channels = format->iq ? 2 : 1, frame_bytes = 2 * channels;
    const size_t size = header_bytes(format);
    const bool known = data_bytes != HFV_WAV_UNKNOWN_LENGTH;
    const bool fits = !hfv_wav_is_long(format, data_bytes);
    const bool rf64 = format->room > 0 && known && !fits; /* EBU Tech 3306 */
    const uint64_t frames = known ? data_bytes / frame_bytes : 0;

    uint8_t *at = memset(header, 0, size);
    at = put_chunk(at, rf64 ? "RF64" : "RIFF", fits ? size - 8 + data_bytes : UINT32_MAX);
    at = put_name(at, "WAVE");
    if (format->room > 0) {
        at = put_chunk(at, rf64 ? "ds64" : "JUNK", DS64_BYTES);
        if (rf64)
            hfv_put_le(hfv_put_le(hfv_put_le(at, size - 8 + data_bytes, 8), data_bytes, 8), frames,
                       8);
        at += DS64_BYTES;
    }
    if (format->room > HFV_WAV_LEAST_ROOM) {
        const size_t spare = format->room - HFV_WAV_LEAST_ROOM - 8;
        at = put_chunk(at, "JUNK", spare) + spare;
    }
    at = put_chunk(at, "fmt ", FORMAT_BYTES);
    at = hfv_put_le(at, TAG_PCM, 2);
    at = hfv_put_le(at, channels, 2);
    at = hfv_put_le(at, format->rate_hz, 4);
    at = hfv_put_le(at, format->rate_hz * frame_bytes, 4);
    at = hfv_put_le(at, frame_bytes, 2);
    at = hfv_put_le(at, 16, 2);
    if (has_auxi(format)) {
        at = put_chunk(at, "auxi", HFV_AUXI_BYTES);
        hfv_auxi_write(&format->auxi, (double)frames / format->rate_hz, at);
        at += HFV_AUXI_BYTES;
    }
    put_chunk(at, "data", fits ? data_bytes : UINT32_MAX);
    return size;
}
