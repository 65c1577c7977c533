#include "tests/live/rig.h"

LIVE_SUITE(reading);

#define NAMES "framing-reversed,golay-reciprocal"

Test(reading, talk_sends_one_and_hears_it) {
    test_run_ok("sox $SPEECH short.wav trim 0.2 1");
    test_process *talk = test_station_start("--ptt vox --call N0CALL --reading " NAMES);
    test_say(talk, "play short.wav\n");
    test_await_event(talk, "unkeyed", 1);
    test_end_input(talk);
    test_expect_end(talk, 0, NULL);
    talk = test_start("listener", "hfvoice talk --json --radio-in sent.wav --speaker again.wav "
                                  "--reading " NAMES);
    const cJSON *end = test_await_event(talk, "end", 1);
    cr_expect_str_eq(test_json_text(end, "call"), "N0CALL");
    cr_expect_str_eq(test_json_text(end, "reading"), NAMES);
    test_end_input(talk);
    test_wait(talk);
}
