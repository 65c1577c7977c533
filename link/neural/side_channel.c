#include "link/neural/side_channel.h"

#include "dsp/maths.h"
#include "fec/convolutional.h"

#include <string.h>

enum {
    OUTPUTS = HFV_CONVOLUTIONAL_OUTPUTS,
    STEPS = HFV_SIDE_BITS / OUTPUTS,
    MI_BITS = STEPS - HFV_CONVOLUTIONAL_TAIL,
    STRIDE = 47, /* Spreads a fade over the code. */
    /* Most call signs leave their last six characters blank. Trying that is worth 2 dB. */
    SHORT_TEXT_BITS = 6 * 8,
    TEXT_BITS = 6 * HFV_CALL_LENGTH,
    FEWEST_SYMBOLS = 24,
    /* A sender may have no call sign, so the tries thin out. */
    EAGER_SYMBOLS = 2 * HFV_SIDE_SYMBOLS,
    EAGER_INTERVAL = 6,
    LATER_INTERVAL = 57
};

static const float largest_log_ratio = 12;
/* A path is checked only if it stands out by this much from those at every other place in the
 * repeat. The 24-bit check then passes a wrong call sign less than once in a million weak overs. */
static const float least_lead = 3;

/* One generator's bits go out whole before the next's, so any stretch is a code of its own. */
static int place_in_code(int sent) {
    return OUTPUTS * (sent * STRIDE % STEPS) + sent / STEPS;
}

void hfv_side_encode(const uint8_t mi[HFV_MI_BYTES], uint8_t coded[HFV_SIDE_BITS]) {
    uint8_t bits[STEPS] = {0}, code[STEPS][OUTPUTS];
    for (int i = 0; i < MI_BITS; i++) bits[i] = mi[i / 8] >> (7 - i % 8) & 1;
    hfv_convolutional_encode(bits, STEPS, code);
    for (int sent = 0; sent < HFV_SIDE_BITS; sent++)
        coded[sent] = code[place_in_code(sent) / OUTPUTS][place_in_code(sent) % OUTPUTS];
}

/* Finds the place in the repeat that fits best, and its bits. Gives its lead over the next. */
static float decode(const hfv_side_reader *reader, int text_bits, uint8_t mi[HFV_MI_BYTES]) {
    bool is_zero[STEPS];
    for (int i = 0; i < STEPS; i++) is_zero[i] = i >= MI_BITS || (i >= text_bits && i < TEXT_BITS);
    int places[HFV_SIDE_BITS];
    for (int sent = 0; sent < HFV_SIDE_BITS; sent++) places[sent] = place_in_code(sent);
    float best = -INFINITY, second = -INFINITY;
    for (int shift = 0; shift < HFV_SIDE_BITS; shift += HFV_OFDM_PATTERN * HFV_OFDM_SIDE_BITS) {
        float log_ratios[HFV_SIDE_BITS];
        uint8_t bits[STEPS];
        for (int sent = 0; sent < HFV_SIDE_BITS; sent++)
            log_ratios[places[sent]] = reader->log_ratios[(sent + shift) % HFV_SIDE_BITS];
        const float correlation = hfv_convolutional_decode(log_ratios, is_zero, STEPS, bits);
        second = hfv_maxf(second, hfv_minf(best, correlation));
        if (correlation <= best) continue;
        best = correlation;
        memset(mi, 0, HFV_MI_BYTES);
        for (int i = 0; i < MI_BITS; i++) mi[i / 8] |= (uint8_t)(bits[i] << (7 - i % 8));
    }
    return best - second;
}

void hfv_side_finish(hfv_side_reader *reader, char call[HFV_CALL_LENGTH + 1]) {
    static const int text_bits[] = {SHORT_TEXT_BITS, TEXT_BITS};
    if (reader->symbols < FEWEST_SYMBOLS) return;
    for (size_t i = 0; i < HFV_COUNT(text_bits) && !reader->is_read; i++) {
        uint8_t mi[HFV_MI_BYTES];
        char read[HFV_CALL_LENGTH + 1];
        reader->is_read =
            decode(reader, text_bits[i], mi) > least_lead && hfv_call_from_mi(mi, read);
        if (reader->is_read) memcpy(call, read, sizeof read);
    }
}

void hfv_side_read(hfv_side_reader *reader, int64_t symbol, const float heard[HFV_OFDM_SIDE_BITS],
                   char call[HFV_CALL_LENGTH + 1]) {
    if (reader->is_read) return;
    float *sums = reader->log_ratios + HFV_OFDM_SIDE_BITS * hfv_wrap(symbol, HFV_SIDE_SYMBOLS);
    for (int bit = 0; bit < HFV_OFDM_SIDE_BITS; bit++)
        sums[bit] += hfv_clampf(heard[bit], -largest_log_ratio, largest_log_ratio);
    const int interval = ++reader->symbols <= EAGER_SYMBOLS ? EAGER_INTERVAL : LATER_INTERVAL;
    if (reader->symbols % interval == 0) hfv_side_finish(reader, call);
}
