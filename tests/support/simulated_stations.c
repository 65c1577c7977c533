#include "tests/support/simulated_stations.h"

#include "apps/talk/engine/reserve.h"
#include "dsp/maths.h"

#include <err.h>
#include <stdlib.h>

enum { STEP_MS = 4, MOST_AT_ONCE = 256 };
static const double longest_delay_s = 2.9;

static void open_card(test_card *card, const char *name, double rate_hz, double fast_ppm) {
    hfv_error error;
    if (!hfv_port_init(&card->port, name, rate_hz, false, HFV_TALK_RING_S, &error))
        errx(1, "%s", error.text);
    card->true_rate_hz = rate_hz * (1 + fast_ppm * 1e-6);
}

static void capture(void *port, const float *samples, size_t count) {
    hfv_port_capture(port, samples, count);
}

static void make_engines(test_stations *s, const test_stations_config *config) {
    hfv_ptt_options keying = {.spelling = "vox",
                              .lead_s = 0.1,
                              .tail_s = 0.05,
                              .limit_s =
                                  config->limit_s ? config->limit_s : HFV_DEFAULT_TX_LIMIT_S};
    s->ptt = hfv_ptt_open(&keying, &s->failure);
    hfv_sender_config sender = {.denoise = !config->no_denoise,
                                .reserve_s = HFV_DEFAULT_RESERVE_S,
                                .morse_interval_s = config->morse_interval_s,
                                .morse_wpm = config->morse_interval_s ? 30 : 0,
                                .microphone = &s->microphone.port,
                                .radio = &s->radio_out.port,
                                .ptt = s->ptt,
                                .board = s->sending};
    hfv_tx_config_init(&sender.signal, sizeof sender.signal);
    if (config->morse_interval_s) hfv_call_to_mi("N0CALL", sender.signal.mi);
    const hfv_listener_config listener = {.phase_map = sender.signal.phase_map,
                                          .lookahead_s = HFV_RX_LIVE_LOOKAHEAD_S,
                                          .reserve_s = HFV_DEFAULT_RESERVE_S,
                                          .radio = &s->radio_in.port,
                                          .speaker = &s->speaker.port,
                                          .speech_tap = {&s->recorded, HFV_SPEECH_RATE_HZ},
                                          .history = s->history,
                                          .board = s->listening};
    s->sender = hfv_sender_create(&sender, &s->failure);
    s->listener = hfv_listener_create(&listener, &s->failure);
    if (!s->ptt || !s->sender || !s->listener) errx(1, "%s", s->failure.text);
}

test_stations *test_stations_create(test_stations_config config) {
    test_stations *s = calloc(1, sizeof *s);
    if (!s) abort();
    const double radio_rate_hz = config.radio_rate_hz ? config.radio_rate_hz : 8000;
    open_card(&s->microphone, "microphone", HFV_SPEECH_RATE_HZ, config.apart_ppm);
    open_card(&s->radio_out, "radio out", radio_rate_hz, 0);
    open_card(&s->radio_in, "radio in", radio_rate_hz, config.apart_ppm);
    open_card(&s->speaker, "speaker", HFV_SPEECH_RATE_HZ, -config.apart_ppm);
    s->microphone.port.open = s->radio_in.port.open = true;
    s->first_signal_s = s->last_signal_s = NAN;
    s->sending = hfv_board_create((hfv_knobs){.mode = config.mode});
    s->listening = hfv_board_create((hfv_knobs){.mode = config.mode});
    const hfv_resampler_config air = {.in_rate_hz = s->radio_out.true_rate_hz,
                                      .out_rate_hz = s->radio_in.true_rate_hz,
                                      .live = true,
                                      .on_samples = capture,
                                      .user = &s->radio_in.port};
    if (!s->sending || !s->listening || hfv_resampler_create(&air, &s->air) != HFV_OK) abort();
    s->history = hfv_history_create();
    if (!s->history || !hfv_ring_init(&s->recorded, 20 * HFV_SPEECH_RATE_HZ, 1)) abort();
    make_engines(s, &config);
    return s;
}

static size_t due(const test_card *card, double now_s) {
    const uint64_t count = (uint64_t)(now_s * card->true_rate_hz) - card->port.moved;
    return card->stalled ? 0 : hfv_min_size(count, MOST_AT_ONCE);
}

static void run_cards(test_stations *s, double now_s) {
    float samples[MOST_AT_ONCE];
    for (size_t count; (count = due(&s->microphone, now_s));) {
        const size_t at = s->microphone.port.moved - s->spoken_before;
        for (size_t i = 0; i < count; i++)
            samples[i] = at + i < s->spoken.count ? s->spoken.data[at + i] : 0;
        hfv_port_capture(&s->microphone.port, samples, count);
    }
    for (size_t count; (count = due(&s->radio_out, now_s));) {
        hfv_port_play(&s->radio_out.port, samples, count);
        hfv_resampler_push(s->air, samples, count);
        if (samples[0] == 0) continue;
        s->first_signal_s = fmin(s->first_signal_s, now_s);
        s->last_signal_s = now_s;
    }
    for (size_t count; (count = due(&s->speaker, now_s));) {
        hfv_port_play(&s->speaker.port, samples, count);
        test_keep_samples(&s->heard, samples, count);
    }
}

bool test_stations_run(test_stations *s, double seconds) {
    for (long left_ms = lround(seconds * 1000); left_ms > 0; left_ms--) {
        const double now_s = (double)++s->now_ms / 1000;
        run_cards(s, now_s);
        if (s->now_ms % STEP_MS == 0 && !hfv_sender_step(s->sender, now_s, &s->failure))
            return false;
        if (s->now_ms % STEP_MS == STEP_MS / 2 &&
            !hfv_listener_step(s->listener, now_s, &s->failure))
            return false;
    }
    return true;
}

void test_stations_forget(test_stations *s) {
    s->spoken_before = s->microphone.port.moved;
    s->spoken.count = s->heard.count = 0;
}

int test_count_events(hfv_board *board, hfv_talk_event_kind kind, hfv_talk_event *last) {
    int count = 0;
    for (hfv_talk_event event; hfv_board_take_event(board, &event);) {
        if (event.kind == kind && last) *last = event;
        count += event.kind == kind;
    }
    return count;
}

hfv_stoi_score test_stations_score(const test_stations *s, double from_s, double length_s) {
    const size_t first = (size_t)(from_s * HFV_SPEECH_RATE_HZ);
    const size_t count = (size_t)(length_s * HFV_SPEECH_RATE_HZ);
    const double speaker_per_microphone = s->speaker.true_rate_hz / s->microphone.true_rate_hz;
    const size_t heard_first = (size_t)((double)first * speaker_per_microphone);
    const size_t heard_count = count + (size_t)(longest_delay_s * HFV_SPEECH_RATE_HZ);
    hfv_stoi_score score;
    if (first + count > s->spoken.count || heard_first >= s->heard.count ||
        hfv_stoi((hfv_clip){s->spoken.data + first, count, 0},
                 (hfv_clip){s->heard.data + heard_first,
                            hfv_min_size(heard_count, s->heard.count - heard_first), 0},
                 &score) != HFV_OK)
        errx(1, "there is no speech to score at %g s", from_s);
    return score;
}

void test_stations_destroy(test_stations *s) {
    hfv_sender_destroy(s->sender);
    hfv_listener_destroy(s->listener);
    hfv_ptt_close(s->ptt, &s->failure);
    hfv_resampler_destroy(s->air);
    hfv_history_destroy(s->history);
    hfv_ring_free(&s->recorded);
    hfv_board_destroy(s->sending);
    hfv_board_destroy(s->listening);
    test_card *const cards[] = {&s->microphone, &s->radio_out, &s->radio_in, &s->speaker};
    for (size_t i = 0; i < HFV_COUNT(cards); i++) hfv_ring_free(&cards[i]->port.ring);
    free(s->spoken.data);
    free(s->heard.data);
    free(s);
}

static void to_decoder(void *decoder, const uint8_t *bits, size_t count) {
    hfv_decoder_push(decoder, bits, count);
}

static void to_receiver(void *receiver, const float *samples, size_t count) {
    hfv_rx_push(receiver, samples, count);
}

static void keep_speech(void *kept, const hfv_transmission *heard, const float *speech,
                        size_t count) {
    (void)heard;
    test_keep_samples(kept, speech, count);
}

/* For a mode whose vocoder cannot be had without its modem. */
static test_samples sent_and_received(hfv_mode mode, const float *speech, size_t count) {
    test_samples decoded = {0};
    hfv_rx_config receiving;
    hfv_tx_config sending;
    hfv_rx_config_init(&receiving, sizeof receiving);
    hfv_tx_config_init(&sending, sizeof sending);
    sending.mode = receiving.mode = mode;
    sending.rate_hz = receiving.rate_hz;
    receiving.on_speech = keep_speech;
    receiving.user = &decoded;
    hfv_rx *rx;
    hfv_tx *tx;
    if (hfv_rx_create(&receiving, &rx) != HFV_OK) abort();
    sending.on_samples = to_receiver;
    sending.user = rx;
    if (hfv_tx_create(&sending, &tx) != HFV_OK) abort();
    hfv_tx_begin(tx);
    hfv_tx_push_speech(tx, speech, count);
    hfv_tx_end(tx);
    hfv_rx_finish(rx);
    hfv_tx_destroy(tx);
    hfv_rx_destroy(rx);
    return decoded;
}

test_samples test_vocoded(hfv_mode mode, const float *speech, size_t count) {
    if (hfv_mode_info_of(mode)->frame_bits == 0) return sent_and_received(mode, speech, count);
    test_samples decoded = {0};
    hfv_decoder_config decoding;
    hfv_encoder_config encoding;
    hfv_decoder_config_init(&decoding, sizeof decoding);
    hfv_encoder_config_init(&encoding, sizeof encoding);
    decoding.codec = encoding.codec = mode == HFV_MODE_800 ? HFV_CODEC_LPC800 : HFV_CODEC_LPC10;
    decoding.on_speech = test_keep_samples;
    decoding.user = &decoded;
    hfv_decoder *decoder;
    hfv_encoder *encoder;
    if (hfv_decoder_create(&decoding, &decoder) != HFV_OK) abort();
    encoding.on_bits = to_decoder;
    encoding.user = decoder;
    if (hfv_encoder_create(&encoding, &encoder) != HFV_OK) abort();
    hfv_encoder_push(encoder, speech, count);
    hfv_encoder_finish(encoder);
    hfv_decoder_finish(decoder);
    hfv_encoder_destroy(encoder);
    hfv_decoder_destroy(decoder);
    return decoded;
}

double test_vocoder_stoi(hfv_mode mode, const float *speech, size_t count) {
    const test_samples decoded = test_vocoded(mode, speech, count);
    hfv_stoi_score score = {.stoi = NAN};
    hfv_stoi((hfv_clip){speech, count, 0}, (hfv_clip){decoded.data, decoded.count, 0}, &score);
    free(decoded.data);
    return score.stoi;
}
