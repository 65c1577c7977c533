#include "tests/live/rig.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static struct sockaddr_in loopback_address(int port) {
    return (struct sockaddr_in){
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
}

/* The socket is kept, bound but never listening, so that no other test is given the same port. */
static int claim_port(void) {
    struct sockaddr_in address = loopback_address(0);
    socklen_t size = sizeof address;
    const int claim = socket(AF_INET, SOCK_STREAM, 0);
    cr_assert_eq(bind(claim, (struct sockaddr *)&address, size), 0);
    cr_assert_eq(setsockopt(claim, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)), 0);
    cr_assert_eq(getsockname(claim, (struct sockaddr *)&address, &size), 0);
    return ntohs(address.sin_port);
}

static bool connect_to(test_rig *rig) {
    const struct sockaddr_in address = loopback_address(rig->port);
    rig->socket = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (connect(rig->socket, (const struct sockaddr *)&address, sizeof address) == 0) return true;
    close(rig->socket);
    return false;
}

static void start_daemon(test_rig *rig, bool has_ptt) {
    char name[16];
    snprintf(name, sizeof name, "rig%d", rig->port);
    rig->daemon = test_start(name, "rigctld -m 1 -T 127.0.0.1 -t %d %s", rig->port,
                             has_ptt ? "-C ptt_type=RIGMICDATA" : "");
    TEST_AWAIT(connect_to(rig), "rigctld did not start: %s",
               test_file_contents(rig->daemon->err, NULL));
    if (has_ptt) cr_assert_eq(test_rig_ptt(rig), 0);
}

test_rig test_rig_start(bool has_ptt) {
    test_rig rig = {.port = claim_port()};
    snprintf(rig.ptt, sizeof rig.ptt, "--ptt rigctld:127.0.0.1:%d", rig.port);
    start_daemon(&rig, has_ptt);
    return rig;
}

void test_rig_restart(test_rig *rig) {
    close(rig->socket);
    start_daemon(rig, true);
}

int test_rig_ptt(const test_rig *rig) {
    char answer[32] = "";
    cr_assert_eq(write(rig->socket, "t\n", 2), 2);
    for (size_t length = 0; length == 0 || answer[length - 1] != '\n'; length++)
        cr_assert(length + 1 < sizeof answer && read(rig->socket, answer + length, 1) == 1);
    cr_assert(answer[0] >= '0' && answer[0] <= '3', "rigctld says %s", answer);
    return answer[0] - '0';
}

void test_rig_await(const test_rig *rig, bool keyed) {
    TEST_AWAIT((test_rig_ptt(rig) != 0) == keyed, "the rig stays %s", keyed ? "unkeyed" : "keyed");
}
