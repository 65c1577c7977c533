/* The sound cards that PortAudio knows of. For the main thread only. */
#ifndef HFV_RADIO_CARD_CATALOGUE_H
#define HFV_RADIO_CARD_CATALOGUE_H

#include "radio/error.h"

#define HFV_CARD_PREFIX "audio:"
#define HFV_CARD_HELD_ADVICE                                                                       \
    "If PulseAudio or PipeWire holds the card, set its profile to Off ('pactl list short cards', " \
    "then 'pactl set-card-profile CARD off'), or give it an ALSA alias in ~/.asoundrc, such as "   \
    "'pcm.rig { type pulse; device NAME }', and use audio:rig"

typedef struct {
    const char *name, *system; /* The system is ALSA, OSS or JACK. */
    int inputs, outputs;       /* Channels. */
    double rate_hz;            /* The one that it prefers. */
    bool default_input, default_output;
} hfv_card_info;

/* The rest may be used between these two, which nest. */
bool hfv_cards_begin(hfv_error *error);
void hfv_cards_end(void);

int hfv_card_count(void);
hfv_card_info hfv_card_info_of(int index);
/* The index of "audio:NAME": `default`, a whole name, or a part that fits only one. Else -1. */
int hfv_card_find(const char *endpoint, bool output, hfv_error *error);

/* Whether sound played to each of two outputs would come out at the same place, as far as can be
 * told. */
bool hfv_cards_share_output(int first, int second);

/* ALSA and JACK print dozens of lines as they probe. Gives what hfv_cards_unhush() needs. */
int hfv_cards_hush(void);
void hfv_cards_unhush(int saved);

#endif
