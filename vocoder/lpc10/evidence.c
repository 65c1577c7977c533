#include "vocoder/lpc10_evidence.h"

#include "dsp/lanes.h"
#include "vocoder/lpc10/likelihood.h"

/* Limits what one wrong bit that claims certainty can cost. */
static const float presumed_error_rate = 0.002f;
static const float kind_shares[HFV_LPC10_KINDS] = {0.35f, 0.08f, 0.57f};

/* How often a field lies within `reach` codes of where it was, in any encoder's speech. */
static const float steady_share = 0.7f;
enum { STEADY_REACH = 3 };

/* An interleaver that starts full of zeros, or an idle line of ones, sends frames that pass every
 * parity check. They must not count as LPC-10, so a little of "random" leans this far one way. */
static const float idle_share = 0.01f;
static const float idle_leaning = 0.8f;

/* The likelihood, against independent codes, that a field has hardly moved. */
static float steadiness(const float *now, const float *before, int count) {
    float sums[HFV_LPC10_PITCH_ROOM + 1] = {0}, near = 0, total = 0;
    for (int i = 0; i < count; i++) sums[i + 1] = sums[i] + before[i];
    for (int i = 0; i < count; i++) {
        const int first = hfv_clamp_int(i - STEADY_REACH, 0, count),
                  end = hfv_clamp_int(i + STEADY_REACH + 1, 0, count);
        near += now[i] * (sums[end] - sums[first]) / (float)(end - first);
        total += now[i];
    }
    return 1 - steady_share + steady_share * (float)count * near / (total * sums[count] + 1e-30f);
}

static float field_steadiness(const hfv_lpc10_leanings *now, const hfv_lpc10_leanings *before,
                              int field) {
    float likelihoods[2][HFV_LPC10_MOST_CODES];
    hfv_lpc10_field_likelihoods(now, field, false, likelihoods[0]);
    hfv_lpc10_field_likelihoods(before, field, false, likelihoods[1]);
    return steadiness(likelihoods[0], likelihoods[1], hfv_lpc10_code_count(field));
}

float hfv_lpc10_evidence(const float *frame, const float *previous) {
    const hfv_lpc10_leanings now = hfv_lpc10_leanings_from(frame, presumed_error_rate);
    float periods[HFV_LPC10_PITCH_ROOM], kinds[HFV_LPC10_KINDS], continuity = 1;
    hfv_lpc10_kind_likelihoods(&now, periods, kinds);
    if (previous) {
        const hfv_lpc10_leanings before = hfv_lpc10_leanings_from(previous, presumed_error_rate);
        float earlier_periods[HFV_LPC10_PITCH_ROOM], earlier_kinds[HFV_LPC10_KINDS];
        hfv_lpc10_kind_likelihoods(&before, earlier_periods, earlier_kinds);
        kinds[HFV_LPC10_VOICED] *= steadiness(periods, earlier_periods, HFV_LPC_PERIODS);
        continuity = (1 - now.of[HFV_LPC10_SYNC_PLACE - 1] * before.of[HFV_LPC10_SYNC_PLACE - 1]) *
                     field_steadiness(&now, &before, HFV_LPC_LEVEL) *
                     field_steadiness(&now, &before, 0);
    }
    float speech = 0, zeros = idle_share, ones = idle_share;
    for (int kind = 0; kind < HFV_LPC10_KINDS; kind++) speech += kind_shares[kind] * kinds[kind];
    for (int bit = 0; bit < HFV_LPC_CODED_BITS; bit++) {
        zeros *= 1 + idle_leaning * now.of[bit];
        ones *= 1 - idle_leaning * now.of[bit];
    }
    return logf(continuity * speech / (1 - 2 * idle_share + zeros + ones));
}
