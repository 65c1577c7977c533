/* A station's modes: the library's, and plain SSB. */
#ifndef HFV_APPS_TALK_ENGINE_MODE_H
#define HFV_APPS_TALK_ENGINE_MODE_H

#include "link/modes.h"

/* It comes after all of the library's, and is never given to the library. */
#define HFV_MODE_SSB ((hfv_mode)7)

/* Every mode's speech is at one of two rates, so a speech path is built twice. */
typedef enum { HFV_NARROWBAND, HFV_WIDEBAND, HFV_SPEECH_WIDTHS } hfv_speech_width;

const char *hfv_talk_mode_name(hfv_mode mode);  /* NULL for AUTO. */
hfv_mode hfv_talk_mode_named(const char *name); /* In either case. AUTO unless it can be sent. */
/* The modes that can be sent, in a circle. The first comes after AUTO, and SSB is the last. */
hfv_mode hfv_talk_mode_after(hfv_mode mode);

hfv_speech_width hfv_speech_width_of(hfv_mode mode);

static inline double hfv_speech_rate_of(hfv_speech_width width) {
    return width == HFV_WIDEBAND ? HFV_WIDE_SPEECH_RATE_HZ : HFV_SPEECH_RATE_HZ;
}

#endif
