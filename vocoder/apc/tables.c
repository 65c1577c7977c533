#include "vocoder/apc/tables.h"

#include "dsp/maths.h"

/* One row of a table: the least value that takes it, and what it decodes to. */
typedef struct {
    float from, decoded;
} row;

/* Table X. The code is the row's number in Gray code. */
static const row alpha_rows[] = {{0, 0.406f},      {0.517f, 0.616f}, {0.726f, 0.825f},
                                 {0.886f, 0.945f}, {0.976f, 1.000f}, {1.026f, 1.055f},
                                 {1.116f, 1.175f}, {1.276f, 1.375f}};
static const float largest_alpha = 1.5f;

/* Table XI, by magnitude. The code is the signed index in two's complement. */
static const row rc_rows[] = {
    {0, 0.0313f},       {0.0938f, 0.1406f}, {0.2032f, 0.2500f}, {0.3125f, 0.3593f},
    {0.4219f, 0.4688f}, {0.5313f, 0.5625f}, {0.6094f, 0.6406f}, {0.6875f, 0.7187f},
    {0.7656f, 0.7812f}, {0.8281f, 0.8438f}, {0.8750f, 0.8906f}, {0.9063f, 0.9218f},
    {0.9375f, 0.9375f}, {0.9531f, 0.9531f}, {0.9688f, 0.9688f}, {0.9844f, 0.9844f}};
enum { RC_CODES = 32 };

/* Table XII */
static const row q_rows[] = {
    {0, 1},     {2, 2},     {4, 4},     {6, 6},     {8, 8},     {10, 10},   {12, 12},   {14, 14},
    {16, 16},   {18, 18},   {20, 20},   {22, 22},   {24, 24},   {26, 27},   {30, 31},   {34, 35},
    {38, 40},   {44, 47},   {52, 55},   {60, 64},   {70, 75},   {82, 90},   {96, 103},  {112, 120},
    {130, 138}, {150, 160}, {174, 186}, {202, 216}, {236, 253}, {276, 296}, {324, 348}, {380, 408}};

/* Table XIII */
static const row segq_rows[] = {{0, 0.4f}, {0.5f, 0.7f}, {1.0f, 1.3f}, {1.6f, 1.8f}};

static uint8_t find_row(const row *rows, size_t count, float value) {
    uint8_t found = 0;
    while (found + 1u < count && value >= rows[found + 1].from) found++;
    return found;
}

/* Table IX: three octaves of twenty periods. */
int hfv_apc_decode_tau(uint8_t code) {
    enum { PER_OCTAVE = 20 };
    if (code < 1 || code > HFV_APC_TAU_CODES) return 0;
    return (HFV_APC_SHORTEST_PERIOD + (code - 1) % PER_OCTAVE) << (code - 1) / PER_OCTAVE;
}

uint8_t hfv_apc_code_alpha(float alpha) {
    if (alpha > largest_alpha) return 0;
    const uint8_t index = find_row(alpha_rows, HFV_COUNT(alpha_rows), alpha);
    return index ^ index >> 1;
}

float hfv_apc_decode_alpha(uint8_t code) {
    return alpha_rows[code ^ code >> 1 ^ code >> 2].decoded;
}

uint8_t hfv_apc_code_rc(float rc) {
    const uint8_t index = find_row(rc_rows, HFV_COUNT(rc_rows), fabsf(rc));
    return rc < 0 ? (uint8_t)((RC_CODES - index) % RC_CODES) : index;
}

float hfv_apc_decode_rc(uint8_t code) {
    if (code < HFV_COUNT(rc_rows)) return rc_rows[code].decoded;
    /* The table has no index -16: it is taken as -15. */
    return -rc_rows[hfv_min_size(RC_CODES - code, HFV_COUNT(rc_rows) - 1)].decoded;
}

uint8_t hfv_apc_code_q(float q) {
    return find_row(q_rows, HFV_COUNT(q_rows), q);
}

float hfv_apc_decode_q(uint8_t code) {
    return q_rows[code].decoded;
}

uint8_t hfv_apc_code_segq(float segq) {
    return find_row(segq_rows, HFV_COUNT(segq_rows), segq);
}

float hfv_apc_decode_segq(uint8_t code) {
    return segq_rows[code].decoded;
}
