/* The receiver on a shared channel and on bad signals, from the tests' second transmitter.
 *
 *     bench_stations doubles|replies|drops|spoilt|steps|filters TRIALS [SNR_DB [PROFILE]]
 *
 * Every other trial has the live look-ahead. Each failure is printed with its seed.
 */
#include "tests/support/stations.h"

#include "dsp/maths.h"
#include "dsp/random.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static double snr_db = 20;
static const char *profile;

static double lookahead_for(uint64_t seed) {
    return seed & 4 ? HFV_RX_LIVE_LOOKAHEAD_S : HFV_RX_MAX_LOOKAHEAD_S;
}

static double between(hfv_random *random, double low, double high) {
    return low + (high - low) * hfv_random_uniform(random);
}

static test_station station_for(uint64_t seed, int which) {
    return (test_station){.mode = seed >> which & 1 ? HFV_MODE_800 : HFV_MODE_2400,
                          .seed = 2 * seed + (uint64_t)which,
                          .profile = profile};
}

static bool passed(uint64_t seed, const char *fault, const test_station *second) {
    if (fault)
        printf("seed %d, at %.3f s for %.1f s, %+.1f dB, %+.1f Hz: %s\n", (int)seed,
               second->start_s + second->unheard_s, second->speech_s, second->gain_db,
               second->offset_hz, fault);
    return !fault;
}

static bool try_double(uint64_t seed) {
    hfv_random random = hfv_random_start(seed, 0);
    test_station first = station_for(seed, 0), second = station_for(seed, 1);
    second.start_s = between(&random, 2, 4);
    second.speech_s = between(&random, 0.3, 4.5);
    second.gain_db = between(&random, -3, 7);
    second.offset_hz = seed & 8 ? between(&random, -8, 8) : 0;
    first.speech_s = second.start_s + second.speech_s + 3;
    return passed(seed, test_double(first, second, snr_db, lookahead_for(seed)), &second);
}

static bool try_reply(uint64_t seed) {
    hfv_random random = hfv_random_start(seed, 0);
    test_station first = station_for(seed, 0), reply = station_for(seed, 1);
    first.speech_s = 2.025;
    reply.speech_s = 4;
    reply.unheard_s = between(&random, 1.6, 2.5);
    const double end_s =
        TEST_VOICE_START_S + first.speech_s + (first.mode == HFV_MODE_800 ? 0.61 : 0);
    reply.start_s = end_s + between(&random, 0.25, 3.9) - reply.unheard_s;
    reply.gain_db = seed & 8 ? between(&random, -6, 6) : 0;
    reply.offset_hz = seed & 16 ? between(&random, -30, 30) : 0;
    return passed(seed, test_reply(first, reply, snr_db, lookahead_for(seed)), &reply);
}

/* Dropped samples must not pass for a reply. */
static bool try_drop(uint64_t seed) {
    hfv_random random = hfv_random_start(seed, 0);
    test_station only = station_for(seed, 0);
    only.speech_s = 4;
    const double at_s = between(&random, 2, 3.5), length_s = between(&random, 0.002, 0.5);
    const size_t heard = test_drop(only, at_s, length_s, snr_db, seed, lookahead_for(seed));
    if (heard != 1)
        printf("seed %d, %.4f s dropped at %.4f s: %zu transmissions\n", (int)seed, length_s, at_s,
               heard);
    return heard == 1;
}

static bool try_step(uint64_t seed) {
    hfv_random random = hfv_random_start(seed, 0);
    const double step_hz = between(&random, 7, 20) * (seed & 1 ? 1 : -1);
    const test_honesty count = test_count_spoilt(seed, snr_db, step_hz, lookahead_for(seed));
    const bool good = count.wrong_as_good <= 3 && count.lost + count.doubtful <= 8;
    if (!good)
        printf("seed %d, %+.1f Hz: %zu wrong as good, %zu lost, %zu doubtful\n", (int)seed, step_hz,
               count.wrong_as_good, count.lost, count.doubtful);
    return good;
}

static bool try_filters(uint64_t seed) {
    hfv_random random = hfv_random_start(seed, 0);
    const double offset_hz = seed & 4 ? between(&random, -100, 100) : 0;
    const double error_hz = test_enter_through_filters(seed & 2 ? HFV_MODE_800 : HFV_MODE_2400,
                                                       seed, snr_db, offset_hz);
    const bool good = fabs(error_hz) < 5;
    if (!good) printf("seed %d, at %+.0f Hz: %+.0f Hz out\n", (int)seed, offset_hz, error_hz);
    return good;
}

static void count_spoilt(int trials) {
    printf("SNR   lost  doubtful  spoilt  spoilt and passed as good (%% of frames)\n");
    for (int db = -3; db <= 7; db += 2) {
        double sent = 0, lost = 0, doubtful = 0, spoilt = 0, missed = 0;
        for (uint64_t seed = 1; seed <= (uint64_t)trials; seed++) {
            const test_honesty count = test_count_spoilt(seed, db, 0, lookahead_for(seed));
            sent += (double)count.sent / 100;
            lost += (double)count.lost;
            doubtful += (double)count.doubtful;
            spoilt += (double)count.spoilt;
            missed += (double)count.spoilt_as_good;
        }
        printf("%3d %6.1f %9.1f %7.1f %7.1f\n", db, lost / sent, doubtful / sent, spoilt / sent,
               missed / sent);
    }
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        bool (*trial)(uint64_t seed);
    } kinds[] = {{"doubles", try_double},
                 {"replies", try_reply},
                 {"drops", try_drop},
                 {"steps", try_step},
                 {"filters", try_filters}};
    const int trials = argc > 2 ? (int)hfv_clamp(strtod(argv[2], NULL), 0, 1e6) : 0;
    if (argc > 3) snr_db = strtod(argv[3], NULL);
    if (argc > 4) profile = argv[4];
    if (trials > 0 && strcmp(argv[1], "spoilt") == 0) {
        count_spoilt(trials);
        return 0;
    }
    for (size_t i = 0; trials > 0 && i < HFV_COUNT(kinds); i++) {
        if (strcmp(argv[1], kinds[i].name) != 0) continue;
        int right = 0;
        for (int trial = 1; trial <= trials; trial++) right += kinds[i].trial((uint64_t)trial);
        printf("%s at %g dB: %d of %d right\n", argv[1], snr_db, right, trials);
        return 0;
    }
    fprintf(stderr, "usage: bench_stations doubles|replies|drops|spoilt|steps|filters TRIALS "
                    "[SNR_DB [PROFILE]]\n");
    return 2;
}
