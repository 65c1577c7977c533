/* microphone -> the mode's speech rate -> noise suppression -> backlog */
#ifndef HFV_APPS_TALK_ENGINE_MICROPHONE_H
#define HFV_APPS_TALK_ENGINE_MICROPHONE_H

#include "apps/front_end.h"
#include "apps/talk/engine/backlog.h"
#include "apps/talk/engine/intake.h"
#include "dsp/resampler.h"

typedef struct {
    hfv_resampler *resampler;
    hfv_front_end *front_end;
    hfv_backlog *backlog;
} hfv_microphone_path;

typedef struct {
    hfv_intake intake;
    hfv_microphone_path paths[HFV_SPEECH_WIDTHS];
    hfv_microphone_path *path; /* The one in use. */
    bool open;                 /* Otherwise it only learns the talker's level and background. */
    float gain;
} hfv_microphone;

typedef struct {
    hfv_port *port;
    hfv_board *board;
    bool denoise;  /* Only narrowband speech is: the suppressor serves the LPC vocoders and SSB. */
    double draw_s; /* What the radio takes at a time. */
    hfv_samples_fn *on_speech;
    void *user;
} hfv_microphone_config;

/* It may not be moved afterwards. Free it even if this fails, which is for want of memory. */
bool hfv_microphone_init(hfv_microphone *microphone, const hfv_microphone_config *config);
/* Only between transmissions. */
void hfv_microphone_suit(hfv_microphone *microphone, hfv_mode mode);
void hfv_microphone_free(hfv_microphone *microphone);

#endif
