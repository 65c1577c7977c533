/* Other readings of the standard, on the signal of a second transmitter.
 *
 *     bench_readings others TRIALS  how often 1 to 4 random departures are all named
 *     bench_readings ours TRIALS    how often our own reading is taken for anything else
 *
 * Each failure of the first, from 10 dB up, and each of the second, goes to standard error. */
#include "dsp/maths.h"
#include "dsp/random.h"
#include "tests/support/hearing.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAP_NAMES = 4, MOST_DEPARTURES = 4 };

typedef struct {
    const char *profile;
    double snr_db;
    bool late;
} condition;

static bool begins(const char *name, const char *prefix) {
    return strncmp(name, prefix, strlen(prefix)) == 0;
}

/* Leaves out what such a transmission cannot show. */
static bool can_show(const char *name, hfv_mode mode, bool late) {
    if (begins(name, "symbols")) return mode == HFV_MODE_800;
    if (begins(name, "interleaver")) return mode == HFV_MODE_800 && !late;
    if (begins(name, "dummy-last")) return false;
    return !late || begins(name, "golay") || begins(name, "frame-reversed") ||
           begins(name, "rotation-reversed") || begins(name, "rotation-none");
}

/* False if one name leaves another with nothing to say. */
static bool draw_reading(hfv_random *random, hfv_mode mode, bool late,
                         char names[HFV_READING_TEXT_SIZE]) {
    size_t count = 1;
    while (hfv_reading_name_at(MAP_NAMES + count)) count++;
    hfv_reading reading = {0};
    for (uint64_t left = 1 + hfv_random_bits(random) % MOST_DEPARTURES; left > 0;) {
        const char *name = hfv_reading_name_at(MAP_NAMES + hfv_random_bits(random) % count);
        left -= can_show(name, mode, late) && hfv_reading_add(&reading, name) == HFV_OK;
    }
    hfv_reading_text(&reading, names);
    const bool no_dummies = strstr(names, "dummy-frames-0") &&
                            strstr(names, "dummy-") != strstr(names, "dummy-frames-0");
    const bool no_rotation = strstr(names, "rotation-none") && strstr(names, "rotation-from");
    return !no_dummies && !no_rotation;
}

static test_hearing hear(condition when, const char *names, test_bits frames, uint64_t seed) {
    hfv_random random = hfv_random_start(seed, 9);
    test_sender sender = test_usual_sender(seed);
    sender.reading = names;
    if (!names[0] && seed % 4 < 2) sender.message = (hfv_bch_message){0};
    test_samples signal = {0};
    test_send_silence(0.3, &signal);
    test_send(&sender, frames, &signal);
    test_send_silence(0.3, &signal);
    if (when.late)
        memset(signal.data, 0,
               (size_t)((2 + hfv_random_uniform(&random)) * TEST_RATE_HZ) * sizeof(float));
    hfv_channel_config channel = test_channel(when.snr_db, seed);
    if (hfv_channel_set_profile(&channel, when.profile) != HFV_OK) abort();
    channel.offset_hz = 200 * hfv_random_uniform(&random) - 100;
    channel.clock_ppm = 200 * hfv_random_uniform(&random) - 100;
    channel.inverted = seed % 8 >= 6;
    test_propagate(channel, &signal);
    hfv_rx_config config = test_receiver(HFV_MODE_AUTO);
    config.on_speech = NULL;
    config.on_diagnostics = NULL;
    const test_hearing hearing = test_hear(config, signal, 4096);
    free(signal.data);
    return hearing;
}

static void measure(condition when, bool ours, int trials, const test_bits frames[2]) {
    int good = 0;
    for (int trial = 0; trial < trials; trial++) {
        const hfv_mode mode = trial % 2 ? HFV_MODE_800 : HFV_MODE_2400;
        const uint64_t seed = (uint64_t)(trial + 500 + 1000 * lround(when.snr_db + 10));
        hfv_random random = hfv_random_start(seed, 8);
        char sent[HFV_READING_TEXT_SIZE] = "", named[HFV_READING_TEXT_SIZE];
        while (!ours && !draw_reading(&random, mode, when.late, sent)) continue;
        test_hearing hearing = hear(when, sent, frames[trial % 2], seed);
        const hfv_transmission *heard = &hearing.of[0].at_end;
        hfv_reading_text(&heard->reading, named);
        const bool right = strcmp(named, sent) == 0 && heard->why < HFV_WHY_UNKNOWN_CODE &&
                           (ours || (hearing.count == 1 && heard->mode == mode));
        good += right;
        if (!right && (ours || when.snr_db >= 10))
            fprintf(stderr, "  seed %d, mode %d: '%s' gave %zu, '%s', mode %d, why %d\n", (int)seed,
                    mode, sent, hearing.count, named, heard->mode, heard->why);
        test_hearing_free(&hearing);
    }
    printf("%-10s %-8s %4.0f dB: %d of %d right\n", when.late ? "late entry" : "preamble",
           when.profile, when.snr_db, good, trials);
    fflush(stdout);
}

int main(int argc, char **argv) {
    const int trials = argc == 3 ? (int)strtol(argv[2], NULL, 10) : 0;
    if (trials < 1 || (strcmp(argv[1], "ours") != 0 && strcmp(argv[1], "others") != 0)) {
        fputs("usage: bench_readings others|ours TRIALS\n", stderr);
        return 2;
    }
    static const condition conditions[] = {{"awgn", 20, false}, {"awgn", 10, false},
                                           {"awgn", 6, false},  {"awgn", 3, false},
                                           {"poor", 15, false}, {"poor", 8, false}};
    const test_bits superframes = test_spoken_frames(HFV_CODEC_LPC800);
    const test_bits frames[] = {test_spoken_frames(HFV_CODEC_LPC10), test_chained(superframes)};
    for (size_t i = 0; i < 2 * HFV_COUNT(conditions); i++) {
        condition when = conditions[i % HFV_COUNT(conditions)];
        when.late = i >= HFV_COUNT(conditions);
        measure(when, strcmp(argv[1], "ours") == 0, trials, frames);
    }
    free(superframes.data);
    free(frames[0].data);
    free(frames[1].data);
    return 0;
}
