/* What sets one LPC vocoder apart from the other: how frames become 54 bits, and back. */
#ifndef HFV_VOCODER_LPC_FORMAT_H
#define HFV_VOCODER_LPC_FORMAT_H

#include "vocoder/codec.h"
#include "vocoder/lpc/fit.h"

enum {
    HFV_LPC_MOST_FRAMES = 3,
    HFV_LPC_KEPT_FRAMES = 2 /* The frame being sounded, and one that is held back. */
};

/* A second-order filter: numerator and denominator, each without its leading 1. */
typedef struct {
    float zeros[2], poles[2];
} hfv_lpc_output_filter;

typedef struct {
    int frames; /* In 54 bits. */
    hfv_lpc_emphasis emphasis;
    hfv_lpc_output_filter output_filter;
    float loudest_rms;

    /* `number` counts the blocks of 54 bits from 0. */
    void (*encode)(const hfv_lpc_bands *bands, const hfv_lpc_target *targets, uint64_t number,
                   uint8_t *bits);

    size_t reader_size;
    void (*reader_init)(void *reader);
    /* Fills frames[0] onwards. frames[-1] has not been sounded yet and may be corrected.
     * `log_ratios` is NULL if the block was lost. */
    void (*read)(void *reader, const float *log_ratios, bool soft, hfv_lpc_frame *frames);
} hfv_lpc_format;

extern const hfv_lpc_format hfv_lpc10_format, hfv_lpc800_format;

/* The methods of vocoder/codec.h, for either format. */
hfv_status hfv_lpc_encoder_create(const hfv_lpc_format *format, const hfv_encoder_config *config,
                                  void **state);
void hfv_lpc_encoder_push(void *state, const float *speech, size_t count);
void hfv_lpc_encoder_finish(void *state);
void hfv_lpc_encoder_destroy(void *state);

hfv_status hfv_lpc_decoder_create(const hfv_lpc_format *format, const hfv_decoder_config *config,
                                  void **state);
void hfv_lpc_decoder_push(void *state, const float *log_ratios, size_t count, bool soft);
void hfv_lpc_decoder_push_lost(void *state, size_t blocks);
void hfv_lpc_decoder_finish(void *state);
void hfv_lpc_decoder_destroy(void *state);

#define HFV_LPC_METHODS(create_encoder, create_decoder)                                            \
    {                                                                                              \
        .frame_bits = HFV_LPC_CODED_BITS,                                                          \
        .encoder = {create_encoder, hfv_lpc_encoder_push, hfv_lpc_encoder_finish,                  \
                    hfv_lpc_encoder_destroy},                                                      \
        .decoder = {create_decoder, hfv_lpc_decoder_push, hfv_lpc_decoder_push_lost,               \
                    hfv_lpc_decoder_finish, hfv_lpc_decoder_destroy},                              \
    }

#endif
