/* What a codec provides to stand behind <hfvoice/vocoder.h>. The public layer checks the arguments
 * and cleans the input, and hands it on in blocks of any length, cut anywhere. Framing is the
 * codec's own business, and it calls the config's callback itself. */
#ifndef HFV_VOCODER_CODEC_H
#define HFV_VOCODER_CODEC_H

#include <hfvoice/vocoder.h>

/* No block is longer than this, in samples or bits. */
enum { HFV_CODEC_BLOCK = 512 };

/* A log-ratio's size is held to this: certainty, with sums that stay finite. */
#define HFV_CODEC_CERTAIN 50.0f

typedef struct {
    /* `config` is whole and has its callback; copy what is needed. Sets `*state` only on success.
     */
    hfv_status (*create)(const hfv_encoder_config *config, void **state);
    /* The samples have been through hfv_safe_sample(). */
    void (*push)(void *state, const float *speech, size_t count);
    /* Leaves the state as create() did. */
    void (*finish)(void *state);
    void (*destroy)(void *state);
} hfv_codec_encoder;

typedef struct {
    hfv_status (*create)(const hfv_decoder_config *config, void **state);
    /* Each log-ratio is finite, and its bit is 1 if it is negative. Hard bits come as +1 and -1
     * with `soft` false: their size then says nothing. */
    void (*push)(void *state, const float *log_ratios, size_t count, bool soft);
    /* Stands in for `frames` frames' worth of bits. */
    void (*push_lost)(void *state, size_t frames);
    void (*finish)(void *state);
    void (*destroy)(void *state);
} hfv_codec_decoder;

typedef struct {
    size_t frame_bits;
    hfv_codec_encoder encoder;
    hfv_codec_decoder decoder;
} hfv_codec_methods;

extern const hfv_codec_methods hfv_lpc10_codec;
extern const hfv_codec_methods hfv_lpc800_codec;
extern const hfv_codec_methods hfv_apc_codec;
extern const hfv_codec_methods hfv_cvsd_codec;
extern const hfv_codec_methods hfv_ulaw_codec;

#endif
