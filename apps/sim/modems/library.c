/* With the library's modes that carry speech and no frames of bits. */
#include "apps/sim/modems/library.h"

#include <math.h>

hfv_tx_config hfv_trial_tx_config(const hfv_trial *trial, hfv_sample_buffer *signal) {
    const hfv_modem *modem = trial->point.modem;
    hfv_tx_config config;
    hfv_tx_config_init(&config, sizeof config);
    config.mode = modem->mode;
    config.rate_hz = modem->signal_rate_hz;
    config.speech_rate_hz = (int)modem->speech_rate_hz;
    config.clip = !trial->sweep->no_clip;
    config.on_samples = hfv_sample_buffer_append;
    config.user = signal;
    return config;
}

hfv_rx_config hfv_trial_rx_config(const hfv_trial *trial) {
    const hfv_modem *modem = trial->point.modem;
    hfv_rx_config config;
    hfv_rx_config_init(&config, sizeof config);
    config.mode = modem->mode;
    config.rate_hz = modem->signal_rate_hz;
    config.speech_rate_hz = (int)modem->speech_rate_hz;
    config.lookahead_s = trial->point.lookahead_s;
    return config;
}

bool hfv_receive_whole(const hfv_rx_config *config, const hfv_sample_buffer *audio,
                       hfv_error *error) {
    hfv_rx *rx;
    const hfv_status status = hfv_rx_create(config, &rx);
    if (status != HFV_OK) return hfv_fail(error, "%s", hfv_status_text(status));
    hfv_rx_push(rx, audio->samples, audio->count);
    hfv_rx_finish(rx);
    hfv_rx_destroy(rx);
    return true;
}

static bool send_speech(hfv_trial *trial, hfv_sample_buffer *signal, hfv_error *error) {
    const hfv_tx_config config = hfv_trial_tx_config(trial, signal);
    hfv_tx *tx;
    const hfv_status status = hfv_tx_create(&config, &tx);
    if (status != HFV_OK) return hfv_fail(error, "%s", hfv_status_text(status));
    hfv_tx_begin(tx);
    hfv_tx_push_speech(tx, trial->speech.samples, trial->speech.count);
    hfv_tx_end(tx);
    hfv_tx_destroy(tx);
    return true;
}

/* After late entry or a lost lock, silence stands for the speech that was missed. */
static void on_start(void *speech, const hfv_transmission *heard) {
    hfv_sample_buffer_resize(speech,
                             (size_t)lround(fmax(heard->start_s, 0) * heard->speech_rate_hz));
}

static void on_speech(void *speech, const hfv_transmission *heard, const float *samples,
                      size_t count) {
    (void)heard;
    hfv_sample_buffer_append(speech, samples, count);
}

static bool receive(const hfv_trial *trial, const hfv_reception *reception,
                    hfv_sample_buffer *speech, hfv_tally *tally, hfv_error *error) {
    (void)tally;
    hfv_rx_config config = hfv_trial_rx_config(trial);
    config.on_start = on_start;
    config.on_speech = on_speech;
    config.user = speech;
    return hfv_receive_whole(&config, &reception->audio, error);
}

const hfv_modem_ops hfv_frameless_modem = {.send = send_speech, .receive = receive};
