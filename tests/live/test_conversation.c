/* Two whole stations, joined by a real PulseAudio server and each keyed by a real rigctld. */
#include "tests/live/cables.h"
#include "tests/live/rig.h"
#include "tests/support/words.h"

#include <stdio.h>
#include <stdlib.h>

LIVE_SUITE(conversation);

/* A busy machine can put a gap in a virtual cable that nothing reports, so an over may be sent
 * again. The simulated stations are held to the same figures at the first try. */
enum { TRIES = 3 };
static const double after_preamble_s = 2.2;

static test_words words;

typedef struct {
    const char *call, *microphone, *speaker;
    test_rig rig;
    test_process *talk;
    int overs;
} station;

static station start_station(const char *call, const char *microphone, const char *speaker,
                             const char *in, const char *out, const char *mode) {
    station self = {call, microphone, speaker, test_rig_start(true), NULL, 0};
    self.talk =
        test_start(call,
                   "hfvoice talk --json --call %s --mode %s --mic audio:%s --speaker audio:%s "
                   "--radio-in audio:%s --radio-out audio:%s %s --in-rate 8k --out-rate 8k "
                   "--reserve 300 " TEST_LATENCY,
                   call, mode, microphone, speaker, in, out, self.rig.ptt);
    return self;
}

static bool fell_behind(const station *self) {
    return test_count_in(self->talk->out, "\"fault\"") || test_count_in(self->talk->out, "overrun");
}

static const cJSON *await_event(const station *self, const char *event, int times) {
    char text[32];
    snprintf(text, sizeof text, "\"event\":\"%s\"", event);
    const double deadline_s = hfv_steady_seconds() + TEST_PATIENCE_S / 2.0;
    while (test_count_in(self->talk->out, text) < times && !fell_behind(self) &&
           hfv_steady_seconds() < deadline_s)
        hfv_sleep_s(0.01);
    if (fell_behind(self) || hfv_steady_seconds() >= deadline_s) test_skip_if_starved();
    return test_await_event(self->talk, event, times);
}

/* The key is let go as the last word ends. Gives what the other station's speaker played. */
static test_samples send_over(station *from, const station *to, double wait_s, const char *mode) {
    test_process *recorder = test_cable_record(to->speaker);
    const int heard_before = test_count_in(to->talk->out, "\"event\":\"end\"");
    test_say(from->talk, "key\n");
    if (wait_s > 0) {
        await_event(from, "keyed", from->overs + 1);
        hfv_sleep_s(wait_s);
    }
    test_cable_play(from->microphone, &words.speech);
    const int sending_ptt = test_rig_ptt(&from->rig), listening_ptt = test_rig_ptt(&to->rig);
    test_say(from->talk, "unkey\n");
    await_event(from, "unkeyed", ++from->overs);
    cr_expect(sending_ptt == 1 && listening_ptt == 0);
    cr_expect_eq(test_rig_ptt(&from->rig), 0);
    const cJSON *end = await_event(to, "end", heard_before + 1);
    if (test_count_in(from->talk->out, "underrun")) test_skip_if_starved();
    cr_expect_str_eq(test_json_text(end, "call"), from->call);
    cr_expect_str_eq(test_json_text(end, "mode"), mode);
    return test_recording_finish(recorder);
}

static void expect_heard(station *from, const station *to, hfv_mode mode, bool waits_for_preamble) {
    double whole_loss = 0, phrase_loss = 0;
    for (int try = 0; try < TRIES; try++) {
        test_samples heard = send_over(from, to, waits_for_preamble ? after_preamble_s : 0,
                                       mode == HFV_MODE_800 ? "800" : "2400");
        whole_loss = waits_for_preamble ? test_whole_loss(&words, mode, &heard) : 0;
        phrase_loss = test_phrase_loss(&words, mode, &heard);
        free(heard.data);
        cr_log_info("from %s: STOI lost %.3f, and %.3f in a phrase", from->call, whole_loss,
                    phrase_loss);
        if (whole_loss <= 0.03 && phrase_loss <= TEST_PHRASE_LOSS) break;
        test_skip_if_starved();
    }
    cr_expect_leq(whole_loss, 0.03, "from %s: %.3f", from->call, whole_loss);
    cr_expect_leq(phrase_loss, TEST_PHRASE_LOSS, "from %s: %.3f", from->call, phrase_loss);
}

static void converse(hfv_mode mode) {
    words = test_words_make(0.4);
    const char *name = mode == HFV_MODE_800 ? "800" : "2400";
    test_cables_start(
        1, (const char *[]){"mic_a", "ear_a", "mic_b", "ear_b", "a_to_b", "b_to_a", NULL});
    station a = start_station("AA1A", "mic_a", "ear_a", "b_to_a", "a_to_b", name);
    station b = start_station("BB2B", "mic_b", "ear_b", "a_to_b", "b_to_a", name);
    test_await_event(a.talk, "ready", 1);
    test_await_event(b.talk, "ready", 1);
    expect_heard(&a, &b, mode, true);
    expect_heard(&b, &a, mode, true);
    expect_heard(&a, &b, mode, false);
    test_say(a.talk, "quit\n");
    test_end_input(b.talk);
    test_expect_end(a.talk, 0, NULL);
    test_expect_end(b.talk, 0, NULL);
}

Test(conversation, in_mode_2400_sounds_as_the_vocoder_does_and_loses_no_word) {
    converse(HFV_MODE_2400);
}

Test(conversation, in_mode_800_sounds_as_the_vocoder_does_and_loses_no_word) {
    converse(HFV_MODE_800);
}
