/* Estimates each tone's strength at each moment, by smoothing the power over time and over its
 * neighbours. Of several ways to smooth, it uses the one that has lately predicted best. The model
 * is a power that is smooth in time and frequency; the smoothers are a bank of exponential filters,
 * chosen by their prediction error. */
#ifndef HFV_MODEM_STANAG4197_VOICE_STRENGTH_H
#define HFV_MODEM_STANAG4197_VOICE_STRENGTH_H

#include "modem/stanag4197/voice/tones.h"

enum { HFV_STRENGTH_PACES = 5, HFV_STRENGTH_WIDTHS = 4 };

/* Powers summed with weights that fall away with time. */
typedef struct {
    hfv_tone_row sum;
    float weight;
} hfv_power_sum;

/* What is kept of each frame. */
typedef struct {
    hfv_tone_row power;
    float weight;                           /* Low for a damaged frame. */
    hfv_power_sum past[HFV_STRENGTH_PACES]; /* The frame itself included. */
} hfv_frame_power;

/* Start it zeroed. */
typedef struct {
    float errors[HFV_STRENGTH_PACES][HFV_STRENGTH_WIDTHS];
    int pace, width;
    int frames;
} hfv_strength_meter;

/* Completes `frame`, whose power and weight are set. `before` may be NULL. */
void hfv_strength_push(hfv_strength_meter *meter, const hfv_frame_power *before,
                       hfv_frame_power *frame);

/* Going back in time, adds `frame` to `future`, which starts zeroed. */
void hfv_strength_look_back(const hfv_strength_meter *meter, const hfv_frame_power *frame,
                            hfv_power_sum *future);

/* The signal's power in each tone. `future` holds the frames after this one, or is NULL. */
void hfv_strength_estimate(const hfv_strength_meter *meter, const hfv_frame_power *frame,
                           const hfv_power_sum *future, float noise, hfv_tone_row signal);

#endif
