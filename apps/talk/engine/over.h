/* One transmission's course, from keying until all of its sound is in the radio's queue:
 *
 *     microphone, message or test signal -> coder -> Morse identification
 *
 * Speech is coded as it comes, so what is said during a preamble waits in that queue. */
#ifndef HFV_APPS_TALK_ENGINE_OVER_H
#define HFV_APPS_TALK_ENGINE_OVER_H

#include "apps/talk/engine/coder.h"
#include "apps/talk/engine/microphone.h"
#include "apps/talk/engine/morse.h"
#include "apps/talk/engine/reserve.h"
#include "radio/ptt/keyer.h"

#define HFV_TEST_SIGNAL_S 30.0 /* The test signal stops by itself after this long. */
#define HFV_TALK_RING_S 10.0   /* For each of a station's ports: the longest backlog. */

typedef enum {
    HFV_OVER_IDLE,
    HFV_OVER_TALKING,
    HFV_OVER_HANGING, /* Unkeyed, while the last of the speech comes through the microphone. */
    HFV_OVER_TESTING,
    HFV_OVER_PLAYING,
    HFV_OVER_DRAINING,
    HFV_OVER_IDENTIFYING,
    HFV_OVER_ENDED /* All is in the queue, and the keyer does the rest. */
} hfv_over_stage;

typedef struct {
    /* The sender sets these up, and keeps the time. */
    hfv_microphone microphone;
    hfv_coder *coder;
    hfv_keyer keyer;
    hfv_reserve reserve;
    hfv_morse morse;
    double morse_interval_s; /* NaN for no identification. */
    double identified_s, now_s;
    bool is_unkeying; /* With the keyer idle: the rig has yet to say that it is off the air. */

    hfv_over_stage stage;
    hfv_mode mode;
    bool unbegun; /* It is keyed, and the coder has yet to begin. */
    double stage_ends_s;
    hfv_message *message;
    size_t played;
} hfv_over;

/* Takes KEY, TEST or PLAY, with its message. While a transmission lasts, this carries it on,
 * unless it was unkeyed and the mode has changed. */
void hfv_over_key(hfv_over *over, const hfv_order *order);
void hfv_over_unkey(hfv_over *over);
void hfv_over_drop(hfv_over *over);
/* Whether it will end with no further order. */
bool hfv_over_was_unkeyed(const hfv_over *over);
/* Does a bounded amount of work, whatever the ports do. */
void hfv_over_advance(hfv_over *over, double elapsed_s);

#endif
