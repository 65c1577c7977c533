#include "tests/support/band.h"

#include "dsp/maths.h"
#include "dsp/random.h"
#include "dsp/resampler.h"
#include "tests/support/samples.h"

#include <hfvoice/channel.h>
#include <hfvoice/transmitter.h>

#include <stdlib.h>
#include <string.h>

static const double noise_power = 1e-6; /* In 3 kHz. */
static const double station_rate_hz = 7200;

static void require(bool condition) {
    if (!condition) abort();
}

/* Frame `number` of some speech that repeats without end. */
static const uint8_t *frame_sent(hfv_mode mode, uint64_t number) {
    static test_bits coded[2];
    test_bits *bits = &coded[mode == HFV_MODE_800];
    if (!bits->data) {
        const test_samples speech = test_speech("hts1a");
        hfv_encoder_config config;
        hfv_encoder_config_init(&config, sizeof config);
        config.codec = mode == HFV_MODE_800 ? HFV_CODEC_LPC800 : HFV_CODEC_LPC10;
        config.on_bits = test_keep_bits;
        config.user = bits;
        hfv_encoder *encoder;
        require(hfv_encoder_create(&config, &encoder) == HFV_OK);
        hfv_encoder_push(encoder, speech.data, 18 * 3 * 180 * 2);
        hfv_encoder_finish(encoder);
        hfv_encoder_destroy(encoder);
        free(speech.data);
    }
    /* An even count, as the last bit of a frame alternates. */
    const size_t frames = bits->count / HFV_FRAME_BITS / 2 * 2;
    require(frames > 0);
    return bits->data + number % frames * HFV_FRAME_BITS;
}

test_band test_band_create(double rate_hz, double length_s) {
    test_band band = {.rate_hz = rate_hz, .count = (size_t)(rate_hz * length_s)};
    band.samples = calloc(band.count, sizeof *band.samples);
    require(band.samples);
    return band;
}

static test_samples transmit(const test_station *station) {
    test_samples signal = {0};
    hfv_tx_config config;
    hfv_tx_config_init(&config, sizeof config);
    config.mode = station->mode;
    config.rate_hz = station_rate_hz;
    config.iq = true;
    config.sideband = station->sideband;
    config.on_samples = test_keep_iq;
    config.user = &signal;
    hfv_tx *tx;
    require(!station->call[0] || hfv_call_to_mi(station->call, config.mi) == HFV_OK);
    require(hfv_tx_create(&config, &tx) == HFV_OK);
    hfv_tx_begin(tx);
    for (int i = 0; i < station->frames; i++) hfv_tx_push_frame(tx, frame_sent(station->mode, i));
    hfv_tx_end(tx);
    hfv_tx_destroy(tx);
    return signal;
}

static void fade(test_samples *signal, const test_station *station) {
    test_samples faded = {0};
    hfv_channel_config config;
    hfv_channel_config_init(&config, sizeof config);
    config.rate_hz = station_rate_hz;
    config.iq = true;
    config.seed = station->seed;
    config.on_samples = test_keep_iq;
    config.user = &faded;
    hfv_channel *channel;
    require(hfv_channel_set_profile(&config, station->profile) == HFV_OK);
    require(hfv_channel_create(&config, &channel) == HFV_OK);
    hfv_channel_push(channel, signal->data, signal->count / 2);
    hfv_channel_finish(channel);
    hfv_channel_destroy(channel);
    free(signal->data);
    *signal = faded;
}

typedef struct {
    test_band *band;
    int64_t next;
    double complex phasor, step;
} adder;

static adder adder_at(test_band *band, double start_s, double frequency_hz, double gain) {
    return (adder){band, llround(start_s * band->rate_hz), gain,
                   cexp(I * HFV_TAU * frequency_hz / band->rate_hz)};
}

static void add_samples(void *user, const float *pairs, size_t count) {
    adder *to = user;
    for (size_t i = 0; i < count; i++, to->next++) {
        to->phasor *= to->step;
        if (to->next >= 0 && to->next < (int64_t)to->band->count)
            to->band->samples[to->next] += hfv_complex(pairs[2 * i], pairs[2 * i + 1]) * to->phasor;
    }
}

void test_band_add_station(test_band *band, const test_station *station) {
    test_samples signal = transmit(station);
    const int count = (int)signal.count / 2;
    const double power = hfv_energy((const float complex *)signal.data, count) / (double)count;
    if (station->profile) fade(&signal, station);
    adder to = adder_at(band, station->start_s, station->dial_hz,
                        sqrt(noise_power * hfv_db_to_power(station->snr_db) / power));
    const hfv_resampler_config config = {.in_rate_hz = station_rate_hz,
                                         .out_rate_hz = band->rate_hz,
                                         .iq = true,
                                         .on_samples = add_samples,
                                         .user = &to};
    hfv_resampler *resampler;
    require(hfv_resampler_create(&config, &resampler) == HFV_OK);
    hfv_resampler_push(resampler, signal.data, signal.count / 2);
    hfv_resampler_finish(resampler);
    hfv_resampler_destroy(resampler);
    free(signal.data);
}

void test_band_add_carrier(test_band *band, double frequency_hz, double level_db) {
    adder to = adder_at(band, 0, frequency_hz, sqrt(noise_power * hfv_db_to_power(level_db)));
    for (size_t i = 0; i < band->count; i++) add_samples(&to, (const float[]){1, 0}, 1);
}

void test_band_add_noise(test_band *band, uint64_t seed) {
    hfv_random random = hfv_random_start(seed, 0);
    const float power = (float)(noise_power * band->rate_hz / 3000);
    for (size_t i = 0; i < band->count; i++) {
        const float size = sqrtf(-power * logf((float)(1 - hfv_random_uniform(&random))));
        band->samples[i] += size * hfv_phasor(hfv_random_uniform(&random));
    }
}

hfv_rx_config test_band_config(const test_band *band) {
    hfv_rx_config config;
    hfv_rx_config_init(&config, sizeof config);
    config.rate_hz = band->rate_hz;
    config.iq = true;
    return config;
}

static void digest(test_heard *heard, const void *data, size_t size) {
    for (size_t i = 0; i < size; i++)
        heard->digest = (heard->digest ^ ((const uint8_t *)data)[i]) * 0x100000001b3;
}

static void on_start(void *user, const hfv_transmission *transmission) {
    test_heard *heard = user;
    require(transmission->id == (unsigned)++heard->count && heard->count <= TEST_MOST_HEARD);
}

static void on_frame(void *user, const hfv_transmission *transmission, const hfv_rx_frame *frame) {
    test_heard *heard = user;
    const uint8_t *sent = frame_sent(transmission->mode, transmission->frames - 1);
    heard->frames_right[transmission->id - 1] +=
        !frame->lost && memcmp(frame->bits, sent, sizeof frame->bits) == 0;
    digest(heard, &transmission->id, sizeof transmission->id);
    digest(heard, &frame->time_s, sizeof frame->time_s);
    digest(heard, frame->bits, sizeof frame->bits);
}

static void on_end(void *user, const hfv_transmission *transmission) {
    test_heard *heard = user;
    heard->ended[transmission->id - 1] = *transmission;
    digest(heard, &transmission->snr_db, sizeof transmission->snr_db);
}

test_heard test_band_receive(const test_band *band, hfv_rx_config config, size_t cut) {
    test_heard heard = {0};
    config.on_start = on_start;
    config.on_frame = on_frame;
    config.on_end = on_end;
    config.user = &heard;
    hfv_rx *rx;
    require(hfv_rx_create(&config, &rx) == HFV_OK);
    for (size_t at = 0; at < band->count; at += cut)
        hfv_rx_push(rx, (const float *)(band->samples + at), hfv_min_size(cut, band->count - at));
    hfv_rx_finish(rx);
    hfv_rx_destroy(rx);
    return heard;
}
