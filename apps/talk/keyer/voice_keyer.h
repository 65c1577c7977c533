/* Sends a recorded message, once or until someone answers. For the main thread only. */
#ifndef HFV_APPS_TALK_KEYER_VOICE_KEYER_H
#define HFV_APPS_TALK_KEYER_VOICE_KEYER_H

#include "apps/talk/dial.h"
#include "apps/talk/keyer/voice_detector.h"

typedef struct {
    bool active;  /* A message is being sent, or is due to be. */
    bool sending; /* Otherwise it waits for the transmitter, or listens for an answer. */
    hfv_path path;
    unsigned sent, count; /* Times begun so far, and at most. */
    double due_s;         /* Of the next time, by the steady clock. */

    const hfv_talk_settings *settings;
    hfv_board *board;
    const hfv_dial *dial;
    hfv_voice_detector *detector;
    bool went_out, listening;
    double unkeyed_s, dial_hz;
    unsigned drops; /* The board's count when it started. */
} hfv_voice_keyer;

/* Free it even if this fails. */
bool hfv_voice_keyer_init(hfv_voice_keyer *keyer, const hfv_talk_settings *settings,
                          hfv_board *board, const hfv_dial *dial, double band_rate_hz,
                          hfv_error *error);
/* It begins as soon as the transmitter is free. A refusal leaves it as it was. */
bool hfv_voice_keyer_start(hfv_voice_keyer *keyer, const char *path, bool repeat,
                           hfv_error *refusal);
/* Sends no more. What is on the air is for the caller to end. */
void hfv_voice_keyer_stop(hfv_voice_keyer *keyer, const char *reason);

/* Give it every event and all of the radio's audio, and attend to it many times a second. */
void hfv_voice_keyer_note(hfv_voice_keyer *keyer, const hfv_talk_event *event);
void hfv_voice_keyer_hear(hfv_voice_keyer *keyer, const float *samples, size_t count);
void hfv_voice_keyer_attend(hfv_voice_keyer *keyer, double now_s);

void hfv_voice_keyer_free(hfv_voice_keyer *keyer); /* Accepts a zeroed one. */

#endif
