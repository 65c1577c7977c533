/** @file
 * Speech to bits and back. Speech is always 8000 samples a second, mono.
 */
#ifndef HFVOICE_VOCODER_H
#define HFVOICE_VOCODER_H

#include <hfvoice/status.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define HFV_SPEECH_RATE_HZ 8000

typedef enum {
    HFV_CODEC_LPC10,  /**< STANAG 4198: 54 bits every 22.5 ms. */
    HFV_CODEC_LPC800, /**< STANAG 4479: 54 bits every 67.5 ms. */
    HFV_CODEC_APC,    /**< MIL-STD-188-113 APC/SQ: 240 bits every 25 ms. */
    HFV_CODEC_CVSD,   /**< MIL-STD-188-113 and IRIG 106 CVSD: a frame is one bit. */
    HFV_CODEC_ULAW    /**< MIL-STD-188-113 PCM: a frame is one sample's 8 bits. */
} hfv_codec;

/** The bits in one frame of `codec`, or 0 if there is no such codec. */
HFV_API size_t hfv_codec_frame_bits(hfv_codec codec);

/** Receives `count` bits: always a whole number of frames. */
typedef void hfv_bits_fn(void *user, const uint8_t *bits, size_t count);
/** Receives `count` samples. */
typedef void hfv_samples_fn(void *user, const float *samples, size_t count);

typedef struct hfv_encoder hfv_encoder;

typedef struct {
    size_t size;
    hfv_codec codec;      /**< LPC-10 by default. */
    double cvsd_rate_bps; /**< CVSD only; 16000 by default. */
    bool level_control;   /**< LPC only: brings the talker to the codec's best level. On. */
    bool limiter;         /**< LPC only: holds peaks within the codec's range. On. */
    hfv_bits_fn *on_bits; /**< Required. */
    void *user;
} hfv_encoder_config;

HFV_API void hfv_encoder_config_init(hfv_encoder_config *config, size_t size);
/** On failure `*out` is NULL. */
HFV_API hfv_status hfv_encoder_create(const hfv_encoder_config *config, hfv_encoder **out);
HFV_API void hfv_encoder_push(hfv_encoder *encoder, const float *speech, size_t count);
/** Codes all speech still held, padded to a whole frame. The next push starts a new stream. */
HFV_API void hfv_encoder_finish(hfv_encoder *encoder);
HFV_API void hfv_encoder_destroy(hfv_encoder *encoder); /**< Accepts NULL. */

typedef struct hfv_decoder hfv_decoder;

typedef struct {
    size_t size;
    hfv_codec codec;           /**< LPC-10 by default. */
    double cvsd_rate_bps;      /**< CVSD only; 16000 by default. */
    hfv_samples_fn *on_speech; /**< Required. */
    void *user;
} hfv_decoder_config;

HFV_API void hfv_decoder_config_init(hfv_decoder_config *config, size_t size);
/** On failure `*out` is NULL. */
HFV_API hfv_status hfv_decoder_create(const hfv_decoder_config *config, hfv_decoder **out);
/** Decodes bits of unknown reliability. They need not end on a frame. */
HFV_API void hfv_decoder_push(hfv_decoder *decoder, const uint8_t *bits, size_t count);
/** The same with a log-ratio for each bit, which lets the decoder hide errors better. */
HFV_API void hfv_decoder_push_soft(hfv_decoder *decoder, const float *log_ratios, size_t count);
/** Conceals `frames` frames that were lost, so that the speech keeps its timing. */
HFV_API void hfv_decoder_push_lost(hfv_decoder *decoder, size_t frames);
/** Gives out all speech still held. The next push starts a new stream. */
HFV_API void hfv_decoder_finish(hfv_decoder *decoder);
HFV_API void hfv_decoder_destroy(hfv_decoder *decoder); /**< Accepts NULL. */

#ifdef __cplusplus
}
#endif
#endif
