#include "tests/support/sender_codes.h"

#include <string.h>

static const char *find(const char *reading, const char *prefix) {
    for (const char *at = reading; at; at = strchr(at, ',')) {
        at += *at == ',';
        if (strncmp(at, prefix, strlen(prefix)) == 0) return at + strlen(prefix);
    }
    return NULL;
}

bool test_departs(const char *reading, const char *name) {
    const char *rest = find(reading, name);
    return rest && (*rest == ',' || *rest == '\0');
}

int test_departure_count(const char *reading, const char *prefix, int usual) {
    const char *digit = find(reading, prefix);
    return digit ? *digit - '0' : usual;
}

static void reverse_if(bool wanted, uint8_t *bits, int count) {
    for (int i = 0; wanted && i < count / 2; i++) {
        const uint8_t kept = bits[i];
        bits[i] = bits[count - 1 - i];
        bits[count - 1 - i] = kept;
    }
}

int test_framing_bit(const char *reading, int frame, int tone) {
    uint8_t sequence[15] = {1, 1, 1, 1};
    const int tap = test_departs(reading, "framing-reciprocal") ? 3 : 1;
    for (int i = 4; i < 15; i++) sequence[i] = sequence[i - 4] ^ sequence[i - 4 + tap];
    reverse_if(test_departs(reading, "framing-reversed"), sequence, 15);
    if (test_departs(reading, "framing-aligned")) tone = 0;
    if (test_departs(reading, "framing-delayed")) tone = 30 - tone;
    return sequence[(frame + tone) % 15] ^ test_departs(reading, "framing-inverted");
}

/* All three have their highest power first. */
static void divide(const uint8_t *data, int count, const uint8_t *generator, int degree,
                   uint8_t *remainder) {
    uint8_t work[252] = {0};
    memcpy(work, data, (size_t)count);
    for (int i = 0; i < count; i++)
        for (int j = degree; j >= 0; j--) work[i + j] ^= work[i] & generator[j];
    memcpy(remainder, work + count, (size_t)degree);
}

void test_system_word(const char *reading, const hfv_bch_message *message, uint8_t word[252]) {
    uint8_t data[128] = {0}, entered[128], digits[126], *generator = digits + 1, checks[124];
    for (int i = 0; i < 4; i++) data[i] = message->control >> i & 1;
    for (int i = 0; i < 108; i++) data[4 + i] = message->mi[i / 8] >> (7 - i % 8) & 1;
    for (int i = 0; i < 126; i++)
        digits[i] = "215713331471510151261250277442142024165471"[i / 3] >> (2 - i % 3) & 1;
    reverse_if(test_departs(reading, "bch-reciprocal"), generator, 125);
    memcpy(entered, data, sizeof data);
    reverse_if(!test_departs(reading, "bch-powers-falling"), entered, 128);
    divide(entered, 128, generator, 124, checks);
    reverse_if(!test_departs(reading, "bch-checks-reversed"), checks, 124);
    reverse_if(test_departs(reading, "bch-message-reversed"), data, 128);
    for (int i = 0; i < 124; i++) checks[i] ^= test_departs(reading, "bch-checks-inverted");
    const bool checks_first = test_departs(reading, "bch-checks-first");
    memcpy(word + (checks_first ? 124 : 0), data, sizeof data);
    memcpy(word + (checks_first ? 0 : 128), checks, sizeof checks);
}

static uint8_t *put(uint8_t *to, const uint8_t *bits, size_t count) {
    return (uint8_t *)memcpy(to, bits, count) + count;
}

static void make_word(const char *reading, uint8_t data[12], uint8_t *word) {
    uint8_t generator[12] = {1, 0, 1, 0, 1, 1, 1, 0, 0, 0, 1, 1}, checks[11];
    if (test_departs(reading, "code-unknown")) generator[1] = generator[7] = 1;
    reverse_if(test_departs(reading, "golay-reciprocal"), generator, 12);
    divide(data, 12, generator, 11, checks);
    uint8_t parity = test_departs(reading, "golay-parity-odd");
    for (int i = 0; i < 23; i++) parity ^= i < 12 ? data[i] : checks[i - 12];
    reverse_if(test_departs(reading, "golay-data-reversed"), data, 12);
    reverse_if(test_departs(reading, "golay-checks-reversed"), checks, 11);
    const bool first = test_departs(reading, "golay-parity-first");
    const bool last = test_departs(reading, "golay-parity-last");
    const bool checks_first = test_departs(reading, "golay-checks-first");
    word = put(word, &parity, first);
    word = checks_first ? put(word, checks, 11) : put(word, data, 12);
    word = put(word, &parity, !first && !last);
    word = checks_first ? put(word, data, 12) : put(word, checks, 11);
    put(word, &parity, last);
}

/* Mode 800's stream, as another interleaver or order of bits would have made it. */
static void rework_chain(const char *reading, size_t number, uint8_t bits[54]) {
    const bool ones = test_departs(reading, "interleaver-ones");
    for (size_t i = 0; i < 9; i++) {
        const size_t symbol = 9 * number + i;
        if (symbol < 48 * (symbol % 6) && (ones || test_departs(reading, "interleaver-random")))
            for (size_t bit = 0; bit < 6; bit++)
                bits[6 * i + bit] = ones || (symbol * symbol * 2654435761U) >> (20 + bit) & 1;
        reverse_if(test_departs(reading, "symbols-reversed"), bits + 6 * i, 6);
    }
}

void test_voice_dibits(const char *reading, size_t number, const uint8_t bits[54],
                       uint8_t dibits[39]) {
    static const uint8_t coded[2][12] = {{6, 7, 11, 13, 17, 18, 19, 22, 23, 24, 28, 54},
                                         {9, 10, 14, 15, 21, 25, 26, 27, 31, 32, 42, 47}};
    uint8_t frame[54], words[2][24], plain[30], *next = plain;
    memcpy(frame, bits, sizeof frame);
    rework_chain(reading, number, frame);
    reverse_if(test_departs(reading, "frame-reversed"), frame, 54);
    for (int i = 0; i < 54; i++) {
        frame[i] ^= test_departs(reading, "frame-inverted");
        if (!memchr(coded, i + 1, sizeof coded)) *next++ = frame[i];
    }
    for (int which = 0; which < 2; which++) {
        uint8_t data[12];
        for (int i = 0; i < 12; i++) data[i] = frame[coded[which][i] - 1];
        make_word(reading, data, words[which ^ test_departs(reading, "golay-words-swapped")]);
    }
    const size_t step = test_departs(reading, "rotation-none")       ? 0
                        : test_departs(reading, "rotation-reversed") ? 5
                                                                     : 34;
    const size_t first = step * (number + test_departs(reading, "rotation-from-reference"));
    for (size_t dibit = 0, in_words = 0; dibit < 39; dibit++) {
        const size_t in_plain = dibit - in_words;
        const bool is_plain = dibit % 3 == 2 || dibit >= 35;
        dibits[(first + dibit) % 39] = is_plain ? 2 * plain[in_plain] + plain[15 + in_plain]
                                                : 2 * words[0][in_words] + words[1][in_words];
        in_words += !is_plain;
    }
    reverse_if(test_departs(reading, "tones-reversed"), dibits, 39);
}
