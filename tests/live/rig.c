#include "tests/live/rig.h"

#include <arpa/inet.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static struct sockaddr_in loopback_address(int port) {
    return (struct sockaddr_in){
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
}

/* The socket is kept, bound but never listening, so that no other test is given the same port. */
int test_claim_port(void) {
    struct sockaddr_in address = loopback_address(0);
    socklen_t size = sizeof address;
    const int claim = socket(AF_INET, SOCK_STREAM, 0);
    cr_assert_eq(bind(claim, (struct sockaddr *)&address, size), 0);
    cr_assert_eq(setsockopt(claim, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)), 0);
    cr_assert_eq(getsockname(claim, (struct sockaddr *)&address, &size), 0);
    return ntohs(address.sin_port);
}

int test_connect(int port) {
    const struct sockaddr_in address = loopback_address(port);
    const int connection = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (connect(connection, (const struct sockaddr *)&address, sizeof address) == 0)
        return connection;
    close(connection);
    return -1;
}

bool test_offer_line(int descriptor, const char *line) {
    char whole[512];
    const int length = snprintf(whole, sizeof whole, "%.*s\n", (int)strcspn(line, "\n"), line);
    return length < (int)sizeof whole && write(descriptor, whole, (size_t)length) == length;
}

static void start_daemon(test_rig *rig, bool has_ptt) {
    char name[16];
    snprintf(name, sizeof name, "rig%d", rig->port);
    rig->daemon = test_start(name, "rigctld -m 1 -T 127.0.0.1 -t %d %s", rig->port,
                             has_ptt ? "-C ptt_type=RIGMICDATA" : "");
    TEST_AWAIT((rig->socket = test_connect(rig->port)) >= 0, "rigctld did not start: %s",
               test_file_contents(rig->daemon->err, NULL));
    if (has_ptt) cr_assert_eq(test_rig_ptt(rig), 0);
}

test_rig test_rig_start(bool has_ptt) {
    test_rig rig = {.port = test_claim_port()};
    snprintf(rig.ptt, sizeof rig.ptt, "--ptt rigctld:127.0.0.1:%d", rig.port);
    start_daemon(&rig, has_ptt);
    return rig;
}

void test_rig_restart(test_rig *rig) {
    close(rig->socket);
    start_daemon(rig, true);
}

const char *test_rig_ask(const test_rig *rig, const char *command, int lines) {
    static char answer[64];
    size_t length = 0;
    cr_assert_gt(dprintf(rig->socket, "%s\n", command), 0);
    for (; lines > 0; lines -= answer[length++] == '\n')
        cr_assert(length + 1 < sizeof answer && read(rig->socket, answer + length, 1) == 1);
    answer[length] = '\0';
    return answer;
}

int test_rig_ptt(const test_rig *rig) {
    const char *answer = test_rig_ask(rig, "t", 1);
    cr_assert(answer[0] >= '0' && answer[0] <= '3', "rigctld says %s", answer);
    return answer[0] - '0';
}

void test_rig_await(const test_rig *rig, bool keyed) {
    TEST_AWAIT((test_rig_ptt(rig) != 0) == keyed, "the rig stays %s", keyed ? "unkeyed" : "keyed");
}

test_process *test_station_start(const char *options, ...) {
    char line[1024];
    va_list arguments;
    va_start(arguments, options);
    vsnprintf(line, sizeof line, options, arguments);
    va_end(arguments);
    test_process *station =
        test_start("talk", "hfvoice talk --json " TEST_STATION_FILES " %s", line);
    test_await_event(station, "ready", 1);
    return station;
}

pid_t test_guard_of(const test_process *station) {
    char path[64], children[64] = "";
    snprintf(path, sizeof path, "/proc/%d/task/%d/children", station->pid, station->pid);
    FILE *file = fopen(path, "r");
    const pid_t guard =
        file && fgets(children, sizeof children, file) ? (pid_t)strtol(children, NULL, 10) : 0;
    if (file) fclose(file);
    cr_assert_gt(guard, 1);
    return guard;
}
