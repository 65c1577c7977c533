/** @file
 * The error protection of STANAG 4479 (Annexes F to I): Reed-Solomon coding, interleaving and the
 * end-of-transmission sequence (EOT). It turns 800 bit/s superframes into 2400 bit/s and back, so
 * that they can travel over any modem. The transmitter and the receiver already contain it.
 */
#ifndef HFVOICE_CHAIN_H
#define HFVOICE_CHAIN_H

#include <hfvoice/signal.h>
#include <hfvoice/vocoder.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct hfv_chain_encoder hfv_chain_encoder;

typedef struct {
    size_t size;
    hfv_bits_fn *on_bits; /**< Required. Receives 54 bits at a time. */
    void *user;
} hfv_chain_encoder_config;

HFV_API void hfv_chain_encoder_config_init(hfv_chain_encoder_config *config, size_t size);
/** On failure `*out` is NULL. */
HFV_API hfv_status hfv_chain_encoder_create(const hfv_chain_encoder_config *config,
                                            hfv_chain_encoder **out);
/** Takes one superframe and gives 162 bits. */
HFV_API void hfv_chain_encoder_push(hfv_chain_encoder *encoder, const uint8_t bits[HFV_FRAME_BITS]);
/** Gives the EOT, which empties the interleaver, and 18 zeros: 1458 bits. The next push starts a
 * new stream. */
HFV_API void hfv_chain_encoder_finish(hfv_chain_encoder *encoder);
HFV_API void hfv_chain_encoder_destroy(hfv_chain_encoder *encoder); /**< Accepts NULL. */

typedef struct hfv_chain_decoder hfv_chain_decoder;

/** Receives a superframe's 54 bits, or NULL in place of one that was lost. */
typedef void hfv_superframe_fn(void *user, const uint8_t *bits);
typedef void hfv_eot_fn(void *user);

typedef struct {
    size_t size;
    /** Off: the first value pushed is the first bit sent. On: the stream may start at any bit, and
     * is given from the first superframe that can be decoded. */
    bool late_entry;
    hfv_superframe_fn *on_superframe; /**< Required. */
    /** May be NULL. Follows the last superframe; what comes after is searched as in late entry. */
    hfv_eot_fn *on_eot;
    void *user;
} hfv_chain_decoder_config;

HFV_API void hfv_chain_decoder_config_init(hfv_chain_decoder_config *config, size_t size);
/** On failure `*out` is NULL. */
HFV_API hfv_status hfv_chain_decoder_create(const hfv_chain_decoder_config *config,
                                            hfv_chain_decoder **out);
/** Takes a log-ratio for each bit. Give hard bits as +4 and -4, and erased ones as 0. After a slip
 * of the modem's clock it finds its place again. */
HFV_API void hfv_chain_decoder_push(hfv_chain_decoder *decoder, const float *log_ratios,
                                    size_t count);
/** Gives what can be had of a stream that broke off. The next push starts a new stream. */
HFV_API void hfv_chain_decoder_finish(hfv_chain_decoder *decoder);
HFV_API void hfv_chain_decoder_destroy(hfv_chain_decoder *decoder); /**< Accepts NULL. */

#ifdef __cplusplus
}
#endif
#endif
