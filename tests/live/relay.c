#include "tests/live/relay.h"

#include <arpa/inet.h>
#include <math.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct test_relay {
    int listener, rig_port;
    char spelling[32];
    test_fate_fn *fate;
    void *user;
    pthread_mutex_t lock; /* Of the rest. */
    test_relay_record record;
    double keyed_s, dial_delay_s;
    bool refuses_changes;
};

typedef struct {
    test_relay *relay;
    int station, rig;
    int rig_for_ptt; /* Apart, so that what comes back on it is surely the order's answer. */
} connection;

static int without_delay(int descriptor) {
    setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    return descriptor;
}

static bool read_line(int descriptor, char *line, size_t size) {
    size_t length = 0;
    while (length + 1 < size && read(descriptor, line + length, 1) == 1)
        if (line[length++] == '\n') break;
    line[length] = '\0';
    return length > 0;
}

static void note_keying(test_relay *relay, bool keyed) {
    test_relay_record *record = &relay->record;
    const double now_s = hfv_steady_seconds();
    if (record->keyed)
        record->longest_keyed_s = fmax(record->longest_keyed_s, now_s - relay->keyed_s);
    if (keyed && !record->keyed) relay->keyed_s = now_s;
    record->keyings += keyed && !record->keyed;
    record->keyed = keyed;
    if (keyed) record->highest_keyed_hz = fmax(record->highest_keyed_hz, record->dial_hz);
}

static bool relay_order(const connection *self, const char *line) {
    test_relay *relay = self->relay;
    const bool keys = !strstr(line, " 0\n");
    pthread_mutex_lock(&relay->lock);
    const test_fate fate = relay->fate ? relay->fate(relay->user, keys) : (test_fate){0};
    relay->record.orders_in_hand++;
    pthread_mutex_unlock(&relay->lock);
    hfv_sleep_s(fate.delay_s);
    char answer[32] = "RPRT 0\n";
    pthread_mutex_lock(&relay->lock);
    if (!fate.withheld) {
        note_keying(relay, keys);
        test_offer_line(self->rig_for_ptt, line);
        read_line(self->rig_for_ptt, answer, sizeof answer);
    }
    relay->record.orders_in_hand--;
    pthread_mutex_unlock(&relay->lock);
    if (fate.code) snprintf(answer, sizeof answer, "RPRT %d\n", fate.code);
    if (!fate.unanswered && !fate.hangs_up) test_offer_line(self->station, answer);
    return !fate.hangs_up;
}

static bool relay_command(const connection *self) {
    test_relay *relay = self->relay;
    char line[256];
    if (!read_line(self->station, line, sizeof line)) return false;
    if (line[0] == 'T') return relay_order(self, line);
    if (strchr("fFmM", line[0])) {
        pthread_mutex_lock(&relay->lock);
        const double delay_s = relay->dial_delay_s;
        const bool refuses = relay->refuses_changes && strchr("FM", line[0]);
        relay->record.asked++;
        relay->record.asked_while_keyed += relay->record.keyed;
        relay->record.tuned_while_keyed += relay->record.keyed && strchr("FM", line[0]);
        if (line[0] == 'F') relay->record.dial_hz = strtod(line + 1, NULL);
        pthread_mutex_unlock(&relay->lock);
        hfv_sleep_s(delay_s);
        if (refuses) return test_offer_line(self->station, "RPRT -9\n");
    }
    return test_offer_line(self->rig, line);
}

static bool relay_answer(const connection *self) {
    char bytes[4096];
    const ssize_t count = read(self->rig, bytes, sizeof bytes);
    return count > 0 && write(self->station, bytes, (size_t)count) == count;
}

static void count_connection(test_relay *relay, int change) {
    pthread_mutex_lock(&relay->lock);
    relay->record.connections += change;
    pthread_mutex_unlock(&relay->lock);
}

static void *serve_connection(void *user) {
    connection *self = user;
    count_connection(self->relay, 1);
    for (bool open = true; open;) {
        struct pollfd ends[] = {{.fd = self->rig, .events = POLLIN},
                                {.fd = self->station, .events = POLLIN}};
        if (poll(ends, 2, -1) > 0)
            open = ends[0].revents ? relay_answer(self) : relay_command(self);
    }
    count_connection(self->relay, -1);
    close(self->station);
    close(self->rig);
    close(self->rig_for_ptt);
    free(self);
    return NULL;
}

static void start_thread(void *(*run)(void *), void *user) {
    pthread_t thread;
    if (pthread_create(&thread, NULL, run, user) != 0) abort();
    pthread_detach(thread);
}

static void *accept_connections(void *user) {
    test_relay *relay = user;
    for (int station; (station = accept4(relay->listener, NULL, NULL, SOCK_CLOEXEC)) >= 0;) {
        connection *self = malloc(sizeof *self);
        if (!self) abort();
        *self = (connection){relay, without_delay(station),
                             without_delay(test_connect(relay->rig_port)),
                             without_delay(test_connect(relay->rig_port))};
        start_thread(serve_connection, self);
    }
    return NULL;
}

test_relay *test_relay_start(const test_rig *rig, test_fate_fn *fate, void *user) {
    test_relay *relay = malloc(sizeof *relay);
    cr_assert(relay);
    *relay = (test_relay){.listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0),
                          .rig_port = rig->port,
                          .fate = fate,
                          .user = user,
                          .lock = PTHREAD_MUTEX_INITIALIZER};
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    cr_assert(bind(relay->listener, (struct sockaddr *)&address, size) == 0 &&
              listen(relay->listener, 8) == 0 &&
              getsockname(relay->listener, (struct sockaddr *)&address, &size) == 0);
    snprintf(relay->spelling, sizeof relay->spelling, "rigctld:127.0.0.1:%d",
             ntohs(address.sin_port));
    start_thread(accept_connections, relay);
    return relay;
}

const char *test_relay_spelling(const test_relay *relay) {
    return relay->spelling;
}

test_relay_record test_relay_read(test_relay *relay) {
    pthread_mutex_lock(&relay->lock);
    note_keying(relay, relay->record.keyed);
    const test_relay_record record = relay->record;
    pthread_mutex_unlock(&relay->lock);
    return record;
}

void test_relay_slow_dial(test_relay *relay, double delay_s) {
    pthread_mutex_lock(&relay->lock);
    relay->dial_delay_s = delay_s;
    pthread_mutex_unlock(&relay->lock);
}

void test_relay_refuse_changes(test_relay *relay) {
    pthread_mutex_lock(&relay->lock);
    relay->refuses_changes = true;
    pthread_mutex_unlock(&relay->lock);
}
