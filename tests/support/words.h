/* Speech made of separate phrases, so that each can be looked for in what was heard. */
#ifndef HFV_TESTS_WORDS_H
#define HFV_TESTS_WORDS_H

#include "tests/support/samples.h"

#include <hfvoice/signal.h>

enum { TEST_PHRASES = 3 };
/* A short phrase scores this differently with where the frames fall in it. A lost word costs more.
 */
#define TEST_PHRASE_LOSS 0.07

typedef struct {
    test_samples speech; /* It begins and ends in the midst of speech, with no silence. */
    size_t first[TEST_PHRASES], count[TEST_PHRASES];
} test_words;

test_words test_words_make(double pause_s);
/* How much STOI is lost, against the vocoder alone, by the whole with its timing intact. */
double test_whole_loss(const test_words *words, hfv_mode mode, const test_samples *heard);
/* The same for the phrase that fares worst, wherever it is heard; pauses may have shrunk. */
double test_phrase_loss(const test_words *words, hfv_mode mode, const test_samples *heard);

#endif
