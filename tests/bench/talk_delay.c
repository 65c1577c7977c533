/* Prints talk's mouth-to-ear delay over a long transmission, between simulated sound cards whose
 * clocks differ. Arguments give its minutes, ten by default, and one mode in place of all. */
#include "tests/support/simulated_stations.h"

#include <err.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const double window_s = 10;
static const double settling_s = 20; /* For the backlog behind the preamble to go. */

typedef struct {
    double first_ms, last_ms, least_ms, most_ms;
    double mean_loss, worst_loss; /* Of STOI, against the vocoder alone. */
} figures;

static double offline_stoi(const test_samples *spoken, const test_samples *vocoded, double from_s) {
    const size_t first = (size_t)(from_s * HFV_SPEECH_RATE_HZ);
    const size_t count = (size_t)(window_s * HFV_SPEECH_RATE_HZ);
    hfv_stoi_score score;
    if (hfv_stoi((hfv_clip){spoken->data + first, count, 0},
                 (hfv_clip){vocoded->data + first, count, 0}, &score) != HFV_OK)
        errx(1, "there is no speech to score at %g s", from_s);
    return score.stoi;
}

static figures score(const test_stations *stations, hfv_mode mode, double seconds) {
    const int windows = (int)((seconds - settling_s) / window_s);
    /* Coded in one piece, so that its level control has the same history as talk's. */
    const test_samples vocoded = test_vocoded(mode, stations->spoken.data, stations->spoken.count);
    figures result = {.least_ms = INFINITY, .worst_loss = -INFINITY};
    for (int window = 0; window < windows; window++) {
        const double from_s = settling_s + window * window_s;
        const hfv_stoi_score live = test_stations_score(stations, from_s, window_s);
        const double loss = offline_stoi(&stations->spoken, &vocoded, from_s) - live.stoi;
        if (window == 0) result.first_ms = live.delay_ms;
        result.last_ms = live.delay_ms;
        result.least_ms = fmin(result.least_ms, live.delay_ms);
        result.most_ms = fmax(result.most_ms, live.delay_ms);
        result.mean_loss += loss / windows;
        result.worst_loss = fmax(result.worst_loss, loss);
    }
    free(vocoded.data);
    return result;
}

static void measure(hfv_mode mode, double apart_ppm, double seconds, const test_samples *speech) {
    test_stations *stations = test_stations_create((test_stations_config){
        .mode = mode, .radio_rate_hz = 48000, .apart_ppm = apart_ppm, .limit_s = INFINITY});
    while ((double)stations->spoken.count < seconds * HFV_SPEECH_RATE_HZ)
        test_keep_samples(&stations->spoken, speech->data, speech->count);
    hfv_board_order(stations->sending, (hfv_order){.kind = HFV_ORDER_KEY});
    if (!test_stations_run(stations, seconds + 2)) errx(1, "%s", stations->failure.text);
    const hfv_listener_status listener = hfv_board_status(stations->listening).listener;
    const figures f = score(stations, mode, seconds);
    printf("%-6s %+4.0f %6.0f %5.0f %6.0f %5.0f %10.3f %6.3f %9u %5u\n", hfv_mode_name(mode),
           apart_ppm, f.first_ms, f.last_ms, f.least_ms, f.most_ms, f.mean_loss, f.worst_loss,
           hfv_board_status(stations->sending).sender.dropouts + listener.dropouts,
           (unsigned)listener.heard.lost);
    fflush(stdout);
    test_stations_destroy(stations);
}

int main(int argc, char **argv) {
    const double minutes = argc > 1 ? strtod(argv[1], NULL) : 10;
    const hfv_mode only = argc > 2 ? hfv_talk_mode_named(argv[2]) : HFV_MODE_AUTO;
    if (argc > 3 || !(minutes >= 0.5 && minutes <= 600) || (argc > 2 && !hfv_mode_info_of(only)))
        errx(2, "give 0.5 to 600 minutes, and perhaps a digital mode");
    test_samples speech = test_speech("hts");
    puts("                   delay in ms           STOI lost\n"
         "mode    ppm  first  last  least  most       mean  worst  dropouts  lost");
    for (hfv_mode mode = HFV_MODE_AUTO; (mode = hfv_talk_mode_after(mode)) != HFV_MODE_SSB;)
        for (int apart_ppm = -200; apart_ppm <= 200; apart_ppm += 200)
            if (only == HFV_MODE_AUTO || mode == only)
                measure(mode, apart_ppm, 60 * minutes, &speech);
    free(speech.data);
    return 0;
}
