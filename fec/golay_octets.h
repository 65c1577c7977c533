/* Turyn's construction, for the soft decoders. With its bits reordered into three octets, every
 * Golay word is (a + x, b + x, a + b + x), where a and b come from one (8,4) Hamming code and x
 * from another. Any octet may also be inverted on its own, which leaves 8 x 8 x 8 terms in place of
 * 4096 words. */
#ifndef HFV_FEC_GOLAY_OCTETS_H
#define HFV_FEC_GOLAY_OCTETS_H

#include <stdint.h>

enum { OCTETS = 3, WIDTH = 8 };

static const uint8_t octet_bits[OCTETS][WIDTH] = {
    {0, 1, 2, 3, 4, 7, 13, 10}, {5, 11, 21, 16, 23, 17, 15, 19}, {9, 18, 8, 22, 12, 14, 6, 20}};

/* Half of each Hamming code, as signs. Row i times row j is row i ^ j. */
static const float a_signs[WIDTH][WIDTH] = {
    {1, 1, 1, 1, 1, 1, 1, 1},     {-1, -1, 1, -1, 1, 1, 1, -1}, {1, -1, -1, 1, -1, 1, 1, -1},
    {-1, 1, -1, -1, -1, 1, 1, 1}, {1, 1, -1, -1, 1, -1, 1, -1}, {-1, -1, -1, 1, 1, -1, 1, 1},
    {1, -1, 1, -1, -1, -1, 1, 1}, {-1, 1, 1, 1, -1, -1, 1, -1}};
static const float x_signs[WIDTH][WIDTH] = {
    {1, 1, 1, 1, 1, 1, 1, 1},     {-1, 1, -1, -1, 1, 1, 1, -1}, {1, -1, 1, -1, -1, 1, 1, -1},
    {-1, -1, -1, 1, -1, 1, 1, 1}, {1, 1, -1, 1, -1, -1, 1, -1}, {-1, 1, 1, -1, -1, -1, 1, 1},
    {1, -1, -1, -1, 1, -1, 1, 1}, {-1, -1, 1, 1, 1, -1, 1, -1}};

/* Keeps a loop whole for the vectoriser, which does poorly with it once it is unrolled. */
#define KEEP_WHOLE _Pragma("GCC unroll 1")

/* A value for each pattern a + x of each octet. */
typedef struct {
    float of[OCTETS][WIDTH][WIDTH];
} pattern_table;

#endif
