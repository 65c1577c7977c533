#include "vocoder/neural/latents.h"

#include "dsp/maths.h"

/* A crash can leave far more on a tone than the decoder has ever seen. */
static const float largest_input = 6;

void hfv_latents_encode(hfv_network *encoder, const hfv_features block[HFV_BLOCK_FRAMES],
                        float complex latents[HFV_LATENTS]) {
    float inputs[HFV_BLOCK_FRAMES * HFV_FEATURE_COUNT], outputs[2 * HFV_LATENTS];
    for (int frame = 0; frame < HFV_BLOCK_FRAMES; frame++)
        hfv_features_normalise(&block[frame], inputs + frame * HFV_FEATURE_COUNT);
    hfv_network_run(encoder, inputs, outputs);
    for (int i = 0; i < HFV_LATENTS; i++)
        latents[i] = hfv_complex(outputs[i], outputs[HFV_LATENTS + i]);
    const float scale = 1 / sqrtf(hfv_energy(latents, HFV_LATENTS) / HFV_LATENTS + 1e-6f);
    for (int i = 0; i < HFV_LATENTS; i++) latents[i] *= scale;
}

static void lay_out(hfv_heard_latents heard, float inputs[3 * HFV_LATENTS]) {
    for (int i = 0; i < HFV_LATENTS; i++) {
        const float complex value = 2 * heard.values[i];
        inputs[i] = hfv_clampf(crealf(value), -largest_input, largest_input);
        inputs[HFV_LATENTS + i] = hfv_clampf(cimagf(value), -largest_input, largest_input);
        inputs[2 * HFV_LATENTS + i] = hfv_clampf(2 * heard.trust[i] - 1, -1, 1);
    }
}

void hfv_latents_decode(hfv_network *decoder, hfv_heard_latents now, hfv_heard_latents before,
                        hfv_features block[HFV_BLOCK_FRAMES]) {
    float inputs[6 * HFV_LATENTS], outputs[HFV_BLOCK_FRAMES * HFV_FEATURE_COUNT];
    lay_out(now, inputs);
    lay_out(before, inputs + 3 * HFV_LATENTS);
    hfv_network_run(decoder, inputs, outputs);
    for (int frame = 0; frame < HFV_BLOCK_FRAMES; frame++)
        hfv_features_restore(outputs + frame * HFV_FEATURE_COUNT, &block[frame]);
}
