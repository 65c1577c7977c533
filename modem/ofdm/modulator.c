#include "modem/ofdm/modulator.h"

#include "dsp/fft.h"
#include "dsp/nco.h"
#include "modem/clipper.h"
#include "modem/envelope.h"

#include <stdlib.h>
#include <string.h>

enum {
    FFT = HFV_DECIMATION * HFV_OFDM_FFT,
    PREFIX = HFV_DECIMATION * HFV_OFDM_PREFIX,
    SAMPLES = FFT + PREFIX,
    CREST_FFT = 128,
    CREST_ROUNDS = 6
};

/* The networks were trained through this lowering of the crest, so it is part of the format. */
static const float crest_ceiling = 1.1f, crest_overshoot = 1.7f;
static const hfv_clipper_band band = {HFV_OFDM_CENTER_HZ, 1100};
/* The clipper is driven a little hard, and leaves room for the peaks between its samples. More of
 * either lowers the crest factor and adds distortion, which is now 28 dB down. */
static const float drive = 1.06f, headroom = 0.985f;

struct hfv_ofdm_modulator {
    hfv_modem_samples_fn *on_samples;
    void *user;
    hfv_fft *to_envelope, *from_envelope, *to_samples;
    hfv_clipper *clipper; /* NULL without a ceiling. */
};

hfv_ofdm_modulator *hfv_ofdm_modulator_create(float ceiling, hfv_modem_samples_fn *on_samples,
                                              void *user) {
    hfv_ofdm_modulator *modulator = calloc(1, sizeof *modulator);
    if (!modulator) return NULL;
    modulator->on_samples = on_samples;
    modulator->user = user;
    modulator->to_envelope = hfv_fft_create(CREST_FFT, HFV_FFT_INVERSE);
    modulator->from_envelope = hfv_fft_create(CREST_FFT, HFV_FFT_FORWARD);
    modulator->to_samples = hfv_fft_create(FFT, HFV_FFT_INVERSE);
    if (ceiling > 0)
        modulator->clipper = hfv_clipper_create(headroom * ceiling, band, on_samples, user);
    if (modulator->to_envelope && modulator->from_envelope && modulator->to_samples &&
        (modulator->clipper || ceiling <= 0))
        return modulator;
    hfv_ofdm_modulator_destroy(modulator);
    return NULL;
}

void hfv_ofdm_modulator_destroy(hfv_ofdm_modulator *modulator) {
    if (!modulator) return;
    hfv_fft_destroy(modulator->to_envelope);
    hfv_fft_destroy(modulator->from_envelope);
    hfv_fft_destroy(modulator->to_samples);
    hfv_clipper_destroy(modulator->clipper);
    free(modulator);
}

/* Clips the envelope, and takes the excess off the data alone. */
static void lower_crest(hfv_ofdm_modulator *modulator, float complex tones[HFV_OFDM_TONES]) {
    hfv_fft *wave = modulator->to_envelope, *excess = modulator->from_envelope;
    const float ceiling = crest_ceiling * sqrtf(HFV_OFDM_TONES);
    for (int round = 0; round < CREST_ROUNDS; round++) {
        memcpy(wave->in, tones, HFV_OFDM_TONES * sizeof *tones);
        hfv_fft_run(wave);
        for (int i = 0; i < CREST_FFT; i++)
            excess->in[i] =
                wave->out[i] *
                (1 - hfv_clipping_gain(crealf(wave->out[i]), cimagf(wave->out[i]), ceiling, 1));
        hfv_fft_run(excess);
        for (int datum = 0; datum < HFV_OFDM_DATA; datum++) {
            const int tone = hfv_ofdm_data_tone(datum);
            tones[tone] -= crest_overshoot / CREST_FFT * excess->out[tone];
        }
    }
}

static void give(hfv_ofdm_modulator *modulator, int64_t symbol, const float complex *tones) {
    hfv_fft *wave = modulator->to_samples;
    const float gain =
        (modulator->clipper ? drive : 1) / sqrtf(HFV_OFDM_TONES * HFV_OFDM_MEAN_POWER);
    for (int tone = 0; tone < HFV_OFDM_TONES; tone++)
        wave->in[hfv_wrap(tone - HFV_OFDM_MIDDLE_TONE, FFT)] =
            gain * tones[tone] * hfv_ofdm_pattern(symbol, tone);
    hfv_fft_run(wave);
    float complex samples[SAMPLES];
    memcpy(samples, wave->out + FFT - PREFIX, PREFIX * sizeof *samples);
    memcpy(samples + PREFIX, wave->out, FFT * sizeof *samples);
    const double turns_each = HFV_OFDM_MIDDLE_TONE_HZ / HFV_MODEM_RATE_HZ;
    hfv_nco_mix(samples, SAMPLES, hfv_fraction((double)symbol * SAMPLES * turns_each), turns_each);
    if (!modulator->clipper) modulator->on_samples(modulator->user, samples, SAMPLES);
    for (int at = 0; modulator->clipper && at < SAMPLES; at += SAMPLES / 2)
        hfv_clipper_push(modulator->clipper, samples + at, SAMPLES / 2);
}

void hfv_ofdm_modulator_push(hfv_ofdm_modulator *modulator, int64_t symbol,
                             const float complex data[HFV_OFDM_DATA],
                             const uint8_t side_bits[HFV_OFDM_SIDE_BITS]) {
    float complex tones[HFV_OFDM_TONES];
    for (int datum = 0; datum < HFV_OFDM_DATA; datum++)
        tones[hfv_ofdm_data_tone(datum)] =
            data ? data[datum] : HFV_OFDM_AMPLITUDE * hfv_ofdm_end_mark(symbol, datum);
    for (int pilot = 0; pilot < HFV_OFDM_PILOTS; pilot++)
        tones[hfv_ofdm_pilot_tone(pilot)] = HFV_OFDM_AMPLITUDE * hfv_ofdm_pilot(pilot);
    for (int bit = 0; bit < HFV_OFDM_SIDE_BITS; bit += 2)
        tones[hfv_ofdm_side_tone(bit)] =
            HFV_OFDM_AMPLITUDE / sqrtf(2) *
            hfv_complex(side_bits[bit] ? -1 : 1, side_bits[bit + 1] ? -1 : 1);
    lower_crest(modulator, tones);
    give(modulator, symbol, tones);
}

void hfv_ofdm_modulator_finish(hfv_ofdm_modulator *modulator) {
    if (modulator->clipper) hfv_clipper_finish(modulator->clipper);
}
