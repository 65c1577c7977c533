#include "modem/stanag4197/frame_layout.h"

#include "dsp/maths.h"

#include <string.h>

const uint8_t hfv_word_frame_bits[2][HFV_WORD_DATA_BITS] = {
    {5, 6, 10, 12, 16, 17, 18, 21, 22, 23, 27, 53}, {8, 9, 13, 14, 20, 24, 25, 26, 30, 31, 41, 46}};

const uint8_t hfv_word_dibits[HFV_WORD_BITS] = {0,  1,  3,  4,  6,  7,  9,  10, 12, 13, 15, 16,
                                                18, 19, 21, 22, 24, 25, 27, 28, 30, 31, 33, 34};

const hfv_plain_dibit hfv_plain_dibits[HFV_PLAIN_DIBITS] = {
    {2, {0, 36}},   {5, {1, 37}},   {8, {2, 38}},   {11, {3, 39}},  {14, {4, 40}},
    {17, {7, 42}},  {20, {11, 43}}, {23, {15, 44}}, {26, {19, 45}}, {29, {28, 47}},
    {32, {29, 48}}, {35, {32, 49}}, {36, {33, 50}}, {37, {34, 51}}, {38, {35, 52}}};

bool hfv_frame_bit_is_protected(int frame_bit) {
    return memchr(hfv_word_frame_bits, frame_bit, sizeof hfv_word_frame_bits) != NULL;
}

enum { CHECKS = HFV_WORD_BITS - HFV_WORD_DATA_BITS - 1, PARITY_BIT = HFV_WORD_DATA_BITS };

static int counted(int index, int count, bool backward) {
    return backward ? count - 1 - index : index;
}

/* Where the parts of a word begin, among its 24 bits as they are sent. */
typedef struct {
    int data, parity, checks;
} word_fields;

static word_fields word_fields_of(const hfv_reading *reading) {
    const int parity = hfv_reading_value(reading, HFV_POINT_GOLAY_PARITY_PLACE);
    const bool checks_first = hfv_reading_value(reading, HFV_POINT_GOLAY_FIELDS);
    const int first = parity == HFV_PARITY_FIRST;
    const int second = (checks_first ? CHECKS : HFV_WORD_DATA_BITS) + (parity != HFV_PARITY_LAST);
    const int parity_places[] = {[HFV_PARITY_BETWEEN] = second - 1,
                                 [HFV_PARITY_LAST] = HFV_WORD_BITS - 1,
                                 [HFV_PARITY_FIRST] = 0};
    return (word_fields){checks_first ? second : first, parity_places[parity],
                         checks_first ? first : second};
}

static void place_words(const hfv_reading *reading, bool frame_reversed, hfv_frame_layout *layout) {
    const word_fields fields = word_fields_of(reading);
    /* The code is cyclic, so under the reciprocal generator it is ours with both parts reversed. */
    const bool reciprocal = hfv_reading_value(reading, HFV_POINT_GOLAY_GENERATOR);
    const bool data_reversed = hfv_reading_value(reading, HFV_POINT_GOLAY_DATA);
    const bool checks_reversed = hfv_reading_value(reading, HFV_POINT_GOLAY_CHECKS);
    const int swapped = hfv_reading_value(reading, HFV_POINT_GOLAY_WORDS);
    for (int i = 0; i < HFV_WORD_DATA_BITS; i++) {
        const uint8_t dibit =
            hfv_word_dibits[fields.data + counted(i, HFV_WORD_DATA_BITS, data_reversed)];
        layout->word_dibits[counted(i, HFV_WORD_DATA_BITS, reciprocal)] = dibit;
        for (int word = 0; word < 2; word++)
            layout->places[counted(hfv_word_frame_bits[word][i], HFV_FRAME_BITS, frame_reversed)] =
                (uint8_t)(2 * dibit + (word ^ swapped));
    }
    layout->word_dibits[PARITY_BIT] = hfv_word_dibits[fields.parity];
    for (int i = 0; i < CHECKS; i++)
        layout->word_dibits[PARITY_BIT + 1 + counted(i, CHECKS, reciprocal)] =
            hfv_word_dibits[fields.checks + counted(i, CHECKS, checks_reversed)];
    layout->word_flips = hfv_reading_value(reading, HFV_POINT_GOLAY_PARITY_SIGN) ? 1U << CHECKS : 0;
}

hfv_frame_layout hfv_frame_layout_of(const hfv_reading *reading) {
    hfv_frame_layout layout = {.inverted = hfv_reading_value(reading, HFV_POINT_FRAME_SIGN),
                               .step = hfv_reading_value(reading, HFV_POINT_ROTATION),
                               .first_turn = hfv_reading_value(reading, HFV_POINT_ROTATION_START),
                               .tones_reversed = hfv_reading_value(reading, HFV_POINT_TONE_ORDER)};
    const bool reversed = hfv_reading_value(reading, HFV_POINT_FRAME_ORDER);
    place_words(reading, reversed, &layout);
    for (const hfv_plain_dibit *plain = hfv_plain_dibits;
         plain < hfv_plain_dibits + HFV_PLAIN_DIBITS; plain++)
        for (int side = 0; side < 2; side++)
            layout.places[counted(plain->frame_bits[side], HFV_FRAME_BITS, reversed)] =
                (uint8_t)(2 * plain->dibit + side);
    return layout;
}

int hfv_layout_rotation(const hfv_frame_layout *layout, int64_t frame) {
    return hfv_wrap(layout->step * (frame + layout->first_turn), HFV_TONES);
}

int hfv_layout_frame(const hfv_frame_layout *layout, int rotation) {
    for (int frame = 0; frame < HFV_TONES; frame++)
        if (hfv_layout_rotation(layout, frame) == hfv_wrap(rotation, HFV_TONES)) return frame;
    return -1;
}
