#include "tests/radio/files.h"

#include "radio/formats/pcm.h"

#include <stdio.h>
#include <string.h>

void test_put(test_bytes *bytes, const void *data, size_t size) {
    cr_assert_leq(bytes->size + size, TEST_MAX_BYTES);
    memcpy(bytes->data + bytes->size, data, size);
    bytes->size += size;
}

void test_put_number(test_bytes *bytes, uint64_t value, size_t size) {
    uint8_t stored[8];
    hfv_put_le(stored, value, size);
    test_put(bytes, stored, size);
}

void test_put_ramp(test_bytes *bytes, int first, size_t count) {
    for (size_t i = 0; i < count; i++) test_put_number(bytes, first + i, 2);
}

void test_put_chunk(test_bytes *bytes, const char *name, const void *body, size_t size) {
    test_put(bytes, name, 4);
    test_put_number(bytes, size, 4);
    test_put(bytes, body, size);
    test_put_number(bytes, 0, size % 2);
}

void test_begin_wav(test_bytes *bytes, int tag, int channels, uint32_t rate_hz, int bits) {
    const uint64_t frame_bytes = channels * bits / 8;
    bytes->size = 0;
    test_put(bytes, "RIFF\0\0\0\0WAVEfmt \x10\0\0\0", 20);
    test_put_number(bytes, tag, 2);
    test_put_number(bytes, channels, 2);
    test_put_number(bytes, rate_hz, 4);
    test_put_number(bytes, rate_hz * frame_bytes, 4);
    test_put_number(bytes, frame_bytes, 2);
    test_put_number(bytes, bits, 2);
}

void test_begin_data(test_bytes *bytes, uint32_t stated_size) {
    test_put(bytes, "data", 4);
    test_put_number(bytes, stated_size, 4);
}

static void save(const char *path, const void *data, size_t size) {
    FILE *file = fopen(path, "wb");
    cr_assert(file && fwrite(data, 1, size, file) == size && fclose(file) == 0);
}

void test_save(const test_bytes *bytes, const char *path) {
    save(path, bytes->data, bytes->size);
}

void test_save_text(const char *path, const char *text) {
    save(path, text, strlen(text));
}

hfv_endpoint_options test_no_options(void) {
    hfv_endpoint_options options;
    hfv_endpoint_options_init(&options);
    return options;
}

static void keep_warning(void *user, const char *text) {
    test_reading *reading = user;
    const size_t length = strlen(reading->warnings);
    snprintf(reading->warnings + length, sizeof reading->warnings - length, "%s\n", text);
}

static bool read_all(hfv_source *source, test_reading *reading) {
    enum { CAPACITY = 777 };
    const size_t width = source->info.iq ? 2 : 1;
    float samples[2 * CAPACITY];
    hfv_block block;
    hfv_read_status status;
    while ((status = hfv_source_read(source, samples, CAPACITY, &block, &reading->error)) ==
           HFV_READ_OK) {
        reading->count += block.gap;
        reading->gaps += block.gap;
        reading->retunes += block.retuned;
        if (block.retuned) reading->retuned_at = reading->count;
        if (reading->count + block.count <= TEST_MAX_SAMPLES)
            memcpy(reading->samples + reading->count * width, samples,
                   block.count * width * sizeof(float));
        reading->count += block.count;
    }
    return status == HFV_READ_END;
}

const test_reading *test_read_joined(const char *const *paths, size_t count,
                                     const hfv_endpoint_options *options) {
    static test_reading reading;
    memset(&reading, 0, sizeof reading);
    hfv_endpoint_options own = options ? *options : test_no_options();
    own.on_warning = keep_warning;
    own.user = &reading;
    hfv_source *source = hfv_source_open_joined(paths, count, &own, &reading.error);
    if (!source) return &reading;
    reading.info = source->info;
    reading.ok = read_all(source, &reading);
    reading.last_info = source->info;
    hfv_source_close(source);
    return &reading;
}

const test_reading *test_read(const char *path, const hfv_endpoint_options *options) {
    return test_read_joined(&path, 1, options);
}

const test_reading *test_read_piped(const char *command, const hfv_endpoint_options *options) {
    static char path[32];
    FILE *pipe = popen(command, "r");
    cr_assert(pipe);
    snprintf(path, sizeof path, "/dev/fd/%d", fileno(pipe));
    const test_reading *reading = test_read(path, options);
    pclose(pipe);
    return reading;
}

void test_expect_ramp(const test_reading *reading, int first, size_t values) {
    cr_assert(reading->ok, "%s", reading->error.text);
    cr_assert_eq(reading->count * (reading->info.iq ? 2 : 1), values, "%llu samples",
                 (unsigned long long)reading->count);
    size_t right = 0;
    while (right < values && reading->samples[right] * 32768 == (float)(first + (int)right))
        right++;
    cr_expect_eq(right, values, "value %zu is wrong", right);
}

void test_expect_refusal(const test_reading *reading, const char *message) {
    cr_expect_not(reading->ok, "not refused with \"%s\"", message);
    EXPECT_HOLDS(reading->error.text, message);
}
