/* A stream of IRIG 106 PCM minor frames with CVSD in some of their words (5.6), and how to read and
 * write those words in place. Positions count the stream's own bits, not a layout's padding. */
#ifndef HFV_VOCODER_IRIG_FORMAT_H
#define HFV_VOCODER_IRIG_FORMAT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    HFV_IRIG_MIN_WORD_BITS = 4,
    HFV_IRIG_MAX_WORD_BITS = 64,
    HFV_IRIG_MIN_SYNC_BITS = 7,
    HFV_IRIG_MAX_SYNC_BITS = 64,
    HFV_IRIG_MAX_FRAME_BITS = 65536,
    HFV_IRIG_MAX_FRAME_WORDS = HFV_IRIG_MAX_FRAME_BITS / HFV_IRIG_MIN_WORD_BITS,
    HFV_IRIG_MAX_CVSD_WORDS = 1024,
    HFV_IRIG_CONTAINER_BITS = 16
};

typedef enum {
    HFV_IRIG_PACKED, /* Bit after bit, the first in the top of byte 0. */
    HFV_IRIG_16_LE,  /* Each word in the low bits of a 16-bit number. */
    HFV_IRIG_16_BE
} hfv_irig_layout;

typedef struct {
    hfv_irig_layout layout;
    bool inverted;
    unsigned word_bits, frame_bits;
    uint64_t sync; /* Its last bit is the lowest. */
    unsigned sync_bits;
    unsigned cvsd_words[HFV_IRIG_MAX_CVSD_WORDS]; /* Ascending. Word 1 follows the sync pattern. */
    unsigned cvsd_word_count;
} hfv_irig_format;

/* The highest word number that fits in a frame. */
unsigned hfv_irig_last_word(const hfv_irig_format *format);
/* The CVSD bits in one frame. */
size_t hfv_irig_cvsd_bits(const hfv_irig_format *format);

/* The bits in the whole units among `byte_count` bytes. A unit is a byte or a 16-bit number. */
size_t hfv_irig_bits_in(const hfv_irig_format *format, size_t byte_count);
/* The bytes of the units that lie wholly before `position`. */
size_t hfv_irig_bytes_before(const hfv_irig_format *format, size_t position);
/* The bytes of the units that hold the first `bit_count` bits. */
size_t hfv_irig_bytes_for(const hfv_irig_format *format, size_t bit_count);

/* Reads 1 to 64 bits. The last is the lowest. */
uint64_t hfv_irig_bits_at(const hfv_irig_format *format, const uint8_t *bytes, size_t position,
                          unsigned count);

/* Each takes the position of a frame's first bit. CVSD bits are a byte each, the oldest first. */
void hfv_irig_extract(const hfv_irig_format *format, const uint8_t *bytes, size_t frame,
                      uint8_t *cvsd);
/* Changes no other bit. */
void hfv_irig_insert(const hfv_irig_format *format, uint8_t *bytes, size_t frame,
                     const uint8_t *cvsd);
/* Writes the sync pattern, and the low bits of `fill` in every word. */
void hfv_irig_make_frame(const hfv_irig_format *format, uint8_t *bytes, size_t frame,
                         uint64_t fill);

enum { HFV_IRIG_CHAPTER_10_HEADER_BYTES = 24 };

/* Whether these are the first bytes of a Chapter 10 recorder file, which holds packets. */
bool hfv_irig_is_chapter_10(const uint8_t *bytes, size_t count);

#endif
