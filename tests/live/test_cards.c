/* The audio: endpoint in tx, rx and devices, through a real PulseAudio server. */
#include "dsp/maths.h"
#include "tests/live/cables.h"
#include "tests/live/rig.h"

#include <stdlib.h>
#include <string.h>

LIVE_SUITE(cards);

Test(cards, are_listed_and_found_by_a_part_that_fits_only_one) {
    test_cables_start(1, (const char *[]){"rig_one", "rig_two", NULL});
    const test_result listed = test_run_ok("hfvoice devices --json");
    cr_expect_str_empty(listed.err);
    cr_expect(strstr(listed.out, "\"endpoint\":\"audio:rig_one\""), "%s", listed.out);
    cr_expect(strstr(test_run_ok("hfvoice devices").out, "audio:rig_two"));
    test_expect_failure("hfvoice rx audio:rig", 1,
                        "more than one sound input fits: 'rig_one', 'rig_two'");
    test_expect_failure("hfvoice rx audio:headset", 1, "no such sound input");
    test_expect_failure("hfvoice rx audio:", 2, "needs the name of a sound card");
    test_run_ok("echo quit | hfvoice talk --radio audio:TWO --speaker audio:default");
}

Test(cards, the_speaker_may_not_be_the_radio_under_any_name) {
    test_cables_start(1, (const char *[]){"rig", "headset", NULL});
    test_expect_failure("hfvoice talk --radio audio:rig --ptt vox", 2, "is the radio's output");
    test_expect_failure("hfvoice talk --radio audio:rig --speaker audio:RI", 2,
                        "is the radio's output");
}

Test(cards, a_signal_keeps_to_its_channel_at_any_rate) {
    test_cables_start(2, (const char *[]){"air", NULL});
    test_process *left =
        test_start("left", "hfvoice talk --json --radio-in audio:air --in-channel left "
                           "--speaker left.wav " TEST_LATENCY);
    test_process *right =
        test_start("right", "hfvoice talk --json --radio-in audio:air --in-channel right "
                            "--in-rate 22050 --speaker right.wav " TEST_LATENCY);
    test_await_event(left, "ready", 1);
    test_await_event(right, "ready", 1);
    test_run_ok(
        "hfvoice tx /usr/share/codec2/wav/forig.wav audio:air --call RIGHT --out-channel right "
        "--out-rate 44100 " TEST_LATENCY);
    cr_expect_str_eq(test_json_text(test_await_event(right, "end", 1), "call"), "RIGHT");
    cr_expect_eq(test_count_in(left->out, "\"start\""), 0);
}

Test(cards, talk_waits_unkeyed_for_a_lost_card_and_goes_on_when_it_is_back) {
    static const char *const names[] = {"ear", "air", NULL};
    const test_rig rig = test_rig_start(true);
    test_process *server = test_cables_start(1, names);
    test_process *talk =
        test_start("talk",
                   "hfvoice talk --json --reconnect --full-duplex --radio audio:air "
                   "--mic $SPEECH --in-rate 8k --out-rate 8k --call N0CALL "
                   "--record-radio radio.wav --reserve 300 %s " TEST_LATENCY,
                   rig.ptt);
    test_say(talk, "key\n");
    test_await_event(talk, "start", 1);
    kill(server->pid, SIGKILL);
    test_wait(server);
    test_await_event(talk, "fault", 1);
    test_rig_await(&rig, false);
    test_say(talk, "key\n");
    test_await_text(talk->err, "until its device is back", 1);
    test_run_ok("rm pulse");
    test_cables_start(1, names);
    test_await_event(talk, "reconnected", 1);
    cr_expect(test_rig_ptt(&rig) == 0 && test_count_in(talk->out, "\"keyed\"") == 1);
    test_say(talk, "key\n");
    cr_expect_eq(test_json_number(test_await_event(talk, "start", 2), "id"), 2);
    test_say(talk, "quit\n");
    test_expect_end(talk, 0, NULL);
    cr_expect_geq(test_count_in(".local/share/hfvoice/logbook.jsonl", "\"heard\""), 2);
    test_run_ok("hfvoice rx radio.wav | grep 'from N0CALL'");
}

Test(cards, rx_is_a_monitor_until_its_card_is_lost) {
    const test_process *server = test_cables_start(1, (const char *[]){"speaker", "air", NULL});
    test_process *recorder = test_cable_record("speaker");
    test_process *rx =
        test_start("rx", "hfvoice rx --json audio:air -o audio:default " TEST_LATENCY);
    TEST_AWAIT(test_run("pactl list short source-outputs | grep -c . | grep -qx 2").status == 0,
               "rx does not listen: %s", test_file_contents(rx->err, NULL));
    test_run_ok("hfvoice tx $SPEECH audio:air --call N0CALL " TEST_LATENCY);
    cr_expect_str_eq(test_json_text(test_await_event(rx, "end", 1), "call"), "N0CALL");
    test_samples heard = test_recording_finish(recorder);
    size_t loud = 0;
    for (size_t i = 0; i < heard.count; i++) loud += fabsf(heard.data[i]) > 0.01f;
    cr_expect_gt(loud, 4000, "no speech was played");
    free(heard.data);
    kill(server->pid, SIGKILL);
    test_expect_end(rx, 1, "the sound card was lost");
}
