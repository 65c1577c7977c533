/* The STANAG 4197 waveform as complex samples at 7200 Hz, each tone at its audio frequency. Every
 * frame has a power of 1. */
#ifndef HFV_MODEM_STANAG4197_MODULATOR_H
#define HFV_MODEM_STANAG4197_MODULATOR_H

#include "modem/stanag4197/preamble_code.h"

#include <stddef.h>

typedef struct hfv_modulator hfv_modulator;

typedef struct {
    hfv_phase_map phase_map;
    hfv_reading reading;
    float ceiling; /* The envelope to shape each frame toward, or INFINITY for the exact signal. */
    hfv_modem_samples_fn *on_samples; /* Receives one frame at a time. */
    void *user;
} hfv_modulator_config;

hfv_modulator *hfv_modulator_create(const hfv_modulator_config *config); /* NULL without memory. */
/* Sends the preamble and the voice tones' phase reference. The next frame is number 0. */
void hfv_modulator_begin(hfv_modulator *modulator, const hfv_bch_message *message);
void hfv_modulator_push(hfv_modulator *modulator, const uint8_t bits[HFV_FRAME_BITS]);
void hfv_modulator_destroy(hfv_modulator *modulator); /* Accepts NULL. */

#endif
