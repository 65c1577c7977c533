/* The screen, driven in a tmux server of the test's own. */
#include "dsp/maths.h"
#include "tests/live/rig.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

LIVE_SUITE(screen);

#define TMUX "tmux -S tmux.socket "
#define LOOPBACK "--radio loopback --mic $SPEECH --speaker heard.wav --reserve 300"

static void start_tmux(void) {
    unsetenv("TMUX");
    unsetenv("NO_COLOR");
    setenv("LC_ALL", "C.UTF-8", true);
    setenv("SHELL", "/bin/sh", true);
    test_write_text("tmux.conf", "set -g status off\nset -g default-terminal screen-256color\n");
    test_start("tmux", TMUX "-f tmux.conf -D");
    TEST_AWAIT(test_file_exists("tmux.socket"), "tmux did not start");
}

static const char *screen_text(void) {
    return test_run_ok(TMUX "capture-pane -p").out;
}

static void await_shown(const char *text) {
    TEST_AWAIT(strstr(screen_text(), text), "no \"%s\" on\n%s", text, screen_text());
}

static void press(const char *keys) {
    test_run_ok(TMUX "send-keys %s", keys);
}

/* The shell has no job control, so it mends nothing that the program leaves amiss. */
static pid_t start_talk(const char *options) {
    test_run(TMUX "kill-session; rm -f status");
    test_write_text("talk.sh",
                    "ulimit -c 0; trap : INT QUIT; stty -g >modes\n"
                    "sh -c 'echo $$ >pid; exec hfvoice talk %s'\n"
                    "echo $? >status; exec cat\n",
                    options);
    test_run_ok(TMUX "new-session -d -x 80 -y 24 -c \"$PWD\" sh talk.sh");
    await_shown("LISTENING");
    return (pid_t)strtol(test_file_contents("pid", NULL), NULL, 10);
}

static bool is_restored(void) {
    return test_run("test \"$(" TMUX
                    "display -p '#{alternate_on}#{cursor_flag}#{keypad_flag}')\" = 010 && "
                    "stty -g -F \"$(" TMUX "display -p '#{pane_tty}')\" | cmp - modes")
               .status == 0;
}

static void expect_exit(int status) {
    test_await_text("status", "\n", 1);
    cr_expect_eq(strtol(test_file_contents("status", NULL), NULL, 10), status, "%s", screen_text());
    TEST_AWAIT(is_restored(), "the terminal is not restored after status %d", status);
}

Test(screen, shows_an_over_and_who_was_heard) {
    start_tmux();
    start_talk(LOOPBACK " --call N0CALL --snr 20 --offset -25");
    press("M r");
    await_shown("Mode 800");
    await_shown("REC");
    hfv_sleep_s(0.3); /* A space hard behind two keys at once might be more of a paste. */
    press("Space");
    await_shown("ON THE AIR");
    await_shown("Tuning   -25 Hz");
    press("Space");
    await_shown("N0CALL         800");
    cr_expect(strstr(screen_text(), "▀"), "there is no waterfall");
    press("t");
    await_shown("ON THE AIR, test signal");
    await_shown("of 0:30");
    press("Escape");
    await_shown("LISTENING");
    press("q");
    expect_exit(0);
    test_run_ok("test $(stat -c %%s hfvoice-*.wav) -gt 1000");
}

Test(screen, follows_every_resize) {
    static const int sizes[][2] = {{132, 43}, {50, 12}, {80, 24}};
    start_tmux();
    start_talk(LOOPBACK);
    for (size_t i = 0; i < HFV_COUNT(sizes); i++) {
        test_run_ok(TMUX "resize-window -x 10 -y 2");
        await_shown("Enlarge");
        test_run_ok(TMUX "resize-window -x %d -y %d", sizes[i][0], sizes[i][1]);
        TEST_AWAIT(test_run(TMUX
                            "capture-pane -p >shown && sed -n %dp shown | grep -q 'Q  quit' && "
                            "head -1 shown | grep -qE '^.{%d}Z$'",
                            sizes[i][1], sizes[i][0] - 2)
                           .status == 0,
                   "not %d by %d:\n%s", sizes[i][0], sizes[i][1], screen_text());
    }
    press("q");
    expect_exit(0);
}

Test(screen, a_held_space_bar_keys_once) {
    start_tmux();
    start_talk(LOOPBACK " --json --log events");
    press("Space");
    await_shown("ON THE AIR");
    press("-N 40 Space");
    await_shown("0:02 of 3:00");
    cr_expect_eq(test_count_in("events", "\"keyed\""), 1);
    cr_expect_eq(test_count_in("events", "\"unkeyed\""), 0);
    press("Space");
    test_await_text("events", "\"unkeyed\"", 1);
    press("q");
    expect_exit(0);
}

static void paste(const char *options, const char *text) {
    test_write_text("pasted", "%s", text);
    test_run_ok(TMUX "load-buffer pasted && " TMUX "paste-buffer %s", options);
}

/* A key is ignored until the paste before it is plainly over. */
static void press_until_shown(const char *key, const char *text) {
    for (int tries = 0; tries < 20 && !strstr(screen_text(), text); tries++) {
        press(key);
        for (int looks = 0; looks < 10 && !strstr(screen_text(), text); looks++) hfv_sleep_s(0.15);
    }
    await_shown(text);
}

Test(screen, pasted_text_gives_no_orders_but_an_escape_in_it_drops_the_ptt) {
    start_tmux();
    start_talk(LOOPBACK " --json --log events --message $SPEECH");
    paste("", "the rig may quit\n");
    paste("-p", " ");
    paste("-p", "q");
    paste("", "1 m");
    press_until_shown("b", "LISTENING TO THE BAND");
    cr_expect_eq(test_count_in("events", "\n"), 2, "%s", test_file_contents("events", NULL));
    cr_expect_neq(test_run("ls hfvoice-*.wav").status, 0);
    press("Space");
    await_shown("ON THE AIR");
    paste("", "quite a lot\033 of text");
    test_await_text("events", "\"unkeyed\"", 1);
    press_until_shown("m", "Mode 800");
    cr_expect_eq(test_count_in("events", "\"keyed\""), 1);
    press("q");
    expect_exit(0);
}

Test(screen, has_keys_for_messages_replay_and_the_log) {
    start_tmux();
    start_talk(LOOPBACK " --call N0CALL --message /usr/share/codec2/wav/forig.wav --logbook log");
    press("1");
    await_shown("ON THE AIR, message");
    await_shown("N0CALL         2400");
    press_until_shown("p", "REPLAYING   N0CALL");
    press("l");
    await_shown("Call sign worked");
    paste("", "k1abc 59 57\n");
    await_shown("k1abc 59 57");
    cr_expect_eq(test_count_in("log", "K1ABC"), 0);
    press_until_shown("Enter", "logged a contact with K1ABC");
    press("q");
    expect_exit(0);
    cr_expect(strstr(test_run_ok("hfvoice log --logbook log").out, "59 57"));
}

Test(screen, every_way_out_restores_the_terminal_and_drops_the_ptt) {
    static const struct {
        const char *key;
        int signal, status;
    } ways[] = {{"q", 0, 0},
                {"C-c", 0, 0},
                {"'C-\\'", 0, 128 + SIGQUIT},
                {NULL, SIGTERM, 0},
                {NULL, SIGHUP, 0},
                {NULL, SIGABRT, 128 + SIGABRT},
                {NULL, SIGKILL, 128 + SIGKILL}};
    const test_rig rig = test_rig_start(true);
    char options[160];
    snprintf(options, sizeof options, LOOPBACK " %s", rig.ptt);
    start_tmux();
    for (size_t i = 0; i < HFV_COUNT(ways); i++) {
        const pid_t talk = start_talk(options);
        cr_assert_not(is_restored());
        press("Space");
        test_rig_await(&rig, true);
        if (ways[i].key)
            press(ways[i].key);
        else
            kill(talk, ways[i].signal);
        expect_exit(ways[i].status);
        test_rig_await(&rig, false);
    }
    start_talk(options);
    press("Space");
    test_rig_await(&rig, true);
    test_run_ok(TMUX "kill-session");
    test_rig_await(&rig, false);
}

Test(screen, a_failure_is_still_to_be_read_when_the_screen_has_gone) {
    start_tmux();
    start_talk("--radio soapy:driver=fake,freeze=1 --freq 7M --speaker heard.wav");
    expect_exit(1);
    await_shown("the device has stopped responding");
}
