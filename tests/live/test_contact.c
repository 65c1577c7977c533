/* An evening's work between two stations, through a real sound server and a real rigctld each. */
#include "apps/sim/stoi.h"
#include "tests/live/cables.h"
#include "tests/live/rig.h"
#include "tests/support/adif.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

LIVE_SUITE(contact);

enum { TRIES = 3 }; /* A busy machine can put a gap in a virtual cable. */

typedef struct {
    const char *call;
    test_rig rig;
    test_process *talk;
} station;

static station start_station(const char *call, char own, char other, const char *options) {
    station self = {call, test_rig_start(true), NULL};
    self.talk =
        test_start(call,
                   "hfvoice talk --json --call %s --logbook %s.log --mic audio:mic_%c "
                   "--speaker audio:ear_%c --radio-in audio:from_%c --radio-out "
                   "audio:from_%c --in-rate 8k --out-rate 8k --reserve 300 " TEST_LATENCY " %s %s",
                   call, call, own, own, other, own, self.rig.ptt, options);
    return self;
}

static void start_cables(void) {
    test_cables_start(
        1, (const char *[]){"mic_a", "ear_a", "mic_b", "ear_b", "from_a", "from_b", NULL});
}

static int count_of(const station *self, const char *event) {
    char text[32];
    snprintf(text, sizeof text, "\"event\":\"%s\"", event);
    return test_count_in(self->talk->out, text);
}

static const cJSON *await(const station *self, const char *event, int times) {
    const double deadline_s = hfv_steady_seconds() + TEST_PATIENCE_S / 2.0;
    while (count_of(self, event) < times && hfv_steady_seconds() < deadline_s) hfv_sleep_s(0.02);
    if (count_of(self, event) < times || count_of(self, "fault")) test_skip_if_starved();
    return test_await_event(self->talk, event, times);
}

static void await_rig(const station *self, const char *dial_hz, const char *mode) {
    char text[64];
    snprintf(text, sizeof text, "\"dial_hz\":%s,\"rig_mode\":\"%s\"", dial_hz, mode);
    test_await_text(self->talk->out, text, 1);
    cr_expect(strstr(test_rig_ask(&self->rig, "f", 1), dial_hz));
}

static double stoi_of_call(const station *from, const test_samples *speech) {
    const int overs = count_of(from, "unkeyed");
    test_process *recorder = test_cable_record("ear_b");
    test_say(from->talk, "key\n");
    test_rig_await(&from->rig, true);
    test_cable_play("mic_a", speech);
    test_say(from->talk, "unkey\n");
    await(from, "unkeyed", overs + 1);
    test_samples heard = test_recording_finish(recorder);
    size_t first = 0;
    while (first + 1 < heard.count && heard.data[first] < 0.05f) first++;
    hfv_stoi_score score = {0};
    hfv_stoi((hfv_clip){speech->data, speech->count, 0},
             (hfv_clip){heard.data + first, heard.count - first, 0}, &score);
    free(heard.data);
    return score.stoi;
}

static void call_in_ssb(const station *from) {
    test_samples speech = test_speech("forig");
    double stoi = 0;
    for (int try = 0; try < TRIES && stoi < 0.75; try++) stoi = stoi_of_call(from, &speech);
    if (stoi < 0.75) test_skip_if_starved();
    cr_expect_geq(stoi, 0.75, "%.2f", stoi);
    free(speech.data);
}

static void expect_log(const station *self, const station *other, const char *heard_mode) {
    char path[32];
    snprintf(path, sizeof path, "%s.adi", self->call);
    test_run_ok("hfvoice log --logbook %s.log --adif %s", self->call, path);
    const cJSON *records = test_adif_records(path);
    cr_assert_eq(cJSON_GetArraySize(records), 2, "%s", test_file_contents(path, NULL));
    const char *const fields[][3] = {{"call", other->call, other->call},
                                     {"station_callsign", self->call, self->call},
                                     {"band", "40m", "20m"},
                                     {"freq", "7.177000", "14.236000"},
                                     {"mode", "SSB", "DIGITALVOICE"},
                                     {"submode", "LSB", NULL},
                                     {"rst_sent", "59", NULL},
                                     {"app_hfvoice_mode", NULL, heard_mode}};
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++)
        for (int k = 0; k < 2; k++)
            if (fields[i][k + 1])
                cr_expect_str_eq(test_json_text(cJSON_GetArrayItem(records, k), fields[i][0]),
                                 fields[i][k + 1]);
    cr_expect_gt(strtod(test_json_text(cJSON_GetArrayItem(records, 1), "app_hfvoice_snr"), NULL),
                 5);
}

Test(contact, is_arranged_in_ssb_made_digitally_and_found_in_both_logs) {
    test_run_ok("sox $SPEECH cq.wav trim 0.3 1.2");
    start_cables();
    const char *options = "--tune 7.177M --mode ssb --message cq.wav --repeat-gap 40";
    const station a = start_station("AA1A", 'a', 'b', options);
    const station b = start_station("BB2B", 'b', 'a', options);
    await_rig(&a, "7177000", "LSB");
    await_rig(&b, "7177000", "LSB");
    call_in_ssb(&a);
    test_say(a.talk, "log BB2B 59 57\ntune 14.236M\nmode 2400\n");
    test_say(b.talk, "log AA1A 59 59\nmode 800\n");
    await(&b, "worked", 1);
    test_rig_ask(&b.rig, "F 14236000", 1); /* By the rig's own knob. */
    await_rig(&a, "14236000", "USB");
    await_rig(&b, "14236000", "USB");

    const int overs = count_of(&a, "unkeyed");
    test_say(a.talk, "repeat 1\n");
    await(&a, "unkeyed", overs + 1);
    cr_expect_str_eq(test_json_text(await(&b, "start", 1), "call"), "AA1A");
    test_say(b.talk, "play 1\n");
    cr_expect_str_eq(test_json_text(await(&a, "played", 1), "text"), "someone answered");
    await(&a, "worked", 2);
    await(&b, "worked", 2);
    cr_expect(test_rig_ptt(&a.rig) == 0 && test_rig_ptt(&b.rig) == 0);
    kill(a.talk->pid, SIGKILL);
    test_say(b.talk, "quit\n");
    test_expect_end(b.talk, 0, NULL);
    expect_log(&a, &b, "800");
    expect_log(&b, &a, "2400");
}

#define WIDE_SPEECH "/usr/share/codec2/raw/speech_orig_16k.wav"

static double rms_db(const char *effects) {
    const test_result result = test_run_ok(
        "sox ear.wav -n %s stats 2>&1 | awk '/^RMS lev/ {print $4 == \"-inf\" ? -200 : $4}'",
        effects);
    return strtod(result.out, NULL);
}

/* Gives how far below the whole the speaker's sound above 4.5 kHz was, in dB. */
static double speak(const station *from, const station *to, const char *mode, const char *cables) {
    const int heard = count_of(to, "end"), sent = count_of(from, "unkeyed");
    test_process *recorder = test_start(
        "ear", "pacat --record --raw --format=s16ne --rate=16000 --channels=1 -d ear_%c.monitor",
        cables[1]);
    dprintf(from->talk->input, "mode %s\nkey\n", mode);
    test_rig_await(&from->rig, true);
    test_run_ok("paplay --latency-msec=500 -d mic_%c wide.wav", cables[0]);
    test_say(from->talk, "unkey\n");
    await(from, "unkeyed", sent + 1);
    const cJSON *end = await(to, "end", heard + 1);
    if (test_count_in(from->talk->out, "underrun") || test_count_in(from->talk->out, "overrun"))
        test_skip_if_starved();
    cr_expect_str_eq(test_json_text(end, "mode"), mode);
    cr_expect_str_eq(test_json_text(end, "call"), from->call);
    free(test_recording_finish(recorder).data);
    test_run_ok("sox -t s16 -r 16k -c 1 ear.out ear.wav silence 1 1 0.1%% && : >ear.out");
    const char *score = test_run_ok("hfvoice score --json wide.wav ear.wav").out;
    const double stoi = test_json_number(test_json_events(score, NULL)->child, "stoi");
    if (stoi < 0.6) test_skip_if_starved();
    cr_expect_geq(stoi, 0.6, "mode %s: %.2f", mode, stoi);
    return rms_db("") - rms_db("sinc 4500");
}

Test(contact, changes_between_the_neural_mode_which_is_wideband_and_the_standard_ones) {
    test_run_ok("sox " WIDE_SPEECH " wide.wav trim 0 2.4");
    start_cables();
    const station a = start_station("AA1A", 'a', 'b', "--mode neural");
    const station b = start_station("BB2B", 'b', 'a', "--record speech.wav");
    cr_expect_str_eq(test_json_text(await(&a, "ready", 1), "mode"), "neural");
    await(&b, "ready", 1);
    cr_expect_lt(speak(&a, &b, "neural", "ab"), 45);
    cr_expect_gt(speak(&b, &a, "800", "ba"), 60);
    cr_expect_lt(speak(&b, &a, "neural", "ba"), 45);
    cr_expect_str_eq(test_json_text(await(&b, "worked", 1), "mode"), "neural");
    test_say(b.talk, "quit\n");
    test_expect_end(b.talk, 0, NULL);
    cr_expect_str_eq(test_run_ok("soxi -r speech.wav").out, "8000\n");
}

Test(contact, faint_ssb_between_sdrs_is_on_the_bands_sideband_and_heard_at_a_good_level) {
    static const char *const sidebands[] = {"--sideband lsb", "--sideband usb"};
    static const char sdr[] = "hfvoice talk --json --mode ssb --freq 7.177M --speaker heard.wav "
                              "--reserve 300 --radio soapy:driver=fake";
    test_process *talk =
        test_start("talk", "%s,tx=air.cs16 --ptt sdr --mic $SPEECH --level -50", sdr);
    test_await_event(talk, "ready", 1);
    test_say(talk, "play /usr/share/codec2/wav/forig.wav\n");
    test_await_event(talk, "played", 1);
    test_end_input(talk);
    test_expect_end(talk, 0, NULL);
    for (int i = 0; i < 2; i++) {
        talk = test_start(i ? "usb" : "lsb", "%s,rx=air.cs16 %s --record %d.wav", sdr, sidebands[i],
                          i);
        TEST_AWAIT(test_run("test $(stat -c %%s %d.wav) -gt 32000", i).status == 0, "no recording");
        kill(talk->pid, SIGTERM);
        test_wait(talk);
        const char *score =
            test_run_ok("hfvoice score --json /usr/share/codec2/wav/forig.wav %d.wav", i).out;
        const double stoi = test_json_number(test_json_events(score, NULL)->child, "stoi");
        if (i == 0 && stoi < 0.75) test_skip_if_starved();
        cr_expect(i == 0 ? stoi > 0.75 : stoi < 0.65, "%s: %.2f", sidebands[i], stoi);
    }
    test_samples heard = test_read_sound("0.wav");
    float peak = 0;
    for (size_t i = 0; i < heard.count; i++) peak = heard.data[i] > peak ? heard.data[i] : peak;
    cr_expect_float_eq(peak, 0.25, 0.03);
    free(heard.data);
}
