#include "modem/stanag4197/voice/frame_bits.h"

#include "fec/golay.h"

static const float settled_log_ratio = 12;
/* A frame with fewer gets no more passes. Higher is quicker, and less deep (thresholds.sh). */
static const float negligible_errors = 0.06f;
/* The words and the tones each hear a little of their own voice in the other's. At 1 the iteration
 * locks on to its own errors, and much lower wastes the code (thresholds.sh). */
static const float code_trust = 0.9f;

/* Moves a row so that place k of `out` holds place k + `first` of `in`, round the 39. */
static void rotate(const hfv_tone_row in, int first, hfv_tone_row out) {
    float twice[HFV_TONES + HFV_TONE_LANES];
    memcpy(twice, in, sizeof(hfv_tone_row));
    memcpy(twice + HFV_TONES, in, sizeof(hfv_tone_row));
    memcpy(out, twice + first, sizeof(hfv_tone_row));
}

static void reverse(hfv_tone_row row) {
    for (int low = 0, high = HFV_TONES - 1; low < high; low++, high--) {
        const float kept = row[low];
        row[low] = row[high];
        row[high] = kept;
    }
}

HFV_VECTORISED static void odds_of_one(const hfv_frame_bits *restrict bits, int side,
                                       float *restrict odds) {
    HFV_EACH_TONE(k) {
        const float prior = code_trust * bits->from_code[side][k] + bits->settled[side][k];
        odds[k] = hfv_lane_exp(-hfv_clampf(prior, -settled_log_ratio, settled_log_ratio));
    }
}

/* One bit of each dibit, given the odds that the other is 1. */
HFV_VECTORISED static void hear(const hfv_dibit_odds *restrict likelihoods, int side,
                                const float *restrict other, float *restrict heard) {
    const float *both_zero = likelihoods->of[0], *both_one = likelihoods->of[3];
    const float *only_own = likelihoods->of[2 - side], *only_other = likelihoods->of[1 + side];
    HFV_EACH_TONE(k) {
        heard[k] = hfv_lane_log((both_zero[k] + other[k] * only_other[k]) /
                                (only_own[k] + other[k] * both_one[k]));
    }
}

static float decode_word(hfv_frame_bits *bits, const hfv_frame_layout *layout, int side) {
    const uint8_t *dibits = layout->word_dibits;
    float word[HFV_WORD_BITS], extrinsic[HFV_WORD_BITS], weakest = INFINITY;
    for (int i = 0; i < HFV_WORD_BITS; i++) {
        word[i] = hfv_layout_word_sign(layout, i) *
                  (bits->heard[side][dibits[i]] + bits->settled[side][dibits[i]]);
        weakest = hfv_minf(weakest, fabsf(word[i]));
    }
    float evidence = HFV_GOLAY_DATA_BITS * logf(2);
    if (weakest > 2 && hfv_golay_syndrome(hfv_golay_slice(word)) == 0)
        for (int i = 0; i < HFV_WORD_BITS; i++)
            extrinsic[i] = copysignf(settled_log_ratio, word[i]);
    else
        evidence = hfv_golay_soften(word, extrinsic);
    for (int i = 0; i < HFV_WORD_BITS; i++)
        bits->from_code[side][dibits[i]] = hfv_layout_word_sign(layout, i) * extrinsic[i];
    return evidence;
}

HFV_VECTORISED static void combine(const float *restrict earlier, const float *restrict later,
                                   hfv_dibit_odds *restrict priors) {
    HFV_EACH_TONE(k) {
        const float both_zero = 1 / ((1 + earlier[k]) * (1 + later[k]));
        priors->of[0][k] = both_zero;
        priors->of[1][k] = both_zero * later[k];
        priors->of[2][k] = both_zero * earlier[k];
        priors->of[3][k] = both_zero * earlier[k] * later[k];
    }
}

void hfv_frame_bits_update(hfv_frame_bits *bits, const hfv_frame_layout *layout, int frame,
                           const hfv_dibit_odds *likelihoods, hfv_dibit_odds *priors) {
    const int rotation = hfv_layout_rotation(layout, frame);
    hfv_dibit_odds by_dibit;
    for (int dibit = 0; dibit < HFV_DIBITS; dibit++) {
        rotate(likelihoods->of[dibit],
               layout->tones_reversed ? (HFV_TONES - rotation) % HFV_TONES : rotation,
               by_dibit.of[dibit]);
        if (layout->tones_reversed) reverse(by_dibit.of[dibit]);
    }
    hfv_tone_row odds[2], by_tone[2];
    odds_of_one(bits, 1, odds[1]);
    bits->evidence = 0;
    for (int side = 0; side < 2; side++) {
        hear(&by_dibit, side, odds[1 - side], bits->heard[side]);
        if (!layout->unknown_code) bits->evidence += decode_word(bits, layout, side);
        odds_of_one(bits, side, odds[side]);
        rotate(odds[side], (HFV_TONES - rotation) % HFV_TONES, by_tone[side]);
        if (layout->tones_reversed) reverse(by_tone[side]);
    }
    combine(by_tone[0], by_tone[1], priors);
}

bool hfv_frame_bits_settle(hfv_frame_bits *bits, const hfv_frame_layout *layout,
                           const int8_t signs[HFV_FRAME_BITS]) {
    const float scale = layout->inverted ? -settled_log_ratio : settled_log_ratio;
    bool changed = false;
    for (int i = 0; i < HFV_FRAME_BITS; i++) {
        float *settled = &bits->settled[layout->places[i] % 2][layout->places[i] / 2];
        changed |= *settled != scale * (float)signs[i];
        *settled = scale * (float)signs[i];
    }
    return changed;
}

void hfv_frame_bits_read(const hfv_frame_bits *bits, float log_ratios[HFV_CODED_BITS]) {
    for (int dibit = 0; dibit < HFV_TONES; dibit++)
        for (int side = 0; side < 2; side++)
            log_ratios[2 * dibit + side] = bits->heard[side][dibit] + bits->from_code[side][dibit];
}

HFV_VECTORISED static float expected_errors(const hfv_frame_bits *bits) {
    hfv_tone_row odds = {0};
    for (int side = 0; side < 2; side++) {
        HFV_EACH_TONE(k) {
            const float all =
                bits->heard[side][k] + bits->from_code[side][k] + bits->settled[side][k];
            odds[k] += hfv_is_tone(k) * hfv_lane_exp(-hfv_minf(fabsf(all), 30));
        }
    }
    return hfv_row_sum(odds);
}

bool hfv_frame_bits_are_sure(const hfv_frame_bits *bits) {
    return expected_errors(bits) < negligible_errors;
}
