#include "tests/support/hearing.h"

#include "dsp/maths.h"
#include "modem/stanag4197/frame_layout.h"

#include <stdlib.h>
#include <string.h>

hfv_channel_config test_channel(double snr_db, uint64_t seed) {
    hfv_channel_config config;
    hfv_channel_config_init(&config, sizeof config);
    config.rate_hz = TEST_RATE_HZ;
    config.signal_dbfs = TEST_SIGNAL_DBFS;
    config.snr_db = snr_db;
    config.seed = seed;
    return config;
}

void test_propagate(hfv_channel_config channel, test_samples *signal) {
    test_samples heard = {0};
    channel.on_samples = test_keep_samples;
    channel.user = &heard;
    hfv_channel *path;
    if (hfv_channel_create(&channel, &path) != HFV_OK) abort();
    hfv_channel_push(path, signal->data, signal->count);
    hfv_channel_finish(path);
    hfv_channel_destroy(path);
    free(signal->data);
    *signal = heard;
}

static test_transmission *record_of(void *user, const hfv_transmission *transmission) {
    return &((test_hearing *)user)->of[hfv_min_size(transmission->id, TEST_MAX_TRANSMISSIONS) - 1];
}

static void on_start(void *user, const hfv_transmission *transmission) {
    test_hearing *hearing = user;
    hearing->count++;
    record_of(user, transmission)->at_start = *transmission;
    record_of(user, transmission)->announced_s = hearing->pushed_s;
}

static void on_frame(void *user, const hfv_transmission *transmission, const hfv_rx_frame *frame) {
    test_transmission *record = record_of(user, transmission);
    if (record->frame_count == 0) record->first_frame_s = ((test_hearing *)user)->pushed_s;
    if (record->frame_count % 256 == 0) {
        hfv_rx_frame *grown = realloc(record->frames, (record->frame_count + 256) * sizeof *frame);
        if (!grown) abort();
        record->frames = grown;
    }
    record->frames[record->frame_count++] = *frame;
}

static void on_speech(void *user, const hfv_transmission *transmission, const float *speech,
                      size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!isfinite(speech[i])) abort();
    record_of(user, transmission)->speech_samples += count;
}

static void on_diagnostics(void *user, const hfv_transmission *transmission,
                           const hfv_rx_diagnostics *diagnostics) {
    if (!isfinite(diagnostics->snr_db + diagnostics->offset_hz + diagnostics->log_ratios[0]))
        abort();
    record_of(user, transmission)->diagnostics++;
}

static void on_end(void *user, const hfv_transmission *transmission) {
    record_of(user, transmission)->at_end = *transmission;
    record_of(user, transmission)->ended_s = ((test_hearing *)user)->pushed_s;
}

hfv_rx_config test_receiver(hfv_mode mode) {
    hfv_rx_config config;
    hfv_rx_config_init(&config, sizeof config);
    config.rate_hz = TEST_RATE_HZ;
    config.mode = mode;
    config.on_start = on_start;
    config.on_frame = on_frame;
    config.on_speech = on_speech;
    config.on_diagnostics = on_diagnostics;
    config.on_end = on_end;
    return config;
}

hfv_rx *test_listen(hfv_rx_config config, test_hearing *hearing) {
    *hearing = (test_hearing){0};
    config.user = hearing;
    hfv_rx *rx;
    if (hfv_rx_create(&config, &rx) != HFV_OK) abort();
    return rx;
}

test_hearing test_hear(hfv_rx_config config, test_samples signal, size_t block) {
    test_hearing hearing;
    hfv_rx *rx = test_listen(config, &hearing);
    for (size_t at = 0; at < signal.count; at += block) {
        const size_t count = hfv_min_size(block, signal.count - at);
        hearing.pushed_s = (double)(at + count) / config.rate_hz;
        hfv_rx_push(rx, signal.data + at, count);
    }
    hfv_rx_finish(rx);
    hfv_rx_destroy(rx);
    return hearing;
}

void test_hearing_free(test_hearing *hearing) {
    for (size_t i = 0; i < TEST_MAX_TRANSMISSIONS; i++) free(hearing->of[i].frames);
    *hearing = (test_hearing){0};
}

test_tally test_compare(const test_transmission *heard, test_bits sent, size_t first) {
    test_tally tally = {.sent = sent.count / HFV_FRAME_BITS - first};
    for (size_t i = 0; i < tally.sent; i++) {
        if (i >= heard->frame_count || heard->frames[i].lost) {
            tally.protected_errors += HFV_WORD_DATA_BITS;
            continue;
        }
        const uint8_t *bits = heard->frames[i].bits;
        const uint8_t *wanted = sent.data + (first + i) * HFV_FRAME_BITS;
        *(memcmp(bits, wanted, HFV_FRAME_BITS) == 0 ? &tally.right : &tally.wrong) += 1;
        for (int bit = 0; bit < HFV_FRAME_BITS; bit++)
            tally.protected_errors += hfv_frame_bit_is_protected(bit) && bits[bit] != wanted[bit];
    }
    return tally;
}
