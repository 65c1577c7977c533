/* Plain SSB, as `talk` sends it and a rig's filter passes it. At audio, that is the speech itself.
 */
#include "apps/sim/trial.h"
#include "apps/speech_processor.h"

static const double peak_dbfs = -6, filter_low_hz = 300, filter_high_hz = 2700;

static bool send_speech(hfv_trial *trial, hfv_sample_buffer *signal, hfv_error *error) {
    hfv_speech_processor *processor =
        hfv_speech_processor_create(peak_dbfs, hfv_sample_buffer_append, signal);
    if (!processor) return hfv_fail(error, "out of memory");
    hfv_speech_processor_push(processor, trial->speech.samples, trial->speech.count);
    hfv_speech_processor_finish(processor);
    hfv_speech_processor_destroy(processor);
    return true;
}

static bool receive(const hfv_trial *trial, const hfv_reception *reception,
                    hfv_sample_buffer *speech, hfv_tally *tally, hfv_error *error) {
    (void)trial, (void)tally;
    hfv_channel_config config;
    hfv_channel_config_init(&config, sizeof config);
    config.passband_low_hz = filter_low_hz;
    config.passband_high_hz = filter_high_hz;
    config.on_samples = hfv_sample_buffer_append;
    config.user = speech;
    hfv_channel *filter;
    if (hfv_channel_create(&config, &filter) != HFV_OK) return hfv_fail(error, "out of memory");
    hfv_channel_push(filter, reception->audio.samples, reception->audio.count);
    hfv_channel_finish(filter);
    hfv_channel_destroy(filter);
    return true;
}

const hfv_modem_ops hfv_ssb_modem = {.send = send_speech, .receive = receive};
