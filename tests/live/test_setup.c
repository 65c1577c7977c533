/* `hfvoice setup`, answered through a pipe. */
#include "tests/live/cables.h"
#include "tests/live/icom.h"
#include "tests/live/relay.h"

#include <string.h>

LIVE_SUITE(setup);

#define SETTINGS ".config/hfvoice/talk.conf"

static void start_cables(void) {
    test_cables_start(1, (const char *[]){"radio", "headset", NULL});
}

Test(setup, takes_a_newcomer_to_a_station_that_keys) {
    const test_icom *icom = test_icom_start();
    start_cables();
    test_start("tone", "sh -c 'sox -n -r 8k -t s16 - synth 100 sine 1000 gain -20 | pacat -d radio "
                       "--rate 8000 --channels 1 --latency-msec 100'");
    const test_result asked = test_run_ok(
        "printf '%%s\\n' '{bad}' N0CALL audio:nothing audio:radio audio:headset audio:radio "
        "audio:headset '' hamlib ic7300 '' %s fast 19200 yes yes yes yes yes | hfvoice setup",
        strrchr(icom->spelling, ':') + 1);
    static const char *const said[] = {
        "cannot be sent", "audio:headset\n", "would be transmitted",
        "Radio      [",   "Icom IC-7300",    "The rig is on 14200 kHz USB",
        "Unkeyed."};
    for (size_t i = 0; i < sizeof said / sizeof *said; i++)
        cr_expect(strstr(asked.out, said[i]), "no \"%s\" in %s", said[i], asked.out);
    cr_expect(icom->keyings == 1 && !icom->keyed);
    test_process *station = test_start("talk", "hfvoice talk --json " TEST_LATENCY);
    test_say(station, "key\n");
    test_await_event(station, "keyed", 1);
    cr_expect(icom->keyed);
}

Test(setup, keeps_the_file_and_does_not_key_unless_told) {
    const test_rig rig = test_rig_start(true);
    test_relay *relay = test_relay_start(&rig, NULL, NULL);
    test_run_ok(
        "mkdir -p .config/hfvoice; printf '%%s\\n' '# Mine' 'call: A1OLD # me' "
        "'radio = audio:unplugged' 'ptt = rts:/dev/old' ptt-invert 'tx-limit = 90' >" SETTINGS);
    test_run_ok("cp " SETTINGS " before; (yes '' || true) | hfvoice setup; cmp before " SETTINGS);
    test_run_ok("(printf '%%s\\n' B2NEW '' '' '' %s; yes '' || true) | hfvoice setup",
                test_relay_spelling(relay));
    test_run_ok("printf '%%s\\n' '# Mine' 'call = B2NEW # me' 'radio = audio:unplugged' 'ptt = %s' "
                "'# ptt-invert' 'tx-limit = 90' | cmp - " SETTINGS,
                test_relay_spelling(relay));
    cr_expect_eq(test_relay_read(relay).keyings, 0);
}

Test(setup, changes_nothing_when_it_is_left) {
    test_write_text("talk.conf", "call = A1OLD\n");
    test_expect_failure("echo B2NEW | hfvoice setup --config talk.conf", 1, "nothing was changed");
    test_process *setup = test_start("setup", "hfvoice setup --config talk.conf");
    test_say(setup, "B2NEW\n");
    test_await_text(setup->out, "radio's card", 1);
    kill(setup->pid, SIGINT);
    test_expect_end(setup, 1, "nothing was changed");
    cr_expect_str_eq(test_file_contents("talk.conf", NULL), "call = A1OLD\n");
    test_expect_failure("hfvoice setup --config .", 2, "not a file");
}
