/* The second transmitter's codes, by long division and from the standard's tables. They share
 * nothing with the product's. `reading` is a list of the names in docs/readings.md, or NULL. */
#ifndef HFV_TESTS_SENDER_CODES_H
#define HFV_TESTS_SENDER_CODES_H

#include "fec/bch.h"

#include <stddef.h>

bool test_departs(const char *reading, const char *name);
/* The digit after `prefix` in a name, or `usual`. */
int test_departure_count(const char *reading, const char *prefix, int usual);

/* The bit of the framing sequence on a tone. */
int test_framing_bit(const char *reading, int frame, int tone);
void test_system_word(const char *reading, const hfv_bch_message *message, uint8_t word[252]);
/* Frame `number` as a dibit for each tone. The name "code-unknown" uses no Golay code at all. */
void test_voice_dibits(const char *reading, size_t number, const uint8_t bits[54],
                       uint8_t dibits[39]);

#endif
