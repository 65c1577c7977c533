/* --stall and --reconnect, over pipes and over a source that fails to order. */
#include "tests/radio/files.h"

#include "dsp/maths.h"
#include "radio/io/utc.h"
#include "radio/live/stamp.h"
#include "radio/net/pace.h"
#include "radio/wrap/wrap.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

TestSuite(outages, .init = test_enter_folder, .fini = test_leave_folder, .timeout = 120);

enum { RATE_HZ = 8000, BLOCK = 80 };

static char warnings[2048];

static void keep_warning(void *user, const char *text) {
    (void)user;
    const size_t length = strlen(warnings);
    snprintf(warnings + length, sizeof warnings - length, "%s\n", text);
}

static int occurrences(const char *part) {
    int count = 0;
    for (const char *at = warnings; (at = strstr(at, part)); at++) count++;
    return count;
}

static hfv_endpoint_options watching(bool reconnect, double stall_s) {
    hfv_endpoint_options options = test_no_options();
    options.reconnect = reconnect;
    options.stall_s = stall_s;
    options.on_warning = keep_warning;
    return options;
}

/* The next block that has samples or news. */
static hfv_block next_block(hfv_source *source) {
    float samples[2 * 4096];
    hfv_block block = {0};
    hfv_error error = {0};
    while (!block.count && !block.stalled)
        cr_assert_eq(hfv_source_read(source, samples, 4096, &block, &error), HFV_READ_OK, "%s",
                     error.text);
    return block;
}

static size_t read_until_stalled(hfv_source *source) {
    size_t count = 0;
    for (hfv_block block; !(block = next_block(source)).stalled;) count += block.count;
    return count;
}

/* It gives one block and is lost. The second and third opening fail. */
static double opened_s[8], asked_dial_hz;
static size_t openings;

static hfv_read_status read_once(hfv_source *source, float *samples, size_t capacity,
                                 hfv_block *block, hfv_error *error) {
    if (!isnan(source->info.utc_s)) {
        hfv_fail(error, "it was unplugged");
        return HFV_READ_FAILED;
    }
    source->info.utc_s = 1000.0 * (double)openings;
    block->count = hfv_min_size(capacity, BLOCK);
    memset(samples, 0, block->count * sizeof *samples);
    return HFV_READ_OK;
}

static void close_once(hfv_source *source) {
    free(source);
}

static hfv_source *open_once(const char *name, const hfv_endpoint_options *options,
                             hfv_error *error) {
    static const hfv_source_ops ops = {.read = read_once, .close = close_once};
    opened_s[openings++] = hfv_steady_seconds();
    asked_dial_hz = options->dial_hz;
    if (openings >= 2 && openings <= 3) {
        hfv_fail(error, "it is not there");
        return NULL;
    }
    hfv_source *source = malloc(sizeof *source);
    cr_assert(source);
    hfv_source_init(source, &ops, name);
    source->info.rate_hz = RATE_HZ;
    source->info.live = source->info.tunable = true;
    return source;
}

Test(outages, a_lost_source_is_sought_ever_less_often_and_comes_back_as_one_gap) {
    const hfv_endpoint_options options = watching(true, NAN);
    hfv_error error;
    hfv_source *source = hfv_watched_source_open(open_once, "radio", true, &options, &error);
    const double began_s = hfv_steady_seconds();
    cr_assert_eq(read_until_stalled(source), BLOCK);
    cr_assert(hfv_source_tune(source, 7e6, &error));
    const hfv_block back = next_block(source);
    cr_assert_eq(openings, 4);
    for (int i = 1; i < 4; i++) cr_expect_geq(opened_s[i] - opened_s[i - 1], 0.125 * (1 << i));
    cr_expect(back.retuned && !back.stalled && asked_dial_hz == 7e6);
    cr_expect_geq((double)(back.gap + back.count + 1) / RATE_HZ, 1.75);
    cr_expect_leq((double)back.gap / RATE_HZ, hfv_steady_seconds() - began_s);
    cr_expect_float_eq(source->info.utc_s + (double)(BLOCK + back.gap) / RATE_HZ, 4000, 1e-6);
    cr_expect(occurrences("it was unplugged; reconnecting") == 1 && occurrences("is back") == 1 &&
                  occurrences("\n") == 2,
              "%s", warnings);
    hfv_source_close(source);
}

/* The writer waits for `go` in mid-file, which leaves a decoder inside a block. */
Test(outages, a_pipe_of_any_kind_stalls_once_and_loses_nothing) {
    static const char *const kinds[] = {"wav", "flac"};
    for (size_t i = 0; i < HFV_COUNT(kinds); i++) {
        test_run_ok("rm -f go; sox -R -r 8k -n -b 16 -t %s a synth 8 whitenoise vol 0.5", kinds[i]);
        FILE *pipe =
            popen("head -c 70001 a; until [ -e go ]; do sleep 0.05; done; tail -c +70002 a", "r");
        char path[32];
        snprintf(path, sizeof path, "/dev/fd/%d", fileno(pipe));
        const hfv_endpoint_options options = watching(true, 0.3);
        hfv_error error;
        hfv_source *source = hfv_source_open(path, &options, &error);
        cr_assert(source, "%s", error.text);
        size_t count = read_until_stalled(source);
        cr_expect(count > 0 && count <= 36000, "%zu samples", count);
        test_save_text("go", "");
        hfv_block block = next_block(source);
        cr_expect_geq(block.gap + block.count + 1, 0.3 * RATE_HZ);
        float samples[500];
        do count += block.count;
        while (hfv_source_read(source, samples, HFV_COUNT(samples), &block, &error) == HFV_READ_OK);
        cr_expect_eq(count, 8 * RATE_HZ, "%s gave %zu", kinds[i], count);
        hfv_source_close(source);
        pclose(pipe);
    }
}

Test(outages, a_fifo_is_opened_again_for_its_next_writer) {
    test_run_ok(
        "mkfifo in; for r in 8 16; do sox -r ${r}k -n -b 16 $r.wav synth 800s sine 900; done");
    FILE *writer =
        popen("cat 8.wav >in; until [ -e go ]; do sleep 0.05; done; cat 16.wav >in", "r");
    const hfv_endpoint_options options = watching(true, 60);
    hfv_error error;
    hfv_source *source = hfv_source_open("in", &options, &error);
    cr_assert(source, "%s", error.text);
    cr_expect_eq(read_until_stalled(source), 800);
    test_save_text("go", "");
    const hfv_block back = next_block(source);
    cr_expect(back.retuned && back.gap > 0 && source->info.rate_hz == 16000);
    hfv_source_close(source);
    pclose(writer);
}

Test(outages, a_regular_file_still_ends) {
    test_run_ok("sox -r 8k -n -b 16 a.wav synth 800s sine 900");
    const hfv_endpoint_options options = watching(true, NAN);
    const test_reading *reading = test_read("a.wav", &options);
    cr_expect(reading->ok && reading->count == 800);
}

Test(outages, the_stamp_follows_the_earliest_arrivals) {
    hfv_stamp stamp = {0};
    double utc_s = NAN;
    const double began_s = hfv_utc_now();
    hfv_stamp_note(&stamp, 100, &utc_s);
    hfv_stamp_note(&stamp, 1100, &utc_s); /* A backlog has come. */
    cr_expect_float_eq(utc_s, began_s - 1100, 100);
    stamp.window_ends_s = 0;
    hfv_stamp_note(&stamp, 1100, &utc_s);
    stamp.window_ends_s = 0;
    stamp.earliest_utc_s += 500; /* A whole window in which the samples fell behind the clock. */
    hfv_stamp_note(&stamp, 600, &utc_s);
    cr_expect_float_eq(utc_s, began_s - 600, 100);
}

Test(outages, a_stream_at_another_rate_is_noticed_once) {
    for (size_t ratio = 1; ratio <= 2; ratio++) {
        hfv_pace pace = {.rate_hz = RATE_HZ, .window_s = 1000};
        cr_expect(isnan(hfv_pace_note(&pace, BLOCK)));
        pace.began_s -= pace.window_s;
        pace.noted_s += pace.window_s; /* So that a busy machine is not taken for a silence. */
        const double rate_hz = hfv_pace_note(&pace, ratio * RATE_HZ * 1000);
        cr_expect(ratio == 1 ? isnan(rate_hz) : fabs(rate_hz / RATE_HZ - 2) < 0.2, "%g", rate_hz);
        cr_expect(isnan(hfv_pace_note(&pace, BLOCK)));
    }
}
