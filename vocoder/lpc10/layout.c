#include "vocoder/lpc10/layout.h"

#include "dsp/lanes.h"

const hfv_lpc10_field hfv_lpc10_fields[HFV_LPC_PARAMETERS] = {
    {5, {1, 6, 11, 17, 22}, {33, 38, 43, 49}},   /* K1 */
    {5, {2, 7, 18, 23, 28}, {34, 39, 44, 50}},   /* K2 */
    {5, {3, 8, 13, 19, 24}, {29, 35, 40, 51}},   /* K3 */
    {5, {12, 16, 20, 25, 32}, {36, 41, 48, 52}}, /* K4 */
    {4, {33, 38, 43, 49}, {0}},                  /* K5 */
    {4, {34, 39, 44, 50}, {0}},                  /* K6 */
    {4, {29, 35, 40, 51}, {0}},                  /* K7 */
    {4, {30, 37, 46, 53}, {0}},                  /* K8 */
    {3, {41, 48, 52}, {0}},                      /* K9 */
    {2, {36, 45}, {0}},                          /* K10 */
    {5, {5, 10, 14, 21, 26}, {30, 37, 46, 53}},  /* RMS */
};

const uint8_t hfv_lpc10_pitch_places[HFV_LPC10_PITCH_BITS] = {4, 9, 15, 27, 31, 42, 47};

/* Table 17. */
const uint8_t hfv_lpc10_pitch_codes[HFV_LPC_PERIODS] = {
    19, 11, 27, 25, 29, 21, 23, 22, 30, 14, 15,  7,   39,  38, 46,  42,  43,  41,  45,  37,
    53, 49, 51, 50, 54, 52, 60, 56, 58, 26, 90,  88,  92,  84, 86,  82,  83,  81,  85,  69,
    77, 73, 75, 74, 78, 70, 71, 67, 99, 97, 113, 112, 114, 98, 106, 104, 108, 100, 101, 76};

/* Table 6. The code for -16 is never sent, and repeats -15. */
static const float first_reflections[HFV_LPC10_MOST_CODES] = {
    -0.9844f, -0.9844f, -0.9688f, -0.9531f, -0.9375f, -0.9218f, -0.8906f, -0.8438f,
    -0.7812f, -0.7187f, -0.6406f, -0.5625f, -0.4688f, -0.3593f, -0.2500f, -0.1406f,
    0.0313f,  0.1406f,  0.2500f,  0.3593f,  0.4688f,  0.5625f,  0.6406f,  0.7187f,
    0.7812f,  0.8438f,  0.8906f,  0.9218f,  0.9375f,  0.9531f,  0.9688f,  0.9844f};

/* Tables 8 to 15 rise in even steps between these. */
static const struct {
    float lowest, highest;
} reflection_ranges[HFV_LPC_ORDER] = {
    [2] = {-0.6033f, 0.7438f}, {-0.7774f, 0.4336f}, {-0.6358f, 0.4482f}, {-0.7315f, 0.2939f},
    {-0.5762f, 0.4198f},       {-0.6539f, 0.3569f}, {-0.3634f, 0.4570f}, {-0.4043f, 0.1699f}};

/* Code c stands for entry 2c + 1 of Table 5 (assumed). The first nine entries are rounded down in
 * the table, and are the middles of their steps here; code 0 is all but silent. */
static const float rms_values[HFV_LPC10_MOST_CODES] = {
    0.1f, 1.5f, 2.5f, 3.5f, 4.5f, 5.5f, 6.5f, 7.5f, 8.5f, 10,  12,  15,  17,  21,  25,  30,
    35,   42,   51,   60,   72,   86,   103,  123,  147,  176, 210, 251, 300, 359, 428, 512};

HFV_VECTORISED static void fill_values(hfv_lpc10_values *values) {
    for (int field = 0; field < HFV_LPC_ORDER; field++) {
        const float last = (float)(hfv_lpc10_code_count(field) - 1);
        const float lowest = reflection_ranges[field].lowest;
        const float step = (reflection_ranges[field].highest - lowest) / last;
        for (int index = 0; index < HFV_LPC10_MOST_CODES; index++) {
            const float listed = first_reflections[index],
                        even = lowest + step * hfv_minf((float)index, last);
            const float reflection = field < 2 ? listed : even;
            values->of[field][index] = hfv_lane_log((1 + reflection) / (1 - reflection));
        }
    }
    for (int index = 0; index < HFV_LPC10_MOST_CODES; index++)
        values->of[HFV_LPC_LEVEL][index] = hfv_lane_log(rms_values[index]);
}

void hfv_lpc10_values_init(hfv_lpc10_values *values) {
    fill_values(values);
}
