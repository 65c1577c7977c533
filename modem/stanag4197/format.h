/* The STANAG 4197 waveform's fixed shape (Annex A), in samples at 7200 Hz. */
#ifndef HFV_MODEM_STANAG4197_FORMAT_H
#define HFV_MODEM_STANAG4197_FORMAT_H

#include "modem/passband.h"

#include <hfvoice/signal.h>

#include <complex.h>

enum {
    /* Table 1, library 1: 675 to 2812.5 Hz. */
    HFV_VOICE_FFT = 128,
    HFV_VOICE_SAMPLES = 162,
    HFV_VOICE_PREFIX = HFV_VOICE_SAMPLES - HFV_VOICE_FFT,
    HFV_VOICE_FIRST_BIN = 12,

    /* Table 1, library 2: 900 to 2587.5 Hz. */
    HFV_PREAMBLE_FFT = 64,
    HFV_PREAMBLE_SAMPLES = 96,
    HFV_PREAMBLE_PREFIX = HFV_PREAMBLE_SAMPLES - HFV_PREAMBLE_FFT,
    HFV_PREAMBLE_FIRST_BIN = 8,
    HFV_PREAMBLE_TONES = 16,

    /* Paragraphs 4 to 10: the preamble's parts in order, in its own frames. */
    HFV_DOPPLER_FRAMES = 24,
    HFV_SYNC_FRAMES = 8,
    HFV_FRAMING_FRAMES = 15, /* After one phase reference frame. */
    HFV_SYSTEM_FRAMES = 63,
    HFV_DUMMY_FRAMES = 3,
    HFV_REFERENCE_FRAME = HFV_DOPPLER_FRAMES + HFV_SYNC_FRAMES,
    HFV_FIRST_SYSTEM_FRAME = HFV_REFERENCE_FRAME + 1 + HFV_FRAMING_FRAMES,
    HFV_PREAMBLE_FRAMES = HFV_FIRST_SYSTEM_FRAME + HFV_SYSTEM_FRAMES + HFV_DUMMY_FRAMES,
    HFV_PREAMBLE_LENGTH = HFV_PREAMBLE_FRAMES * HFV_PREAMBLE_SAMPLES,

    HFV_DOPPLER_TONES = 4,
    HFV_SYNC_TONES = 3,
    HFV_SYSTEM_BITS = 252,
    HFV_SYSTEM_DIBITS = HFV_SYSTEM_BITS / 2,

    HFV_ROTATION_STEP = 34,        /* Annex B, 4. */
    HFV_VOICE_REFERENCE_FRAMES = 1 /* Assumed: between the preamble and the first voice frame. */
};

#define HFV_TONE_SPACING_HZ 56.25
#define HFV_FRAME_S ((double)HFV_VOICE_SAMPLES / HFV_MODEM_RATE_HZ)

/* Assumed: Figure 1 is taken to be the Gray map of MIL-STD-188-110's parallel-tone modems. */
#define HFV_DEFAULT_PHASE_MAP ((hfv_phase_map){{135, 45, 225, 315}})

typedef struct {
    int bin; /* Of the preamble's FFT. */
    float phase_radians;
} hfv_fixed_tone;

extern const hfv_fixed_tone hfv_doppler_tones[HFV_DOPPLER_TONES];
extern const hfv_fixed_tone hfv_sync_tones[HFV_SYNC_TONES];

/* All indices count from 0. */

/* Which dibit of the BCH word `tone` carries in `frame` of the system preamble (Table 4). */
static inline int hfv_system_dibit(int frame, int tone) {
    return (frame * HFV_PREAMBLE_TONES + tone) % HFV_SYSTEM_DIBITS;
}

/* The tone that carries `dibit` in voice frame `frame`, as we read Annex B, 4. */
int hfv_tone_of_dibit(int64_t frame, int dibit);

#endif
