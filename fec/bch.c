#include "fec/bch.h"

#include <string.h>

enum {
    CONTROL_BITS = 4,
    MI_BITS = 108,
    MESSAGE_BITS = HFV_BCH_MESSAGE_BITS,
    FIRST_CHECK = HFV_BCH_DATA_BITS,
    CHECK_BITS = HFV_BCH_BITS - HFV_BCH_DATA_BITS
};

/* Highest power first (paragraph 8: the (255,131) code that corrects 18 errors). */
static const char generator_octal[] = "215713331471510151261250277442142024165471";

static uint8_t generator_term(int power) {
    const int digit = generator_octal[(int)sizeof generator_octal - 2 - power / 3] - '0';
    return (uint8_t)(digit >> power % 3 & 1);
}

void hfv_bch_checks(const uint8_t *data, int count, bool reciprocal, uint8_t *checks) {
    uint8_t generator[CHECK_BITS];
    for (int power = 0; power < CHECK_BITS; power++)
        generator[power] = generator_term(reciprocal ? CHECK_BITS - power : power);
    memset(checks, 0, CHECK_BITS);
    while (count > 0 && !data[count - 1]) count--;
    for (int i = count - 1; i >= 0; i--) {
        const uint8_t feedback = data[i] ^ checks[CHECK_BITS - 1];
        memmove(checks + 1, checks, CHECK_BITS - 1);
        checks[0] = 0;
        for (int power = 0; power < CHECK_BITS; power++)
            checks[power] ^= feedback & generator[power];
    }
}

/* Assumed without Figure 3: both the data and the checks are sent lowest power first. */
static void encode_whole(uint8_t *word) {
    hfv_bch_checks(word, FIRST_CHECK, false, word + FIRST_CHECK);
}

/* The zero bits are known, so the decoder works on the (236,112) code without them. */
static void encode_shortened(uint8_t *word) {
    hfv_bch_checks(word, MESSAGE_BITS, false, word + MESSAGE_BITS);
}

void hfv_bch_spell(const hfv_bch_message *message, uint8_t data[HFV_BCH_DATA_BITS]) {
    memset(data, 0, HFV_BCH_DATA_BITS);
    for (int i = 0; i < CONTROL_BITS; i++) data[i] = (uint8_t)(message->control >> i & 1);
    for (int i = 0; i < MI_BITS; i++)
        data[CONTROL_BITS + i] = (uint8_t)(message->mi[i / 8] >> (7 - i % 8) & 1);
}

hfv_bch_message hfv_bch_message_of(const uint8_t data[HFV_BCH_MESSAGE_BITS]) {
    hfv_bch_message message = {0};
    for (int i = 0; i < CONTROL_BITS; i++) message.control |= data[i] << i;
    for (int i = 0; i < MI_BITS; i++)
        message.mi[i / 8] |= (uint8_t)(data[CONTROL_BITS + i] << (7 - i % 8));
    return message;
}

bool hfv_bch_message_is_zero(const hfv_bch_message *message) {
    static const uint8_t zeros[HFV_MI_BYTES];
    return message->control == 0 && memcmp(message->mi, zeros, sizeof zeros) == 0;
}

void hfv_bch_encode(const hfv_bch_message *message, uint8_t word[HFV_BCH_BITS]) {
    hfv_bch_spell(message, word);
    encode_whole(word);
}

hfv_osd *hfv_bch_whole_decoder_create(void) {
    return hfv_osd_create(HFV_BCH_BITS, HFV_BCH_DATA_BITS, encode_whole);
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
    if (hfv_osd_decode(decoder, shortened, effort, word).doubt > HFV_BCH_MAX_DOUBT) return false;
    *message = hfv_bch_message_of(word);
    return true;
}
