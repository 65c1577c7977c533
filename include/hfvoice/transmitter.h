/** @file
 * Speech or frames to a signal, as audio or IQ at any rate.
 */
#ifndef HFVOICE_TRANSMITTER_H
#define HFVOICE_TRANSMITTER_H

#include <hfvoice/reading.h>
#include <hfvoice/signal.h>
#include <hfvoice/vocoder.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct hfv_tx hfv_tx;

typedef struct {
    size_t size;
    hfv_mode mode;            /**< 2400 (the default) or 800. */
    double rate_hz;           /**< Of the signal; 48000 by default. */
    bool iq;                  /**< Give IQ pairs, not audio. */
    hfv_sideband sideband;    /**< IQ only: upper (the default) or lower. */
    double dial_offset_hz;    /**< IQ only: where the suppressed carrier lies in the stream. */
    double peak_dbfs;         /**< The envelope never passes this; -6 by default, at most 0. */
    bool clip;                /**< On: a low crest factor. Off: exact, 16 dB below the peak. */
    bool live;                /**< Hold back as little as possible, for more processor time. */
    int control;              /**< 0 to 15, or -1 (the default) for the mode's own value. */
    uint8_t mi[HFV_MI_BYTES]; /**< The message indicator; zero by default. */
    hfv_phase_map phase_map;  /**< 135, 45, 225, 315 by default. */
    bool level_control;       /**< As in hfv_encoder_config. */
    bool limiter;
    hfv_samples_fn *on_samples; /**< Required. */
    void *user;
    int speech_rate_hz;  /**< Of the speech pushed: 8000 (the default) or 16000. */
    hfv_reading reading; /**< Of the standards; ours by default. It may change `phase_map`. */
} hfv_tx_config;

HFV_API void hfv_tx_config_init(hfv_tx_config *config, size_t size);
/** On failure `*out` is NULL. In IQ, every tone must lie inside the stream. */
HFV_API hfv_status hfv_tx_create(const hfv_tx_config *config, hfv_tx **out);
/** Starts a transmission by giving out its preamble, if it has one. Fails if one is under way. */
HFV_API hfv_status hfv_tx_begin(hfv_tx *tx);
/** Sends speech. Fails unless a transmission is under way. */
HFV_API hfv_status hfv_tx_push_speech(hfv_tx *tx, const float *speech, size_t count);
/** Sends one frame (a superframe in mode 800) exactly as given, in place of speech. Fails in
 * a mode that has no frames. */
HFV_API hfv_status hfv_tx_push_frame(hfv_tx *tx, const uint8_t bits[HFV_FRAME_BITS]);
/** Sends everything still held, and the EOT in mode 800. Another transmission may follow. */
HFV_API hfv_status hfv_tx_end(hfv_tx *tx);
HFV_API void hfv_tx_destroy(hfv_tx *tx); /**< Accepts NULL. */

#ifdef __cplusplus
}
#endif
#endif
