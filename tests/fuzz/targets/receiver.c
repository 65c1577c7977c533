/* The receiver, as audio and IQ, on true signals that the input cuts, splices and spoils. */
#include "tests/fuzz/harness.h"

#include "apps/sim/sample_buffer.h"
#include "dsp/random.h"

#include <hfvoice/receiver.h>
#include <hfvoice/transmitter.h>

#include <math.h>

enum { RATE_HZ = 8000, STEP_SAMPLES = 32, MAX_RUN = STEP_SAMPLES * UINT8_MAX };
enum { JUMP = 1, ANY_GAIN = 2, SPIKE = 4, NOISE = 8, CARRIER = 16, SLIP = 32, FINISH = 0xC0 };

/* A short transmission in each mode. */
static void transmit(hfv_sample_buffer *signal, bool iq) {
    signal->iq = iq;
    hfv_random random = hfv_random_start(1, 0);
    for (hfv_mode mode = HFV_MODE_2400; mode <= HFV_MODE_800; mode++) {
        hfv_tx_config config;
        hfv_tx_config_init(&config, sizeof config);
        config.mode = mode;
        config.rate_hz = RATE_HZ;
        config.iq = iq;
        config.on_samples = hfv_sample_buffer_append;
        config.user = signal;
        hfv_tx *tx;
        FUZZ_REQUIRE(hfv_tx_create(&config, &tx) == HFV_OK && hfv_tx_begin(tx) == HFV_OK);
        for (int i = 0; i < HFV_SPEECH_RATE_HZ; i++)
            hfv_tx_push_speech(
                tx, &(float){(i % 64 ? 0 : 0.3f) + (float)hfv_random_gaussian(&random) / 100}, 1);
        hfv_tx_end(tx);
        hfv_tx_destroy(tx);
    }
}

/* Each callback's `user` counts the transmissions under way. */
static void on_start(void *open, const hfv_transmission *heard) {
    FUZZ_REQUIRE(isfinite(heard->start_s) && isfinite(heard->offset_hz));
    ++*(int *)open;
}

static void on_frame(void *open, const hfv_transmission *heard, const hfv_rx_frame *frame) {
    FUZZ_REQUIRE(*(int *)open > 0 && isfinite(frame->time_s) && heard->mode != HFV_MODE_AUTO);
}

static void on_speech(void *open, const hfv_transmission *heard, const float *speech,
                      size_t count) {
    FUZZ_REQUIRE(*(int *)open > 0 && heard->mode != HFV_MODE_OPAQUE);
    fuzz_check_speech(NULL, speech, count);
}

static void on_diagnostics(void *open, const hfv_transmission *heard,
                           const hfv_rx_diagnostics *frame) {
    FUZZ_REQUIRE(*(int *)open > 0 && heard->id > 0);
    fuzz_check_speech(NULL, frame->log_ratios, HFV_FRAME_BITS);
}

static void on_end(void *open, const hfv_transmission *heard) {
    FUZZ_REQUIRE(--*(int *)open >= 0 && heard->lost <= heard->frames);
    FUZZ_REQUIRE(heard->end_s >= heard->start_s && isfinite(heard->offset_hz));
}

/* Plays on from `at`, with the troubles that a byte of flags names. Gives where it stopped. */
static size_t play_run(hfv_rx *rx, const hfv_sample_buffer *signal, size_t at, fuzz_input *input) {
    static float samples[2 * MAX_RUN];
    const size_t count = STEP_SAMPLES * (size_t)fuzz_take_byte(input), floats = signal->iq ? 2 : 1;
    const uint8_t flags = fuzz_take_byte(input);
    if (flags & JUMP) at = signal->count * fuzz_take_byte(input) / 256;
    if (flags & SLIP) at += fuzz_take_byte(input);
    const float gain = flags & ANY_GAIN ? fuzz_take_float(input) : 1;
    const double noise = flags & NOISE ? fuzz_take_byte(input) / 400.0 : 0;
    const double carrier_radians = flags & CARRIER ? fuzz_take_byte(input) / 80.0 : 0;
    hfv_random random = hfv_random_start(at, 0);
    for (size_t i = 0; i < count * floats; i++)
        samples[i] = gain * signal->samples[(at * floats + i) % (signal->count * floats)] +
                     (float)(noise * (4 * hfv_random_uniform(&random) - 2) +
                             sin(carrier_radians * (double)i));
    if (flags & SPIKE) samples[0] = fuzz_take_float(input);
    hfv_rx_push(rx, samples, count);
    if ((flags & FINISH) == FINISH) hfv_rx_finish(rx);
    return at + count;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static hfv_sample_buffer signals[2];
    fuzz_input input = {data, size};
    const uint8_t choice = fuzz_take_byte(&input);
    int open = 0;
    hfv_rx_config config;
    hfv_rx_config_init(&config, sizeof config);
    config.iq = choice & 1;
    if (choice & 2) config.dial_offset_hz = 0;
    config.lookahead_s = (const double[]){1, HFV_RX_LIVE_LOOKAHEAD_S, 0, 0.3}[choice >> 2 & 3];
    config.mode = (hfv_mode)((choice >> 4) % 3);
    config.rate_hz = RATE_HZ + (int8_t)fuzz_take_byte(&input) / 4.0;
    config.on_start = on_start;
    config.on_frame = on_frame;
    config.on_speech = on_speech;
    config.on_diagnostics = on_diagnostics;
    config.on_end = on_end;
    config.user = &open;
    if (signals[config.iq].count == 0) transmit(&signals[config.iq], config.iq);
    hfv_rx *rx;
    FUZZ_REQUIRE(hfv_rx_create(&config, &rx) == HFV_OK);
    for (size_t at = 0; input.size > 0;) at = play_run(rx, &signals[config.iq], at, &input);
    hfv_rx_finish(rx);
    hfv_rx_destroy(rx);
    FUZZ_REQUIRE(open == 0);
    return 0;
}
