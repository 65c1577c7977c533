/* The log: what counts as a contact, its file, and its ADIF. */
#include "apps/talk/log/logbook.h"
#include "radio/io/utc.h"
#include "tests/support/adif.h"

#include <criterion/criterion.h>
#include <stdio.h>

TestSuite(log, .init = test_enter_folder, .fini = test_leave_folder, .timeout = 120);

static hfv_talk_settings settings;
static hfv_logbook book;
static hfv_board *board;
static double now_s;
static hfv_dial_reading dial = {.dial_hz = 14236000, .sideband = HFV_SIDEBAND_UPPER};

static void start_run(void) {
    hfv_error error;
    hfv_talk_settings_init(&settings);
    hfv_call_to_mi("N0CALL", settings.signal.mi);
    settings.logbook = "log";
    if (!board) board = hfv_board_create((hfv_knobs){0});
    if (now_s == 0) now_s = hfv_utc_parse("2025-03-14T23:59:50Z");
    cr_assert(hfv_logbook_open(&book, &settings, board, &error), "%s", error.text);
}

static void hear(const char *call) {
    hfv_talk_event event = {.kind = HFV_EVENT_END,
                            .heard = {.signal = {.end_s = 10, .mode = HFV_MODE_800, .snr_db = 4.5},
                                      .utc_s = now_s,
                                      .dial_hz = dial.dial_hz,
                                      .sideband = dial.sideband}};
    snprintf(event.heard.signal.call, sizeof event.heard.signal.call, "%s", call);
    hfv_logbook_note(&book, &event, &dial);
    now_s += 12;
}

static void send_for(double seconds, bool test) {
    hfv_logbook_note(&book, &(hfv_talk_event){.kind = HFV_EVENT_KEYED, .test = test}, &dial);
    const hfv_talk_event unkeyed = {.kind = HFV_EVENT_UNKEYED,
                                    .utc_s = now_s + seconds,
                                    .on_air_s = seconds,
                                    .mode = HFV_MODE_2400};
    hfv_logbook_note(&book, &unkeyed, &dial);
    now_s += seconds + 2;
}

static void send(bool test) {
    send_for(10, test);
}

static const char *worked(void) {
    return test_run_ok("hfvoice log --logbook log | awk '$2 == \"worked\" {printf \"%%s \", $3}'")
        .out;
}

Test(log, a_contact_is_an_over_each_way_on_one_channel_and_is_logged_once) {
    start_run();
    hear("AA1A");
    send(false);
    start_run();
    hear("AA1A");
    send(false);
    hear("N0CALL");
    now_s += 100;
    hear("LATE");
    send(true);
    now_s += 100;
    send(false);
    dial.dial_hz += 3000;
    hear("ELSEWHERE");
    hear("BB2B");
    send(false);
    cr_expect_str_eq(worked(), "AA1A BB2B ");
}

Test(log, a_tap_of_the_key_makes_no_contact_and_spoils_none) {
    start_run();
    send_for(0.3, false);
    hear("AA1A");
    send_for(1.4, false);
    cr_expect_str_eq(worked(), "");
    send_for(3, false);
    cr_expect_str_eq(worked(), "AA1A ");
}

Test(log, an_independent_parser_reads_the_export) {
    hfv_error error;
    start_run();
    hear("A<EOR>\"B");
    hear("AA1A");
    send(false);
    dial = (hfv_dial_reading){.dial_hz = 7177000, .sideband = HFV_SIDEBAND_LOWER};
    cr_assert(hfv_logbook_add_contact(&book, "k1abc/p", HFV_MODE_SSB, &dial, &error));
    cr_assert(hfv_logbook_add_contact(&book, "K1ABC/P  59 47", HFV_MODE_SSB, &dial, &error));
    test_run_ok("echo 'logbook = log' >a.conf && hfvoice log --config a.conf --adif a.adi");
    const cJSON *records = test_adif_records("a.adi");
    cr_assert_eq(cJSON_GetArraySize(records), 2);
    static const char *const fields[][3] = {{"call", "AA1A", "K1ABC/P"},
                                            {"band", "20m", "40m"},
                                            {"freq", "14.236000", "7.177000"},
                                            {"mode", "DIGITALVOICE", "SSB"},
                                            {"station_callsign", "N0CALL", "N0CALL"},
                                            {"qso_date", "20250315", NULL},
                                            {"time_on", "000002", NULL},
                                            {"time_off", "000024", NULL},
                                            {"app_hfvoice_snr", "4.5", NULL},
                                            {"submode", NULL, "LSB"},
                                            {"rst_sent", NULL, "59"},
                                            {"rst_rcvd", NULL, "47"}};
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++)
        for (int k = 0; k < 2; k++)
            if (fields[i][k + 1])
                cr_expect_str_eq(test_json_text(cJSON_GetArrayItem(records, k), fields[i][0]),
                                 fields[i][k + 1]);
    test_run_ok("hfvoice log --logbook log --heard --adif - >b.adi");
    records = test_adif_records("b.adi");
    cr_assert_eq(cJSON_GetArraySize(records), 4);
    cr_expect_str_eq(test_json_text(records->child, "call"), "A?EOR?\"B");
    cr_expect_str_eq(test_json_text(records->child, "swl"), "Y");
}

Test(log, a_torn_line_costs_only_itself_and_an_editors_line_ends_nothing) {
    start_run();
    hear("AA1A");
    send(false);
    test_run_ok(
        "hfvoice log --logbook log --adif a.adi && sed '1s/^/\\xef\\xbb\\xbf/; s/$/\\r/' log "
        ">edited && hfvoice log --logbook edited --adif - | cmp - a.adi");
    test_run_ok("printf '{\"entry\":\"hea' >>log");
    start_run();
    hear("BB2B");
    cr_expect_str_eq(worked(), "AA1A BB2B ");
    test_expect_failure("hfvoice log --logbook log", 0, "damaged lines were passed over: 1");
}

Test(log, no_other_file_is_taken_for_it_or_put_in_its_place) {
    start_run();
    hear("AA1A");
    test_run_ok("cp $SPEECH a.wav && cp log copy");
    test_expect_failure("hfvoice log --logbook log --adif ./log", 2, "would overwrite the input");
    test_expect_failure("echo 'logbook = log' >a.conf && hfvoice log --config a.conf --adif a.conf",
                        2, "would overwrite the input");
    test_expect_failure("hfvoice log --logbook a.wav", 1, "a.wav is not a log");
    test_expect_failure("hfvoice log", 1, ".local/share/hfvoice/logbook.jsonl: No such file");
    test_expect_failure(
        "hfvoice talk --radio loopback --mic $SPEECH --speaker b.wav --logbook a.wav", 1,
        "a.wav is not a log");
    test_run_ok("cmp $SPEECH a.wav && cmp log copy");
}
