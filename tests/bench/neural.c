/* The neural mode's receiver, live, with start, tuning and path unknown. training/benchmark.py
 * measures the speech through the command.
 *
 *     bench_neural depth SPEECH      STOI against the SNR
 *     bench_neural profiles SPEECH   on each ionosphere
 *     bench_neural faults SPEECH     under each fault of a link
 *     bench_neural entry SPEECH      how soon speech and the call sign come after joining
 */
#include "tests/support/neural.h"
#include "apps/speech_input.h"
#include "dsp/maths.h"
#include "dsp/random.h"
#include "dsp/sort.h"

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
                 {"entry", measure_entry}};
    for (size_t i = 0; argc == 3 && i < HFV_COUNT(parts); i++) {
        if (strcmp(argv[1], parts[i].name) != 0 || !send_file(argv[2])) continue;
        parts[i].measure();
        return 0;
    }
    fprintf(stderr, "usage: bench_neural depth|profiles|faults|entry SPEECH (10 s or more)\n");
    return 2;
}
