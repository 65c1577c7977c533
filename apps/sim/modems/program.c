/* Another program as a modem: one command sends, and another receives. */
#include "apps/sim/modems/filter.h"
#include "apps/sim/recordings.h"
#include "apps/sim/stoi.h"
#include "apps/sim/trial.h"

#include <math.h>
#include <stdlib.h>

static const double check_speech_s = 4, check_tail_s = 5, least_tail_s = 0.5;

/* Enough to load an interpreter and then run at a third of real time. */
static double usual_timeout_s(double input_s) {
    return 15 + 3 * input_s;
}

static bool run(const hfv_modem *modem, bool sending, bool must_sound,
                const hfv_sample_buffer *input, hfv_sample_buffer *output, hfv_error *error) {
    const hfv_program *program = &modem->program;
    const double input_s =
        (double)input->count / (sending ? modem->speech_rate_hz : modem->signal_rate_hz);
    const double most_s = 8 * input_s + 60;
    const hfv_filter_request request = {
        .role = sending ? "tx" : "rx",
        .command = sending ? program->tx : program->rx,
        .input = input,
        .timeout_s = program->timeout_s > 0 ? program->timeout_s : usual_timeout_s(input_s),
        .most_samples =
            (size_t)(most_s * (sending ? modem->signal_rate_hz : modem->speech_rate_hz)),
        .must_sound = must_sound};
    return hfv_filter_run(&request, output, error);
}

static bool send_padded(const hfv_modem *modem, const hfv_sample_buffer *speech, double tail_s,
                        hfv_sample_buffer *signal, hfv_error *error) {
    hfv_sample_buffer padded = {0};
    hfv_sample_buffer_append(&padded, NULL,
                             (size_t)lround(modem->program.lead_s * modem->speech_rate_hz));
    hfv_sample_buffer_append(&padded, speech->samples, speech->count);
    hfv_sample_buffer_append(&padded, NULL, (size_t)lround(tail_s * modem->speech_rate_hz));
    const bool sent = padded.full ? hfv_fail(error, "out of memory")
                                  : run(modem, true, true, &padded, signal, error);
    free(padded.samples);
    return sent;
}

static bool send_speech(hfv_trial *trial, hfv_sample_buffer *signal, hfv_error *error) {
    const hfv_modem *modem = trial->point.modem;
    return send_padded(modem, &trial->speech, modem->program.tail_s, signal, error);
}

/* In noise a receiver may rightly give nothing, which scores as silence. */
static bool receive(const hfv_trial *trial, const hfv_reception *reception,
                    hfv_sample_buffer *speech, hfv_tally *tally, hfv_error *error) {
    (void)tally;
    return run(trial->point.modem, false, false, &reception->audio, speech, error);
}

/* A program may hold back the end of its input, so its delay sets the silence that follows. */
static bool check_program(hfv_modem *modem, const hfv_sweep *sweep, hfv_modem_check *check,
                          hfv_error *error) {
    hfv_sample_buffer speech = {0}, signal = {0}, heard = {0};
    const hfv_span span = {hfv_leading_silence(&sweep->speech),
                           (size_t)(check_speech_s * HFV_SPEECH_RATE_HZ)};
    const bool works = (hfv_sweep_speech(sweep, span, modem->speech_rate_hz, &speech) ||
                        hfv_fail(error, "out of memory")) &&
                       send_padded(modem, &speech, check_tail_s, &signal, error) &&
                       run(modem, false, true, &signal, &heard, error) &&
                       (hfv_sample_buffer_measure(&signal, modem->signal_rate_hz, &check->power) ||
                        hfv_fail(error, "out of memory"));
    hfv_stoi_score score;
    const bool scored =
        works &&
        hfv_stoi_as_published((hfv_clip){speech.samples, speech.count, modem->speech_rate_hz},
                              (hfv_clip){heard.samples, heard.count, modem->speech_rate_hz},
                              &score) == HFV_OK;
    check->stoi = scored ? score.stoi : NAN;
    check->delay_ms = scored && score.estoi >= HFV_RELATED_ESTOI
                          ? score.delay_ms - 1000 * modem->program.lead_s
                          : NAN;
    modem->program.tail_s = least_tail_s + ceil(fmax(check->delay_ms, 0) / 100) / 10;
    free(speech.samples);
    free(signal.samples);
    free(heard.samples);
    return works;
}

const hfv_modem_ops hfv_program_modem = {
    .send = send_speech, .receive = receive, .check = check_program};
