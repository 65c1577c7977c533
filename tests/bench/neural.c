/* The neural mode's receiver, live, with start, tuning and path unknown. training/benchmark.py
 * measures the speech through the command.
 *
 *     bench_neural depth SPEECH      STOI against the SNR
 *     bench_neural profiles SPEECH   on each ionosphere
 *     bench_neural faults SPEECH     under each fault of a link
 *     bench_neural entry SPEECH      how soon speech and the call sign come after joining
 *     bench_neural alarms SPEECH     starts in ten hours of noise, and in other signals
 */
#include "tests/support/neural.h"
#include "apps/speech_input.h"
#include "dsp/maths.h"
#include "dsp/random.h"
#include "dsp/sort.h"
#include "tests/support/decoys.h"

#include <codec2/freedv_api.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TRIALS = 100, BLOCK = 80 };

static const char call[] = "N0CALL";
static test_samples speech, sent;

static hfv_channel_config path(const char *profile, double snr_db, uint64_t seed) {
    hfv_channel_config channel = test_channel(snr_db, seed);
    hfv_channel_set_profile(&channel, profile);
    channel.offset_hz = 17;
    return channel;
}

static void score(const char *what, hfv_channel_config channel) {
    test_samples signal = {0};
    test_send_silence(0.713, &signal);
    test_keep_samples(&signal, sent.data, sent.count);
    test_send_silence(0.5, &signal);
    test_propagate(channel, &signal);
    test_neural_hearing heard = test_hear_neural(test_neural_receiver(true), signal, BLOCK);
    const hfv_transmission *first = &heard.hearing.of[0].at_end;
    printf("%-20s %5.1f dB: STOI %.3f; %zu heard, from %.2f s, at %.1f dB, %.1f Hz, %.0f ppm, "
           "%d lost, %s end\n",
           what, channel.snr_db, test_wide_stoi(speech, heard.speech), heard.hearing.count,
           first->start_s, first->snr_db, first->offset_hz, first->clock_ppm, (int)first->lost,
           first->eot ? "marked" : "no");
    test_neural_hearing_free(&heard);
    free(signal.data);
}

static void measure_depth(void) {
    const double levels_db[] = {20, 10, 0, -3, -6, -8, -10};
    for (size_t i = 0; i < HFV_COUNT(levels_db); i++) {
        score("awgn", path("awgn", levels_db[i], 1));
        score("poor", path("poor", levels_db[i], 1));
    }
}

static void measure_profiles(void) {
    for (size_t i = 0; hfv_channel_profile_name(i); i++)
        for (int snr_db = 10; snr_db >= 0; snr_db -= 10)
            score(hfv_channel_profile_name(i), path(hfv_channel_profile_name(i), snr_db, 1));
}

static void measure_faults(void) {
    static const char *const names[] = {"no fault", "200 Hz off", "3.5 Hz/s", "1000 ppm", "carrier",
                                        "crashes",  "filters",    "drops",    "inverted", "swing"};
    hfv_channel_config faults[HFV_COUNT(names)];
    for (size_t i = 0; i < HFV_COUNT(names); i++) faults[i] = path("awgn", 10, 1);
    faults[1].offset_hz = -200;
    faults[2].drift_hz_per_s = 3.5;
    faults[2].offset_hz = -3.5 * (double)sent.count / TEST_RATE_HZ / 2;
    faults[3].clock_ppm = 1000;
    faults[4].carrier_db = 10;
    faults[5].crashes_per_s = 5;
    faults[6].passband_low_hz = 300;
    faults[6].passband_high_hz = 2700;
    faults[7].drop_every_s = 5;
    faults[8].inverted = true;
    faults[9].swing_db = 20;
    for (size_t i = 0; i < HFV_COUNT(names); i++) score(names[i], faults[i]);
    const double drops_ms[] = {1, 2, 3, 4, 6, 12, 40, 100};
    for (size_t i = 0; i < HFV_COUNT(drops_ms); i++) {
        char name[32];
        snprintf(name, sizeof name, "drops of %g ms", drops_ms[i]);
        faults[7].drop_ms = drops_ms[i];
        score(name, faults[7]);
    }
}

static void join(const char *profile, double snr_db) {
    const size_t length = (size_t)(7 * TEST_RATE_HZ);
    float speech_s[TRIALS], call_s[TRIALS];
    int wrong = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        hfv_random random = hfv_random_start((uint64_t)trial, 0);
        test_samples signal = {0};
        test_keep_samples(&signal, sent.data + hfv_random_bits(&random) % (sent.count - length),
                          length);
        hfv_channel_config channel = path(profile, snr_db, (uint64_t)trial + 1);
        channel.offset_hz = 400 * (hfv_random_uniform(&random) - 0.5);
        test_propagate(channel, &signal);
        test_neural_hearing heard = test_hear_neural(test_neural_receiver(true), signal, BLOCK);
        speech_s[trial] = (float)heard.first_speech_s;
        call_s[trial] = (float)heard.call_s;
        const char *read = heard.hearing.of[0].at_end.call;
        wrong += read[0] && strcmp(read, call) != 0;
        test_neural_hearing_free(&heard);
        free(signal.data);
    }
    hfv_sort(speech_s, TRIALS);
    hfv_sort(call_s, TRIALS);
    printf("%-4s %3.0f dB: median and 9 in 10: speech %.2f and %.2f s, call sign %.2f and %.2f s; "
           "%d wrong\n",
           profile, snr_db, speech_s[TRIALS / 2], speech_s[TRIALS * 9 / 10 - 1], call_s[TRIALS / 2],
           call_s[TRIALS * 9 / 10 - 1], wrong);
}

static void measure_entry(void) {
    join("awgn", 10);
    join("poor", 10);
    join("poor", 0);
    join("awgn", -6);
    join("poor", -6);
}

static void send_noise(uint64_t seed, test_samples *signal) {
    (void)seed;
    test_send_silence(60, signal);
}

static void send_speech(uint64_t seed, test_samples *signal) {
    /* Each at another speed, and with no filter against aliases: any sound will do. */
    const double step = 1.5 + (double)(seed % 64) / 64;
    for (size_t i = 0; i < (size_t)(60 * TEST_RATE_HZ); i++)
        test_keep_samples(signal, &speech.data[(size_t)((double)i * step) % speech.count], 1);
}

static void send_carriers(uint64_t seed, test_samples *signal) {
    for (uint64_t i = 0; i < 6; i++) {
        test_send_carriers(6 * seed + i, 6, signal);
        test_send_idle_pattern(6 * seed + i, 4, signal);
    }
}

static void send_4197(uint64_t seed, test_samples *signal) {
    hfv_tx_config config = test_neural_sender(call);
    config.mode = seed % 2 ? HFV_MODE_800 : HFV_MODE_2400;
    const size_t count = (size_t)8 * HFV_WIDE_SPEECH_RATE_HZ;
    for (size_t over = 6 * seed; signal->count < (size_t)(60 * TEST_RATE_HZ); over++)
        test_send_neural(
            config, (test_samples){speech.data + over * 7919 % (speech.count - count), count, 0},
            signal);
}

static void send_freedv(uint64_t seed, test_samples *signal) {
    static const int modes[] = {FREEDV_MODE_1600, FREEDV_MODE_700C, FREEDV_MODE_700D,
                                FREEDV_MODE_700E, FREEDV_MODE_800XA};
    struct freedv *peer = freedv_open(modes[seed % HFV_COUNT(modes)]);
    for (size_t at = 100003 * seed; signal->count < (size_t)(60 * TEST_RATE_HZ);) {
        short in[4096], out[4096];
        for (int i = 0; i < freedv_get_n_speech_samples(peer); i++, at += 2)
            in[i] = (short)(32767 * hfv_clampf(speech.data[at % speech.count], -1, 1));
        freedv_tx(peer, out, in);
        for (int i = 0; i < freedv_get_n_nom_modem_samples(peer); i++)
            test_keep_samples(signal, &(float){(float)out[i] / 131072}, 1);
    }
    freedv_close(peer);
}

static void count_alarms(const char *what, void (*send)(uint64_t, test_samples *), int minutes) {
    test_hearing hearing;
    hfv_rx *rx = test_listen(test_receiver(HFV_MODE_NEURAL), &hearing);
    for (int minute = 0; minute < minutes; minute++) {
        test_samples signal = {0};
        send((uint64_t)minute, &signal);
        hfv_channel_config channel =
            path(minute % 3 ? "awgn" : "poor", 10 * (minute % 4), (uint64_t)minute + 1);
        channel.offset_hz = 13 * (minute % 31) - 200;
        test_propagate(channel, &signal);
        hfv_rx_push(rx, signal.data, signal.count);
        free(signal.data);
    }
    hfv_rx_finish(rx);
    hfv_rx_destroy(rx);
    printf("%zu in %d minutes of %s\n", hearing.count, minutes, what);
    fflush(stdout);
    test_hearing_free(&hearing);
}

static void measure_alarms(void) {
    count_alarms("carriers and idle patterns", send_carriers, 150);
    count_alarms("speech", send_speech, 150);
    count_alarms("STANAG 4197", send_4197, 150);
    count_alarms("FreeDV", send_freedv, 150);
    count_alarms("noise", send_noise, 600);
}

static bool send_file(const char *name) {
    hfv_endpoint_options options;
    hfv_endpoint_options_init(&options);
    const hfv_speech_request request = {
        .rate_hz = HFV_WIDE_SPEECH_RATE_HZ, .on_speech = test_keep_samples, .user = &speech};
    hfv_error error;
    hfv_source *source = hfv_speech_input_open(name, &options, &error);
    const bool read = source && hfv_speech_input_read(source, &request, &error);
    hfv_source_close(source);
    if (read) test_send_neural(test_neural_sender(call), speech, &sent);
    return read && speech.count >= 10 * HFV_WIDE_SPEECH_RATE_HZ;
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*measure)(void);
    } parts[] = {{"depth", measure_depth},
                 {"profiles", measure_profiles},
                 {"faults", measure_faults},
                 {"entry", measure_entry},
                 {"alarms", measure_alarms}};
    for (size_t i = 0; argc == 3 && i < HFV_COUNT(parts); i++) {
        if (strcmp(argv[1], parts[i].name) != 0 || !send_file(argv[2])) continue;
        parts[i].measure();
        return 0;
    }
    fprintf(stderr,
            "usage: bench_neural depth|profiles|faults|entry|alarms SPEECH (10 s or more)\n");
    return 2;
}
