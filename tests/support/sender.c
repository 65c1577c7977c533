#include "tests/support/sender.h"

#include "dsp/maths.h"
#include "dsp/random.h"
#include "modem/stanag4197/format.h"
#include "tests/support/sender_codes.h"

#include <hfvoice/chain.h>

#include <stdlib.h>

typedef struct {
    test_samples *signal;
    size_t first;
    long elapsed; /* At 7200 Hz. */
    hfv_random random;
    bool aligned;
    int count;
    double hz[HFV_TONES], turns[HFV_TONES];
} tone_bank;

static tone_bank start_bank(uint64_t seed, test_samples *signal) {
    return (tone_bank){.signal = signal,
                       .first = signal->count,
                       .random = hfv_random_start(seed, 1),
                       .aligned = seed == 0};
}

static void sound(tone_bank *bank, int length) {
    const double start_s = (double)bank->elapsed / HFV_MODEM_RATE_HZ;
    bank->elapsed += length;
    const size_t done = bank->signal->count - bank->first;
    const size_t count = (size_t)((bank->elapsed * 10 + 8) / 9) - done;
    const float amplitude =
        (float)(hfv_db_to_amplitude(TEST_SIGNAL_DBFS) * sqrt(2.0 / bank->count));
    float samples[2 * HFV_VOICE_SAMPLES] = {0};
    for (int tone = 0; tone < bank->count; tone++) {
        const double since_s = (double)done / TEST_RATE_HZ - start_s;
        float complex wave = amplitude * hfv_phasor(bank->turns[tone] + bank->hz[tone] * since_s);
        const float complex step = hfv_phasor(bank->hz[tone] / TEST_RATE_HZ);
        for (size_t i = 0; i < count; i++, wave *= step) samples[i] += crealf(wave);
    }
    test_keep_samples(bank->signal, samples, count);
}

static void choose_tones(tone_bank *bank, int count, double first_hz, double step_hz) {
    bank->count = count;
    for (int tone = 0; tone < count; tone++) {
        bank->hz[tone] = first_hz + tone * step_hz;
        bank->turns[tone] = bank->aligned ? 0 : hfv_random_uniform(&bank->random);
    }
}

static void sound_reversing(tone_bank *bank, const double *radians, int frames) {
    for (int frame = 0; frame < frames; frame++) {
        for (int tone = 0; tone < bank->count; tone++)
            bank->turns[tone] = radians[tone] / HFV_TAU + 0.5 * frame;
        sound(bank, HFV_PREAMBLE_SAMPLES);
    }
}

static void sound_opening(tone_bank *bank, int doppler_frames, int sync_frames) {
    choose_tones(bank, 4, 787.5, 675);
    sound_reversing(bank, (double[]){0, 1.81, 1.81, 0}, doppler_frames);
    choose_tones(bank, 3, 1125, 675);
    sound_reversing(bank, (double[]){0, 1.57, 0}, sync_frames);
}

static double turns_for(const test_sender *sender, const uint8_t *bits, int dibit) {
    return sender->phase_map.degrees[2 * bits[2 * dibit] + bits[2 * dibit + 1]] / 360.0;
}

static double dummy_turns(tone_bank *bank, const test_sender *sender) {
    static const char *const names[] = {"", "dummy-01", "dummy-10", "dummy-11"};
    if (test_departs(sender->reading, "dummy-steady")) return 0;
    size_t dibit = 0;
    for (size_t i = 1; i < 4; i++) dibit += i * test_departs(sender->reading, names[i]);
    if (test_departs(sender->reading, "dummy-random")) dibit = hfv_random_bits(&bank->random) % 4;
    return sender->phase_map.degrees[dibit] / 360.0;
}

static void sound_preamble(tone_bank *bank, const test_sender *sender) {
    const char *reading = sender->reading;
    sound_opening(bank, 24, 8);
    choose_tones(bank, 16, 900, 112.5);
    sound(bank, HFV_PREAMBLE_SAMPLES);
    for (int frame = 0; frame < 15; frame++) {
        for (int tone = 0; tone < 16; tone++)
            bank->turns[tone] += test_framing_bit(reading, frame, tone) ? -0.25 : 0.25;
        sound(bank, HFV_PREAMBLE_SAMPLES);
    }
    uint8_t word[252];
    test_system_word(reading, &sender->message, word);
    for (int left = test_departure_count(reading, "system-preambles-", 1); left > 0; left--) {
        const bool bare = left > 1 && test_departs(reading, "dummy-last-only");
        const int dummies = bare ? 0 : test_departure_count(reading, "dummy-frames-", 3);
        for (int frame = 0; frame < 63 + dummies; frame++) {
            for (int tone = 0; tone < 16; tone++)
                bank->turns[tone] += frame < 63 || test_departs(reading, "dummy-word")
                                         ? turns_for(sender, word, (frame * 16 + tone) % 126)
                                         : dummy_turns(bank, sender);
            sound(bank, HFV_PREAMBLE_SAMPLES);
        }
    }
}

test_sender test_usual_sender(uint64_t seed) {
    test_sender sender = {.seed = seed, .phase_map = {{135, 45, 225, 315}}, .reference_frames = 1};
    hfv_random random = hfv_random_start(seed, 2);
    sender.message.control = (int)(hfv_random_bits(&random) % 16);
    for (int i = 0; i < HFV_MI_BYTES; i++) sender.message.mi[i] = (uint8_t)hfv_random_bits(&random);
    sender.message.mi[HFV_MI_BYTES - 1] &= 0xF0;
    return sender;
}

void test_send(const test_sender *sender, test_bits frames, test_samples *signal) {
    tone_bank bank = start_bank(sender->seed, signal);
    sound_preamble(&bank, sender);
    choose_tones(&bank, HFV_TONES, 675, 56.25);
    const int references =
        test_departure_count(sender->reading, "reference-frames-", sender->reference_frames);
    for (int i = 0; i < references; i++) sound(&bank, HFV_VOICE_SAMPLES);
    for (size_t frame = 0; frame < frames.count / HFV_FRAME_BITS; frame++) {
        uint8_t dibits[HFV_TONES];
        test_voice_dibits(sender->reading, frame, frames.data + frame * HFV_FRAME_BITS, dibits);
        for (int tone = 0; tone < HFV_TONES; tone++)
            bank.turns[tone] += sender->phase_map.degrees[dibits[tone]] / 360.0;
        sound(&bank, HFV_VOICE_SAMPLES);
    }
}

void test_send_data(const test_sender *sender, test_bits data, test_samples *signal) {
    tone_bank bank = start_bank(sender->seed, signal);
    sound_preamble(&bank, sender);
    for (size_t first = 0; first + 32 <= data.count; first += 32) {
        for (int tone = 0; tone < 16; tone++)
            bank.turns[tone] += turns_for(sender, data.data + first, tone);
        sound(&bank, HFV_PREAMBLE_SAMPLES);
    }
}

void test_send_silence(double seconds, test_samples *signal) {
    for (long i = lround(seconds * TEST_RATE_HZ); i > 0; i--)
        test_keep_samples(signal, &(float){0}, 1);
}

void test_send_opening_tones(double seconds, test_samples *signal) {
    tone_bank bank = start_bank(1, signal);
    sound_opening(&bank, (int)(seconds * HFV_MODEM_RATE_HZ / HFV_PREAMBLE_SAMPLES), 0);
}

void test_send_188_110(uint64_t seed, int distinct_tones, double seconds, test_samples *signal) {
    tone_bank bank = start_bank(seed, signal);
    sound_opening(&bank, 24, 14);
    choose_tones(&bank, HFV_TONES, 675, 56.25);
    for (int frame = 0; frame < seconds / HFV_FRAME_S; frame++) {
        sound(&bank, HFV_VOICE_SAMPLES);
        int quarters[HFV_TONES] = {0};
        for (int tone = 0; tone < HFV_TONES; tone++) {
            if (distinct_tones)
                quarters[tone] = tone < distinct_tones ? (int)(hfv_random_bits(&bank.random) % 4)
                                                       : quarters[tone - distinct_tones];
            bank.turns[tone] += 0.125 + 0.25 * quarters[tone];
        }
    }
}

test_bits test_random_frames(uint64_t seed, size_t count) {
    test_bits frames = {0};
    hfv_random random = hfv_random_start(seed, 3);
    for (size_t i = 0; i < count * HFV_FRAME_BITS; i++)
        test_keep_bits(&frames, &(uint8_t){hfv_random_bits(&random) & 1}, 1);
    return frames;
}

test_bits test_spoken_frames(hfv_codec codec) {
    test_bits frames = {0};
    hfv_encoder_config config;
    hfv_encoder_config_init(&config, sizeof config);
    config.codec = codec;
    config.on_bits = test_keep_bits;
    config.user = &frames;
    hfv_encoder *encoder;
    if (hfv_encoder_create(&config, &encoder) != HFV_OK) abort();
    const test_samples speech = test_speech("hts1a");
    hfv_encoder_push(encoder, speech.data, speech.count);
    hfv_encoder_finish(encoder);
    hfv_encoder_destroy(encoder);
    free(speech.data);
    return frames;
}

test_bits test_chained(test_bits superframes) {
    test_bits frames = {0};
    const hfv_chain_encoder_config config = {sizeof config, test_keep_bits, &frames};
    hfv_chain_encoder *encoder;
    if (hfv_chain_encoder_create(&config, &encoder) != HFV_OK) abort();
    for (size_t at = 0; at < superframes.count; at += HFV_FRAME_BITS)
        hfv_chain_encoder_push(encoder, superframes.data + at);
    hfv_chain_encoder_finish(encoder);
    hfv_chain_encoder_destroy(encoder);
    return frames;
}
