#include "tests/live/rig.h"

#include <stdio.h>
#include <string.h>

LIVE_SUITE(voice_keyer);

static void make_message(void) {
    test_run_ok("sox $SPEECH -r 44100 -c 2 'my cq.wav' trim 0.3 0.5");
}

static void expect_stop(const test_process *talk, int time, int count, const char *reason) {
    const cJSON *played = test_await_event(talk, "played", time);
    cr_expect_eq(test_json_number(played, "count"), count);
    cr_expect_str_eq(test_json_text(played, "text"), reason);
}

Test(voice_keyer, repeats_to_its_count_and_stops_for_a_key_or_a_drop) {
    make_message();
    test_process *talk = test_station_start(
        "--mode ssb --ptt vox --message 'my cq.wav' --repeat-count 2 --repeat-gap 1.5");
    test_say(talk, "repeat 1\n");
    expect_stop(talk, 1, 2, "all was sent");
    test_await_event(talk, "unkeyed", 2);
    test_say(talk, "repeat my cq.wav\ndrop\n");
    expect_stop(talk, 2, 1, "the PTT was dropped");
    test_say(talk, "repeat \"my cq.wav\"\n");
    test_await_event(talk, "play", 4);
    test_say(talk, "key\n");
    expect_stop(talk, 3, 1, "the key was pressed");
}

Test(voice_keyer, stops_when_someone_answers_in_plain_speech) {
    make_message();
    test_run_ok("mkfifo air && sox $SPEECH -t s16 answer");
    test_start("holder", "sleep 100 <>air");
    test_process *talk = test_start(
        "talk", "hfvoice talk --json --radio-in air --in-format s16 --in-rate 8k --ptt vox --mode "
                "ssb --radio-out sent.wav --mic $SPEECH --speaker heard.wav --repeat-gap 60");
    test_run_ok("head -c 8000 /dev/zero >air");
    test_say(talk, "repeat my cq.wav\n");
    test_await_event(talk, "unkeyed", 1);
    cr_expect_eq(test_count_in(talk->out, "\"played\""), 0);
    test_start("other", "cat answer answer answer answer answer answer >air");
    expect_stop(talk, 1, 1, "someone answered");
}

Test(voice_keyer, stops_for_a_knob_that_was_turned_while_it_called) {
    make_message();
    const test_rig rig = test_rig_start(true);
    test_process *talk = test_station_start("%s --repeat-gap 60", rig.ptt);
    test_say(talk, "tune 14.236M\nrepeat my cq.wav\n");
    test_await_event(talk, "keyed", 1);
    test_rig_ask(&rig, "F 14300000", 1);
    expect_stop(talk, 1, 1, "the radio was tuned");
    test_await_text(talk->out, "\"dial_hz\":14300000", 1);
}

Test(voice_keyer, stops_at_the_time_limit) {
    make_message();
    test_process *talk = test_station_start("--ptt vox --tx-limit 1 --repeat-gap 1");
    test_say(talk, "repeat my cq.wav\n");
    expect_stop(talk, 1, 1, "the time limit was reached");
}

Test(voice_keyer, a_missing_message_and_a_label_in_megahertz_are_told_of_at_the_start) {
    test_process *talk =
        test_station_start("--ptt vox --message $SPEECH --message 73.wav --freq 7.177 --logbook a");
    test_await_text(talk->err, "message 2 cannot be read: 73.wav: No such file", 1);
    test_say(talk, "quit\n");
    test_expect_end(talk, 0, "did you mean 7.177M");
}

Test(voice_keyer, bad_orders_and_files_are_named_and_key_nothing) {
    static const char *const refusals[][2] = {
        {"play", "name a file"},
        {"play none.wav", "cannot be sent: none.wav: No such file"},
        {"play pipe", "pipe: a message must be an ordinary file"},
        {"play .", ".: a message must be"},
        {"play alsa.conf", "alsa.conf is not a recording of any known kind\n"},
        {"play long.wav", "long.wav: a message may last at most 2 s"},
        {"repeat 3", "there is no message 3"},
        {"mode am", "there is no mode 'am'"},
        {"tune seven", "not 'seven'"},
        {"tune nan", "not 'nan'"},
        {"tune heard", "no station has been heard"},
        {"monitor", "monitor takes on or off"},
        {"replay", "nothing has been heard"},
        {"replay -1", "not '-1'"},
        {"log <EOR>", "not '<EOR>'"},
        {"log 59 57", "not '59 57'"},
        {"tune 40m", "not '40m'"},
        {"key now", "key takes nothing after it"}};
    test_run_ok("mkfifo pipe && cp $SPEECH long.wav");
    test_process *talk = test_station_start("--ptt vox --tx-limit 2");
    const int count = sizeof refusals / sizeof *refusals;
    for (int i = 0; i < count; i++) {
        dprintf(talk->input, "%s\n", refusals[i][0]);
        test_await_text(talk->err, refusals[i][1], 1);
    }
    dprintf(talk->input, "key%9000s\nquit\n", "x");
    test_expect_end(talk, 0, "too long to be an order");
    cr_expect_eq(test_count_in(talk->out, "\"keyed\""), 0);
}
