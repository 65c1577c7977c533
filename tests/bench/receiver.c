/* The receiver beyond its error rates, on the signal of a second transmitter.
 *
 *     bench_receiver entry        how soon it gives frames after late entry and dropped samples
 *     bench_receiver alarms HOURS transmissions reported in that much noise, and in another modem
 */
#include "dsp/maths.h"
#include "dsp/random.h"
#include "dsp/sort.h"
#include "tests/support/hearing.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TRIALS = 40, REPEATS = 4 };

static const double frame_s = 0.0225;

typedef struct {
    hfv_mode mode;
    const char *profile;
    double snr_db;
} condition;

static void print_times(const char *what, condition when, float *times_s) {
    hfv_sort(times_s, TRIALS);
    printf("%-10s mode %4s, %-4s %4.1f dB: median %.2f s, 9 in 10 within %.2f s, worst %.2f s\n",
           what, when.mode == HFV_MODE_800 ? "800" : "2400", when.profile, when.snr_db,
           times_s[TRIALS / 2], times_s[TRIALS * 9 / 10 - 1], times_s[TRIALS - 1]);
}

static test_samples send_speech(hfv_mode mode, uint64_t seed, test_bits *payload) {
    const test_bits once =
        test_spoken_frames(mode == HFV_MODE_800 ? HFV_CODEC_LPC800 : HFV_CODEC_LPC10);
    *payload = (test_bits){0};
    for (int i = 0; i < REPEATS; i++) test_keep_bits(payload, once.data, once.count);
    const test_bits chained = mode == HFV_MODE_800 ? test_chained(*payload) : (test_bits){0};
    const test_sender sender = test_usual_sender(seed);
    test_samples signal = {0};
    test_send(&sender, mode == HFV_MODE_800 ? chained : *payload, &signal);
    free(once.data);
    free(chained.data);
    return signal;
}

typedef struct {
    test_hearing hearing; /* First, so that the usual callbacks can use it. */
    test_bits payload;
    double cut_at_s, cut_s, good_s;
} entry_watch;

/* A frame counts once it is given with nine tenths of its bits right. */
static void on_frame(void *user, const hfv_transmission *heard, const hfv_rx_frame *frame) {
    entry_watch *watch = user;
    const double each_s = frame_s * (heard->mode == HFV_MODE_800 ? 3 : 1);
    const long number = lround((frame->time_s + watch->cut_s - TEST_VOICE_START_S) / each_s);
    if (frame->lost || frame->time_s < watch->cut_at_s || isfinite(watch->good_s) || number < 0 ||
        (size_t)number >= watch->payload.count / HFV_FRAME_BITS)
        return;
    int errors = 0;
    for (int i = 0; i < HFV_FRAME_BITS; i++)
        errors += frame->bits[i] != watch->payload.data[number * HFV_FRAME_BITS + i];
    if (errors <= HFV_FRAME_BITS / 10) watch->good_s = watch->hearing.pushed_s - watch->cut_at_s;
}

static double time_to_good_frame_s(condition when, uint64_t seed, bool late) {
    hfv_random random = hfv_random_start(seed, 0);
    const double chance = hfv_random_uniform(&random);
    entry_watch watch = {.cut_at_s = late ? 0 : 3, .good_s = INFINITY};
    test_samples signal = send_speech(when.mode, seed, &watch.payload);
    const size_t from = (size_t)(watch.cut_at_s * TEST_RATE_HZ);
    const size_t cut = (size_t)((late ? 2.5 + chance : 0.005 + 0.2 * chance) * TEST_RATE_HZ);
    watch.cut_s = (double)cut / TEST_RATE_HZ;
    hfv_channel_config channel = test_channel(when.snr_db, seed);
    channel.offset_hz = 400 * (hfv_random_uniform(&random) - 0.5);
    hfv_channel_set_profile(&channel, when.profile);
    test_propagate(channel, &signal);
    signal.count -= cut;
    memmove(signal.data + from, signal.data + from + cut, (signal.count - from) * sizeof(float));

    hfv_rx_config config;
    hfv_rx_config_init(&config, sizeof config);
    config.lookahead_s = HFV_RX_LIVE_LOOKAHEAD_S;
    config.on_frame = on_frame;
    hfv_rx *rx = test_listen(config, &watch.hearing);
    for (size_t at = 0; at + 80 <= signal.count && !isfinite(watch.good_s); at += 80) {
        watch.hearing.pushed_s = (double)(at + 80) / TEST_RATE_HZ;
        hfv_rx_push(rx, signal.data + at, 80);
    }
    hfv_rx_destroy(rx);
    free(signal.data);
    free(watch.payload.data);
    return watch.good_s;
}

static void measure_entry(void) {
    const condition conditions[] = {{HFV_MODE_2400, "awgn", 10},  {HFV_MODE_800, "awgn", 10},
                                    {HFV_MODE_2400, "awgn", 2.5}, {HFV_MODE_2400, "poor", 9.5},
                                    {HFV_MODE_800, "awgn", 0},    {HFV_MODE_800, "poor", 3}};
    for (int late = 1; late >= 0; late--) {
        for (size_t i = 0; i < (late ? HFV_COUNT(conditions) : 2); i++) {
            float times_s[TRIALS];
            for (int trial = 0; trial < TRIALS; trial++)
                times_s[trial] =
                    (float)time_to_good_frame_s(conditions[i], (uint64_t)trial + 1, late);
            print_times(late ? "late entry" : "drop", conditions[i], times_s);
        }
    }
}

static size_t count_alarms(int minutes, bool other_modem) {
    test_hearing hearing;
    hfv_rx *rx = test_listen(test_receiver(HFV_MODE_AUTO), &hearing);
    for (int minute = 0; minute < minutes; minute++) {
        const uint64_t seed = (uint64_t)minute + 1;
        test_samples signal = {0};
        for (int burst = 0; other_modem && burst < 6; burst++)
            test_send_188_110(6 * seed + (uint64_t)burst, (int[]){39, 32, 16, 8, 2, 1}[burst], 9.5,
                              &signal);
        if (!other_modem) test_send_silence(60, &signal);
        hfv_channel_config channel = test_channel(5 * (minute % 5), seed);
        hfv_channel_set_profile(&channel, other_modem && minute % 2 ? "poor" : "awgn");
        test_propagate(channel, &signal);
        hfv_rx_push(rx, signal.data, signal.count);
        free(signal.data);
    }
    hfv_rx_finish(rx);
    hfv_rx_destroy(rx);
    const size_t count = hearing.count;
    test_hearing_free(&hearing);
    return count;
}

int main(int argc, char **argv) {
    const int minutes = argc == 3 ? (int)hfv_clamp(60 * strtod(argv[2], NULL), 0, 1e6) : 0;
    if (argc == 2 && strcmp(argv[1], "entry") == 0) {
        measure_entry();
    } else if (minutes >= 30 && strcmp(argv[1], "alarms") == 0) {
        printf("%zu in %d minutes of noise\n", count_alarms(minutes, false), minutes);
        printf("%zu in %d minutes of MIL-STD-188-110's 39 tones, from 0 to 20 dB\n",
               count_alarms(minutes / 30, true), minutes / 30);
    } else {
        fprintf(stderr, "usage: bench_receiver entry | alarms HOURS (at least 0.5)\n");
        return 2;
    }
    return 0;
}
