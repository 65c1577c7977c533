/* The dial of a rig and of an SDR, and where keying is allowed. */
#include "tests/live/icom.h"
#include "tests/live/relay.h"

#include <stdio.h>
#include <stdlib.h>

LIVE_SUITE(dial);

#define SDR_STATION                                                                                \
    "hfvoice talk --json --no-logbook --mic $SPEECH --speaker heard.wav --ptt sdr "                \
    "--radio soapy:driver=fake,duplex=half,tx=air.cs16,log=sdr.log "

static void await_dial(const test_process *station, const char *dial_hz, const char *mode) {
    char text[96];
    snprintf(text, sizeof text, "\"dial_hz\":%s,\"rig_mode\":\"%s\"", dial_hz, mode);
    test_await_text(station->out, text, 1);
}

static test_rig rig_on_twenty_metres(void) {
    const test_rig rig = test_rig_start(true);
    test_rig_ask(&rig, "F 14200000", 1);
    test_rig_ask(&rig, "M USB 3000", 1);
    return rig;
}

static void key_and_drop(const test_process *station, int times) {
    test_say(station, "key\n");
    test_await_event(station, "keyed", times);
    test_say(station, "drop\n");
    test_await_event(station, "unkeyed", times);
}

Test(dial, follows_the_knob_and_tunes_and_freq_stays_a_label) {
    const test_rig rig = rig_on_twenty_metres();
    test_process *station = test_station_start("%s --freq 7.177M", rig.ptt);
    cr_expect_eq(test_json_number(test_await_event(station, "rig", 1), "passband_hz"), 3000);
    await_dial(station, "14200000", "USB");
    test_rig_ask(&rig, "F 14236000", 1);
    await_dial(station, "14236000", "USB");
    test_say(station, "tune 21.3 MHz\ntune +500\ntune +0.5khz\ntune 7.177\ntune 1e30\n");
    await_dial(station, "21301000", "USB");
    cr_expect_str_eq(test_rig_ask(&rig, "f", 1), "21301000\n");
    test_await_text(station->err, "did you mean 7.177M", 1);
    test_await_text(station->err, "no radio reaches", 1);
    test_say(station, "quit\n");
    test_expect_end(station, 0, "--freq only labels");
}

Test(dial, tunes_onto_the_station_last_heard) {
    const test_rig rig = rig_on_twenty_metres();
    test_run_ok("sox $SPEECH short.wav trim 0 0.5 && hfvoice tx short.wav sent.wav && "
                "hfvoice channel --offset 60 --snr 30 sent.wav air.wav");
    test_process *station =
        test_start("talk",
                   "hfvoice talk --json --radio-in air.wav --radio-out sent.wav "
                   "--mic $SPEECH --speaker heard.wav --freq 7.177M %s",
                   rig.ptt);
    cr_expect_eq(test_json_number(test_await_event(station, "end", 1), "dial_hz"), 7177000);
    test_say(station, "tune heard\n");
    cr_expect_float_eq(test_json_number(test_await_event(station, "rig", 2), "dial_hz"), 14200060,
                       2);
}

Test(dial, a_station_that_only_listens_tunes_by_rig) {
    const test_rig rig = rig_on_twenty_metres();
    test_process *station = test_start(
        "talk",
        "hfvoice talk --json --radio-in /dev/zero --in-format s16 --in-rate 8k --speaker heard.wav "
        "--rig rigctld:127.0.0.1:%d --tune 3.6M",
        rig.port);
    cr_expect_eq(test_json_number(test_await_event(station, "rig", 1), "dial_hz"), 3.6e6);
    test_expect_failure("hfvoice talk " TEST_STATION_FILES " --ptt vox --tune 7M", 2,
                        "cannot be tuned");
}

Test(dial, nothing_is_asked_of_a_keyed_rig_and_a_poll_finishes_first) {
    const test_rig rig = rig_on_twenty_metres();
    test_relay *relay = test_relay_start(&rig, NULL, NULL);
    test_process *station = test_station_start("--ptt %s", test_relay_spelling(relay));
    test_relay_slow_dial(relay, 0.2);
    const int asked = test_relay_read(relay).asked;
    TEST_AWAIT(test_relay_read(relay).asked > asked, "it does not poll");
    test_say(station, "tune 14.3M\nkey\n");
    test_await_event(station, "keyed", 1);
    cr_expect_str_eq(test_rig_ask(&rig, "f", 1), "14300000\n");
    test_say(station, "tune 7.1M\nmode ssb\n");
    test_await_text(station->err, "while it transmits", 1);
    hfv_sleep_s(0.9);
    test_say(station, "drop\n");
    test_await_event(station, "unkeyed", 1);
    cr_expect_eq(test_relay_read(relay).asked_while_keyed, 0);
    cr_expect_str_eq(test_rig_ask(&rig, "f", 1), "14300000\n");
}

Test(dial, one_too_slow_to_read_costs_only_the_display) {
    const test_rig rig = rig_on_twenty_metres();
    test_relay *relay = test_relay_start(&rig, NULL, NULL);
    test_process *station = test_station_start("--ptt %s", test_relay_spelling(relay));
    test_relay_slow_dial(relay, 1.2);
    test_await_text(station->err, "cannot be read", 1);
    key_and_drop(station, 1);
    test_say(station, "quit\n");
    test_expect_end(station, 0, NULL);
}

Test(dial, a_key_that_comes_with_a_change_is_refused_if_the_change_is) {
    const test_rig rig = rig_on_twenty_metres();
    test_relay *relay = test_relay_start(&rig, NULL, NULL);
    test_process *station = test_station_start("--ptt %s", test_relay_spelling(relay));
    test_relay_refuse_changes(relay);
    test_relay_slow_dial(relay, 0.5);
    test_say(station, "tune 14.3M\nkey\n");
    test_await_text(station->err, "not keyed: the radio did not take the change", 1);
    cr_expect_eq(test_relay_read(relay).keyings, 0);
    hfv_sleep_s(0.6);
    key_and_drop(station, 1);
}

Test(dial, keys_only_within_the_bands_wherever_the_knob_or_the_split_has_gone) {
    const test_rig rig = rig_on_twenty_metres();
    test_process *station = test_station_start("%s --tx-bands 7.05M:7.2M,14.1M:14.35M", rig.ptt);
    key_and_drop(station, 1);
    test_say(station, "tune 14.349M\nkey\n");
    test_await_text(station->err, "14349 to 14352 kHz, which is not within --tx-bands", 1);
    test_rig_ask(&rig, "F 7100000", 1);
    key_and_drop(station, 2);
    test_rig_ask(&rig, "S 1 VFOB", 1);
    test_rig_ask(&rig, "I 7300000", 1);
    test_say(station, "test\n");
    test_await_text(station->err, "7300 to 7303 kHz", 1);
    test_say(station, "quit\n");
    test_expect_end(station, 0, NULL);
    cr_expect_eq(test_count_in(station->out, "\"keyed\""), 2);
}

Test(dial, wrong_bands_are_named) {
    static const char *const cases[][2] = {
        {"7M-7.2M", "is not LO:HI"},  {"7.2M:7M", "does not end above"},
        {"7:7.2", "give k or M"},     {"7:7.2M", "at both its ends"},
        {"7M:7.2M,", "is not LO:HI"}, {"7M:7.2M", "needs the dial"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char command[256];
        snprintf(command, sizeof command,
                 "hfvoice talk " TEST_STATION_FILES " --ptt vox --tx-bands %s", cases[i][0]);
        test_expect_failure(command, 2, cases[i][1]);
    }
}

Test(dial, warns_of_a_mode_or_a_filter_and_sets_them_only_when_told) {
    const test_rig rig = rig_on_twenty_metres();
    test_rig_ask(&rig, "M CW 500", 1);
    test_process *station = test_station_start("%s", rig.ptt);
    test_await_text(station->err, "the rig is in CW, and the signal needs USB", 1);
    cr_expect_str_eq(test_rig_ask(&rig, "m", 2), "CW\n500\n");
    test_say(station, "set rig\n");
    await_dial(station, "14200000", "USB");
    test_rig_ask(&rig, "M PKTUSB 1800", 1);
    test_await_text(station->err, "1800 Hz filter is too narrow", 1);
    test_say(station, "set rig\n");
    test_await_text(station->out, "\"PKTUSB\",\"passband_hz\":3000", 1);
}

Test(dial, an_icom_takes_the_usual_sideband_in_ssb_and_usb_in_digital_voice) {
    const test_icom *icom = test_icom_start();
    test_process *station = test_station_start("--ptt %s", icom->spelling);
    await_dial(station, "14200000", "USB");
    test_say(station, "mode ssb\ntune 7.15M\n");
    await_dial(station, "7150000", "LSB");
    test_say(station, "tune 5.36M\n");
    await_dial(station, "5360000", "USB");
    test_say(station, "tune 3.7M\nmode 800\nkey\n");
    test_await_event(station, "keyed", 1);
    cr_expect(icom->keyed && icom->dial_hz == 3700000 && icom->mode == 1);
    hfv_sleep_s(0.6);
    cr_expect_eq(icom->asked_while_keyed, 0);
}

Test(dial, a_rig_that_is_lost_is_told_of_once_and_found_again) {
    test_rig rig = rig_on_twenty_metres();
    test_process *station = test_station_start("--ptt vox --rig rigctld:127.0.0.1:%d", rig.port);
    kill(rig.daemon->pid, SIGKILL);
    test_wait(rig.daemon);
    test_await_text(station->out, "\"dial_hz\":null", 1);
    key_and_drop(station, 1);
    test_rig_restart(&rig);
    await_dial(station, "145000000", "FM");
    test_say(station, "quit\n");
    test_expect_end(station, 0, NULL);
    cr_expect_eq(test_count_in(station->err, "cannot be read"), 1);
}

Test(dial, a_retuned_sdr_needs_bands_to_transmit) {
    test_process *station = test_start("talk", SDR_STATION "--freq 7.177M");
    await_dial(station, "7177000", "USB");
    test_say(station, "tune 14.236M\nkey\n");
    test_await_text(station->err, "retuned needs --tx-bands", 1);
    await_dial(station, "14236000", "USB");
    test_say(station, "quit\n");
    test_expect_end(station, 0, NULL);
    cr_expect_eq(test_count_in(station->out, "\"keyed\""), 0);

    station = test_start("talk", SDR_STATION "--tune 14.236M --tx-bands 7.1M:7.2M");
    test_say(station, "key\n");
    test_await_text(station->err, "not within --tx-bands", 1);
    test_say(station, "mode ssb\ntune 7.2M\nkey\n");
    test_await_event(station, "keyed", 1);
    await_dial(station, "7200000", "LSB");
    const char *centre = test_run_ok("grep '^tx freq' sdr.log | tail -n 1 | cut -d ' ' -f 3").out;
    cr_expect_float_eq(strtod(centre, NULL), 7.2e6, 50e3 + 1, "%s",
                       test_file_contents("sdr.log", NULL));
}
