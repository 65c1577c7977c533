#include "tests/support/samples.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *grown(void *data, size_t *capacity, size_t needed, size_t item_size) {
    if (data && needed <= *capacity) return data;
    *capacity = 2 * needed + 64;
    void *larger = realloc(data, *capacity * item_size);
    if (!larger) abort();
    return larger;
}

void test_keep_samples(void *user, const float *samples, size_t count) {
    test_samples *kept = user;
    kept->data = grown(kept->data, &kept->capacity, kept->count + count, sizeof *samples);
    if (count) memcpy(kept->data + kept->count, samples, count * sizeof *samples);
    kept->count += count;
}

void test_keep_iq(void *user, const float *pairs, size_t count) {
    test_keep_samples(user, pairs, 2 * count);
}

void test_keep_bits(void *user, const uint8_t *bits, size_t count) {
    test_bits *kept = user;
    kept->data = grown(kept->data, &kept->capacity, kept->count + count, sizeof *bits);
    if (count) memcpy(kept->data + kept->count, bits, count);
    kept->count += count;
}

test_samples test_speech(const char *name) {
    char path[256];
    snprintf(path, sizeof path, "/usr/share/codec2/raw/%s.raw", name);
    FILE *file = fopen(path, "rb");
    if (!file) {
        fprintf(stderr, "cannot read %s: install codec2-examples\n", path);
        abort();
    }
    test_samples speech = {0};
    for (int16_t sample; fread(&sample, sizeof sample, 1, file) == 1;)
        test_keep_samples(&speech, &(float){(float)sample / 32768}, 1);
    fclose(file);
    return speech;
}
