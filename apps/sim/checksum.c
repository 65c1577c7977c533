#include "apps/sim/checksum.h"

#include "dsp/random.h"

#include <string.h>

static void mix(hfv_random *hash, uint32_t bits) {
    hash->state = hfv_random_bits(hash) ^ bits;
}

uint64_t hfv_samples_checksum(const hfv_sample_buffer *recording) {
    hfv_random hash = {0};
    for (size_t i = 0; i < recording->count; i++) {
        uint32_t bits;
        memcpy(&bits, &recording->samples[i], sizeof bits);
        mix(&hash, bits);
    }
    return hfv_random_bits(&hash);
}

uint64_t hfv_text_checksum(const char *text) {
    hfv_random hash = {0};
    for (; *text; text++) mix(&hash, (unsigned char)*text);
    return hfv_random_bits(&hash);
}
