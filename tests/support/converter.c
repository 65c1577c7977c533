#include "tests/support/converter.h"

#include "apps/sim/stoi.h"
#include "dsp/fft.h"
#include "dsp/maths.h"
#include "dsp/resampler.h"

#include <stdlib.h>
#include <string.h>

enum { SECOND = HFV_SPEECH_RATE_HZ };

hfv_encoder *test_converter_encoder(test_converter converter, test_bits *bits) {
    hfv_encoder_config config;
    hfv_encoder_config_init(&config, sizeof config);
    config.codec = converter.codec;
    config.cvsd_rate_bps = converter.cvsd_rate_bps;
    config.on_bits = test_keep_bits;
    config.user = bits;
    hfv_encoder *encoder;
    if (hfv_encoder_create(&config, &encoder) != HFV_OK) abort();
    return encoder;
}

test_bits test_converter_encode(test_converter converter, test_samples speech) {
    test_bits bits = {0};
    hfv_encoder *encoder = test_converter_encoder(converter, &bits);
    hfv_encoder_push(encoder, speech.data, speech.count);
    hfv_encoder_finish(encoder);
    hfv_encoder_destroy(encoder);
    return bits;
}

hfv_decoder *test_converter_decoder(test_converter converter, test_samples *speech) {
    hfv_decoder_config config;
    hfv_decoder_config_init(&config, sizeof config);
    config.codec = converter.codec;
    config.cvsd_rate_bps = converter.cvsd_rate_bps;
    config.on_speech = test_keep_samples;
    config.user = speech;
    hfv_decoder *decoder;
    if (hfv_decoder_create(&config, &decoder) != HFV_OK) abort();
    return decoder;
}

test_samples test_converter_decode(test_converter converter, test_bits bits) {
    test_samples speech = {0};
    hfv_decoder *decoder = test_converter_decoder(converter, &speech);
    hfv_decoder_push(decoder, bits.data, bits.count);
    hfv_decoder_finish(decoder);
    hfv_decoder_destroy(decoder);
    return speech;
}

test_samples test_converter_loop(test_converter converter, test_samples speech) {
    const test_bits bits = test_converter_encode(converter, speech);
    const test_samples decoded = test_converter_decode(converter, bits);
    free(bits.data);
    return decoded;
}

double test_converter_stoi(test_samples spoken, test_samples heard) {
    hfv_stoi_score score;
    if (hfv_stoi((hfv_clip){.samples = spoken.data, .count = spoken.count},
                 (hfv_clip){.samples = heard.data, .count = heard.count}, &score) != HFV_OK)
        abort();
    free(heard.data);
    return score.stoi;
}

test_samples test_tone(double hz, double peak) {
    const size_t oversampling = hz < SECOND / 2.0 ? 1 : 4, count = oversampling * TEST_TONE_SAMPLES;
    test_samples tone = {0};
    const hfv_resampler_config config = {.in_rate_hz = (double)oversampling * SECOND,
                                         .out_rate_hz = SECOND,
                                         .on_samples = test_keep_samples,
                                         .user = &tone};
    float *samples = malloc(count * sizeof *samples);
    hfv_resampler *resampler;
    if (!samples || hfv_resampler_create(&config, &resampler) != HFV_OK) abort();
    const double complex turn = cexp(I * HFV_TAU * hz / config.in_rate_hz);
    double complex phasor = peak;
    for (size_t i = 0; i < count; i++, phasor *= turn) samples[i] = (float)creal(phasor);
    hfv_resampler_push(resampler, samples, count);
    hfv_resampler_finish(resampler);
    hfv_resampler_destroy(resampler);
    free(samples);
    return tone;
}

test_samples test_converter_tone(test_converter converter, double hz, double peak) {
    const test_samples tone = test_tone(hz, peak);
    const test_samples output = test_converter_loop(converter, tone);
    free(tone.data);
    return output;
}

static const float *middle_second(test_samples signal) {
    if (signal.count < TEST_MARGIN_SAMPLES + SECOND) abort();
    return signal.data + TEST_MARGIN_SAMPLES;
}

double complex test_tone_in(test_samples signal, double hz) {
    const float *samples = middle_second(signal);
    const double complex turn = cexp(-I * HFV_TAU * hz / SECOND);
    double complex phasor = cpow(turn, TEST_MARGIN_SAMPLES), sum = 0;
    for (int i = 0; i < SECOND; i++, phasor *= turn) sum += samples[i] * phasor;
    return 2 * sum / SECOND;
}

double test_level_of(test_samples signal) {
    const float *samples = middle_second(signal);
    double energy = 0;
    for (int i = 0; i < SECOND; i++) energy += samples[i] * samples[i];
    return sqrt(2 * energy / SECOND);
}

double *test_spectrum_of(test_samples signal) {
    hfv_fft *fft = hfv_fft_create(SECOND, HFV_FFT_REAL_FORWARD);
    double *powers = calloc(SECOND / 2 + 1, sizeof *powers);
    if (!fft || !powers) abort();
    memcpy(fft->real, middle_second(signal), SECOND * sizeof(float));
    hfv_fft_run(fft);
    for (int hz = 0; hz <= SECOND / 2; hz++) powers[hz] = hfv_power(fft->out[hz] * 2 / SECOND);
    hfv_fft_destroy(fft);
    return powers;
}

double test_ratio_db(double amplitude, double reference) {
    return hfv_power_to_db(amplitude * amplitude) - hfv_power_to_db(reference * reference);
}
