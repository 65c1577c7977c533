#include "vocoder/neural/models.h"

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "The weights' floats are little-endian."
#endif

/* The assembler takes in a file at once, where a compiler would need seconds for its bytes. */
#define WEIGHTS(name)                                                                              \
    __asm__(".pushsection .rodata\n.balign 64\nhfv_" #name "_weights:\n"                           \
            ".incbin \"" HFV_WEIGHTS_DIR "/" #name ".bin\"\nhfv_" #name "_weights_end:\n"          \
            ".popsection");                                                                        \
    extern const int8_t hfv_##name##_weights[] __attribute__((visibility("hidden")));              \
    extern const int8_t hfv_##name##_weights_end[] __attribute__((visibility("hidden")))

WEIGHTS(encoder);
WEIGHTS(decoder);
WEIGHTS(shaper);

enum { BLOCK_FEATURES = HFV_BLOCK_FRAMES * HFV_FEATURE_COUNT };

const hfv_network_model hfv_encoder_model = {.inputs = BLOCK_FEATURES,
                                             .width = 256,
                                             .grus = 2,
                                             .outputs = 2 * HFV_LATENTS,
                                             .weights = hfv_encoder_weights,
                                             .weights_end = hfv_encoder_weights_end};
const hfv_network_model hfv_decoder_model = {.inputs = 6 * HFV_LATENTS,
                                             .width = 256,
                                             .grus = 2,
                                             .outputs = BLOCK_FEATURES,
                                             .weights = hfv_decoder_weights,
                                             .weights_end = hfv_decoder_weights_end};
const hfv_network_model hfv_shaper_model = {.inputs = HFV_SHAPER_FRAMES * HFV_FEATURE_COUNT,
                                            .width = 192,
                                            .grus = 1,
                                            .outputs = HFV_ENVELOPE_KNOTS + HFV_MIXTURE_KNOTS,
                                            .weights = hfv_shaper_weights,
                                            .weights_end = hfv_shaper_weights_end};
