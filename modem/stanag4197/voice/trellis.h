/* Each tone's absolute phase as a hidden Markov chain. From frame to frame it turns by a dibit's
 * change, plus the path's phase noise. Detection is the BCJR (forward-backward) algorithm. A
 * message is what one side of a frame, the past or the future, says of that phase, the frame itself
 * included. */
#ifndef HFV_MODEM_STANAG4197_VOICE_TRELLIS_H
#define HFV_MODEM_STANAG4197_VOICE_TRELLIS_H

#include "modem/stanag4197/phase_map.h"
#include "modem/stanag4197/voice/tones.h"

enum { HFV_PHASES = 32 };

typedef struct {
    hfv_tone_row of[HFV_PHASES];
} hfv_phase_message;

/* Likelihoods, or priors, of each tone's dibit. */
typedef struct {
    hfv_tone_row of[HFV_DIBITS];
} hfv_dibit_odds;

/* The steps of phase that each dibit makes, in the direction that a message travels. */
typedef struct {
    int of[HFV_DIBITS];
} hfv_phase_moves;

hfv_phase_moves hfv_phase_moves_of(const hfv_phase_map *map, bool backward);

/* What one frame says alone. A phase p has the likelihood exp(Re(`pull` exp(-i p))). */
void hfv_trellis_observe(const hfv_complex_row *pull, hfv_phase_message *message);

/* The prediction step: adds phase noise to each tone, with a variance in radians squared. */
void hfv_trellis_add_phase_noise(const hfv_phase_message *message, const hfv_tone_row variance,
                                 hfv_phase_message *predicted);

/* The likelihood of each dibit between a predicted message and the one from its other side. */
void hfv_trellis_compare(const hfv_phase_message *predicted, const hfv_phase_message *opposite,
                         hfv_phase_moves moves, hfv_dibit_odds *likelihoods);

/* Carries a predicted message across a dibit. `message` comes in as the far frame's observation. */
void hfv_trellis_cross(const hfv_phase_message *predicted, const hfv_dibit_odds *priors,
                       hfv_phase_moves moves, hfv_phase_message *message);

/* The mean phasor under a message from hfv_trellis_cross(). */
void hfv_trellis_mean(const hfv_phase_message *message, hfv_complex_row *mean);

#endif
