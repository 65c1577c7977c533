/* One station's sender and another's listener, joined by simulated sound cards whose clocks differ.
 * Time is simulated too, so a run is fast and repeatable. */
#ifndef HFV_TESTS_SIMULATED_STATIONS_H
#define HFV_TESTS_SIMULATED_STATIONS_H

#include "apps/sim/stoi.h"
#include "apps/talk/engine/listener.h"
#include "apps/talk/engine/sender.h"
#include "dsp/resampler.h"
#include "tests/support/samples.h"

/* It moves a millisecond at a time, and so has next to no buffer of its own. */
typedef struct {
    hfv_port port;
    double true_rate_hz;
    bool stalled; /* It does nothing, and catches up afterwards. */
} test_card;

typedef struct {
    hfv_mode mode;
    double radio_rate_hz; /* 8000 if zero. */
    /* How much faster each clock runs than the next: the microphone's, the transmitting radio's and
     * the speaker's. The receiving radio's runs with the microphone's. */
    double apart_ppm;
    double limit_s; /* The usual one if zero. */
    bool no_denoise;
    double morse_interval_s; /* N0CALL identifies at 30 words a minute, unless this is zero. */
} test_stations_config;

typedef struct {
    test_card microphone, radio_out, radio_in, speaker;
    hfv_board *sending, *listening;
    hfv_ptt *ptt;
    hfv_sender *sender;
    hfv_listener *listener;
    hfv_history *history;
    hfv_ring recorded; /* The listener's speech tap, at 8 kHz. */
    hfv_resampler *air;
    uint64_t now_ms;
    test_samples spoken;  /* What the microphone hears from time zero; add to it at will. */
    test_samples heard;   /* What the speaker has played. */
    size_t spoken_before; /* The samples that were forgotten. */
    double first_signal_s, last_signal_s; /* NaN until there is any. */
    hfv_error failure;
} test_stations;

test_stations *test_stations_create(test_stations_config config);
/* False if a station reported a failure. */
bool test_stations_run(test_stations *stations, double seconds);
/* Empties `spoken` and `heard`; they and the scores then count from now. */
void test_stations_forget(test_stations *stations);
/* Takes all of a board's events, and counts those of one kind. `last` may be NULL. */
int test_count_events(hfv_board *board, hfv_talk_event_kind kind, hfv_talk_event *last);
/* Scores what was heard of a stretch of what was spoken. The delay is in true time. */
hfv_stoi_score test_stations_score(const test_stations *stations, double from_s, double length_s);
void test_stations_destroy(test_stations *stations);

/* `speech` through the mode's vocoder alone, for the caller to free; and the STOI of that. */
test_samples test_vocoded(hfv_mode mode, const float *speech, size_t count);
double test_vocoder_stoi(hfv_mode mode, const float *speech, size_t count);

#endif
