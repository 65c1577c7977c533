#include "link/stanag4197/chain_history.h"

#include "dsp/maths.h"

enum { FULL_SCALE = 127 };

static const float max_log_ratio = 1000;

static bool holds(const hfv_chain_history *history, int64_t bit) {
    return bit >= history->first_bit && bit < history->end_bit;
}

/* NULL `log_ratios` erases the frame. */
static void store(hfv_chain_history *history, int64_t bit, const float *log_ratios) {
    const int place = hfv_wrap(bit, HFV_HISTORY_BITS);
    for (int i = 0; i < HFV_FRAME_BITS; i++) {
        const float given = log_ratios && !isnan(log_ratios[i]) ? log_ratios[i] : 0;
        const float value = hfv_clampf(given, -max_log_ratio, max_log_ratio);
        history->log_ratios[place + i] = value;
        /* Close to tanh(value / 2). */
        history->soft_signs[place + i] = (int16_t)(FULL_SCALE * value / sqrtf(value * value + 3));
    }
    for (int i = place; i < place + HFV_FRAME_BITS && i < HFV_EOT_BITS; i++)
        history->soft_signs[HFV_HISTORY_BITS + i] = history->soft_signs[i];
}

void hfv_chain_history_set(hfv_chain_history *history, int64_t frame, const float *log_ratios) {
    const int64_t bit = frame * HFV_FRAME_BITS;
    if (history->first_bit == history->end_bit || bit >= history->end_bit + HFV_HISTORY_BITS)
        history->first_bit = history->end_bit = bit;
    if (bit < history->end_bit - HFV_HISTORY_BITS) return;
    while (history->first_bit > bit) store(history, history->first_bit -= HFV_FRAME_BITS, NULL);
    for (; history->end_bit <= bit; history->end_bit += HFV_FRAME_BITS)
        if (history->end_bit < bit) store(history, history->end_bit, NULL);
    if (history->first_bit < history->end_bit - HFV_HISTORY_BITS)
        history->first_bit = history->end_bit - HFV_HISTORY_BITS;
    store(history, bit, log_ratios);
}

static float log_ratio_at(const hfv_chain_history *history, int64_t bit) {
    return holds(history, bit) ? history->log_ratios[hfv_wrap(bit, HFV_HISTORY_BITS)] : 0;
}

void hfv_chain_history_gather(const hfv_chain_history *history, int64_t origin, int64_t superframe,
                              float log_ratios[HFV_RS_BITS]) {
    for (int i = 0; i < HFV_RS_SYMBOLS; i++) {
        const int64_t symbol = superframe * HFV_RS_SYMBOLS + i;
        const int64_t first =
            origin + (symbol + hfv_interleaver_delay(symbol)) * HFV_RS_SYMBOL_BITS;
        for (int bit = 0; bit < HFV_RS_SYMBOL_BITS; bit++)
            log_ratios[i * HFV_RS_SYMBOL_BITS + bit] = log_ratio_at(history, first + bit);
    }
}

/* The zeros are weighed against random bits, and against a payload that is merely rich in zeros,
 * as LPC-10's silence is. */
double hfv_chain_history_start_evidence(const hfv_chain_history *history, int64_t origin,
                                        int fill) {
    const double sparse_share = 0.15, max_odds = 100;
    double against_random = 0, against_sparse = 0;
    for (int symbol = 0; symbol < HFV_INTERLEAVER_DELAY; symbol++) {
        const int64_t first = origin + symbol * HFV_RS_SYMBOL_BITS;
        if (!hfv_symbol_is_fill(symbol) || first >= history->end_bit) continue;
        double random = 1, sparse = 1;
        for (int bit = 0; bit < HFV_RS_SYMBOL_BITS; bit++) {
            const double odds_of_one =
                fmin(expf((float)-fill * log_ratio_at(history, first + bit)), max_odds);
            random *= (1 + odds_of_one) / 2;
            sparse *= 1 + sparse_share * (odds_of_one - 1);
        }
        against_random -= log(random);
        against_sparse -= log(sparse);
    }
    return fmin(against_random, against_sparse);
}

void hfv_eot_pattern_init(hfv_eot_pattern *pattern, int superframes) {
    *pattern = (hfv_eot_pattern){{0}};
    uint8_t symbol = 0;
    for (int i = 0; i < HFV_EOT_SYMBOLS; i++) {
        symbol = hfv_next_eot_symbol(symbol);
        const int sent = i + hfv_interleaver_delay(superframes * HFV_RS_SYMBOLS + i);
        for (int bit = 0; bit < HFV_RS_SYMBOL_BITS && sent < HFV_EOT_SYMBOLS; bit++)
            pattern->signs[sent * HFV_RS_SYMBOL_BITS + bit] = symbol >> bit & 1 ? -1 : 1;
    }
}

HFV_VECTORISED static double correlate(const int16_t *soft_signs, const int16_t *signs, int count) {
    /* The sequence's low bits repeat quickly, so the wrong place can reach a third of this. */
    const double least_agreement = 0.55;
    int32_t sum = 0, energy = 0;
    for (int i = 0; i < count; i++) {
        const int16_t agreement = (int16_t)(soft_signs[i] * signs[i]);
        sum += agreement;
        energy += agreement * agreement;
    }
    return (double)sum * FULL_SCALE > least_agreement * energy ? sum / sqrt(energy) : 0;
}

double hfv_chain_history_match(const hfv_chain_history *history, int64_t bit,
                               const hfv_eot_pattern *pattern) {
    const int64_t first = bit > history->first_bit ? bit : history->first_bit;
    const int64_t end =
        bit + HFV_EOT_BITS < history->end_bit ? bit + HFV_EOT_BITS : history->end_bit;
    if (first >= end) return 0;
    return correlate(&history->soft_signs[hfv_wrap(first, HFV_HISTORY_BITS)],
                     &pattern->signs[first - bit], (int)(end - first));
}
