/* Hands one transmission to the receiver's callbacks: its frames, and the speech made from them. */
#ifndef HFV_LINK_STANAG4197_FOLLOW_DELIVERY_H
#define HFV_LINK_STANAG4197_FOLLOW_DELIVERY_H

#include "modem/stanag4197/search/preamble.h"
#include "modem/stanag4197/voice/demodulator.h"

#include <hfvoice/receiver.h>

typedef struct {
    hfv_rx_config config;
    hfv_decoder *lpc10, *lpc800; /* NULL where no speech is wanted. */
    double first_sample_s;       /* The time of baseband sample 0. */
    hfv_transmission transmission;
    uint64_t spoken; /* Frames, or superframes. It may run ahead of those given. */
    uint64_t modem_frames;
    double signal, noise, offsets_hz, offset_count; /* Sums over those. */
} hfv_delivery;

/* It must not move afterwards. Release it even if this fails. */
bool hfv_delivery_init(hfv_delivery *delivery, const hfv_rx_config *config);
void hfv_delivery_release(hfv_delivery *delivery);

/* Fills in a new `transmission`. `preamble` is NULL after late entry. */
void hfv_delivery_describe(hfv_delivery *delivery, unsigned id, const hfv_lock *lock,
                           const hfv_preamble *preamble);
void hfv_delivery_take_lock(hfv_delivery *delivery, const hfv_lock *lock);
/* Announces it. Its mode is then AUTO until the caller sets it. */
void hfv_delivery_begin(hfv_delivery *delivery);
/* Takes note of a modem frame, in any mode. They come in order. `gap` of them are passed over. */
void hfv_delivery_observe(hfv_delivery *delivery, const hfv_demodulator *demod, int64_t frame,
                          uint64_t gap);
/* Gives the next frame or superframe; `log_ratios` is NULL for a lost one. */
void hfv_delivery_give(hfv_delivery *delivery, double start, const float *log_ratios);
/* Gives the speech of one that may yet prove to lie past the end, for a listener who cannot wait.
 */
void hfv_delivery_speak_ahead(hfv_delivery *delivery, const float *log_ratios);
/* For one that has no frames: it ends no later than this sample. */
void hfv_delivery_cut_short(hfv_delivery *delivery, double limit);
void hfv_delivery_end(hfv_delivery *delivery);

#endif
