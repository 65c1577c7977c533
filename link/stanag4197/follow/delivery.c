#include "link/stanag4197/follow/delivery.h"

#include "dsp/maths.h"

#include <string.h>

static const double least_snr = 0.01;

static void pass_speech(void *user, const float *speech, size_t count) {
    const hfv_delivery *delivery = user;
    delivery->config.on_speech(delivery->config.user, &delivery->transmission, speech, count);
}

static bool make_vocoder(hfv_delivery *delivery, hfv_codec codec, hfv_decoder **out) {
    hfv_decoder_config config;
    hfv_decoder_config_init(&config, sizeof config);
    config.codec = codec;
    config.on_speech = pass_speech;
    config.user = delivery;
    return hfv_decoder_create(&config, out) == HFV_OK;
}

bool hfv_delivery_init(hfv_delivery *delivery, const hfv_rx_config *config) {
    *delivery = (hfv_delivery){.config = *config};
    return !config->on_speech || (make_vocoder(delivery, HFV_CODEC_LPC10, &delivery->lpc10) &&
                                  make_vocoder(delivery, HFV_CODEC_LPC800, &delivery->lpc800));
}

void hfv_delivery_release(hfv_delivery *delivery) {
    hfv_decoder_destroy(delivery->lpc10);
    hfv_decoder_destroy(delivery->lpc800);
}

static double time_of(const hfv_delivery *delivery, double sample) {
    return delivery->first_sample_s + fmax(sample, 0) / HFV_BASEBAND_RATE_HZ;
}

void hfv_delivery_describe(hfv_delivery *delivery, unsigned id, const hfv_lock *lock,
                           const hfv_preamble *preamble) {
    const double first_frame = lock->sync.start + hfv_voice_shape.samples;
    const double share = lock->prefix.signal_share;
    hfv_transmission *transmission = &delivery->transmission;
    *transmission =
        (hfv_transmission){.id = id,
                           .start_s = time_of(delivery, preamble ? preamble->start : first_frame),
                           .end_s = time_of(delivery, first_frame),
                           .preamble = preamble != NULL,
                           .has_mi = preamble && preamble->has_message,
                           .snr_db = hfv_power_to_db(share / (1 - share))};
    if (!transmission->has_mi) return;
    transmission->control = preamble->message.control;
    memcpy(transmission->mi, preamble->message.mi, sizeof transmission->mi);
    hfv_call_from_mi(transmission->mi, transmission->call);
}

void hfv_delivery_take_lock(hfv_delivery *delivery, const hfv_lock *lock) {
    hfv_transmission *transmission = &delivery->transmission;
    transmission->phase_map = lock->phase_map;
    transmission->inverted = lock->sync.inverted;
    transmission->offset_hz = (lock->sync.inverted ? -1 : 1) * lock->sync.offset_hz;
    transmission->clock_ppm = 1e6 * lock->clock_error.value;
}

void hfv_delivery_begin(hfv_delivery *delivery) {
    delivery->spoken = delivery->modem_frames = 0;
    delivery->signal = delivery->noise = delivery->offsets_hz = delivery->offset_count = 0;
    delivery->transmission.mode = delivery->config.mode;
    if (delivery->config.on_start)
        delivery->config.on_start(delivery->config.user, &delivery->transmission);
    delivery->transmission.mode = HFV_MODE_AUTO;
}

static double snr_db(double signal, double noise) {
    return hfv_power_to_db(fmax(signal / (noise + HFV_SILENT_POWER), least_snr));
}

static void diagnose(const hfv_delivery *delivery, const hfv_demodulator *demod, int64_t frame,
                     double offset_hz) {
    const hfv_frame_facts *facts = hfv_demodulator_facts(demod, frame);
    hfv_rx_diagnostics view = {.number = delivery->modem_frames,
                               .time_s = time_of(delivery, facts->start),
                               .snr_db = snr_db(facts->signal, facts->noise),
                               .offset_hz = offset_hz};
    hfv_frame_detail detail;
    hfv_demodulator_detail(demod, frame, &detail);
    hfv_demodulator_log_ratios(demod, frame, view.log_ratios);
    memcpy(view.dibit_log_ratios, detail.log_ratios, sizeof detail.log_ratios);
    for (int tone = 0; tone < HFV_TONES; tone++) {
        view.tone_snr_db[tone] = (float)snr_db(detail.snr[tone], 1);
        view.phase_change[tone][0] = crealf(detail.change[tone]);
        view.phase_change[tone][1] = cimagf(detail.change[tone]);
    }
    delivery->config.on_diagnostics(delivery->config.user, &delivery->transmission, &view);
}

void hfv_delivery_observe(hfv_delivery *delivery, const hfv_demodulator *demod, int64_t frame,
                          uint64_t gap) {
    const hfv_frame_facts *facts = hfv_demodulator_facts(demod, frame);
    hfv_transmission *transmission = &delivery->transmission;
    const double offset_hz = transmission->inverted ? -facts->offset_hz : facts->offset_hz;
    delivery->modem_frames += gap;
    transmission->end_s = time_of(delivery, facts->start + hfv_voice_shape.samples);
    if (facts->noise > 0) {
        delivery->signal += facts->signal;
        delivery->noise += facts->noise;
        delivery->offsets_hz += offset_hz;
        transmission->offset_hz = delivery->offsets_hz / ++delivery->offset_count;
        transmission->snr_db = snr_db(delivery->signal, delivery->noise);
        transmission->clock_ppm = 1e6 * facts->clock_error;
    }
    if (delivery->config.on_diagnostics) diagnose(delivery, demod, frame, offset_hz);
    delivery->modem_frames++;
}

static hfv_decoder *vocoder_of(const hfv_delivery *delivery) {
    const hfv_mode mode = delivery->transmission.mode;
    return mode == HFV_MODE_2400 ? delivery->lpc10 : mode == HFV_MODE_800 ? delivery->lpc800 : NULL;
}

void hfv_delivery_speak_ahead(hfv_delivery *delivery, const float *log_ratios) {
    hfv_decoder *vocoder = vocoder_of(delivery);
    delivery->spoken++;
    if (vocoder && log_ratios) hfv_decoder_push_soft(vocoder, log_ratios, HFV_FRAME_BITS);
    if (vocoder && !log_ratios) hfv_decoder_push_lost(vocoder, 1);
}

void hfv_delivery_give(hfv_delivery *delivery, double start, const float *log_ratios) {
    hfv_transmission *transmission = &delivery->transmission;
    hfv_rx_frame frame = {.time_s = time_of(delivery, start), .lost = !log_ratios};
    for (int i = 0; log_ratios && i < HFV_FRAME_BITS; i++) frame.bits[i] = log_ratios[i] < 0;
    transmission->frames++;
    transmission->lost += frame.lost;
    if (delivery->config.on_frame)
        delivery->config.on_frame(delivery->config.user, transmission, &frame);
    if (delivery->spoken < transmission->frames) hfv_delivery_speak_ahead(delivery, log_ratios);
}

void hfv_delivery_cut_short(hfv_delivery *delivery, double limit) {
    hfv_transmission *transmission = &delivery->transmission;
    transmission->end_s =
        hfv_clamp(time_of(delivery, limit), transmission->start_s, transmission->end_s);
}

void hfv_delivery_end(hfv_delivery *delivery) {
    hfv_decoder *vocoder = vocoder_of(delivery);
    if (vocoder) hfv_decoder_finish(vocoder);
    if (delivery->config.on_end)
        delivery->config.on_end(delivery->config.user, &delivery->transmission);
}
