#include "vocoder/lpc800/spectrum.h"

#include "dsp/maths.h"

/* Table 9: each column is an eigenvector. */
static const float eigenvectors[HFV_LPC_ORDER][HFV_LPC_ORDER] = {
    {7713, -1352, 1980, 611, 547, -757, 658, 292, 318, -12},
    {1939, 4553, -5116, 3085, -2219, 63, 425, 1320, 137, 244},
    {90, 5595, 2164, -2254, 3882, 566, 2673, -272, 1826, -307},
    {-1086, 2065, 4337, 2977, -917, -2827, -3193, 3729, 471, 916},
    {-1227, -961, 1608, 1925, -3543, -1804, 5475, -892, 3217, -1210},
    {-662, -2184, -262, 2634, 2565, 4433, 2024, 4245, 1478, 2088},
    {-320, -1654, -2902, 804, 3865, -3865, -1560, 45, 4531, -1538},
    {257, -546, -1452, -5096, -1628, -2579, 1358, 4077, 517, 3260},
    {649, 249, 385, -2452, -2722, 3387, -2516, 1879, 3705, -4241},
    {363, 442, 436, 22, -1359, 1501, -2115, -3512, 4046, 5414},
};

/* Table 9's divisor, and the standard's log-area ratios (Annex B, 3.3) for one of ours. */
static const float projection_scale = 1 / (2048 * (4096 / 0.69314718f));

/* Table 10. */
static const hfv_lpc800_quantiser in_32_bits[HFV_LPC_ORDER] = {
    {4,
     {-5430, -4590, -3791, -3027, -2291, -1578, -880, -192, 492, 1180, 1878, 2591, 3327, 4091, 4890,
      5730}},
    {4,
     {-4050, -3478, -2934, -2413, -1912, -1427, -952, -483, -17, 452, 927, 1412, 1913, 2434, 2978,
      3550}},
    {4,
     {-2530, -2036, -1566, -1117, -685, -266, 144, 549, 951, 1356, 1766, 2185, 2617, 3066, 3536,
      4030}},
    {4,
     {-2920, -2518, -2136, -1770, -1418, -1077, -743, -414, -86, 243, 577, 918, 1270, 1636, 2018,
      2420}},
    {3, {-1790, -1119, -507, 68, 632, 1207, 1819, 2490}},
    {3, {-2025, -1421, -871, -353, 153, 671, 1221, 1825}},
    {3, {-1630, -1040, -503, 2, 498, 1003, 1540, 2130}},
    {3, {-2290, -1830, -1412, -1018, -632, -238, 180, 640}},
    {2, {-1000, -465, 15, 550}},
    {2, {-1500, -1017, -583, -100}},
};

/* Table 11. */
static const hfv_lpc800_quantiser in_24_bits[HFV_LPC_ORDER] = {
    {4,
     {-5430, -4590, -3791, -3027, -2291, -1578, -880, -192, 492, 1180, 1878, 2591, 3327, 4091, 4890,
      5730}},
    {4,
     {-4050, -3478, -2934, -2413, -1912, -1427, -952, -483, -17, 452, 927, 1412, 1913, 2434, 2978,
      3550}},
    {3, {-2310, -1350, -476, 347, 1153, 1976, 2850, 3810}},
    {3, {-2740, -1959, -1247, -578, 78, 747, 1459, 2240}},
    {3, {-1790, -1119, -507, 68, 632, 1207, 1819, 2490}},
    {3, {-2025, -1421, -871, -353, 153, 671, 1221, 1825}},
    {2, {-1060, -169, 629, 1520}},
    {2, {-1880, -1152, -498, 230}},
    {0, {-232}},
    {0, {-720}},
};

/* Table 12. */
static const hfv_lpc800_quantiser in_16_bits[HFV_LPC_ORDER] = {
    {4,
     {-5430, -4590, -3791, -3027, -2291, -1578, -880, -192, 492, 1180, 1878, 2591, 3327, 4091, 4890,
      5730}},
    {3, {-3790, -2679, -1668, -716, 216, 1168, 2179, 3290}},
    {3, {-2310, -1350, -476, 347, 1153, 1976, 2850, 3810}},
    {2, {-2180, -841, 361, 1700}},
    {2, {-1280, -155, 855, 1980}},
    {2, {-1500, -533, 333, 1300}},
    {0, {208}},
    {0, {-818}},
    {0, {-232}},
    {0, {-720}},
};

/* Table 8-2. Differences are in two's complement (assumed). */
static const int difference_bits[HFV_LPC_ORDER] = {2, 2, 1, 1, 1, 1};

/* Table 7. */
const hfv_lpc800_scheme hfv_lpc800_schemes[HFV_LPC800_SCHEMES] = {
    {in_32_bits, HFV_LPC800_NO_SECOND, {0, 0, 0}},
    {in_24_bits, HFV_LPC800_SECOND_AS_DIFFERENCE, {0, 0, 1}},
    {in_24_bits, HFV_LPC800_SECOND_AS_DIFFERENCE, {1, 0, 0}},
    {in_16_bits, HFV_LPC800_SECOND_WHOLE, {0, 0.5f, 1}},
    {in_24_bits, HFV_LPC800_SECOND_AS_DIFFERENCE, {0, 0.5f, 1}},
    {in_24_bits, HFV_LPC800_SECOND_AS_DIFFERENCE, {1, 0.5f, 0}},
    {in_16_bits, HFV_LPC800_SECOND_WHOLE, {0, 0, 1}},
    {in_16_bits, HFV_LPC800_SECOND_WHOLE, {0, 1, 1}},
};

int hfv_lpc800_second_bits(const hfv_lpc800_scheme *scheme, int projection) {
    switch (scheme->second) {
    case HFV_LPC800_SECOND_WHOLE: return scheme->quantisers[projection].bits;
    case HFV_LPC800_SECOND_AS_DIFFERENCE: return difference_bits[projection];
    default: return 0;
    }
}

uint32_t hfv_lpc800_spectrum_code(const hfv_lpc800_scheme *scheme,
                                  const hfv_lpc800_indexes *indexes) {
    uint64_t code = 0;
    int place = 0;
    for (int j = 0; j < HFV_LPC_ORDER; j++) {
        code |= (uint64_t)indexes->of[0][j] << place;
        place += scheme->quantisers[j].bits;
    }
    for (int j = 0; j < HFV_LPC_ORDER; j++) {
        const int bits = hfv_lpc800_second_bits(scheme, j);
        const int origin = scheme->second == HFV_LPC800_SECOND_WHOLE ? 0 : indexes->of[0][j];
        code |= (uint64_t)hfv_wrap(indexes->of[1][j] - origin, 1 << bits) << place;
        place += bits;
    }
    return (uint32_t)code;
}

static int take(uint32_t *code, int bits) {
    const uint32_t field = *code & ((1u << bits) - 1);
    *code >>= bits;
    return (int)field;
}

hfv_lpc800_indexes hfv_lpc800_spectrum_indexes(const hfv_lpc800_scheme *scheme, uint32_t code) {
    hfv_lpc800_indexes indexes;
    for (int j = 0; j < HFV_LPC_ORDER; j++)
        indexes.of[0][j] = (uint8_t)take(&code, scheme->quantisers[j].bits);
    for (int j = 0; j < HFV_LPC_ORDER; j++) {
        const int bits = hfv_lpc800_second_bits(scheme, j), sign = (1 << bits) / 2;
        int index = take(&code, bits);
        if (scheme->second != HFV_LPC800_SECOND_WHOLE)
            index = indexes.of[0][j] + (index ^ sign) - sign;
        indexes.of[1][j] = (uint8_t)hfv_clamp_int(index, 0, (1 << scheme->quantisers[j].bits) - 1);
    }
    return indexes;
}

float hfv_lpc800_basis(int coefficient, int projection) {
    return eigenvectors[coefficient][projection] * projection_scale;
}

void hfv_lpc800_read_spectra(const hfv_lpc800_scheme *scheme, const hfv_lpc800_indexes *indexes,
                             hfv_lpc_frame frames[HFV_LPC800_FRAMES]) {
    for (int i = 0; i < HFV_LPC_ORDER; i++) {
        float first = 0, second = 0;
        for (int j = 0; j < HFV_LPC_ORDER; j++) {
            first += eigenvectors[i][j] * scheme->quantisers[j].values[indexes->of[0][j]];
            second += eigenvectors[i][j] * scheme->quantisers[j].values[indexes->of[1][j]];
        }
        for (int frame = 0; frame < HFV_LPC800_FRAMES; frame++)
            frames[frame].parameters[i] =
                projection_scale * (first + scheme->second_shares[frame] * (second - first));
    }
}
