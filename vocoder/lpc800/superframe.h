/* The fields of an 800 bit/s superframe and what they mean (STANAG 4479, Annexes C and D). */
#ifndef HFV_VOCODER_LPC800_SUPERFRAME_H
#define HFV_VOCODER_LPC800_SUPERFRAME_H

#include "vocoder/lpc/frame.h"

#include <stdint.h>

enum {
    HFV_LPC800_FRAMES = 3,
    HFV_LPC800_LEVELS = 32,
    HFV_LPC800_CONTOURS = 32,
    HFV_LPC800_PITCH_CODES = 512,
    HFV_LPC800_SCHEMES = 8
};

typedef struct {
    unsigned level;    /* RI 4-0 */
    unsigned contour;  /* RI 9-5 */
    unsigned pitch;    /* PV 8-0 */
    unsigned scheme;   /* ID 2-0 */
    uint32_t spectrum; /* F 31-0 */
} hfv_lpc800_superframe;

void hfv_lpc800_pack(const hfv_lpc800_superframe *superframe, uint8_t bits[HFV_LPC_CODED_BITS]);
hfv_lpc800_superframe hfv_lpc800_unpack(const uint8_t bits[HFV_LPC_CODED_BITS]);

/* Each frame's RMS is the reference's times its share in the contour. */
extern const float hfv_lpc800_reference_rms[HFV_LPC800_LEVELS];
extern const float hfv_lpc800_contours[HFV_LPC800_CONTOURS][HFV_LPC800_FRAMES];
float hfv_lpc800_level(unsigned level, unsigned contour, int frame);

/* Sets the frames' voicing, and their periods where the code gives one. */
void hfv_lpc800_read_pitch(unsigned code, hfv_lpc_frame frames[HFV_LPC800_FRAMES]);

/* The code for one of the voicing patterns of Table 2 that is nearest to the frames' periods, each
 * counted by its weight. Bit f of `voicing` is set if frame f is voiced. */
unsigned hfv_lpc800_pitch_code(unsigned voicing, const float periods[HFV_LPC800_FRAMES],
                               const float weights[HFV_LPC800_FRAMES]);

/* Table 3-2's special case: only the first and the last half frames are voiced. */
enum { HFV_LPC800_VOICED_ENDS_CODE = 0x1f };

#endif
