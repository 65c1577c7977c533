/* `talk --socket`: several clients, and whose a transmission is. */
#include "tests/live/rig.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

LIVE_SUITE(socket);

typedef struct {
    int socket;
    char heard[16384];
    size_t length, looked_at;
} client;

/* Each call looks on from where the last one found its text. */
static bool has_come(client *self, const char *text) {
    const ssize_t count = recv(self->socket, self->heard + self->length,
                               sizeof self->heard - 1 - self->length, MSG_DONTWAIT);
    if (count > 0) self->length += (size_t)count;
    const char *found = strstr(self->heard + self->looked_at, text);
    if (found) self->looked_at = (size_t)(found - self->heard) + 1;
    return found;
}

static void await(client *self, const char *text) {
    TEST_AWAIT(has_come(self, text), "no %s in: %s", text, self->heard + self->looked_at);
}

static void join(client *self) {
    const struct sockaddr_un address = {.sun_family = AF_UNIX, .sun_path = "station"};
    *self = (client){.socket = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0)};
    cr_assert_eq(connect(self->socket, (const struct sockaddr *)&address, sizeof address), 0);
    await(self, "\"ready\"");
}

static void order(client *self, const char *lines, const char *answer) {
    dprintf(self->socket, "%s", lines);
    await(self, answer);
}

static client first, second;

Test(socket, a_transmission_is_its_clients_and_ends_when_that_goes) {
    const test_rig rig = test_rig_start(true);
    test_process *talk = test_station_start("--socket station --mode ssb %s", rig.ptt);
    cr_expect_str_eq(test_run_ok("stat -c %%a station").out, "600\n");
    join(&first);
    join(&second);
    order(&first, "key\n", "\"keyed\"");
    order(&second, "unkey\n", "only drop ends");
    order(&second, "key\n", "only drop ends");
    order(&second, "tune 7.1M\n", "while it transmits");
    close(second.socket);
    join(&second);
    await(&second, "\"keyed\"");
    cr_expect_eq(test_rig_ptt(&rig), 1);
    order(&second, "drop\n", "\"unkeyed\"");
    await(&first, "\"unkeyed\"");
    cr_expect_not(strstr(first.heard, "only drop"), "a refusal is for its own client");

    order(&first, "key\n", "\"keyed\"");
    close(first.socket);
    test_rig_await(&rig, false);
    await(&second, "\"unkeyed\"");

    test_say(talk, "key\n");
    test_rig_await(&rig, true);
    test_end_input(talk);
    await(&second, "\"unkeyed\"");
    order(&second, "mode 800\r\n", "\"mode\":\"800\"");
    dprintf(second.socket, "quit\n");
    test_expect_end(talk, 0, NULL);
    cr_expect_not(test_file_exists("station"));
}

Test(socket, the_end_of_standard_input_spares_another_clients_transmission) {
    test_process *talk = test_station_start("--socket station --mode ssb --ptt vox");
    join(&first);
    order(&first, "key\n", "\"keyed\"");
    test_say(talk, "monitor on");
    test_end_input(talk);
    await(&first, "\"monitor\"");
    order(&first, "play 1\n", "until this transmission is over");
}

Test(socket, a_client_that_stops_reading_is_dropped_with_its_transmission) {
    test_process *talk = test_station_start("--socket station --mode ssb --ptt vox");
    join(&first);
    order(&first, "key\n", "\"keyed\"");
    for (int i = 0; i < 8000; i++) test_say(talk, "monitor on\n");
    test_await_event(talk, "unkeyed", 1);
    test_await_event(talk, "monitor", 8000);
    join(&second);
    order(&second, "key\n", "\"keyed\"");
    cr_expect(send(first.socket, "key\n", 4, MSG_NOSIGNAL) < 0 && errno == EPIPE);
}

Test(socket, standard_output_that_is_not_read_holds_up_no_other_client) {
    test_run_ok("mkfifo unread");
    test_process *talk = test_start("talk", "hfvoice talk --json " TEST_STATION_FILES
                                            " --socket station --mode ssb --ptt vox 1<>unread");
    TEST_AWAIT(test_run("test -S station").status == 0, "there is no socket");
    test_say(talk, "key\n");
    for (int i = 0; i < 1500; i++) test_say(talk, "monitor on\n");
    test_await_text(talk->err, "standard output is not being read", 1);
    test_say(talk, "shout\n");
    test_await_text(talk->err, "'shout'", 1);
    join(&first);
    order(&first, "key\ndrop\nmode 800\n", "\"mode\":\"800\"");
    cr_expect_not(strstr(first.heard, "only drop"), "standard input kept its transmission");
    dprintf(first.socket, "quit\n");
    test_expect_end(talk, 0, NULL);
}

Test(socket, replaces_only_a_socket_that_was_left_behind) {
    static const char line[] = "hfvoice talk --radio loopback --mic $SPEECH --speaker other.wav";
    char command[256];
    snprintf(command, sizeof command, "echo mine >file && %s --socket file", line);
    test_expect_failure(command, 1, "file exists, and is not a socket");
    test_run_ok("grep -qx mine file");
    test_process *talk = test_station_start("--socket station");
    snprintf(command, sizeof command, "%s --socket station", line);
    test_expect_failure(command, 1, "another program is using station");
    kill(talk->pid, SIGKILL);
    test_wait(talk);
    test_run_ok(": >talk.out");
    test_station_start("--socket station");
    join(&first);
}
