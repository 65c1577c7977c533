#include "modem/ofdm/demodulator.h"

#include "dsp/maths.h"
#include "dsp/nco.h"
#include "modem/ofdm/channel_estimator.h"

#include <stdlib.h>
#include <string.h>

enum { TONES = HFV_OFDM_TONES, PADDED_TONES = 64, MOST_LOOK_BACK = 125 };

/* Second-order loops, with gains for each symbol. More follows a drift sooner, and less is moved
 * less by fading and noise. bench_neural's faults and profiles show both. */
static const float tuning_gain = 0.06f, drift_gain = 0.0012f;
static const float clock_gain = 0.01f, centring_gain = 0.003f;
static const float calm_spread = 0.35f; /* Faster fading says less of the drift and the clock. */
static const double most_stretch = 0.4, most_drift_hz = 0.4; /* 2800 ppm, and 10 Hz a second. */
/* Looking back, the start is where the evidence peaked, once it has fallen this far since. */
static const float start_margin = 25, start_bias = 0.3f;
/* A symbol too many costs less than the first word, so this much doubt still counts as signal. */
static const float doubtful_start = 3;
/* A tone that is this much stronger than it should be, for long, has interference on it. */
static const float interference_ratio = 2.5f, interference_gain = 0.04f;

typedef struct {
    hfv_ofdm_sync sync;
    double stretch, drift_hz; /* What the length and the tuning gain in each symbol. */
} loops;

struct hfv_ofdm_demodulator {
    const hfv_baseband *baseband;
    hfv_fft *fft;
    float complex unpattern[HFV_OFDM_PATTERN][TONES], unpilot[HFV_OFDM_PILOTS];
    float complex end_mark[HFV_OFDM_DATA]; /* Of an even symbol. */

    loops loops;
    float gain; /* Brought the tones to a power of 1 when the signal was found. */
    hfv_channel_estimator estimator;
    float complex tones[PADDED_TONES], last_tones[TONES];
    float last_noise[TONES], excess[TONES];
};

hfv_ofdm_demodulator *hfv_ofdm_demodulator_create(const hfv_baseband *baseband) {
    hfv_ofdm_demodulator *demodulator = calloc(1, sizeof *demodulator);
    if (!demodulator) return NULL;
    demodulator->baseband = baseband;
    for (int place = 0; place < HFV_OFDM_PATTERN; place++)
        for (int tone = 0; tone < TONES; tone++)
            demodulator->unpattern[place][tone] = conjf(hfv_ofdm_pattern(place, tone));
    for (int pilot = 0; pilot < HFV_OFDM_PILOTS; pilot++)
        demodulator->unpilot[pilot] = conjf(hfv_ofdm_pilot(pilot)) / HFV_OFDM_AMPLITUDE;
    for (int datum = 0; datum < HFV_OFDM_DATA; datum++)
        demodulator->end_mark[datum] = hfv_ofdm_end_mark(0, datum);
    demodulator->fft = hfv_fft_create(HFV_OFDM_FFT, HFV_FFT_FORWARD);
    if (demodulator->fft) return demodulator;
    free(demodulator);
    return NULL;
}

void hfv_ofdm_demodulator_destroy(hfv_ofdm_demodulator *demodulator) {
    if (!demodulator) return;
    hfv_fft_destroy(demodulator->fft);
    free(demodulator);
}

const hfv_ofdm_sync *hfv_ofdm_demodulator_next(const hfv_ofdm_demodulator *demodulator) {
    return &demodulator->loops.sync;
}

/* Gives their mean power. */
static float read_tones(hfv_ofdm_demodulator *demodulator) {
    const hfv_ofdm_sync *sync = &demodulator->loops.sync;
    const double lag = hfv_ofdm_transform(demodulator->baseband, sync, demodulator->fft);
    const float complex *unpattern =
        demodulator->unpattern[hfv_wrap(sync->symbol, HFV_OFDM_PATTERN)];
    for (int tone = 0; tone < TONES; tone++) {
        const int bin = tone - HFV_OFDM_MIDDLE_TONE;
        const float complex value =
            demodulator->gain * demodulator->fft->out[bin < 0 ? bin + HFV_OFDM_FFT : bin];
        /* Whatever comes, the filter's powers of it must fit a float. */
        demodulator->tones[tone] = hfv_power(value) < 1e10f ? value * unpattern[tone] : 0;
    }
    hfv_nco_mix(demodulator->tones, PADDED_TONES, -HFV_OFDM_MIDDLE_TONE * lag, lag);
    return hfv_energy(demodulator->tones, TONES) / TONES;
}

static hfv_pilot_reading read_pilots(hfv_ofdm_demodulator *demodulator, bool coasting) {
    const float power = read_tones(demodulator);
    float complex seen[HFV_OFDM_PILOTS];
    for (int pilot = 0; pilot < HFV_OFDM_PILOTS; pilot++)
        seen[pilot] = demodulator->tones[hfv_ofdm_pilot_tone(pilot)] * demodulator->unpilot[pilot];
    return hfv_channel_estimator_update(&demodulator->estimator, seen, power, !coasting);
}

/* Moves to the next symbol, or with a `direction` of -1 to the one before. */
static void track(hfv_ofdm_demodulator *demodulator, const hfv_pilot_reading *reading,
                  bool coasting, int direction) {
    loops *at = &demodulator->loops;
    double centring = 0;
    if (!coasting && !reading->jumped) {
        /* At first the loops know nothing, and take all that they measure as a mean would. */
        const float haste = 1 / (6 + (float)demodulator->estimator.learned);
        const float calm = hfv_minf(calm_spread / demodulator->estimator.spread, 1);
        const float radians = hfv_maxf(tuning_gain, haste) * reading->radians;
        const double hz_per_radian = 1 / (HFV_TAU * HFV_OFDM_SYMBOL_S);
        hfv_channel_estimator_retune(&demodulator->estimator, radians);
        at->sync.tone_hz += direction * (double)radians * hz_per_radian;
        at->drift_hz =
            hfv_clamp(at->drift_hz + calm * drift_gain * reading->radians * hz_per_radian,
                      -most_drift_hz, most_drift_hz);
        at->stretch =
            hfv_clamp(at->stretch + direction * (double)(calm * calm * hfv_maxf(clock_gain, haste) *
                                                         reading->delay),
                      -most_stretch, most_stretch);
        centring = hfv_clamp(centring_gain * hfv_channel_estimator_delay(&demodulator->estimator),
                             -0.015, 0.015);
        at->sync.tone_hz += direction * at->drift_hz;
    }
    hfv_ofdm_advance(&at->sync, direction, direction * (HFV_OFDM_SAMPLES + at->stretch) + centring);
}

void hfv_ofdm_demodulator_lock(hfv_ofdm_demodulator *demodulator, const hfv_ofdm_find *found,
                               double earliest, bool stop_at_jump) {
    demodulator->loops = (loops){.sync = found->sync};
    demodulator->gain = 1;
    float power = HFV_SILENT_POWER;
    for (int age = 0; age < 3; age++) {
        power = hfv_maxf(power, read_tones(demodulator));
        hfv_ofdm_advance(&demodulator->loops.sync, -1, -HFV_OFDM_SAMPLES);
    }
    demodulator->gain = 1 / sqrtf(power);
    demodulator->loops.sync = found->sync;
    hfv_channel_estimator_start(&demodulator->estimator, found->signal_share);

    loops first = demodulator->loops;
    hfv_channel_estimator learned = demodulator->estimator;
    float fallen = 0;
    for (int age = 0;
         age < MOST_LOOK_BACK && fallen < start_margin && demodulator->loops.sync.start >= earliest;
         age++) {
        const bool coasting = age >= HFV_OFDM_PATTERN && fallen > start_margin / 4;
        const hfv_pilot_reading reading = read_pilots(demodulator, coasting);
        const bool is_before_slip = reading.jumped && age >= 2 && stop_at_jump;
        if (is_before_slip) break;
        fallen = hfv_maxf(fallen - hfv_maxf(reading.log_ratio - start_bias, -start_margin / 5), 0);
        if (fallen < doubtful_start) {
            first = demodulator->loops;
            learned = demodulator->estimator;
        }
        track(demodulator, &reading, coasting, -1);
    }
    demodulator->loops = first;
    demodulator->estimator = learned;
    hfv_channel_estimator_restart(&demodulator->estimator);
    memset(demodulator->excess, 0, sizeof demodulator->excess);
    for (int tone = 0; tone < TONES; tone++) demodulator->last_noise[tone] = INFINITY;
}

static void equalise(const float complex *tones, const hfv_channel_estimate *channel,
                     const float *noise, hfv_ofdm_data *out) {
    for (int datum = 0; datum < HFV_OFDM_DATA; datum++) {
        const int tone = hfv_ofdm_data_tone(datum);
        const float strength = hfv_power(channel->response[tone]);
        const float scale = 1 / (strength + channel->error + noise[tone]);
        out->data[datum] = scale * tones[tone] * conjf(channel->response[tone]);
        out->trust[datum] = scale * strength;
    }
}

/* Gaussian data against the known mark. Real data are less even, so the ratio is cut. */
static float end_log_ratio(const hfv_ofdm_demodulator *demodulator, const hfv_ofdm_symbol *symbol) {
    const float size = 0.85f, sign = hfv_wrap(symbol->sync.symbol, 2) ? -1 : 1;
    float ratio = 0;
    for (int datum = 0; datum < HFV_OFDM_DATA; datum++)
        ratio += 2 * sign * crealf(symbol->now.data[datum] * conjf(demodulator->end_mark[datum])) -
                 size * symbol->now.trust[datum];
    return 0.8f * size * ratio;
}

void hfv_ofdm_demodulator_read(hfv_ofdm_demodulator *demodulator, bool coasting,
                               hfv_ofdm_symbol *symbol) {
    const hfv_pilot_reading reading = read_pilots(demodulator, coasting);
    const float complex *tones = demodulator->tones;
    hfv_channel_estimate channel;
    hfv_channel_estimator_read(&demodulator->estimator, 1, &channel);
    equalise(demodulator->last_tones, &channel, demodulator->last_noise, &symbol->before);

    hfv_channel_estimator_read(&demodulator->estimator, 0, &channel);
    float *noise = demodulator->last_noise;
    for (int tone = 0; tone < TONES; tone++) {
        const float strength = hfv_power(channel.response[tone]);
        const float over = hfv_power(tones[tone]) -
                           interference_ratio * (strength + channel.error + reading.noise);
        demodulator->excess[tone] += interference_gain * (over - demodulator->excess[tone]);
        noise[tone] = reading.noise + hfv_maxf(2 * demodulator->excess[tone], 0);
        symbol->tone_snr[tone] = strength / noise[tone];
    }
    memcpy(demodulator->last_tones, tones, sizeof demodulator->last_tones);
    equalise(tones, &channel, noise, &symbol->now);
    for (int bit = 0; bit < HFV_OFDM_SIDE_BITS; bit++) {
        const int tone = hfv_ofdm_side_tone(bit);
        const float complex matched = tones[tone] * conjf(channel.response[tone]);
        symbol->side[bit] = 2 * sqrtf(2) * HFV_OFDM_AMPLITUDE / (noise[tone] + 2 * channel.error) *
                            (bit % 2 ? cimagf(matched) : crealf(matched));
    }
    symbol->sync = demodulator->loops.sync;
    symbol->presence = reading.log_ratio;
    symbol->jumped = reading.jumped;
    symbol->end = end_log_ratio(demodulator, symbol);
    const float scale = 1 / (demodulator->gain * demodulator->gain);
    symbol->noise = scale * demodulator->estimator.noise;
    symbol->signal = scale * (hfv_energy(tones, TONES) / TONES - reading.noise);
    symbol->clock_ppm = -1e6 * demodulator->loops.stretch / HFV_OFDM_SAMPLES;
    track(demodulator, &reading, coasting, 1);
}
