/* How deep a search of IQ hears, against a receiver that is told the dial.
 * Usage: bench_scanner [TRIALS] */
#include "dsp/maths.h"
#include "dsp/random.h"
#include "tests/support/band.h"

#include <stdio.h>
#include <stdlib.h>

enum { WHOLE_BAND, NARROW_SEARCH, KNOWN_DIAL, WAYS, CUT = 4096 };

static const double rate_hz = 24000, length_s = 5;

typedef struct {
    int found, calls, wrong;
} tally;

static hfv_rx_config config_for(int way, const test_band *band, const test_station *station) {
    hfv_rx_config config = test_band_config(band);
    if (way == KNOWN_DIAL) {
        config.dial_offset_hz = station->dial_hz;
        config.sideband = station->sideband;
    } else if (way == NARROW_SEARCH) {
        config.search_low_hz = station->dial_hz - 2000;
        config.search_high_hz = station->dial_hz + 2000;
    }
    return config;
}

/* A report is wrong if it is a second one, or is out by half a tone or more. */
static void score(const test_heard *heard, const test_station *station, tally *total) {
    bool found = false;
    for (const hfv_transmission *next = heard->ended; next < heard->ended + heard->count; next++) {
        const double sign = next->sideband == HFV_SIDEBAND_LOWER ? -1 : 1;
        const double error_hz = next->dial_offset_hz + sign * next->offset_hz - station->dial_hz;
        const bool right = !found && next->sideband == station->sideband && fabs(error_hz) < 28;
        total->wrong += !right;
        total->calls += right && next->has_mi;
        found |= right;
    }
    total->found += found;
}

static void measure(const char *profile, bool late, double snr_db, int trials) {
    tally totals[WAYS] = {0};
    for (int trial = 1; trial <= trials; trial++) {
        hfv_random random = hfv_random_start(trial, 1);
        const test_station station = {.call = "N0CALL",
                                      .mode = HFV_MODE_2400,
                                      .sideband =
                                          trial % 2 ? HFV_SIDEBAND_UPPER : HFV_SIDEBAND_LOWER,
                                      .dial_hz = 16000 * (hfv_random_uniform(&random) - 0.5),
                                      .start_s = (late ? -3 : 1) + hfv_random_uniform(&random),
                                      .frames = late ? 240 : 90,
                                      .snr_db = snr_db,
                                      .profile = profile,
                                      .seed = trial};
        test_band band = test_band_create(rate_hz, length_s);
        test_band_add_station(&band, &station);
        test_band_add_noise(&band, trial);
        for (int way = 0; way < WAYS; way++) {
            const test_heard heard =
                test_band_receive(&band, config_for(way, &band, &station), CUT);
            score(&heard, &station, &totals[way]);
        }
        free(band.samples);
    }
    printf("%-8s %-8s %4.0f", profile, late ? "late" : "preamble", snr_db);
    for (int way = 0; way < WAYS; way++)
        printf("  %5d %5d %5d", totals[way].found, totals[way].calls, totals[way].wrong);
    printf("\n");
    fflush(stdout);
}

int main(int argc, char **argv) {
    static const char *const profiles[] = {"awgn", "poor"};
    static const double preamble_snrs_db[] = {10, -3, -6}, late_snrs_db[] = {10, 3};
    const int trials = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 20;
    printf("%d trials each%11s%-19s%-19s%s\n", trials, "", "whole band", "4 kHz searched",
           "dial given");
    printf("path     entry      dB  found calls wrong  found calls wrong  found calls wrong\n");
    for (size_t path = 0; path < HFV_COUNT(profiles); path++) {
        for (size_t i = 0; i < HFV_COUNT(preamble_snrs_db); i++)
            measure(profiles[path], false, preamble_snrs_db[i], trials);
        for (size_t i = 0; i < HFV_COUNT(late_snrs_db); i++)
            measure(profiles[path], true, late_snrs_db[i], trials);
    }
    return EXIT_SUCCESS;
}
