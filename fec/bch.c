#include "fec/bch.h"

#include <string.h>

enum {
    CONTROL_BITS = 4,
    MI_BITS = 108,
    MESSAGE_BITS = CONTROL_BITS + MI_BITS,
    ZERO_BITS = 16,
    CHECK_BITS = 124,
    FIRST_CHECK = MESSAGE_BITS + ZERO_BITS
};

static const double max_doubt = 1e-6;

/* Highest power first (paragraph 8: the (255,131) code that corrects 18 errors). */
static const char generator_octal[] = "215713331471510151261250277442142024165471";

static uint8_t generator_term(int power) {
    const int digit = generator_octal[(int)sizeof generator_octal - 2 - power / 3] - '0';
    return (uint8_t)(digit >> power % 3 & 1);
}

/* The zero bits are known, so the decoder works on the (236,112) code without them. Assumed
 * without Figure 3: both the message and the checks are sent lowest power first. */
static void encode_shortened(uint8_t *word) {
    uint8_t *checks = word + MESSAGE_BITS;
    uint8_t generator[CHECK_BITS];
    for (int power = 0; power < CHECK_BITS; power++) generator[power] = generator_term(power);
    memset(checks, 0, CHECK_BITS);
    for (int i = MESSAGE_BITS - 1; i >= 0; i--) {
        const uint8_t feedback = word[i] ^ checks[CHECK_BITS - 1];
        memmove(checks + 1, checks, CHECK_BITS - 1);
        checks[0] = 0;
        for (int power = 0; power < CHECK_BITS; power++)
            checks[power] ^= feedback & generator[power];
    }
}

void hfv_bch_encode(const hfv_bch_message *message, uint8_t word[HFV_BCH_BITS]) {
    for (int i = 0; i < CONTROL_BITS; i++) word[i] = (uint8_t)(message->control >> i & 1);
    for (int i = 0; i < MI_BITS; i++)
        word[CONTROL_BITS + i] = (uint8_t)(message->mi[i / 8] >> (7 - i % 8) & 1);
    encode_shortened(word);
    memmove(word + FIRST_CHECK, word + MESSAGE_BITS, CHECK_BITS);
    memset(word + MESSAGE_BITS, 0, ZERO_BITS);
}

hfv_osd *hfv_bch_decoder_create(void) {
    return hfv_osd_create(MESSAGE_BITS + CHECK_BITS, MESSAGE_BITS, encode_shortened);
}

bool hfv_bch_decode(hfv_osd *decoder, const float log_ratios[HFV_BCH_BITS], int effort,
                    hfv_bch_message *message) {
    float shortened[MESSAGE_BITS + CHECK_BITS];
    memcpy(shortened, log_ratios, MESSAGE_BITS * sizeof *shortened);
    memcpy(shortened + MESSAGE_BITS, log_ratios + FIRST_CHECK, CHECK_BITS * sizeof *shortened);
    uint8_t word[MESSAGE_BITS + CHECK_BITS];
    if (hfv_osd_decode(decoder, shortened, effort, word).doubt > max_doubt) return false;

    *message = (hfv_bch_message){0};
    for (int i = 0; i < CONTROL_BITS; i++) message->control |= word[i] << i;
    for (int i = 0; i < MI_BITS; i++)
        message->mi[i / 8] |= (uint8_t)(word[CONTROL_BITS + i] << (7 - i % 8));
    return true;
}
