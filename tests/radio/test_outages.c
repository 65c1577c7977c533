/* --stall and --reconnect, over pipes and over a source that fails to order. */
#include "tests/radio/files.h"

#include "dsp/maths.h"
#include "radio/io/utc.h"
#include "radio/live/clock.h"
#include "radio/live/stamp.h"
#include "radio/net/pace.h"
#include "radio/net/rtl_protocol.h"
#include "radio/wrap/wrap.h"

#include <arpa/inet.h>
#include <fcntl.h>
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

static void open_next_writer(void *writer, const char *text) {
    if (strstr(text, "has ended")) *(int *)writer = open("in", O_WRONLY | O_NONBLOCK);
}

Test(outages, a_writer_that_comes_just_as_the_last_one_is_seen_to_go_loses_nothing) {
    static const int16_t samples[4000] = {1};
    cr_assert_eq(mkfifo("in", 0600), 0);
    FILE *first = popen("head -c 1600 /dev/zero >in", "r");
    int next = -1;
    hfv_endpoint_options options = watching(true, 0.3);
    options.in_format = HFV_FORMAT_S16;
    options.in_rate_hz = RATE_HZ;
    options.on_warning = open_next_writer;
    options.user = &next;
    hfv_error error;
    hfv_source *source = hfv_source_open("in", &options, &error);
    cr_assert(source, "%s", error.text);
    pclose(first);
    cr_expect_eq(read_until_stalled(source), 800);
    cr_assert_eq(write(next, samples, sizeof samples), (ssize_t)sizeof samples);
    cr_expect_eq(read_until_stalled(source), HFV_COUNT(samples));
    hfv_source_close(source);
    close(next);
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

/* Datagrams of 10 ms, from 1000 s on. Gives the stamp's worst error once a loss is 0.9 s past. */
static double worst_stamp_error_s(double lost_s, double held_s, double burst_s) {
    hfv_stamp stamp = {0};
    double utc_s = NAN, worst_s = 0;
    for (int i = 1; i < 800; i++) {
        const double position_s = i / 100.0, missing_s = position_s > 3 ? lost_s : 0;
        double came_s = ceil((position_s + missing_s) / burst_s) * burst_s;
        if (came_s > 3) came_s = fmax(came_s, 3 + held_s);
        hfv_stamp_note_arrival(&stamp, (hfv_arrival){came_s, 1000 + came_s}, position_s, &utc_s);
        if (position_s > (lost_s > 0 ? 3.9 : 1))
            worst_s = fmax(worst_s, fabs(utc_s - 1000 - missing_s));
    }
    return worst_s;
}

Test(outages, the_stamp_soon_follows_a_short_loss_but_not_a_delay_or_bursts) {
    cr_expect_lt(worst_stamp_error_s(0.7, 0, 0.01), 0.02);
    cr_expect_lt(worst_stamp_error_s(0.2, 0, 0.01), 0.02);
    cr_expect_lt(worst_stamp_error_s(0, 0.9, 0.01), 0.02);
    cr_expect_lt(worst_stamp_error_s(0, 0, 0.5), 0.12);
}

/* Sends that much silence, and gives the gap that is read before it. */
static double send_and_read(int sender, const struct sockaddr_in *to, hfv_source *source,
                            size_t count) {
    static const int16_t zeros[RATE_HZ / 4];
    sendto(sender, zeros, count * sizeof *zeros, 0, (const struct sockaddr *)to, sizeof *to);
    float samples[RATE_HZ / 4];
    hfv_block block = {0};
    for (int tries = 0; tries < 2 && block.count == 0; tries++)
        hfv_source_read(source, samples, HFV_COUNT(samples), &block, &(hfv_error){0});
    return block.count ? (double)block.gap / RATE_HZ : NAN;
}

Test(outages, a_udp_sender_that_restarts_is_no_second_program_but_one_beside_it_is) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    int senders[3];
    for (size_t i = 0; i < HFV_COUNT(senders); i++) senders[i] = socket(AF_INET, SOCK_DGRAM, 0);
    cr_assert_eq(bind(senders[2], (struct sockaddr *)&address, sizeof address), 0);
    getsockname(senders[2], (struct sockaddr *)&address, &(socklen_t){sizeof address});
    close(senders[2]);
    char name[32];
    snprintf(name, sizeof name, "udp:%d", ntohs(address.sin_port));
    hfv_endpoint_options options = watching(false, NAN);
    options.in_rate_hz = RATE_HZ;
    hfv_source *source = hfv_source_open(name, &options, &(hfv_error){0});
    cr_assert(source);
    cr_expect_eq(send_and_read(senders[0], &address, source, BLOCK), 0);
    hfv_sleep_s(0.6);
    cr_expect_geq(send_and_read(senders[1], &address, source, RATE_HZ / 4), 0.3);
    const double began_s = hfv_steady_seconds();
    cr_expect_eq(occurrences("second program"), 0);
    sendto(senders[0], "\0\0", 2, 0, (const struct sockaddr *)&address, sizeof address);
    send_and_read(senders[1], &address, source, BLOCK);
    if (hfv_steady_seconds() - began_s < 0.2) cr_expect_eq(occurrences("second program"), 1);
    hfv_source_close(source);
}

Test(outages, words_are_told_from_a_dongles_samples) {
    uint8_t bytes[256];
    static const char *const texts[] = {"hello this is nonsense ", "{\"caf\xc3\xa9\":12}\r\n"};
    for (size_t kind = 0; kind < HFV_COUNT(texts); kind++) {
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = (uint8_t)texts[kind][i % strlen(texts[kind])];
        cr_expect(hfv_rtl_is_text(bytes, sizeof bytes));
    }
    /* A carrier at the centre, with noise, at every level. */
    for (size_t level = 0; level < 250; level++) {
        for (size_t i = 0; i < sizeof bytes; i++) bytes[i] = (uint8_t)(i % 2 ? 100 : level + i % 7);
        cr_expect(level == ' ' || !hfv_rtl_is_text(bytes, sizeof bytes), "%zu", level);
    }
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
