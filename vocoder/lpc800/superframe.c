#include "vocoder/lpc800/superframe.h"

#include "dsp/maths.h"

enum {
    FRAMES = HFV_LPC800_FRAMES,
    ALL_VOICED = 7,
    PARTLY_VOICED_CODES = 128,
    COARSE_CODES = 32,
    FINE_CODES = 64
};

/* Table 5, but that its 0 is a faint 0.1 here, since levels are logarithms. */
const float hfv_lpc800_reference_rms[HFV_LPC800_LEVELS] = {
    0.1f, 1,  2,  3,  4,  5,  6,  7,   8,   9,   11,  13,  16,  19,  23,  27,
    32,   39, 46, 55, 66, 79, 94, 113, 135, 164, 192, 230, 275, 328, 392, 468};

/* Table 4. */
const float hfv_lpc800_contours[HFV_LPC800_CONTOURS][FRAMES] = {
    {1.00f, 0.72f, 0.39f}, {0.25f, 0.25f, 1.00f}, {0.42f, 0.99f, 1.00f}, {0.09f, 1.00f, 0.20f},
    {0.70f, 1.00f, 0.95f}, {1.00f, 1.00f, 1.00f}, {1.00f, 0.05f, 0.02f}, {1.00f, 0.18f, 0.92f},
    {0.20f, 0.72f, 1.00f}, {0.93f, 0.95f, 1.00f}, {1.00f, 0.75f, 0.20f}, {0.15f, 1.00f, 0.90f},
    {0.07f, 0.80f, 1.00f}, {1.00f, 0.56f, 0.05f}, {1.00f, 0.30f, 0.05f}, {1.00f, 1.00f, 0.12f},
    {1.00f, 0.80f, 0.80f}, {1.00f, 0.56f, 0.56f}, {1.00f, 0.83f, 0.63f}, {0.04f, 0.06f, 1.00f},
    {1.00f, 0.98f, 0.50f}, {0.47f, 0.60f, 1.00f}, {0.58f, 0.24f, 1.00f}, {0.83f, 1.00f, 0.82f},
    {1.00f, 0.16f, 0.13f}, {1.00f, 0.60f, 0.92f}, {0.68f, 0.78f, 1.00f}, {1.00f, 0.29f, 0.21f},
    {1.00f, 0.48f, 0.20f}, {1.00f, 0.94f, 0.80f}, {1.00f, 0.40f, 0.40f}, {0.59f, 1.00f, 0.54f}};

/* Table 3-2, from code 1. */
static const uint8_t coarse_periods[COARSE_CODES - 1] = {
    20, 21, 22, 23, 25, 27, 29, 31, 33, 35, 37, 39,  42,  44,  47, 50,
    53, 57, 60, 63, 67, 71, 75, 79, 84, 90, 96, 102, 108, 114, 120};

/* Table 2: the voiced frames for PV 8-5 of 0 to 3, then how far each frame's pitch index lies under
 * the reference for PV 8-6 of 2 to 7. */
static const unsigned partial_voicings[] = {4, 6, 1, 3};
static const int index_drops[][FRAMES] = {{0, 0, 0}, {0, 1, 1}, {0, 2, 3},
                                          {1, 1, 0}, {3, 2, 0}, {1, 0, 1}};

/* Annex D sends the fields in this order, each least significant bit first. */
enum { CONTOUR_PLACE = 5, PITCH_PLACE = 10, SCHEME_PLACE = 19, SPECTRUM_PLACE = 22 };

void hfv_lpc800_pack(const hfv_lpc800_superframe *superframe, uint8_t bits[HFV_LPC_CODED_BITS]) {
    const uint64_t word = superframe->level | superframe->contour << CONTOUR_PLACE |
                          superframe->pitch << PITCH_PLACE | superframe->scheme << SCHEME_PLACE |
                          (uint64_t)superframe->spectrum << SPECTRUM_PLACE;
    for (int i = 0; i < HFV_LPC_CODED_BITS; i++) bits[i] = word >> i & 1;
}

hfv_lpc800_superframe hfv_lpc800_unpack(const uint8_t bits[HFV_LPC_CODED_BITS]) {
    uint64_t word = 0;
    for (int i = 0; i < HFV_LPC_CODED_BITS; i++) word |= (uint64_t)bits[i] << i;
    return (hfv_lpc800_superframe){.level = word % HFV_LPC800_LEVELS,
                                   .contour = (word >> CONTOUR_PLACE) % HFV_LPC800_CONTOURS,
                                   .pitch = (word >> PITCH_PLACE) % HFV_LPC800_PITCH_CODES,
                                   .scheme = (word >> SCHEME_PLACE) % HFV_LPC800_SCHEMES,
                                   .spectrum = (uint32_t)(word >> SPECTRUM_PLACE)};
}

float hfv_lpc800_level(unsigned level, unsigned contour, int frame) {
    return logf(hfv_lpc800_reference_rms[level] * hfv_lpc800_contours[contour][frame]);
}

/* Zero if the code gives none. */
static int period_of(unsigned code, int frame) {
    if (code < PARTLY_VOICED_CODES) {
        const unsigned coarse = code % COARSE_CODES;
        return coarse == 0 || code == HFV_LPC800_VOICED_ENDS_CODE ? 0 : coarse_periods[coarse - 1];
    }
    const int index = (int)(code % FINE_CODES) - 1 -
                      index_drops[(code - PARTLY_VOICED_CODES) / FINE_CODES][frame];
    return hfv_lpc_period(hfv_clamp_int(index, 0, HFV_LPC_PERIODS - 1));
}

void hfv_lpc800_read_pitch(unsigned code, hfv_lpc_frame frames[FRAMES]) {
    const bool ends = code == HFV_LPC800_VOICED_ENDS_CODE;
    const unsigned voicing = code == 0 || ends            ? 0
                             : code < PARTLY_VOICED_CODES ? partial_voicings[code / COARSE_CODES]
                                                          : ALL_VOICED;
    for (int frame = 0; frame < FRAMES; frame++) {
        frames[frame].voiced[0] = frames[frame].voiced[1] = voicing >> frame & 1;
        const int period = period_of(code, frame);
        if (period > 0) frames[frame].period = (float)period;
    }
    if (ends) frames[0].voiced[0] = frames[FRAMES - 1].voiced[1] = true;
}

/* Whether a code gives a period, with no frame's index falling off its table. */
static bool may_be_sent(unsigned code) {
    if (code < PARTLY_VOICED_CODES) return period_of(code, 0) > 0;
    const int index = (int)(code % FINE_CODES) - 1;
    const int *drops = index_drops[(code - PARTLY_VOICED_CODES) / FINE_CODES];
    return index < HFV_LPC_PERIODS && index >= drops[0] && index >= drops[1] && index >= drops[2];
}

/* Levels off, so that a frame an octave away does not drag the others' pitch with it. */
static float pitch_error(unsigned code, const float *periods, const float *weights) {
    float sum = 0;
    for (int frame = 0; frame < FRAMES; frame++) {
        const float coded = (float)period_of(code, frame);
        const float error = 2 * (coded - periods[frame]) / (coded + periods[frame]);
        sum += weights[frame] * error * error / (error * error + 0.01f);
    }
    return sum;
}

unsigned hfv_lpc800_pitch_code(unsigned voicing, const float periods[FRAMES],
                               const float weights[FRAMES]) {
    unsigned first = PARTLY_VOICED_CODES, end = HFV_LPC800_PITCH_CODES, best = 0;
    if (voicing == 0) return 0;
    for (unsigned pattern = 0; pattern < HFV_COUNT(partial_voicings); pattern++) {
        if (partial_voicings[pattern] != voicing) continue;
        first = pattern * COARSE_CODES;
        end = first + COARSE_CODES;
    }
    float least = INFINITY;
    for (unsigned code = first; code < end; code++) {
        if (!may_be_sent(code)) continue;
        const float error = pitch_error(code, periods, weights);
        if (error >= least) continue;
        least = error;
        best = code;
    }
    return best;
}
