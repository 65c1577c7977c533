#include "apps/sim/trial.h"

#include "apps/sim/recordings.h"
#include "apps/sim/simulated_link.h"
#include "apps/sim/stoi.h"
#include "dsp/maths.h"

#include <stdlib.h>

static const double least_lead_s = 0.25, lead_range_s = 0.5, tail_s = 0.5;

static bool prepare(hfv_trial *trial, const hfv_sweep *sweep, size_t index) {
    const size_t place = index % sweep->trials_per_point;
    *trial = (hfv_trial){.sweep = sweep,
                         .point = hfv_sweep_point_at(sweep, index / sweep->trials_per_point)};
    const hfv_modem *modem = trial->point.modem;
    double *seed = &trial->point.channel.values[HFV_PARAMETER_SEED];
    trial->random = hfv_random_start((uint64_t)*seed, place);
    *seed = floor(hfv_random_uniform(&trial->random) * 0x1p53);
    const double lead_s = least_lead_s + lead_range_s * hfv_random_uniform(&trial->random);
    trial->lead_s = floor(HFV_SWEEP_RATE_HZ * lead_s) / HFV_SWEEP_RATE_HZ;
    trial->interference_start = (uint32_t)hfv_random_bits(&trial->random);
    trial->span = hfv_sweep_span(sweep, modem->frame_s, place);
    return sweep->speech.count == 0 ||
           hfv_sweep_speech(sweep, trial->span, modem->speech_rate_hz, &trial->speech);
}

static void push_silence(hfv_channel *channel, size_t count) {
    static const float silence[256];
    for (size_t at = 0; at < count; at += HFV_COUNT(silence))
        hfv_channel_push(channel, silence, hfv_min_size(count - at, HFV_COUNT(silence)));
}

/* The stretch of the sweep's interference that a signal meets, at the signal's own rate. */
static bool cut_interference(const hfv_trial *trial, size_t signal_samples, hfv_interference *cut) {
    const hfv_interference *whole = &trial->sweep->interference;
    const double rate_hz = trial->point.modem->signal_rate_hz;
    const double length_s = trial->lead_s + (double)signal_samples / rate_hz + 2 * tail_s;
    const hfv_span span = {trial->interference_start, (size_t)(length_s * HFV_SWEEP_RATE_HZ)};
    cut->power = whole->power;
    return whole->recording.count == 0 ||
           hfv_sample_buffer_excerpt(&whole->recording, HFV_SWEEP_RATE_HZ, span, rate_hz,
                                     &cut->recording);
}

/* Passes a signal through the trial's channel, with noise before and after it. */
static bool propagate(const hfv_trial *trial, const hfv_sample_buffer *signal, bool told_sync,
                      hfv_reception *reception, hfv_error *error) {
    const double rate_hz = trial->point.modem->signal_rate_hz;
    hfv_meter *meter = hfv_meter_create(rate_hz, false);
    if (!meter) return hfv_fail(error, "out of memory");
    hfv_meter_push(meter, signal->samples, signal->count);
    hfv_interference interference = {0};
    hfv_simulated_link_request request = {.settings = &trial->sweep->channel,
                                          .point = trial->point.channel,
                                          .rate_hz = rate_hz,
                                          .power = hfv_meter_read(meter, INFINITY),
                                          .meter = meter,
                                          .headroom_dbfs = NAN,
                                          .interference = &interference,
                                          .on_samples = hfv_sample_buffer_append,
                                          .user = &reception->audio};
    if (told_sync) {
        request.point.inverted = false;
        for (size_t i = HFV_PARAMETER_OFFSET; i <= HFV_PARAMETER_DROP_EVERY; i++)
            request.point.values[i] = 0;
    }
    hfv_simulated_link link = {0};
    const bool opened = cut_interference(trial, signal->count, &interference)
                            ? hfv_simulated_link_open(&link, &request, error)
                            : hfv_fail(error, "out of memory");
    if (opened) {
        push_silence(link.channel, (size_t)lround(trial->lead_s * rate_hz));
        hfv_channel_push(link.channel, signal->samples, signal->count);
        push_silence(link.channel, (size_t)(tail_s * rate_hz));
        hfv_channel_finish(link.channel);
        reception->channel = link.config;
    }
    hfv_simulated_link_close(&link);
    hfv_interference_free(&interference);
    hfv_meter_destroy(meter);
    return opened;
}

/* Takes out the delay and the difference in level, which would sway a listener. */
static void line_up(const hfv_trial *trial, const hfv_sample_buffer *speech,
                    const hfv_stoi_score *score, hfv_sample_buffer *heard) {
    const long delay = lround(score->delay_ms / 1000 * trial->point.modem->speech_rate_hz);
    hfv_sample_buffer_resize(heard, trial->speech.count);
    float peak = 0;
    for (size_t i = 0; i < heard->count; i++) {
        const long from = (long)i + delay;
        if (from >= 0 && (size_t)from < speech->count) heard->samples[i] = speech->samples[from];
        peak = hfv_maxf(peak, fabsf(heard->samples[i]));
    }
    const double gain = fmin(hfv_db_to_amplitude(-fmax(score->level_db, -40)), 0.99 / peak);
    for (size_t i = 0; i < heard->count; i++) heard->samples[i] *= (float)gain;
}

/* Adds STOI and ESTOI, unless the trial holds too little speech. False without memory. */
static bool score_speech(const hfv_trial *trial, const hfv_sample_buffer *speech, hfv_tally *tally,
                         hfv_sample_buffer *heard) {
    if (trial->speech.count == 0) return true;
    const double rate_hz = trial->point.modem->speech_rate_hz;
    hfv_stoi_score score;
    /* Modes with frames keep the resampler of the released logs, whose scores they join. */
    const hfv_status status =
        (trial->point.modem->ops->counts_bits ? hfv_stoi : hfv_stoi_as_published)(
            (hfv_clip){trial->speech.samples, trial->speech.count, rate_hz},
            (hfv_clip){speech->samples, speech->count, rate_hz}, &score);
    if (status == HFV_OK) {
        tally->of[HFV_TALLY_SCORED] = 1;
        tally->of[HFV_TALLY_STOI] = llround(score.stoi * HFV_TALLY_UNIT);
        tally->of[HFV_TALLY_ESTOI] = llround(score.estoi * HFV_TALLY_UNIT);
    }
    if (heard) line_up(trial, speech, &score, heard);
    return status != HFV_ERR_MEMORY && !(heard && heard->full);
}

static bool measure(hfv_trial *trial, const hfv_modem_ops *ops, hfv_tally *tally,
                    hfv_sample_buffer *heard, hfv_error *error) {
    tally->of[HFV_TALLY_TRANSMISSIONS] = 1;
    /* Silence gives no score, and an analogue modem no power to set the noise against. */
    if (!ops->counts_bits && hfv_is_silent(&trial->speech)) {
        if (heard) hfv_sample_buffer_resize(heard, trial->speech.count);
        return true;
    }
    hfv_sample_buffer signal = {0}, speech = {0};
    hfv_reception reception = {0};
    const bool measured = ops->send(trial, &signal, error) &&
                          propagate(trial, &signal, ops->told_sync, &reception, error) &&
                          ops->receive(trial, &reception, &speech, tally, error) &&
                          ((score_speech(trial, &speech, tally, heard) && !signal.full &&
                            !reception.audio.full && !speech.full) ||
                           hfv_fail(error, "out of memory"));
    if (isfinite(reception.channel.snr_db) && (ops->counts_bits || tally->of[HFV_TALLY_SCORED]))
        tally->of[HFV_TALLY_SNR_DB] = llround(reception.channel.snr_db * HFV_TALLY_UNIT);
    free(signal.samples);
    free(speech.samples);
    free(reception.audio.samples);
    return measured;
}

bool hfv_run_trial(const hfv_sweep *sweep, size_t index, hfv_trial_result *result,
                   hfv_sample_buffer *heard, hfv_error *error) {
    hfv_trial trial;
    hfv_tally *tallies = result->tallies;
    *result = (hfv_trial_result){0};
    const bool prepared = prepare(&trial, sweep, index) || hfv_fail(error, "out of memory");
    const hfv_modem *modem = trial.point.modem;
    const bool run =
        prepared && measure(&trial, modem->ops, &tallies[HFV_RECEIVER_OURS], heard, error) &&
        (!hfv_sweep_has_baseline(sweep, modem) ||
         measure(&trial, modem->ops->baseline, &tallies[HFV_RECEIVER_TEXTBOOK], NULL, error));
    free(trial.speech.samples);
    free(trial.sent);
    return run;
}
