/* `hfvoice talk` without a terminal: its options, its settings file, loopback and recording. */
#include "dsp/maths.h"
#include "tests/live/cables.h"
#include "tests/live/rig.h"
#include "tests/support/words.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

LIVE_SUITE(talk);

#define ON_FILES "--mic $SPEECH --speaker heard.wav"
#define SAVED_RADIO "radio-in = /usr/share/codec2/wav/hts1a.wav\nradio-out = sent.wav\n"
#define SAVED_HEADSET "mic = /usr/share/codec2/wav/hts1a.wav\nspeaker = heard.wav\n"

static double peak_of(const char *path) {
    test_samples sound = test_read_sound(path);
    double peak = 0;
    for (size_t i = 0; i < sound.count; i++) peak = fmax(peak, fabsf(sound.data[i]));
    free(sound.data);
    return peak;
}

Test(talk, loopback_goes_through_the_channel_and_plays_to_the_end) {
    test_process *talk =
        test_start("talk", "hfvoice talk --json --radio loopback --call 'A\"B\\C' --snr 12 "
                           "--offset 30 --reserve 500 --record-radio radio.wav " ON_FILES);
    test_say(talk, "  MODE \t 800 \r\n\n# a comment\nshout\nkey\n");
    test_await_event(talk, "start", 1);
    test_end_input(talk);
    test_expect_end(talk, 0, "'shout' is not key");
    const cJSON *end = test_await_event(talk, "end", 1);
    cr_expect_str_eq(test_json_text(end, "call"), "A\"B\\C");
    cr_expect_str_eq(test_json_text(end, "mode"), "800");
    cr_expect(cJSON_IsTrue(cJSON_GetObjectItem(end, "eot")));
    cr_expect_float_eq(test_json_number(end, "offset_hz"), 30, 2);
    /* Mode 800 puts 1.5 dB more under the same peak than the mode that it started in. */
    cr_expect_float_eq(test_json_number(end, "snr_db"), 13, 3);
    cr_expect_float_eq(test_json_number(end, "level_dbfs"), -18, 8);
    cr_expect_gt(peak_of("heard.wav"), 0.05);
    cr_expect(strstr(test_run_ok("hfvoice rx radio.wav").out, "from A\"B\\C"));
}

Test(talk, a_listener_outlasts_its_input_and_ends_with_its_recording) {
    test_words words = test_words_make(0.1);
    FILE *file = fopen("words.f32", "wb");
    fwrite(words.speech.data, sizeof(float), words.speech.count, file);
    fclose(file);
    test_run_ok("hfvoice tx --call N0CALL --in-format f32 --in-rate 8k words.f32 signal.wav");
    const test_result result =
        test_run_ok("hfvoice talk --radio-in signal.wav --speaker heard.wav --record speech.wav");
    cr_expect(strstr(result.out, "mode 2400") && strstr(result.out, "from N0CALL"), "%s",
              result.out);
    test_samples recorded = test_read_sound("speech.wav");
    cr_expect_leq(test_whole_loss(&words, HFV_MODE_2400, &recorded), 0.03);
    free(recorded.data);
    free(words.speech.data);
}

Test(talk, a_recording_is_playable_after_a_kill) {
    test_process *talk =
        test_start("talk", "hfvoice talk --radio loopback --record speech.wav " ON_FILES);
    test_say(talk, "key\n");
    TEST_AWAIT(test_run("test $(stat -c %%s speech.wav) -gt 16000").status == 0,
               "nothing is recorded");
    kill(talk->pid, SIGKILL);
    test_wait(talk);
    cr_expect_gt(peak_of("speech.wav"), 0.05);
}

Test(talk, a_full_disk_stops_the_recording_and_not_the_station) {
    test_process *talk = test_start(
        "talk", "hfvoice talk --json --radio loopback --record-radio /dev/full " ON_FILES);
    test_await_event(talk, "fault", 1);
    test_say(talk, "key\n");
    test_await_event(talk, "keyed", 1);
    test_say(talk, "quit\n");
    test_expect_end(talk, 1, "the recording has stopped: cannot write /dev/full");
}

Test(talk, a_wrong_command_line_is_refused_and_harms_no_file) {
    static const char *const refusals[][2] = {
        {"", "name a radio"},
        {"--radio a.wav", "a file goes with --radio-in"},
        {"--radio loopback --radio-in a.wav", "both name the radio"},
        {"--radio-in loopback", "give --radio loopback"},
        {"--radio-in a.wav --ptt vox", "--ptt needs --radio-out"},
        {"--radio-in a.wav --snr 3", "--snr applies only to --radio loopback"},
        {"--radio-in a.wav --ptt-lead 5", "--ptt-lead needs --ptt"},
        {"--radio loopback --ptt sdr", "needs a soapy: output"},
        {"--radio loopback --ptt rts", "--ptt takes"},
        {"--radio loopback --ptt vox --ptt-invert", "does not apply"},
        {"--radio loopback --freq 7M", "does not apply to --radio loopback"},
        {"--radio loopback --snr 1,2", "takes one value"},
        {"--radio loopback --mic -", "standard input is for keying"},
        {"--radio loopback --record heard.wav", "two outputs"},
        {"--radio loopback --record audio:default", "take a file"},
        {"--radio loopback --morse-id 600", "needs --call"},
        {"--radio loopback --morse-id 600 --call 'A*B'", "'*' of A*B cannot be sent in Morse"},
        {"--radio loopback --mode am", "'am' is not one of"},
        {"--radio loopback --mic $SPEECH --message a.wav --record a.wav", "input"},
        {"--radio loopback --logbook x --record x", "two outputs"},
        {"--radio loopback --config a.conf --no-config", "contradict"},
        {"--radio-in a.wav --record ./a.wav", "input"},
        {"--radio-in a.wav --radio-out b.wav --ptt vox --out-rate 4000", "at least 6000"}};
    test_run_ok("cp $SPEECH a.wav && echo older >heard.wav");
    for (size_t i = 0; i < HFV_COUNT(refusals); i++) {
        char line[256];
        snprintf(line, sizeof line, "hfvoice talk --speaker heard.wav %s", refusals[i][0]);
        test_expect_failure(line, 2, refusals[i][1]);
    }
    test_expect_failure("hfvoice talk --radio loopback --record none/a.wav " ON_FILES, 1,
                        "none/a.wav");
    test_expect_failure("hfvoice talk --config none.conf", 1, "none.conf");
    test_run_ok("cmp $SPEECH a.wav && grep -qx older heard.wav");
}

static const cJSON *ready_with(const char *options) {
    const test_result result = test_run_ok("echo quit | hfvoice talk --json %s", options);
    return cJSON_GetArrayItem(test_json_events(result.out, "ready"), 0);
}

static bool has_ptt(const cJSON *ready) {
    return cJSON_IsString(cJSON_GetObjectItem(ready, "ptt"));
}

Test(talk, the_settings_file_starts_a_station_and_options_override_it) {
    test_run_ok("mkdir -p .config/hfvoice");
    test_write_text(".config/hfvoice/talk.conf",
                    SAVED_RADIO SAVED_HEADSET "mode = 800\nptt = VOX\n");
    cr_expect_str_eq(test_json_text(ready_with(""), "mode"), "800");
    cr_expect_str_eq(test_json_text(ready_with("--mode 2400"), "mode"), "2400");
    cr_expect_str_eq(test_json_text(ready_with("--codec lpc10"), "mode"), "2400");
    test_expect_failure("hfvoice talk --no-config", 2, "name a radio");
    test_expect_failure("XDG_CONFIG_HOME=$PWD/other hfvoice talk", 2, "name a radio");
    test_expect_failure("hfvoice talk --record .config/hfvoice/talk.conf", 2, "input");
    test_run_ok(
        "hfvoice tx $SPEECH a.wav && hfvoice tx --mode 2400 $SPEECH b.wav && cmp a.wav b.wav");
}

Test(talk, a_name_in_the_settings_file_moves_the_older_file_aside) {
    test_write_text("a.conf", SAVED_RADIO SAVED_HEADSET
                    "record = ~/speech.wav\nrecord-radio = link.wav\nlog = events\n");
    test_run_ok("mkdir kept && ln -s kept/radio.wav link.wav && echo first | tee speech.wav "
                "kept/radio.wav events heard.wav sent.wav && echo zeroth >speech.1.wav");
    test_expect_failure("hfvoice talk --config a.conf --radio-in none.wav", 1, "none.wav");
    test_run_ok("grep -qx first events && echo quit | hfvoice talk --config a.conf");
    test_run_ok("echo quit | hfvoice talk --config a.conf --log events && ! test -e events.2");
    test_run_ok("echo quit | hfvoice talk --config a.conf --append && ! test -e events.2");
    cr_expect_str_eq(test_run_ok("cat speech.[12].wav kept/radio.1.wav events.1 heard.1.wav "
                                 "sent.wav && test -L link.wav -a -s speech.3.wav")
                         .out,
                     "zeroth\nfirst\nfirst\nfirst\nfirst\nfirst\n");
}

Test(talk, both_files_of_an_older_sigmf_recording_are_moved_aside) {
    test_write_text("a.conf", SAVED_RADIO SAVED_HEADSET "record-radio = band.sigmf-meta\n");
    test_run_ok(
        "echo meta >band.sigmf-meta && echo data >band.sigmf-data && touch band.1.sigmf-data");
    test_run_ok("echo quit | hfvoice talk --config a.conf");
    cr_expect_str_eq(test_run_ok("cat band.2.sigmf-*").out, "data\nmeta\n");
}

Test(talk, a_recording_that_nothing_reads_is_given_up_and_orders_are_still_obeyed) {
    test_run_ok("mkfifo band");
    test_start("idler", "sleep 100 <>band");
    test_process *talk = test_station_start("--ptt vox --record-radio band");
    test_await_text(talk->out, "band: it is not being read", 1);
    test_say(talk, "key\n");
    test_await_event(talk, "keyed", 1);
    test_say(talk, "quit\n");
    test_expect_end(talk, 1, NULL);
}

Test(talk, quit_is_obeyed_when_nothing_reads_the_radios_output) {
    test_run_ok("mkfifo air");
    test_start("idler", "sleep 100 <>air");
    test_process *talk = test_start(
        "talk", "hfvoice talk --json --ptt vox --radio-out air --out-format f32 --out-rate 192k "
                "--radio-in /dev/zero --in-format s16 --in-rate 8k " ON_FILES);
    test_await_event(talk, "ready", 1);
    for (int i = 0; i < 12 && test_is_running(talk); i++) {
        dprintf(talk->input, "key\n");
        hfv_sleep_s(0.03);
        dprintf(talk->input, "drop\n");
    }
    dprintf(talk->input, "test\nquit\n");
    test_expect_end(talk, 1, "air: ");
}

Test(talk, naming_another_radio_drops_the_saved_ptt) {
    test_write_text("a.conf", SAVED_RADIO SAVED_HEADSET "ptt = vox\n");
    cr_expect(has_ptt(ready_with("--config a.conf")));
    cr_expect(has_ptt(ready_with("--config a.conf --radio-out sent.wav")));
    cr_expect_not(has_ptt(ready_with("--config a.conf --radio-out other.wav")));
    cr_expect_not(
        has_ptt(ready_with("--config a.conf --radio-in /usr/share/codec2/wav/hts2a.wav")));
    cr_expect_not(has_ptt(ready_with("--config a.conf --radio loopback")));
    test_write_text("b.conf", SAVED_RADIO SAVED_HEADSET "ptt = rts:none\nptt-invert = yes\n");
    cr_expect(has_ptt(ready_with("--config b.conf --ptt vox")));
}

Test(talk, the_settings_file_is_read_as_people_save_it) {
    static const char *const spellings[] = {
        "\xef\xbb\xbfradio-in = rig #2.wav\r\n\r\nmode = 800\r\nspeaker=heard.wav",
        "; mine\n[talk]\n  RADIO_IN \t=  rig #2.wav  # the rig\nMode: 800\nSpeaker = heard.wav\n",
        "--radio-in 'rig #2.wav'\r--mode=800\r--speaker heard.wav\r--no-denoise\r",
        "radio-in = “rig #2.wav”\nmode = \"800\" # weak\nspeaker = heard.wav\nfull-duplex = No\n"};
    test_run_ok("cp $SPEECH 'rig #2.wav'");
    for (size_t i = 0; i <= HFV_COUNT(spellings); i++) {
        if (i < HFV_COUNT(spellings))
            test_write_text("a.conf", "%s", spellings[i]);
        else
            test_run_ok("iconv -f utf-8 -t utf-16 a.conf >b.conf && mv b.conf a.conf");
        const cJSON *ready = ready_with("--config a.conf");
        cr_expect_str_eq(test_json_text(ready, "radio_in"), "rig #2.wav");
        cr_expect_str_eq(test_json_text(ready, "mode"), "800");
    }
}

Test(talk, a_wrong_setting_is_named_with_its_line) {
    static const char *const faults[][2] = {
        {"\nmoed = 800\n", "a.conf, line 2: there is no option moed here; did you mean mode"},
        {"mode = 1200\n", "a.conf, line 1: mode: '1200' is not one of"},
        {"call\n", "a.conf, line 1: call needs a value"},
        {"mode = 800\nMODE = 2400\n", "a.conf, line 2: mode was set already, on line 1"},
        {"no-clip = maybe\n", "a.conf, line 1: no-clip:"},
        {"= 3\n", "a.conf, line 1: it should be NAME = VALUE"},
        {"config = b.conf\n", "a.conf, line 1: config is for the command line"}};
    for (size_t i = 0; i < HFV_COUNT(faults); i++) {
        test_write_text("a.conf", "%s", faults[i][0]);
        test_expect_failure("hfvoice talk --config a.conf", 2, faults[i][1]);
    }
    test_expect_failure("hfvoice talk --config $SPEECH", 1, "this is not text");
}
