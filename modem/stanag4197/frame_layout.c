#include "modem/stanag4197/frame_layout.h"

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
