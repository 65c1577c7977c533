#include "vocoder/irig/format.h"

static bool is_packed(const hfv_irig_format *format) {
    return format->layout == HFV_IRIG_PACKED;
}

static size_t unit_bits(const hfv_irig_format *format) {
    return is_packed(format) ? 8 : format->word_bits;
}

static size_t unit_bytes(const hfv_irig_format *format) {
    return is_packed(format) ? 1 : 2;
}

size_t hfv_irig_bits_in(const hfv_irig_format *format, size_t byte_count) {
    return byte_count / unit_bytes(format) * unit_bits(format);
}

size_t hfv_irig_bytes_before(const hfv_irig_format *format, size_t position) {
    return position / unit_bits(format) * unit_bytes(format);
}

size_t hfv_irig_bytes_for(const hfv_irig_format *format, size_t bit_count) {
    return hfv_irig_bytes_before(format, bit_count + unit_bits(format) - 1);
}

/* Where words have 16 bits each to themselves, the sync pattern takes a whole number of them. */
static unsigned start_of_word_1(const hfv_irig_format *format) {
    if (is_packed(format)) return format->sync_bits;
    return (format->sync_bits + format->word_bits - 1) / format->word_bits * format->word_bits;
}

static size_t start_of_word(const hfv_irig_format *format, unsigned word) {
    return start_of_word_1(format) + (size_t)(word - 1) * format->word_bits;
}

unsigned hfv_irig_last_word(const hfv_irig_format *format) {
    const unsigned start = start_of_word_1(format);
    return format->frame_bits > start ? (format->frame_bits - start) / format->word_bits : 0;
}

size_t hfv_irig_cvsd_bits(const hfv_irig_format *format) {
    return (size_t)format->cvsd_word_count * format->word_bits;
}

typedef struct {
    size_t byte;
    uint8_t mask;
} place;

static place place_of(const hfv_irig_format *format, size_t position) {
    if (is_packed(format)) return (place){position / 8, (uint8_t)(0x80 >> position % 8)};
    const size_t weight = format->word_bits - 1 - position % format->word_bits;
    const bool second_byte = (weight >= 8) == (format->layout == HFV_IRIG_16_LE);
    return (place){position / format->word_bits * 2 + second_byte, (uint8_t)(1 << weight % 8)};
}

static unsigned unit_at(const hfv_irig_format *format, const uint8_t *bytes, size_t index) {
    if (is_packed(format)) return bytes[index];
    const unsigned first = bytes[2 * index], second = bytes[2 * index + 1];
    return format->layout == HFV_IRIG_16_LE ? second << 8 | first : first << 8 | second;
}

uint64_t hfv_irig_bits_at(const hfv_irig_format *format, const uint8_t *bytes, size_t position,
                          unsigned count) {
    const unsigned width = (unsigned)unit_bits(format), inversion = format->inverted ? ~0u : 0;
    unsigned unread = width - (unsigned)(position % width); /* Of the present unit. */
    uint64_t bits = 0;
    for (size_t index = position / width; count > 0; index++, unread = width) {
        const unsigned taken = count < unread ? count : unread;
        const unsigned unit = unit_at(format, bytes, index) ^ inversion;
        bits = bits << taken | (unit >> (unread - taken) & ((1u << taken) - 1));
        count -= taken;
    }
    return bits;
}

static void set_bit(const hfv_irig_format *format, uint8_t *bytes, size_t position, bool bit) {
    const place at = place_of(format, position);
    bytes[at.byte] = (uint8_t)((bytes[at.byte] & ~at.mask) | (bit != format->inverted) * at.mask);
}

void hfv_irig_extract(const hfv_irig_format *format, const uint8_t *bytes, size_t frame,
                      uint8_t *cvsd) {
    for (unsigned i = 0; i < format->cvsd_word_count; i++) {
        const size_t start = frame + start_of_word(format, format->cvsd_words[i]);
        const uint64_t word = hfv_irig_bits_at(format, bytes, start, format->word_bits);
        for (unsigned bit = format->word_bits; bit-- > 0;) *cvsd++ = word >> bit & 1;
    }
}

void hfv_irig_insert(const hfv_irig_format *format, uint8_t *bytes, size_t frame,
                     const uint8_t *cvsd) {
    for (unsigned i = 0; i < format->cvsd_word_count; i++) {
        const size_t start = frame + start_of_word(format, format->cvsd_words[i]);
        for (unsigned bit = 0; bit < format->word_bits; bit++)
            set_bit(format, bytes, start + bit, *cvsd++);
    }
}

void hfv_irig_make_frame(const hfv_irig_format *format, uint8_t *bytes, size_t frame,
                         uint64_t fill) {
    const unsigned start = start_of_word_1(format), width = format->word_bits;
    for (unsigned i = 0; i < start; i++)
        set_bit(format, bytes, frame + i,
                i < format->sync_bits && format->sync >> (format->sync_bits - 1 - i) & 1);
    for (unsigned i = start; i < format->frame_bits; i++)
        set_bit(format, bytes, frame + i, fill >> (width - 1 - (i - start) % width) & 1);
}

static uint32_t little_endian(const uint8_t *bytes, size_t count) {
    uint32_t value = 0;
    while (count-- > 0) value = value << 8 | bytes[count];
    return value;
}

/* A packet's header opens with the pattern EB25 and a channel number, and ends with the sum of its
 * 16-bit words. A file's first packet is a setup record: channel 0, data type 1. */
bool hfv_irig_is_chapter_10(const uint8_t *bytes, size_t count) {
    enum { PATTERN = 0xEB25, CHANNEL = 2, DATA_TYPE = 15, SUM = 22 };
    if (count < HFV_IRIG_CHAPTER_10_HEADER_BYTES || little_endian(bytes, 2) != PATTERN)
        return false;
    uint32_t sum = 0;
    for (size_t i = 0; i < SUM; i += 2) sum += little_endian(bytes + i, 2);
    const bool is_setup_record = little_endian(bytes + CHANNEL, 2) == 0 && bytes[DATA_TYPE] == 1;
    return is_setup_record || (sum & 0xFFFF) == little_endian(bytes + SUM, 2);
}
