#include "tests/bench/freedv/speed.h"

#include "dsp/maths.h"
#include "tests/bench/freedv/contest.h"
#include "tests/bench/freedv/peer.h"

#include <hfvoice/receiver.h>

#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { LENGTH_S = 60, SNR_DB = 15, RUNS = 5, BLOCK_SAMPLES = 4096 };

static void ignore_speech(void *user, const hfv_transmission *heard, const float *speech,
                          size_t count) {
    (void)user, (void)heard, (void)speech, (void)count;
}

static void count_frame(void *frames, const hfv_transmission *heard, const hfv_rx_frame *frame) {
    (void)heard;
    *(size_t *)frames += !frame->lost;
}

/* With the settings that rx has for a file. */
static size_t listen_with_ours(const hfv_sample_buffer *audio) {
    size_t frames = 0;
    hfv_rx_config config;
    hfv_rx_config_init(&config, sizeof config);
    config.rate_hz = HFV_SWEEP_RATE_HZ;
    config.on_speech = ignore_speech;
    config.on_frame = count_frame;
    config.user = &frames;
    hfv_rx *rx;
    if (hfv_rx_create(&config, &rx) != HFV_OK) errx(1, "out of memory");
    for (size_t at = 0; at < audio->count; at += BLOCK_SAMPLES)
        hfv_rx_push(rx, audio->samples + at, hfv_min_size(BLOCK_SAMPLES, audio->count - at));
    hfv_rx_finish(rx);
    hfv_rx_destroy(rx);
    return frames;
}

/* The quickest run is the one that other programs disturbed least. */
static void time_receiver(const char *name, size_t (*listen)(const hfv_sample_buffer *),
                          const char *input, const hfv_sample_buffer *audio) {
    double least_s = INFINITY;
    size_t frames = 0;
    for (int run = 0; run < RUNS; run++) {
        const clock_t start = clock();
        frames = listen(audio);
        least_s = fmin(least_s, (double)(clock() - start) / CLOCKS_PER_SEC);
    }
    const double audio_s = (double)audio->count / HFV_SWEEP_RATE_HZ;
    printf("%s,%s,%.1f,%zu,%.4f,%.0f\n", name, input, audio_s, frames, least_s, audio_s / least_s);
}

static void time_on_signal(hfv_sweep *sweep, contender who) {
    sweep->modes = (hfv_number_list){1, {who == CONTENDER_2400 ? HFV_MODE_2400 : HFV_MODE_800}};
    hfv_trial trial;
    hfv_trial_reception reception;
    hfv_error error;
    if (!hfv_sweep_plan(sweep, &error) || !hfv_trial_prepare(&trial, sweep, 0, &error))
        errx(1, "%s", error.text);
    if (who == CONTENDER_700D)
        reception = peer_send(&trial, true);
    else if (!hfv_trial_send(&trial, true, false, &reception, &error))
        errx(1, "%s", error.text);
    time_receiver(contender_names[who], who == CONTENDER_700D ? peer_listen : listen_with_ours,
                  "signal", &reception.audio);
    free(reception.audio.samples);
    hfv_trial_free(&trial);
}

static void time_on_noise(void) {
    hfv_sample_buffer silence = {0}, noise = {0};
    hfv_sample_buffer_append(&silence, NULL, (size_t)LENGTH_S * HFV_SWEEP_RATE_HZ);
    hfv_channel_config config;
    hfv_channel_config_init(&config, sizeof config);
    config.signal_dbfs = -15;
    config.snr_db = SNR_DB;
    config.on_samples = hfv_sample_buffer_append;
    config.user = &noise;
    hfv_channel *channel;
    if (hfv_channel_create(&config, &channel) != HFV_OK) errx(1, "out of memory");
    hfv_channel_push(channel, silence.samples, silence.count);
    hfv_channel_finish(channel);
    hfv_channel_destroy(channel);
    if (silence.full || noise.full) errx(1, "out of memory");
    time_receiver("hfvoice", listen_with_ours, "noise", &noise);
    time_receiver(contender_names[CONTENDER_700D], peer_listen, "noise", &noise);
    free(silence.samples);
    free(noise.samples);
}

void speed_compare(const hfv_sweep *shared) {
    static hfv_sweep sweep;
    sweep = *shared;
    sweep.seconds = sweep.over_s = LENGTH_S;
    sweep.channel.lists[HFV_PARAMETER_SNR] = (hfv_number_list){1, {SNR_DB}};
    puts("receiver,input,audio_s,frames_decoded,processor_s,times_real_time");
    for (contender who = 0; who < CONTENDER_COUNT; who++) time_on_signal(&sweep, who);
    time_on_noise();
}
