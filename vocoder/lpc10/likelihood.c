#include "vocoder/lpc10/likelihood.h"

#include "dsp/lanes.h"
#include "fec/hamming.h"

HFV_VECTORISED static void lean(float *values, float most) {
    for (int i = 0; i < HFV_LPC10_PITCH_ROOM; i++) {
        const float odds = hfv_lane_exp(hfv_clampf(values[i], -30, 30));
        values[i] =
            fabsf(values[i]) > 0 ? most * (odds - 1) / (odds + 1) : 0; /* NaN says nothing. */
    }
}

hfv_lpc10_leanings hfv_lpc10_leanings_from(const float *log_ratios, float least_error_rate) {
    hfv_lpc10_leanings leanings = {0};
    memcpy(leanings.of, log_ratios, HFV_LPC_CODED_BITS * sizeof *log_ratios);
    lean(leanings.of, 1 - 2 * least_error_rate);
    return leanings;
}

/* Multiplies each of HFV_LANES likelihoods by that of its code in the bits at `places`. */
HFV_LANE_INLINE void weigh(const hfv_lpc10_leanings *leanings, const uint8_t *places, int bits,
                           const int32_t *codes, float *restrict likelihoods) {
    for (int bit = 0; bit < bits; bit++) {
        const float leaning = leanings->of[places[bit] - 1];
        const int32_t mask = 1 << bit;
        HFV_EACH_LANE(i) likelihoods[i] *= codes[i] & mask ? 1 - leaning : 1 + leaning;
    }
}

/* The likelihood of each value of a field's top four bits, by those bits and their parity. */
HFV_LANE_INLINE void weigh_protected(const hfv_lpc10_leanings *leanings, int field,
                                     const int32_t *parities, float *likelihoods) {
    int32_t data[HFV_HAMMING_WORDS];
    HFV_EACH_LANE(i) {
        data[i] = i;
        likelihoods[i] = 1;
    }
    weigh(leanings, hfv_lpc10_fields[field].places + 1, 4, data, likelihoods);
    weigh(leanings, hfv_lpc10_fields[field].parity_places, HFV_LPC10_PARITY_BITS, parities,
          likelihoods);
}

HFV_VECTORISED static void weigh_field(const hfv_lpc10_leanings *leanings, int field,
                                       bool with_parity, float *restrict likelihoods) {
    const hfv_lpc10_field *layout = &hfv_lpc10_fields[field];
    const int count = hfv_lpc10_code_count(field), flip = (int)hfv_lpc10_code(field, 0);
    for (int first = 0; first < HFV_LPC10_MOST_CODES; first += HFV_LANES) {
        int32_t codes[HFV_LANES];
        HFV_EACH_LANE(i) {
            codes[i] = (first + i) ^ flip;
            likelihoods[first + i] = first + i < count ? 1.0f : 0.0f;
        }
        if (first >= count) continue;
        weigh(leanings, layout->places, layout->bits, codes, likelihoods + first);
        if (!with_parity) continue;
        for (int i = 0; i < HFV_LANES; i++) codes[i] = hfv_hamming_parities[codes[i] >> 1];
        weigh(leanings, layout->parity_places, HFV_LPC10_PARITY_BITS, codes, likelihoods + first);
    }
}

void hfv_lpc10_field_likelihoods(const hfv_lpc10_leanings *leanings, int field, bool with_parity,
                                 float likelihoods[HFV_LPC10_MOST_CODES]) {
    weigh_field(leanings, field, with_parity, likelihoods);
}

HFV_VECTORISED static void weigh_kinds(const hfv_lpc10_leanings *leanings, float *restrict periods,
                                       float *kinds) {
    int32_t codes[HFV_LPC10_PITCH_ROOM] = {[HFV_LPC_PERIODS] = HFV_LPC10_UNVOICED_CODE,
                                           HFV_LPC10_TRANSITION_CODE};
    for (int i = 0; i < HFV_LPC_PERIODS; i++) codes[i] = hfv_lpc10_pitch_codes[i];
    for (int i = 0; i < HFV_LPC10_PITCH_ROOM; i++) periods[i] = 1;
    for (int first = 0; first < HFV_LPC10_PITCH_ROOM; first += HFV_LANES)
        weigh(leanings, hfv_lpc10_pitch_places, HFV_LPC10_PITCH_BITS, codes + first,
              periods + first);

    float parity = 1, lanes[HFV_LANES];
    for (int i = 0; i < HFV_HAMMING_WORDS; i++) codes[i] = hfv_hamming_parities[i];
    for (int field = 0; field < HFV_LPC_PARAMETERS; field++) {
        if (!hfv_lpc10_is_protected(field)) continue;
        weigh_protected(leanings, field, codes, lanes);
        parity *= hfv_maxf(hfv_lane_total(lanes) / HFV_HAMMING_WORDS, 1e-4f);
    }
    kinds[HFV_LPC10_UNVOICED] = parity * hfv_maxf(periods[HFV_LPC_PERIODS], 1e-15f);
    kinds[HFV_LPC10_TRANSITION] = parity * hfv_maxf(periods[HFV_LPC_PERIODS + 1], 1e-15f);

    for (int i = HFV_LPC_PERIODS; i < HFV_LPC10_PITCH_ROOM; i++) periods[i] = 0;
    HFV_EACH_LANE(i) lanes[i] = periods[i] + periods[i + 16] + periods[i + 32] + periods[i + 48];
    kinds[HFV_LPC10_VOICED] = hfv_lane_total(lanes) / HFV_LPC_PERIODS;
}

void hfv_lpc10_kind_likelihoods(const hfv_lpc10_leanings *leanings,
                                float periods[HFV_LPC10_PITCH_ROOM], float kinds[HFV_LPC10_KINDS]) {
    weigh_kinds(leanings, periods, kinds);
}
