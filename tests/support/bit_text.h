/* Bits written as text, as the known answers are. */
#ifndef HFV_TESTS_BIT_TEXT_H
#define HFV_TESTS_BIT_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline void test_bits_from_text(const char *text, uint8_t *bits) {
    for (size_t i = 0; text[i]; i++) bits[i] = text[i] == '1';
}

static inline bool test_bits_spell(const uint8_t *bits, const char *text) {
    for (size_t i = 0; text[i]; i++)
        if (bits[i] != (text[i] == '1')) return false;
    return true;
}

#endif
