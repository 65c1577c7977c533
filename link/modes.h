/* The one table of modes. */
#ifndef HFV_LINK_MODES_H
#define HFV_LINK_MODES_H

#include "link/waveform.h"

typedef struct {
    hfv_mode mode;
    const char *name;
    const hfv_waveform *waveform;
    int speech_rate_hz; /* Its own. */
    double crest_db;    /* Of the clipped signal. */
    double frame_s;     /* The speech in one frame. */
    size_t frame_bits;  /* 0 if it has no frames of bits; then the next three mean nothing. */
    const char *frames_name;
    hfv_codec codec;
    bool (*protects)(int frame_bit); /* Whether a code covers that bit; NULL if it covers all. */
} hfv_mode_info;

/* Of a mode that can be sent; NULL for AUTO, OPAQUE and any other value. */
const hfv_mode_info *hfv_mode_info_of(hfv_mode mode);
/* Each such mode in turn; NULL past the last. */
const hfv_mode_info *hfv_mode_info_at(size_t index);
const char *hfv_mode_name(hfv_mode mode); /* NULL for AUTO. */
/* Only STANAG 4197 is ever heard as AUTO or OPAQUE. */
const hfv_waveform *hfv_waveform_of(hfv_mode mode);

enum { HFV_MAX_WAVEFORMS = 4 };

typedef struct {
    int count;
    const hfv_waveform *of[HFV_MAX_WAVEFORMS];
} hfv_waveform_list;

/* Those that a receiver with this config listens for. */
hfv_waveform_list hfv_waveforms_heard(const hfv_rx_config *config);

/* The choices of an option, indexed by hfv_mode, up to a NULL. "" is no choice. */
extern const char *const hfv_sent_mode_names[];
extern const char *const hfv_heard_mode_names[]; /* With "auto". */

hfv_phase_map hfv_default_phase_map(void);

#endif
