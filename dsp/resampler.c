/* soxr is exact and cheap but works in long blocks, so a live stream uses a polyphase
 * filter instead. That filter grows with the ratio, so soxr's shortest one bridges to SDR rates. */
#include "dsp/resampler.h"

#include "dsp/maths.h"
#include "dsp/polyphase.h"

#include <soxr.h>
#include <stdlib.h>

enum { BLOCK = 1024, HALF_TAPS = 24, MAX_LIVE_RATIO = 16 };
static const double bridge_rate_hz = 48000;

typedef struct {
    soxr_t soxr;
    hfv_polyphase *polyphase[2]; /* I and Q, used where `soxr` is NULL. */
    size_t channels;
    double ratio;
    size_t delay, to_skip; /* In output samples. */
    uint64_t taken, given;
    hfv_samples_fn *on_samples;
    void *user;
    float out[2 * BLOCK];
} stage;

struct hfv_resampler {
    hfv_resampler_config config;
    stage stages[2];
    size_t stage_count;
};

/* Passes on the first `count` of `out`, without the filter's delay or more than was put in. */
static void give(stage *s, size_t count) {
    const size_t skipped = hfv_min_size(s->to_skip, count);
    const uint64_t due = (uint64_t)llround((double)s->taken * s->ratio);
    s->to_skip -= skipped;
    count -= skipped;
    if (!s->soxr) count = hfv_min_size(count, due > s->given ? due - s->given : 0);
    s->given += count;
    if (count) s->on_samples(s->user, s->out + skipped * s->channels, count);
}

static void run_polyphase(stage *s, const float *samples, size_t count) {
    size_t filled = 0;
    for (size_t i = 0; i < count; i++) {
        float made[MAX_LIVE_RATIO + 2];
        size_t made_count = 0;
        for (size_t channel = 0; channel < s->channels; channel++) {
            const float sample = samples ? samples[i * s->channels + channel] : 0;
            made_count = hfv_polyphase_push(s->polyphase[channel], sample, made);
            for (size_t k = 0; k < made_count; k++)
                s->out[(filled + k) * s->channels + channel] = made[k];
        }
        filled += made_count;
        if (filled + HFV_COUNT(made) <= BLOCK) continue;
        give(s, filled);
        filled = 0;
    }
    give(s, filled);
}

/* NULL `samples` drains it. */
static void run_soxr(stage *s, const float *samples, size_t count) {
    for (;;) {
        size_t used = 0, made = 0;
        if (soxr_process(s->soxr, samples, count, &used, s->out, BLOCK, &made)) return;
        give(s, made);
        if (samples) samples += used * s->channels;
        count -= used;
        if (count == 0 && made < BLOCK) return;
    }
}

static void stage_push(void *user, const float *samples, size_t count) {
    stage *s = user;
    s->taken += count;
    (s->soxr ? run_soxr : run_polyphase)(s, samples, count);
}

static void stage_finish(stage *s) {
    if (s->soxr) {
        if (s->taken) run_soxr(s, NULL, 0);
        soxr_clear(s->soxr);
    } else {
        run_polyphase(s, NULL, (size_t)ceil((double)(s->delay + 2) / s->ratio));
        for (size_t channel = 0; channel < s->channels; channel++)
            hfv_polyphase_reset(s->polyphase[channel]);
    }
    s->taken = s->given = 0;
    s->to_skip = s->delay;
}

static bool make_soxr(stage *s, double in_rate_hz, double out_rate_hz, unsigned long recipe) {
    soxr_quality_spec_t quality = soxr_quality_spec(recipe, 0);
    /* The usual passband would cut the modem's top tones at the lowest rates. */
    if (fmin(in_rate_hz, out_rate_hz) < 7000) quality.passband_end = 0.97;
    s->ratio = out_rate_hz / in_rate_hz;
    s->soxr =
        soxr_create(in_rate_hz, out_rate_hz, (unsigned)s->channels, NULL, NULL, &quality, NULL);
    return s->soxr != NULL;
}

/* Half the filter's length in input samples: one whose delay is nearly whole at the output. */
static unsigned polyphase_half_taps(double ratio) {
    const unsigned least = (unsigned)ceil(HALF_TAPS / fmin(ratio, 1) - 1e-9);
    unsigned best = least;
    for (unsigned taps = least; taps < least + 10; taps++)
        if (fabs(remainder(taps * ratio, 1)) < fabs(remainder(best * ratio, 1)) - 1e-6) best = taps;
    return best;
}

static bool make_polyphase(stage *s, double in_rate_hz, double out_rate_hz) {
    s->ratio = out_rate_hz / in_rate_hz;
    const unsigned half_taps = polyphase_half_taps(s->ratio);
    const double cutoff = fmin(s->ratio / 2, 0.49);
    s->to_skip = s->delay = (size_t)lround(half_taps * s->ratio);
    for (size_t channel = 0; channel < s->channels; channel++) {
        s->polyphase[channel] = hfv_polyphase_create(s->ratio, half_taps, cutoff);
        if (!s->polyphase[channel]) return false;
    }
    return true;
}

static bool make_stages(hfv_resampler *resampler) {
    const double in_hz = resampler->config.in_rate_hz, out_hz = resampler->config.out_rate_hz;
    const double low_hz = fmin(in_hz, out_hz), high_hz = fmax(in_hz, out_hz);
    stage *first = &resampler->stages[0], *second = &resampler->stages[1];
    if (in_hz == out_hz) return true;

    resampler->stage_count = 1;
    if (resampler->config.live && high_hz <= MAX_LIVE_RATIO * low_hz)
        return make_polyphase(first, in_hz, out_hz);
    const bool bridges = low_hz <= bridge_rate_hz / 2 && low_hz >= bridge_rate_hz / MAX_LIVE_RATIO;
    if (!resampler->config.live || !bridges) return make_soxr(first, in_hz, out_hz, SOXR_HQ);

    resampler->stage_count = 2;
    first->on_samples = stage_push;
    first->user = second;
    if (in_hz > out_hz)
        return make_soxr(first, in_hz, bridge_rate_hz, SOXR_LQ) &&
               make_polyphase(second, bridge_rate_hz, out_hz);
    return make_polyphase(first, in_hz, bridge_rate_hz) &&
           make_soxr(second, bridge_rate_hz, out_hz, SOXR_LQ);
}

static bool is_rate(double rate_hz) {
    return rate_hz >= 100 && rate_hz <= 1e9;
}

hfv_status hfv_resampler_create(const hfv_resampler_config *config, hfv_resampler **out) {
    *out = NULL;
    if (!is_rate(config->in_rate_hz) || !is_rate(config->out_rate_hz) || !config->on_samples)
        return HFV_ERR_ARGUMENT;
    hfv_resampler *resampler = calloc(1, sizeof *resampler);
    if (!resampler) return HFV_ERR_MEMORY;
    resampler->config = *config;
    for (size_t i = 0; i < HFV_COUNT(resampler->stages); i++) {
        resampler->stages[i].channels = config->iq ? 2 : 1;
        resampler->stages[i].on_samples = config->on_samples;
        resampler->stages[i].user = config->user;
    }
    if (!make_stages(resampler)) {
        hfv_resampler_destroy(resampler);
        return HFV_ERR_MEMORY;
    }
    *out = resampler;
    return HFV_OK;
}

void hfv_resampler_push(hfv_resampler *resampler, const float *samples, size_t count) {
    if (count == 0) return;
    if (resampler->stage_count)
        stage_push(&resampler->stages[0], samples, count);
    else
        resampler->config.on_samples(resampler->config.user, samples, count);
}

void hfv_resampler_finish(hfv_resampler *resampler) {
    for (size_t i = 0; i < resampler->stage_count; i++) stage_finish(&resampler->stages[i]);
}

void hfv_resampler_destroy(hfv_resampler *resampler) {
    if (!resampler) return;
    for (size_t i = 0; i < HFV_COUNT(resampler->stages); i++) {
        const stage *s = &resampler->stages[i];
        if (s->soxr) soxr_delete(s->soxr);
        for (size_t channel = 0; channel < s->channels; channel++)
            hfv_polyphase_destroy(s->polyphase[channel]);
    }
    free(resampler);
}
