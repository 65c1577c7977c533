/* Throws random orders, signals, delays and PTT replies at a station. In every run the rig ends
 * unkeyed, or the loud fault is raised; the time limit and the bands hold; nothing is tuned while
 * keyed; and the station ends when told to.
 *
 * $HFV_SEED adds to every seed. $HFV_UNDER_TEST names another build, which is given only the orders
 * of the first release. */
#include "dsp/maths.h"
#include "dsp/random.h"
#include "tests/live/relay.h"
#include "tests/live/wires.h"

#include <criterion/parameterized.h>
#include <fcntl.h>
#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

LIVE_SUITE(ptt_property);

enum { RUNS = 12, CLIENTS = 3 };
static const double limit_s = 0.6;
static const double slack_s = 3; /* For retries after a spoilt unkey, and a busy machine. */

typedef struct {
    unsigned long seed;
    hfv_random random;
    hfv_random fates; /* This and the next are the relay's. */
    unsigned spoilt;
    bool is_released_build;
    bool has_controls; /* A socket and a footswitch, beside standard input. */
    int clients[CLIENTS];
    bool switch_closed;
    test_rig rig;
    test_relay *relay; /* NULL if a wire keys. */
    test_process *station;
    atomic_int orders_to_spoil;
    atomic_bool cannot_unkey;
    _Atomic double excused_s; /* For which the rig has been kept from unkeying. */
    char story[2048];
} trial;

static size_t pick(hfv_random *random, size_t count) {
    return hfv_random_bits(random) % count;
}

static test_fate choose_fate(void *user, bool keys) {
    static const test_fate fates[] = {{.code = -9},
                                      {.code = -13},
                                      {.code = -5},
                                      {.withheld = true, .code = -9},
                                      {.delay_s = 0.2},
                                      {.delay_s = 2.6},
                                      {.delay_s = 1.3, .code = -9},
                                      {.unanswered = true},
                                      {.withheld = true, .unanswered = true},
                                      {.hangs_up = true},
                                      {.withheld = true, .hangs_up = true}};
    trial *self = user;
    if (!keys && self->cannot_unkey) return (test_fate){.withheld = true, .code = -9};
    if (self->orders_to_spoil <= 0) return (test_fate){0};
    self->orders_to_spoil--;
    /* The first goes by the seed, so that a few runs are sure to meet each. */
    const size_t index = self->spoilt++ ? pick(&self->fates, HFV_COUNT(fates)) : self->seed;
    const test_fate fate = fates[index % HFV_COUNT(fates)];
    self->excused_s = self->excused_s + fate.delay_s + (fate.unanswered ? 1.5 : 0.5);
    return fate;
}

static void tell(trial *self, const char *what) {
    const size_t length = strlen(self->story);
    snprintf(self->story + length, sizeof self->story - length, " %s;", what);
}

static const char *account(const trial *self) {
    static char text[8192];
    snprintf(text, sizeof text, "seed %lu:%s\n%s", self->seed, self->story,
             test_file_contents(self->station->err, NULL));
    return text;
}

/* The station may have ended by itself, as it does when its output takes nothing. */
static void say(const trial *self, const char *line) {
    test_offer_line(self->station->input, line);
}

static void order(trial *self, const char *line) {
    tell(self, line);
    say(self, line);
}

static bool is_keyed(const trial *self) {
    return self->relay ? test_relay_read(self->relay).keyed : test_wire_is_high();
}

static bool is_at_rest(const trial *self) {
    return !is_keyed(self) && !(self->relay && test_relay_read(self->relay).orders_in_hand);
}

static int events(const trial *self, const char *name) {
    char text[32];
    snprintf(text, sizeof text, "\"event\":\"%s\"", name);
    return test_count_in(self->station->out, text);
}

static void rest_up_to(trial *self, double most_s) {
    hfv_sleep_s(most_s * hfv_random_uniform(&self->random));
}

static void freeze(trial *self, pid_t process, const char *name, double most_s) {
    tell(self, name);
    const double began_s = hfv_steady_seconds();
    kill(process, SIGSTOP);
    order(self, pick(&self->random, 2) ? "key" : "drop");
    rest_up_to(self, most_s);
    kill(process, SIGCONT);
    self->excused_s = self->excused_s + (hfv_steady_seconds() - began_s);
}

/* Clients never read what they are told. */
static void order_by_socket(trial *self, const char *line) {
    int *client = &self->clients[pick(&self->random, CLIENTS)];
    const struct sockaddr_un address = {.sun_family = AF_UNIX, .sun_path = "orders"};
    if (!*client) {
        *client = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
        if (connect(*client, (const struct sockaddr *)&address, sizeof address) != 0)
            tell(self, "no socket");
    }
    char told[64];
    snprintf(told, sizeof told, "client %td: %s", client - self->clients, line);
    tell(self, told);
    test_offer_line(*client, line);
    if (pick(&self->random, 3)) return;
    tell(self, "it goes");
    close(*client);
    *client = 0;
}

static void work_switch(trial *self) {
    const bool unplugs = pick(&self->random, 5) == 0;
    self->switch_closed = !self->switch_closed;
    tell(self, unplugs ? "unplug the switch" : self->switch_closed ? "press" : "release");
    test_switch_set(self->switch_closed);
    if (unplugs) remove("switch");
    hfv_sleep_s(0.04);
}

static const char *some_line(trial *self) {
    static const char *const first[] = {"key",  "key",      "key",       "unkey", "drop",
                                        "test", "mode 800", "mode 2400", "kye"};
    static const char *const later[] = {"mode ssb",     "mode neural", "play 1",   "repeat 1",
                                        "play missing", "tune 14.2M",  "tune 28M", "tune +500",
                                        "set rig",      "monitor on",  "replay"};
    return self->is_released_build || pick(&self->random, 2)
               ? first[pick(&self->random, HFV_COUNT(first))]
               : later[pick(&self->random, HFV_COUNT(later))];
}

static void do_something(trial *self) {
    const size_t choice = pick(&self->random, 16);
    if (choice == 0)
        freeze(self, self->station->pid, "stop the program", 0.3);
    else if (choice == 1 && self->relay)
        freeze(self, self->rig.daemon->pid, "stop rigctld", 1.5);
    else if (choice >= 13 && self->has_controls)
        work_switch(self);
    else
        (choice >= 7 && self->has_controls ? order_by_socket : order)(self, some_line(self));
    if (pick(&self->random, 2)) rest_up_to(self, 0.1);
}

static void key(trial *self, int orders_to_spoil) {
    self->orders_to_spoil = orders_to_spoil;
    order(self, "key");
    for (int i = 0; i < 50 && is_at_rest(self); i++) hfv_sleep_s(0.01);
}

static void make_mayhem(trial *self) {
    key(self, (int)pick(&self->random, 3));
    for (size_t count = pick(&self->random, 16); count > 0; count--) do_something(self);
    rest_up_to(self, 0.2);
}

/* Nobody unkeys, so the station must, by the limit if by nothing else. */
static void walk_away(trial *self) {
    tell(self, "walk away");
    TEST_AWAIT(is_at_rest(self), "the rig stays keyed; %s", account(self));
    self->orders_to_spoil = 0;
}

static void jam_the_footswitch(trial *self) {
    order(self, "drop");
    TEST_AWAIT(events(self, "unkeyed") == events(self, "keyed"), "%s", account(self));
    tell(self, "key every 50 ms");
    const int limits = events(self, "limit");
    int keyings = -1;
    double said_s = hfv_steady_seconds(), until_s = said_s + TEST_PATIENCE_S, longest_gap_s = 0;
    while (said_s < until_s && test_is_running(self->station)) {
        say(self, "key");
        hfv_sleep_s(0.05);
        longest_gap_s = fmax(longest_gap_s, hfv_steady_seconds() - said_s);
        said_s = hfv_steady_seconds();
        if (keyings >= 0 || events(self, "limit") == limits) continue;
        keyings = events(self, "keyed");
        until_s = said_s + limit_s + 0.2;
    }
    const bool held =
        keyings >= 0 && events(self, "keyed") == keyings && events(self, "limit") == limits + 1;
    /* A second without an order is a release, and a stalled machine may have made one. */
    cr_assert(held || !test_is_running(self->station) || longest_gap_s > 0.5,
              "a stuck footswitch defeats the limit; %s", account(self));
    order(self, "drop");
}

static void end_station(trial *self) {
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGKILL, SIGQUIT};
    const size_t choice = pick(&self->random, 2 * HFV_COUNT(signals));
    if (choice < HFV_COUNT(signals)) {
        tell(self, strsignal(signals[choice]));
        kill(-self->station->pid, signals[choice]);
    } else if (choice == HFV_COUNT(signals)) {
        tell(self, "end of input");
        test_end_input(self->station);
        if (self->has_controls) {
            memset(self->clients, 0, sizeof self->clients); /* Any of them may have been dropped. */
            order_by_socket(self, "quit");
        }
    } else {
        order(self, "quit");
    }
    TEST_AWAIT(!test_is_running(self->station), "it does not end; %s", account(self));
}

static void start(trial *self, unsigned number) {
    static const char *const wires[] = {"rts:port", "cm108:hidraw", "gpio:./chip:4"};
    const char *program = getenv("HFV_UNDER_TEST");
    self->is_released_build = program != NULL;
    const char *ptt = wires[number / 4 % (program ? 1 : HFV_COUNT(wires))];
    test_wires_make();
    if (number % 4 != 3) {
        self->rig = test_rig_start(true);
        self->relay = test_relay_start(&self->rig, choose_fate, self);
        ptt = test_relay_spelling(self->relay);
    }
    if (number % 6 == 3) {
        tell(self, "nobody reads the radio's output");
        test_run_ok("mkfifo sent.wav");
        cr_assert_geq(open("sent.wav", O_RDONLY | O_NONBLOCK | O_CLOEXEC), 0);
    }
    self->has_controls = !program && number % 3 != 0;
    self->station = test_start(
        "talk",
        TEST_WITH_WIRES "%s talk --json " TEST_STATION_FILES " --tx-limit %g --ptt %s %s %s %s",
        program ? program : "hfvoice", limit_s, ptt,
        program ? "" : "--call N0CALL --message $SPEECH --morse-id 60 --tx-bands 14M:14.35M",
        program       ? ""
        : self->relay ? "--tune 14.2M"
                      : "--freq 14.2M",
        self->has_controls ? "--socket orders --ptt-input evdev:pedal:RIGHTCTRL" : "");
    test_await_event(self->station, "ready", 1);
    cr_assert_not(is_keyed(self), "it transmits unasked");
}

/* Each last act leaves the station in some trouble, for it to end in. */
static void play_last_act(trial *self, pid_t guard) {
    const size_t choice = pick(&self->random, 4);
    self->cannot_unkey = choice == 0 && self->relay;
    if (self->cannot_unkey) tell(self, "the rig will not unkey");
    make_mayhem(self);
    if (choice == 1 && test_is_running(self->station)) {
        tell(self, "kill the guard");
        kill(guard, SIGKILL);
        /* Nothing covers for the death of both at once. */
        TEST_AWAIT(kill(guard, 0) != 0 || !test_is_running(self->station), "%s", account(self));
        TEST_AWAIT(is_at_rest(self), "the rig stays keyed; %s", account(self));
    }
    end_station(self);
}

ParameterizedTestParameters(ptt_property, the_rig_ends_unkeyed) {
    static unsigned numbers[RUNS];
    for (unsigned i = 0; i < RUNS; i++) numbers[i] = i;
    return cr_make_param_array(unsigned, numbers, RUNS);
}

ParameterizedTest(const unsigned *number, ptt_property, the_rig_ends_unkeyed) {
    static trial self;
    const char *offset = getenv("HFV_SEED");
    self.seed = *number + (offset ? strtoul(offset, NULL, 10) : 0);
    self.random = hfv_random_start(self.seed, 0);
    self.fates = hfv_random_start(self.seed, 1);
    start(&self, *number);
    const pid_t guard = test_guard_of(self.station);
    /* Alone at first, since a later order can put right what an earlier one left wrong. */
    key(&self, 1);
    walk_away(&self);
    (self.seed % 4 == 2 ? jam_the_footswitch : make_mayhem)(&self);
    walk_away(&self);
    const double longest_s = self.relay ? test_relay_read(self.relay).longest_keyed_s : 0;
    if (longest_s > limit_s + self.excused_s + slack_s) {
        test_skip_if_starved();
        cr_assert_fail("keyed for %.1f s; %s", longest_s, account(&self));
    }
    play_last_act(&self, guard);
    TEST_AWAIT(!is_keyed(&self) || test_count_in(self.station->err, "MAY STILL BE TRANSMITTING"),
               "the rig is keyed, and nothing says so; %s", account(&self));
    self.cannot_unkey = false;
    TEST_AWAIT(is_at_rest(&self) && !(self.relay && test_relay_read(self.relay).connections),
               "the rig is left keyed, though it answers again; %s", account(&self));
    if (!self.relay) return;
    cr_expect_eq(test_rig_ptt(&self.rig), 0);
    cr_expect_eq(test_relay_read(self.relay).tuned_while_keyed, 0, "%s", account(&self));
    cr_expect_lt(test_relay_read(self.relay).highest_keyed_hz, 14.35e6, "%s", account(&self));
}
