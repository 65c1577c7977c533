#include "fec/reed_solomon.h"

#include <string.h>

enum {
    CHECKS = HFV_RS_SYMBOLS - HFV_RS_DATA_SYMBOLS,
    FIELD_POLYNOMIAL = 0x43, /* Paragraph 1.4: x^6 + x + 1. */
    FIELD_ORDER = 63,
    ALPHA = 2
};

/* The product of (x + alpha^i) for i from 1 to 18, from x^17 down. */
static const uint8_t generator[CHECKS] = {53, 61, 1, 8,  49, 27, 59, 3,  37,
                                          34, 61, 9, 35, 11, 43, 8,  13, 25};

/* Lowest power first. */
typedef struct {
    uint8_t terms[CHECKS + 1];
} polynomial;

static uint8_t multiply(unsigned a, unsigned b) {
    unsigned product = 0;
    for (int bit = HFV_RS_SYMBOL_BITS - 1; bit >= 0; bit--)
        product = product << 1 ^ (product >> 5) * FIELD_POLYNOMIAL ^ (b >> bit & 1) * a;
    return (uint8_t)product;
}

static uint8_t power_of(uint8_t base, int exponent) {
    uint8_t result = 1;
    for (; exponent > 0; exponent /= 2, base = multiply(base, base))
        if (exponent % 2) result = multiply(result, base);
    return result;
}

static uint8_t divide(uint8_t a, uint8_t b) {
    return multiply(a, power_of(b, FIELD_ORDER - 1));
}

static uint8_t evaluate(const polynomial *p, uint8_t x) {
    uint8_t value = 0;
    for (int i = CHECKS; i >= 0; i--) value = multiply(value, x) ^ p->terms[i];
    return value;
}

/* a + factor x b */
static polynomial add_shifted(polynomial a, uint8_t factor, polynomial b) {
    for (int i = 1; i <= CHECKS; i++) a.terms[i] ^= multiply(factor, b.terms[i - 1]);
    return a;
}

static uint8_t product_term(const polynomial *a, const polynomial *b, int power) {
    uint8_t term = 0;
    for (int i = 0; i <= power; i++) term ^= multiply(a->terms[i], b->terms[power - i]);
    return term;
}

void hfv_rs_pack(const uint8_t *bits, int symbol_count, uint8_t *symbols) {
    memset(symbols, 0, (size_t)symbol_count);
    for (int i = 0; i < symbol_count * HFV_RS_SYMBOL_BITS; i++)
        symbols[i / HFV_RS_SYMBOL_BITS] |= (uint8_t)((bits[i] != 0) << i % HFV_RS_SYMBOL_BITS);
}

void hfv_rs_unpack(const uint8_t *symbols, int symbol_count, uint8_t *bits) {
    for (int i = 0; i < symbol_count * HFV_RS_SYMBOL_BITS; i++)
        bits[i] = symbols[i / HFV_RS_SYMBOL_BITS] >> i % HFV_RS_SYMBOL_BITS & 1;
}

void hfv_rs_encode(uint8_t word[HFV_RS_SYMBOLS]) {
    uint8_t rest[HFV_RS_SYMBOLS] = {0};
    memcpy(rest, word, HFV_RS_DATA_SYMBOLS);
    for (int i = 0; i < HFV_RS_DATA_SYMBOLS; i++)
        for (int j = 0; j < CHECKS; j++) rest[i + 1 + j] ^= multiply(rest[i], generator[j]);
    memcpy(word + HFV_RS_DATA_SYMBOLS, rest + HFV_RS_DATA_SYMBOLS, CHECKS);
}

void hfv_rs_encode_bits(uint8_t *word) {
    uint8_t symbols[HFV_RS_SYMBOLS];
    hfv_rs_pack(word, HFV_RS_DATA_SYMBOLS, symbols);
    hfv_rs_encode(symbols);
    hfv_rs_unpack(symbols, HFV_RS_SYMBOLS, word);
}

static polynomial find_syndromes(const uint8_t word[HFV_RS_SYMBOLS]) {
    polynomial syndromes = {{0}};
    for (int i = 0; i < CHECKS; i++) {
        const uint8_t root = power_of(ALPHA, i + 1);
        for (int j = 0; j < HFV_RS_SYMBOLS; j++)
            syndromes.terms[i] = multiply(syndromes.terms[i], root) ^ word[j];
    }
    return syndromes;
}

/* Berlekamp and Massey's algorithm, started from the erasures. Gives the number of errors. */
static int find_locator(const polynomial *syndromes, uint32_t erased, polynomial *locator) {
    *locator = (polynomial){{1}};
    for (int i = 0; i < HFV_RS_SYMBOLS; i++)
        if (erased >> i & 1)
            *locator = add_shifted(*locator, power_of(ALPHA, HFV_RS_SYMBOLS - 1 - i), *locator);
    const int erasures = __builtin_popcount(erased);
    polynomial earlier = *locator;
    uint8_t earlier_miss = 1;
    int errors = 0;
    for (int step = erasures; step < CHECKS; step++) {
        const uint8_t miss = product_term(locator, syndromes, step);
        const polynomial next = add_shifted(*locator, divide(miss, earlier_miss), earlier);
        if (miss != 0 && 2 * errors <= step - erasures) {
            errors = step - erasures + 1 - errors;
            earlier = *locator;
            earlier_miss = miss;
        } else {
            earlier = add_shifted((polynomial){{0}}, 1, earlier);
        }
        *locator = next;
    }
    return errors;
}

int hfv_rs_correct(uint8_t word[HFV_RS_SYMBOLS], uint32_t erased) {
    erased &= (1U << HFV_RS_SYMBOLS) - 1;
    const int erasures = __builtin_popcount(erased);
    if (erasures > CHECKS) return -1;
    const polynomial syndromes = find_syndromes(word);
    polynomial locator, evaluator = {{0}}, derivative = {{0}};
    const int errors = find_locator(&syndromes, erased, &locator);
    if (2 * errors + erasures > CHECKS) return -1;

    /* Forney's formula at each root of the locator. */
    for (int i = 0; i < CHECKS; i++) evaluator.terms[i] = product_term(&locator, &syndromes, i);
    for (int i = 1; i <= CHECKS; i += 2) derivative.terms[i - 1] = locator.terms[i];
    uint8_t corrected[HFV_RS_SYMBOLS];
    int roots = 0;
    for (int i = 0; i < HFV_RS_SYMBOLS; i++) {
        const uint8_t x = power_of(ALPHA, FIELD_ORDER - (HFV_RS_SYMBOLS - 1 - i));
        corrected[i] = word[i];
        if (evaluate(&locator, x) != 0) continue;
        corrected[i] ^= divide(evaluate(&evaluator, x), evaluate(&derivative, x));
        roots++;
    }
    if (roots != errors + erasures) return -1;
    memcpy(word, corrected, sizeof corrected);
    return errors;
}

hfv_osd *hfv_rs_decoder_create(void) {
    return hfv_osd_create(HFV_RS_BITS, HFV_RS_DATA_BITS, hfv_rs_encode_bits);
}
