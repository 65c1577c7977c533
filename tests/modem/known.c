#include "tests/modem/known.h"

#include "channel/predict.h"
#include "dsp/maths.h"
#include "dsp/resampler.h"
#include "modem/conditioner/conditioner.h"

#include <criterion/criterion.h>

known_signal known;

static void condition(test_samples signal) {
    test_samples audio = {0};
    const hfv_resampler_config config = {.in_rate_hz = TEST_RATE_HZ,
                                         .out_rate_hz = HFV_MODEM_RATE_HZ,
                                         .on_samples = test_keep_samples,
                                         .user = &audio};
    hfv_resampler *resampler;
    hfv_conditioner *conditioner = hfv_conditioner_create();
    known.baseband = malloc(sizeof *known.baseband);
    cr_assert(hfv_resampler_create(&config, &resampler) == HFV_OK && conditioner && known.baseband);
    hfv_resampler_push(resampler, signal.data, signal.count);
    hfv_resampler_finish(resampler);
    hfv_conditioner_reset(conditioner, known.baseband);
    for (size_t at = 0; at + HFV_CONDITIONER_BLOCK <= audio.count; at += HFV_CONDITIONER_BLOCK) {
        float complex block[HFV_CONDITIONER_BLOCK];
        for (size_t i = 0; i < HFV_CONDITIONER_BLOCK; i++) block[i] = audio.data[at + i];
        hfv_conditioner_push(conditioner, block, known.baseband);
    }
    hfv_conditioner_destroy(conditioner);
    hfv_resampler_destroy(resampler);
    free(audio.data);
}

void known_send(hfv_channel_config channel, size_t frames, double until_s) {
    known_clear();
    known.sender = test_usual_sender(channel.seed);
    known.payload = test_random_frames(channel.seed, frames);
    known.channel = channel;
    test_samples signal = {0};
    test_send_silence(KNOWN_LEAD_S, &signal);
    test_send(&known.sender, known.payload, &signal);
    test_propagate(channel, &signal);
    signal.count = (size_t)fmin((double)signal.count, until_s * TEST_RATE_HZ);
    condition(signal);
    free(signal.data);
}

void known_clear(void) {
    free(known.payload.data);
    free(known.baseband);
    known = (known_signal){0};
}

double known_place(double sent_s) {
    return HFV_BASEBAND_RATE_HZ * hfv_channel_output_time_s(&known.channel, KNOWN_LEAD_S + sent_s);
}

double known_frame_start(int frame) {
    return known_place(TEST_VOICE_START_S + frame * HFV_FRAME_S);
}

double known_offset_hz(double place) {
    const hfv_channel_config *channel = &known.channel;
    return channel->offset_hz + channel->drift_hz_per_s * place / HFV_BASEBAND_RATE_HZ +
           HFV_CENTER_HZ * channel->clock_ppm * 1e-6;
}

double known_timing_error(double start) {
    return remainder(start - known_frame_start(0), known_frame_start(1) - known_frame_start(0));
}

hfv_coarse_sync known_coarse_sync(const hfv_frame_shape *shape, hfv_correlator_memory memory) {
    hfv_correlator correlator;
    hfv_coarse_sync coarse;
    hfv_correlator_start(&correlator, shape);
    while (hfv_correlator_advance(&correlator, known.baseband)) continue;
    cr_assert(hfv_correlator_peak(&correlator, memory, &coarse));
    return coarse;
}

void known_add_echo(hfv_channel_config *channel, double delay_ms) {
    channel->path_count = 2;
    channel->paths[0] = (hfv_channel_path){0};
    channel->paths[1] = (hfv_channel_path){.delay_ms = delay_ms};
}
