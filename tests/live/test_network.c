/* rtl_tcp: and udp:, on loopback. */
#include "dsp/maths.h"
#include "tests/live/rig.h"
#include "tests/live/stand_ins.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

TestSuite(network, .init = test_enter_stand_ins, .fini = test_leave_live, .timeout = 200);

#define SERVER "rtl_tcp:127.0.0.1:%d --json --freq 7.177M"

static test_process *start_server(int port) {
    test_process *server = test_start("server", "stdbuf -oL rtl_tcp -a 127.0.0.1 -p %d", port);
    test_await_text(server->out, "listening", 1);
    return server;
}

static void kill_server(test_process *server) {
    kill(server->pid, SIGKILL);
    test_wait(server);
    unlink(server->out);
}

Test(network, rtl_tcp_is_set_up_and_its_death_loses_nothing_heard) {
    test_make_air();
    setenv("DONGLE_PPM", "-20.4", true);
    const int port = test_claim_port();
    test_process *server = start_server(port);
    test_process *rx = test_start(
        "rx",
        "hfvoice rx " SERVER
        " --sdr-ppm -20.4 --gain 29.7 --sdr-set biastee=true -o heard.wav --plot page.png",
        port);
    test_await_call(rx, "start", 0);
    kill_server(server);
    test_expect_end(rx, 1, "rtl_tcp:127.0.0.1");
    const cJSON *end = test_await_call(rx, "end", 0);
    cr_expect_float_eq(test_json_number(end, "offset_hz"), 0, 1.5);
    cr_expect(test_file_exists("heard.wav") && test_file_exists("page.png"));
    cr_expect_eq(test_count_in("device.log", "rate 250000\nppm -20\nbias 1\ndirect 2\n"), 1);
    cr_expect_eq(test_count_in("device.log", "manual 1\ngain 297\n"), 1);
}

/* The server is there only after the first try. */
static void survive(bool frozen) {
    test_make_air();
    const int port = test_claim_port();
    test_process *rx = test_start("rx", "hfvoice rx " SERVER " --reconnect --stall 1.5", port);
    test_await_text(rx->err, "Connection refused; trying again", 1);
    test_process *server = start_server(port);
    test_await_call(rx, "start", 0);
    const int outages = test_count_in(rx->err, "; reconnecting");
    if (frozen)
        kill(server->pid, SIGSTOP);
    else
        kill_server(server);
    test_await_text(rx->err, frozen ? "nothing for 1.5 s; reconnecting" : "; reconnecting", 1);
    const cJSON *before = test_await_call(rx, "end", 0);
    if (frozen)
        kill(server->pid, SIGCONT);
    else
        start_server(port);
    const cJSON *after = test_await_call(rx, "start", 1);
    kill(rx->pid, SIGINT);
    test_expect_end(rx, 0, "is back, after");
    if (test_count_in(rx->err, "; reconnecting") > outages + 1 ||
        fmax(fabs(test_air_utc_error_s(before)), fabs(test_air_utc_error_s(after))) > 0.6)
        test_skip_if_starved();
    cr_expect_eq(test_count_in(rx->err, "; reconnecting"), outages + 1);
    cr_expect_float_eq(test_air_utc_error_s(before), 0, 0.6);
    cr_expect_float_eq(test_air_utc_error_s(after), 0, 0.6);
    cr_expect_gt(test_json_number(after, "start_s") - test_json_number(before, "start_s"),
                 TEST_AIR_PERIOD_S - 1);
}

Test(network, rtl_tcp_may_be_killed_and_restarted_in_a_transmission) {
    survive(false);
}

Test(network, rtl_tcp_may_freeze_in_a_transmission_and_be_a_blog_v4) {
    setenv("DONGLE_PRODUCT", "Blog V4", true);
    survive(true);
}

static int bound_socket(int type, int *port) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    const int bound = socket(AF_INET, type | SOCK_CLOEXEC, 0);
    cr_assert_eq(bind(bound, (struct sockaddr *)&address, sizeof address), 0);
    cr_assert_eq(getsockname(bound, (struct sockaddr *)&address, &(socklen_t){sizeof address}), 0);
    *port = ntohs(address.sin_port);
    return bound;
}

Test(network, a_server_that_sends_the_wrong_thing_or_nothing_is_named) {
    static const struct {
        const char *bytes;
        size_t size;
        bool closes;
        const char *message;
    } servers[] = {
        {"HTTP/1.1\x1b\r\n 400", 15, false, "its header is \"HTTP/1.1??? \", not \"RTL0\""},
        {"RTL0\0\0", 6, true, "cut short, at 6 of 12 bytes"},
        {"RTL0nonsense", 12, false, "header is nonsense"},
        {"", 0, true, "closed the connection, with no header"},
        {"", 0, false, "has sent nothing for 5 s"},
        {"RTL0\0\0\0\5\0\0\0\35", 12, false, "its header, and then nothing"}};
    test_process *clients[HFV_COUNT(servers)];
    for (size_t i = 0; i < HFV_COUNT(servers); i++) {
        int port;
        const int listener = bound_socket(SOCK_STREAM, &port);
        cr_assert_eq(listen(listener, 1), 0);
        clients[i] = test_start((char[]){(char)('a' + i), '\0'}, "hfvoice rx " SERVER, port);
        const int connection = accept4(listener, NULL, NULL, SOCK_CLOEXEC);
        cr_assert_eq(write(connection, servers[i].bytes, servers[i].size),
                     (ssize_t)servers[i].size);
        if (servers[i].closes) close(connection);
    }
    for (size_t i = 0; i < HFV_COUNT(servers); i++)
        test_expect_end(clients[i], 1, servers[i].message);
}

Test(network, text_after_a_good_header_is_named) {
    int port;
    const int listener = bound_socket(SOCK_STREAM, &port);
    cr_assert_eq(listen(listener, 1), 0);
    test_process *rx = test_start("rx", "hfvoice rx " SERVER, port);
    const int connection = accept4(listener, NULL, NULL, SOCK_CLOEXEC);
    cr_assert_eq(write(connection, "RTL0\0\0\0\5\0\0\0\35", 12), 12);
    for (int i = 0; i < 20; i++) dprintf(connection, "this is line %d\n", i);
    test_await_text(rx->err, "the server sends text, not samples", 1);
}

Test(network, a_wrong_spelling_is_refused_before_any_connection) {
    static const char *const refusals[][2] = {
        {"rx rtl_tcp:1234 --freq 7M --reconnect", "the form is rtl_tcp:HOST:PORT"},
        {"rx udp:65536", "the form is udp:[HOST:]PORT"},
        {"rx rtl_tcp:127.0.0.1:0", "needs a frequency"},
        {"rx rtl_tcp:127.0.0.1:0 --freq 7M --sdr-rate 500k", "an RTL-SDR takes 225001 to"},
        {"rx rtl_tcp:127.0.0.1:0 --freq 7M --sdr-set biastee=2", "not biastee=2"},
        {"rx udp:0 --in-format wav", "bare samples, not wav"},
        {"tx $SPEECH udp:0", "cannot be an output"}};
    for (size_t i = 0; i < HFV_COUNT(refusals); i++) {
        char line[128];
        snprintf(line, sizeof line, "hfvoice %s", refusals[i][0]);
        test_expect_failure(line, 2, refusals[i][1]);
    }
}

static void send_to(int sender, int port, const void *bytes, size_t size) {
    const struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    sendto(sender, bytes, size, 0, (const struct sockaddr *)&address, sizeof address);
}

/* The signal fits in the socket's buffer, so a busy machine loses none of it. */
static void hear_udp(int channels, const char *options) {
    int port, own_port;
    close(bound_socket(SOCK_DGRAM, &port));
    const int sender = bound_socket(SOCK_DGRAM, &own_port);
    test_run_ok("sox $SPEECH short.wav trim 0 0.5 && hfvoice tx short.wav --call N0CALL --out-rate "
                "8k a.wav && sox a.wav a.s16 "
                "remix %s pad 0 0.3",
                channels == 2 ? "0 1" : "1");
    test_process *rx =
        test_start("rx", "hfvoice rx --json --in-rate 8k --stall 1 udp:%d %s", port, options);
    test_await_text(rx->err, "nothing has come yet", 1);
    send_to(sender, port, "hello there\n", 12);
    send_to(sender, port, "\xff\xfe\0", 3);
    size_t size;
    const char *bytes = test_file_contents("a.s16", &size);
    for (size_t at = 0; at < size; at += 4000)
        send_to(sender, port, bytes + at, hfv_min_size(4000, size - at));
    cr_expect_geq(test_json_number(test_await_call(rx, "end", 0), "frames"), 22);
    kill(rx->pid, SIGINT);
    test_expect_end(rx, 0, "are text, not samples");
    cr_expect_eq(test_count_in(rx->err, "not whole samples"), 1);
}

Test(network, udp_audio_is_heard_after_silence_and_nonsense) {
    hear_udp(1, "");
}

Test(network, udp_audio_may_be_stereo) {
    hear_udp(2, "--in-channel right");
}
