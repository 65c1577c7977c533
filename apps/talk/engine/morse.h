/* A call sign as a keyed tone, an element at a time. */
#ifndef HFV_APPS_TALK_ENGINE_MORSE_H
#define HFV_APPS_TALK_ENGINE_MORSE_H

#include "radio/live/port.h"

#include <hfvoice/signal.h>

#define HFV_MORSE_TONE_HZ 1000.0

typedef struct {
    char call[HFV_CALL_LENGTH + 1];
    double words_per_minute, peak;
    size_t letter, element; /* How far it has got. Zero both to begin. */
} hfv_morse;

/* Dots and dashes for a capital, a digit or a sign; "" for a space; NULL if there are none. */
const char *hfv_morse_code_of(char character);
/* Writes the next dot or dash, with the space before it. False if there was none left. */
bool hfv_morse_write(hfv_morse *morse, hfv_port *port);

#endif
