/* The fields of an LPC-10 frame and what their codes mean (STANAG 4198, Annex C). */
#ifndef HFV_VOCODER_LPC10_LAYOUT_H
#define HFV_VOCODER_LPC10_LAYOUT_H

#include "vocoder/lpc/frame.h"

#include <stdint.h>

enum {
    HFV_LPC10_UNVOICED_ORDER = 4, /* The coefficients in a frame that is not voiced. */
    HFV_LPC10_MOST_CODES = 32,
    HFV_LPC10_PITCH_BITS = 7,
    HFV_LPC10_PARITY_BITS = 4,
    HFV_LPC10_UNVOICED_CODE = 0,
    HFV_LPC10_TRANSITION_CODE = 127,
    HFV_LPC10_SYNC_PLACE = 54
};

typedef enum {
    HFV_LPC10_UNVOICED,
    HFV_LPC10_TRANSITION,
    HFV_LPC10_VOICED,
    HFV_LPC10_KINDS
} hfv_lpc10_kind;

/* Places are Table 4's bit numbers, from 1, with the least significant bit first. */
typedef struct {
    int bits;
    uint8_t places[5];
    uint8_t parity_places[HFV_LPC10_PARITY_BITS]; /* Zero if the field has no parity. */
} hfv_lpc10_field;

extern const hfv_lpc10_field hfv_lpc10_fields[HFV_LPC_PARAMETERS];
extern const uint8_t hfv_lpc10_pitch_places[HFV_LPC10_PITCH_BITS];
extern const uint8_t hfv_lpc10_pitch_codes[HFV_LPC_PERIODS];

/* Every frame carries these fields, with parity unless it is voiced. */
static inline bool hfv_lpc10_is_protected(int field) {
    return field < HFV_LPC10_UNVOICED_ORDER || field == HFV_LPC_LEVEL;
}

static inline int hfv_lpc10_code_count(int field) {
    return 1 << hfv_lpc10_fields[field].bits;
}

/* An index counts a field's values from the lowest. Coefficients are sent in two's complement.
 * This turns a code back into its index too. */
static inline unsigned hfv_lpc10_code(int field, int index) {
    return (unsigned)(field == HFV_LPC_LEVEL ? index : index ^ hfv_lpc10_code_count(field) / 2);
}

/* The code in the signs of a frame's log-ratios. */
static inline unsigned hfv_lpc10_take(const float *log_ratios, const uint8_t *places, int count) {
    unsigned code = 0;
    for (int bit = 0; bit < count; bit++)
        code |= (unsigned)(log_ratios[places[bit] - 1] < 0) << bit;
    return code;
}

/* The parameter of hfv_lpc_frame for each index of each field. */
typedef struct {
    float of[HFV_LPC_PARAMETERS][HFV_LPC10_MOST_CODES];
} hfv_lpc10_values;

void hfv_lpc10_values_init(hfv_lpc10_values *values);

#endif
