/* The speech that `demo` sends when it is given none. */
#ifndef HFV_APPS_DEMO_SENTENCE_H
#define HFV_APPS_DEMO_SENTENCE_H

#include "radio/error.h"

#include <hfvoice/vocoder.h>

bool hfv_demo_sentence_play(hfv_samples_fn *on_speech, void *user, hfv_error *error);

#endif
