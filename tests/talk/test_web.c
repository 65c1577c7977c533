/* The parts of the browser station that need no socket. tests/web/ drives the whole. */
#include "apps/talk/web/door.h"
#include "apps/talk/web/jitter_buffer.h"
#include "apps/talk/web/lease.h"
#include "apps/talk/web/server/roster.h"
#include "dsp/maths.h"
#include "dsp/random.h"
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <sys/stat.h>

TestSuite(web, .init = test_enter_folder, .fini = test_leave_folder, .timeout = 60);

Test(web, refuses_a_message_that_is_not_exactly_an_order_and_says_why) {
    static const char *const cases[][2] = {
        {"", "one JSON object"},
        {"[\"order\"]", "one JSON object"},
        {"{\"order\":\"drop\"} x", "one JSON object"},
        {"{\"order\":\"quit\"}", "no order 'quit'"},
        {"{\"order\":\"key\"}", "key needs beat"},
        {"{\"order\":\"drop\",\"order\":\"key\"}", "twice"},
        {"{\"order\":\"play\",\"beat\":\"a\",\"number\":1,\"file\":\"a.wav\"}", "does not take"},
        {"{\"order\":\"play\",\"beat\":\"a\",\"number\":1.5}", "whole number"},
        {"{\"order\":\"save\",\"ptt\":\"vox\"}", "does not take"},
        {"{\"order\":\"save\",\"call\":\"A\\nptt = vox\"}", "control characters"},
        {"{\"order\":\"save\",\"call\":\"A\\u0000B\"}", "NUL"},
        {"{\"order\":\"save\",\"level_dbfs\":3}", "from -80 to 0"},
        {"{\"order\":\"tune\",\"dial_hz\":1e999}", "must be a number"},
        {"{\"order\":\"tune\",\"dial_hz\":\"7177000\"}", "must be a number"},
        {"{\"order\":\"band\",\"on\":1}", "true or false"}};
    for (size_t i = 0; i < HFV_COUNT(cases); i++) {
        hfv_web_order order;
        hfv_error error = {0};
        cr_expect_not(hfv_web_order_parse(cases[i][0], strlen(cases[i][0]), &order, &error));
        cr_expect(strstr(error.text, cases[i][1]), "%s: %s", cases[i][0], error.text);
    }
}

/* Two clients send anything at any time, and their messages may be seconds late. */
Test(web, lease_never_outlasts_by_a_second_the_newest_beat_that_its_holder_echoed) {
    enum { STEPS = 20000 };
    static char beats[STEPS][HFV_BEAT_DIGITS + 1];
    hfv_random random = hfv_random_start(1, 0);
    hfv_lease lease = {0};
    int newest[3] = {0}, held_steps = 0;
    for (int step = 0; step < STEPS; step++) {
        const double now_s = step * HFV_BEAT_INTERVAL_S;
        memcpy(beats[step], hfv_lease_next_beat(&lease, now_s), sizeof *beats);
        const int client = 1 + (int)(hfv_random_bits(&random) % 2), holder = lease.holder;
        const int echoed = hfv_clamp_int(step - (int)(hfv_random_bits(&random) % 20), 0, step);
        if (hfv_random_uniform(&random) < 0.8) {
            hfv_lease_renew(&lease, client, beats[echoed], now_s);
            cr_assert_eq(lease.holder, holder);
        } else if (hfv_lease_take(&lease, client, beats[echoed], now_s)) {
            cr_assert(step - echoed <= 10 && (!holder || holder == client));
        }
        if (echoed > newest[client]) newest[client] = echoed;
        if (hfv_lease_has_lapsed(&lease, now_s)) lease.holder = 0;
        cr_assert(!lease.holder || step - newest[lease.holder] <= 10);
        held_steps += lease.holder != 0;
    }
    cr_expect_gt(held_steps, STEPS / 4);
}

Test(web, lapsed_lease_is_not_revived_by_an_echo) {
    hfv_lease lease = {0};
    cr_expect_not(hfv_lease_take(&lease, 1, "", 0.5));
    cr_assert(hfv_lease_take(&lease, 1, hfv_lease_next_beat(&lease, 10), 10.1));
    hfv_lease_renew(&lease, 1, hfv_lease_next_beat(&lease, 10.5), 10.6);
    cr_expect_not(hfv_lease_has_lapsed(&lease, 11.4));
    hfv_lease_renew(&lease, 1, hfv_lease_next_beat(&lease, 11.4), 11.6);
    cr_expect(hfv_lease_has_lapsed(&lease, 11.6));
}

static void stay_asleep(void *user) {
    (void)user;
}

Test(web, client_that_reads_nothing_falls_behind_alone) {
    hfv_web_roster *roster = hfv_web_roster_create(stay_asleep, NULL);
    const int slow = hfv_web_roster_join(roster, HFV_WEB_LISTENER);
    const int quick = hfv_web_roster_join(roster, HFV_WEB_LISTENER);
    while (hfv_web_roster_take_newcomer(roster, &(hfv_web_role){0})) continue;
    static const uint8_t row[1023];
    for (size_t sent = 0; sent <= HFV_WEB_UNSENT_BYTES; sent += sizeof row + 1) {
        cr_assert_not(hfv_web_roster_is_behind(roster, slow));
        hfv_web_roster_send_binary(roster, HFV_WEB_TO_ALL, HFV_WEB_SPECTRUM, row, sizeof row);
        hfv_web_parcel *parcel = hfv_web_roster_collect(roster, quick);
        cr_assert(parcel && parcel->count == sizeof row + 1);
        free(parcel);
    }
    cr_expect(hfv_web_roster_is_behind(roster, slow) && !hfv_web_roster_is_behind(roster, quick));
    hfv_web_roster_destroy(roster);
}

Test(web, microphone_rides_out_30_ms_of_jitter_with_no_gap_and_80_ms_of_delay_at_most) {
    enum { RATE_HZ = 16000, BLOCK = 160, PACKET = 320, PACKETS = 500 };
    hfv_jitter_buffer buffer;
    cr_assert(hfv_jitter_buffer_init(&buffer, RATE_HZ, 0.04));
    hfv_random random = hfv_random_start(2, 0);
    float samples[PACKET], expected = 1;
    double comes_s = 0;
    for (int tick = 0, sent = 0; tick < 2 * PACKETS; tick++) {
        for (; comes_s <= tick * 0.01; sent++) {
            for (int i = 0; i < PACKET; i++) samples[i] = (float)(sent * PACKET + i + 1);
            hfv_jitter_buffer_write(&buffer, samples, PACKET);
            comes_s = (sent + 1) * 0.02 + 0.03 * hfv_random_uniform(&random);
        }
        hfv_jitter_buffer_read(&buffer, samples, BLOCK);
        cr_assert_not(hfv_jitter_buffer_is_behind(&buffer));
        if (expected == 1 && samples[0] == 0) continue;
        cr_assert_eq(samples[0], expected);
        cr_assert_leq(0.02 + tick * 0.01 - expected / RATE_HZ, 0.08);
        expected += BLOCK;
    }
    cr_expect_gt(expected, (PACKETS - 5) * PACKET);
    hfv_jitter_buffer_free(&buffer);
}

static void prepare(hfv_web_door *door, hfv_web_settings settings) {
    hfv_error error = {0};
    setenv("XDG_STATE_HOME", "state", true);
    cr_assert(hfv_web_door_prepare(door, &settings, &error), "%s", error.text);
}

Test(web, beyond_loopback_has_a_private_certificate_that_is_made_once) {
    hfv_web_door near, first, second;
    prepare(&near, (hfv_web_settings){.address = "8073"});
    cr_expect(near.gate.address.loopback && !test_file_exists("state"));
    cr_expect_str_eq(hfv_web_door_url(&near, HFV_WEB_STRANGER).text, "http://127.0.0.1:8073/");

    prepare(&first, (hfv_web_settings){.address = "192.0.2.1:8073"});
    prepare(&second, (hfv_web_settings){.address = "[::]:8073"});
    cr_expect_str_eq(hfv_web_door_url(&first, HFV_WEB_STRANGER).text, "https://192.0.2.1:8073/");
    cr_expect_eq(X509_cmp(first.gate.certificate, second.gate.certificate), 0);
    cr_expect_str_neq(first.gate.operator_token, second.gate.operator_token);
    struct stat file;
    cr_expect(stat("state/hfvoice/web.pem", &file) == 0 && (file.st_mode & 077) == 0);

    cr_expect(hfv_web_gate_allows_host(&second.gate, "192.0.2.7:8073"));
    cr_expect(hfv_web_gate_allows_host(&second.gate, "[2001:db8::1]"));
    cr_expect_not(hfv_web_gate_allows_host(&near.gate, "192.0.2.7:8073"));
    static const char *const foreign[] = {
        "", ".local", "a.example:8073", "192.0.2.1.example", "localhost.example", "hfvoice"};
    for (size_t i = 0; i < HFV_COUNT(foreign); i++)
        cr_expect_not(hfv_web_gate_allows_host(&second.gate, foreign[i]), "%s", foreign[i]);
    hfv_web_door_free(&first);
    hfv_web_door_free(&second);
}

Test(web, bad_options_are_refused_with_their_cause) {
    test_run_ok("echo text >notes; printf '1\\n2\\n' >short; chmod 600 short");
    static const struct {
        const char *options, *message;
        int status;
    } cases[] = {{"--web 65536", "not PORT or HOST:PORT", 2},
                 {"--web localhost", "not PORT or HOST:PORT", 2},
                 {"--web ::1:80", "in brackets", 2},
                 {"", "--mic web needs --web", 2},
                 {"--web 0 --web-key notes", "needs --web-cert", 2},
                 {"--web 0 --web-cert notes", "no PEM certificate", 1},
                 {"--web 0 --web-tokens notes", "only its owner", 1},
                 {"--web 0 --web-tokens short", "32 hex digits", 1}};
    for (size_t i = 0; i < HFV_COUNT(cases); i++) {
        char command[128];
        snprintf(command, sizeof command,
                 "hfvoice talk --radio loopback --mic web --speaker web %s", cases[i].options);
        test_expect_failure(command, cases[i].status, cases[i].message);
    }
}
