#include "apps/sim/trial.h"

#include "apps/sim/simulated_link.h"
#include "dsp/maths.h"
#include "dsp/random.h"
#include "link/modes.h"

#include <hfvoice/transmitter.h>

#include <stdlib.h>
#include <string.h>

enum { CONTROL_VALUES = 16, SPARE_FRAMES = 16 /* For what a vocoder adds as it finishes. */ };
static const double least_lead_s = 0.25, lead_range_s = 0.5, tail_s = 0.5;

double hfv_mode_frame_s(hfv_mode mode) {
    return hfv_mode_info_of(mode)->frame_s;
}

hfv_codec hfv_mode_codec(hfv_mode mode) {
    return hfv_mode_info_of(mode)->codec;
}

typedef struct {
    hfv_trial *trial;
    size_t capacity;
} frame_store;

static void keep_frames(void *user, const uint8_t *bits, size_t count) {
    const frame_store *store = user;
    hfv_trial *trial = store->trial;
    for (size_t at = 0; at < count && trial->frame_count < store->capacity; at += HFV_FRAME_BITS)
        memcpy(trial->frames[trial->frame_count++], bits + at, HFV_FRAME_BITS);
}

/* Trials take their turns through the speech, which starts over when it runs out. */
static bool encode_speech(hfv_trial *trial, size_t first_frame, size_t frames) {
    const hfv_sample_buffer *all = &trial->sweep->speech;
    const size_t frame_samples =
        (size_t)lround(hfv_mode_frame_s(trial->point.mode) * HFV_SPEECH_RATE_HZ);
    for (size_t at = first_frame * frame_samples, left = frames * frame_samples; left > 0;) {
        const size_t count = hfv_min_size(left, all->count - at % all->count);
        hfv_sample_buffer_append(&trial->speech, all->samples + at % all->count, count);
        at += count;
        left -= count;
    }

    hfv_encoder_config config;
    hfv_encoder_config_init(&config, sizeof config);
    config.codec = hfv_mode_codec(trial->point.mode);
    config.on_bits = keep_frames;
    config.user = &(frame_store){trial, frames + SPARE_FRAMES};
    hfv_encoder *encoder;
    if (trial->speech.full || hfv_encoder_create(&config, &encoder) != HFV_OK) return false;
    hfv_encoder_push(encoder, trial->speech.samples, trial->speech.count);
    hfv_encoder_finish(encoder);
    hfv_encoder_destroy(encoder);
    return true;
}

bool hfv_trial_prepare(hfv_trial *trial, const hfv_sweep *sweep, size_t index, hfv_error *error) {
    const size_t trials = sweep->trials_per_point, place = index % trials;
    *trial = (hfv_trial){.sweep = sweep, .point = hfv_sweep_point_at(sweep, index / trials)};
    double *seed = &trial->point.channel.values[HFV_PARAMETER_SEED];
    hfv_random random = hfv_random_start((uint64_t)*seed, place);
    *seed = floor(hfv_random_uniform(&random) * 0x1p53);
    trial->lead_samples =
        (size_t)(HFV_SWEEP_RATE_HZ * (least_lead_s + lead_range_s * hfv_random_uniform(&random)));
    trial->interference_start = (uint32_t)hfv_random_bits(&random);
    trial->control = (int)(hfv_random_bits(&random) % CONTROL_VALUES);
    for (size_t i = 0; i < HFV_MI_BYTES; i++) trial->mi[i] = (uint8_t)hfv_random_bits(&random);
    trial->mi[HFV_MI_BYTES - 1] &= 0xF0;

    const uint64_t all_frames =
        (uint64_t)llround(sweep->seconds / hfv_mode_frame_s(trial->point.mode));
    const size_t first_frame = all_frames * place / trials;
    const size_t frames = all_frames * (place + 1) / trials - first_frame;
    trial->frames = calloc(frames + SPARE_FRAMES, sizeof *trial->frames);
    if (!trial->frames) return hfv_fail(error, "out of memory");
    if (sweep->speech.count)
        return encode_speech(trial, first_frame, frames) || hfv_fail(error, "out of memory");
    for (; trial->frame_count < frames; trial->frame_count++) {
        const uint64_t bits = hfv_random_bits(&random);
        for (size_t i = 0; i < HFV_FRAME_BITS; i++)
            trial->frames[trial->frame_count][i] = bits >> i & 1;
    }
    return true;
}

void hfv_trial_free(hfv_trial *trial) {
    free(trial->speech.samples);
    free(trial->frames);
}

static void push_silence(hfv_channel *channel, size_t count) {
    static const float silence[256];
    for (size_t at = 0; at < count; at += HFV_COUNT(silence))
        hfv_channel_push(channel, silence, hfv_min_size(count - at, HFV_COUNT(silence)));
}

bool hfv_trial_propagate(const hfv_trial *trial, const hfv_sample_buffer *signal, bool ideal_sync,
                         hfv_trial_reception *reception, hfv_error *error) {
    *reception = (hfv_trial_reception){0};
    hfv_meter *meter = hfv_meter_create(HFV_SWEEP_RATE_HZ, false);
    if (!meter) return hfv_fail(error, "out of memory");
    hfv_meter_push(meter, signal->samples, signal->count);
    hfv_simulated_link_request request = {.settings = &trial->sweep->channel,
                                          .point = trial->point.channel,
                                          .rate_hz = HFV_SWEEP_RATE_HZ,
                                          .power = hfv_meter_read(meter, INFINITY),
                                          .meter = meter,
                                          .headroom_dbfs = NAN,
                                          .interference = &trial->sweep->interference,
                                          .interference_start = trial->interference_start,
                                          .on_samples = hfv_sample_buffer_append,
                                          .user = &reception->audio};
    if (ideal_sync) {
        request.point.inverted = false;
        for (size_t i = HFV_PARAMETER_OFFSET; i <= HFV_PARAMETER_DROP_EVERY; i++)
            request.point.values[i] = 0;
    }
    hfv_simulated_link link;
    const bool opened = hfv_simulated_link_open(&link, &request, error);
    if (opened) {
        push_silence(link.channel, trial->lead_samples);
        hfv_channel_push(link.channel, signal->samples, signal->count);
        push_silence(link.channel, (size_t)(tail_s * HFV_SWEEP_RATE_HZ));
        hfv_channel_finish(link.channel);
        reception->channel = link.config;
    }
    hfv_simulated_link_close(&link);
    hfv_meter_destroy(meter);
    return opened && (!reception->audio.full || hfv_fail(error, "out of memory"));
}

static bool modulate(const hfv_trial *trial, bool clip, hfv_sample_buffer *signal) {
    hfv_tx_config config;
    hfv_tx_config_init(&config, sizeof config);
    config.mode = trial->point.mode;
    config.rate_hz = HFV_SWEEP_RATE_HZ;
    config.clip = clip;
    config.control = trial->control;
    memcpy(config.mi, trial->mi, sizeof config.mi);
    config.on_samples = hfv_sample_buffer_append;
    config.user = signal;
    hfv_tx *tx;
    if (hfv_tx_create(&config, &tx) != HFV_OK) return false;
    hfv_tx_begin(tx);
    for (size_t i = 0; i < trial->frame_count; i++) hfv_tx_push_frame(tx, trial->frames[i]);
    hfv_tx_end(tx);
    hfv_tx_destroy(tx);
    return !signal->full;
}

bool hfv_trial_send(const hfv_trial *trial, bool clip, bool ideal_sync,
                    hfv_trial_reception *reception, hfv_error *error) {
    *reception = (hfv_trial_reception){0};
    hfv_sample_buffer signal = {0};
    const bool sent = modulate(trial, clip, &signal)
                          ? hfv_trial_propagate(trial, &signal, ideal_sync, reception, error)
                          : hfv_fail(error, "out of memory");
    free(signal.samples);
    return sent;
}
