/* Counts the calls for memory that come while samples flow, and tells soxr's from the rest. */
#include "tests/support/sender.h"

#include <hfvoice/channel.h>
#include <hfvoice/receiver.h>
#include <hfvoice/transmitter.h>

#include <criterion/criterion.h>
#include <dlfcn.h>
#include <string.h>

/* A sanitizer has its own allocator in these functions' place. */
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__) && !defined(__clang__)

enum { BLOCK = 160 };

typedef struct {
    int soxr, others;
} calls;

static _Thread_local calls *counted;

static void count_call(const void *caller) {
    calls *so_far = counted;
    Dl_info place;
    if (!so_far) return;
    counted = NULL;
    ++*(dladdr(caller, &place) && strstr(place.dli_fname, "soxr") ? &so_far->soxr
                                                                  : &so_far->others);
    counted = so_far;
}

#define COUNTED(name, parameters, arguments)                                                       \
    void *__libc_##name parameters;                                                                \
    void *name parameters {                                                                        \
        count_call(__builtin_return_address(0));                                                   \
        return __libc_##name arguments;                                                            \
    }

COUNTED(malloc, (size_t size), (size))
COUNTED(calloc, (size_t count, size_t size), (count, size))
COUNTED(realloc, (void *old, size_t size), (old, size))
COUNTED(memalign, (size_t alignment, size_t size), (alignment, size))

TestSuite(allocations, .timeout = 120);

/* Speech goes through every object in a row. */
typedef struct {
    hfv_tx *tx;
    hfv_channel *channel;
    hfv_rx *rx;
    hfv_encoder *encoder;
    hfv_decoder *decoder;
    size_t heard;
} chain;

static void to_channel(void *c, const float *samples, size_t count) {
    hfv_channel_push(((chain *)c)->channel, samples, count);
}

static void to_receiver(void *c, const float *samples, size_t count) {
    hfv_rx_push(((chain *)c)->rx, samples, count);
}

static void to_encoder(void *c, const hfv_transmission *heard, const float *speech, size_t count) {
    (void)heard;
    hfv_encoder_push(((chain *)c)->encoder, speech, count);
}

static void to_decoder(void *c, const uint8_t *bits, size_t count) {
    hfv_decoder_push(((chain *)c)->decoder, bits, count);
}

static void to_ear(void *c, const float *speech, size_t count) {
    (void)speech;
    ((chain *)c)->heard += count;
}

typedef struct {
    hfv_mode mode;
    double rate_hz, clock_ppm;
    bool live, iq;
    hfv_codec codec;
} setup;

static void make_chain(chain *c, setup s) {
    hfv_tx_config tx;
    hfv_tx_config_init(&tx, sizeof tx);
    tx.mode = s.mode, tx.rate_hz = s.rate_hz, tx.live = s.live, tx.iq = s.iq;
    tx.on_samples = to_channel, tx.user = c;
    hfv_channel_config channel;
    hfv_channel_config_init(&channel, sizeof channel);
    hfv_channel_set_profile(&channel, "good");
    channel.rate_hz = s.rate_hz, channel.live = s.live, channel.iq = s.iq;
    channel.clock_ppm = s.clock_ppm, channel.signal_dbfs = -12, channel.snr_db = 20;
    channel.on_samples = to_receiver, channel.user = c;
    hfv_rx_config rx;
    hfv_rx_config_init(&rx, sizeof rx);
    rx.rate_hz = s.rate_hz, rx.iq = s.iq, rx.waveforms = HFV_WAVEFORM_ALL;
    if (s.live) rx.lookahead_s = HFV_RX_LIVE_LOOKAHEAD_S;
    rx.on_speech = to_encoder, rx.user = c;
    hfv_encoder_config encoder;
    hfv_encoder_config_init(&encoder, sizeof encoder);
    encoder.codec = s.codec, encoder.on_bits = to_decoder, encoder.user = c;
    hfv_decoder_config decoder;
    hfv_decoder_config_init(&decoder, sizeof decoder);
    decoder.codec = s.codec, decoder.on_speech = to_ear, decoder.user = c;
    cr_assert(!hfv_tx_create(&tx, &c->tx) && !hfv_channel_create(&channel, &c->channel) &&
              !hfv_rx_create(&rx, &c->rx) && !hfv_encoder_create(&encoder, &c->encoder) &&
              !hfv_decoder_create(&decoder, &c->decoder));
}

/* From the first push to the last finish. */
static calls count_calls(setup s) {
    const test_samples speech = test_speech("hts1a");
    calls making = {0}, running = {0};
    chain c = {0};
    counted = &making;
    make_chain(&c, s);
    counted = &running;
    hfv_tx_begin(c.tx);
    for (size_t at = 0; at + BLOCK <= speech.count; at += BLOCK)
        hfv_tx_push_speech(c.tx, speech.data + at, BLOCK);
    hfv_tx_end(c.tx);
    hfv_channel_finish(c.channel);
    hfv_rx_finish(c.rx);
    hfv_encoder_finish(c.encoder);
    hfv_decoder_finish(c.decoder);
    counted = NULL;
    cr_expect_gt(making.others, 5, "the count does not work");
    cr_expect_gt(c.heard, speech.count / 2);
    hfv_tx_destroy(c.tx);
    hfv_channel_destroy(c.channel);
    hfv_rx_destroy(c.rx);
    hfv_encoder_destroy(c.encoder);
    hfv_decoder_destroy(c.decoder);
    free(speech.data);
    return running;
}

Test(allocations, live_audio_and_the_lpc_and_ulaw_vocoders_take_no_memory_once_created) {
    const setup setups[] = {{HFV_MODE_2400, 48000, 100, .live = true, .codec = HFV_CODEC_LPC800},
                            {HFV_MODE_NEURAL, 48000, 0, .live = true, .codec = HFV_CODEC_ULAW},
                            {HFV_MODE_800, 8000, 0, .live = true, .codec = HFV_CODEC_LPC10},
                            {HFV_MODE_2400, 44100, 0, .live = true, .codec = HFV_CODEC_ULAW}};
    for (size_t i = 0; i < sizeof setups / sizeof *setups; i++) {
        const calls made = count_calls(setups[i]);
        cr_expect(made.soxr == 0 && made.others == 0, "%zu: %d and %d", i, made.soxr, made.others);
    }
}

Test(allocations, elsewhere_only_soxr_takes_any) {
    const setup setups[] = {{HFV_MODE_800, 8000, 100, .codec = HFV_CODEC_APC},
                            {HFV_MODE_2400, 24000, 0, .iq = true, .codec = HFV_CODEC_CVSD}};
    for (size_t i = 0; i < sizeof setups / sizeof *setups; i++) {
        const calls made = count_calls(setups[i]);
        cr_expect_eq(made.others, 0, "%zu: %d, and soxr %d", i, made.others, made.soxr);
    }
}

#endif
