/* What `hfvoice rx` says of doubles and bad signals, in JSON and in words. */
#include "tests/support/command.h"
#include "tests/support/stations.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

TestSuite(reports, .init = test_enter_folder, .fini = test_leave_folder, .timeout = 120);

static void write_signal(test_station *stations, int count, double snr_db) {
    test_samples signal = {0};
    for (int i = 0; i < count; i++) {
        test_station_send(&stations[i], &signal);
        free(stations[i].payload.data);
    }
    test_add_channel_noise(snr_db, 1, &signal);
    FILE *file = fopen("signal.f32", "wb");
    cr_assert(file && fwrite(signal.data, sizeof(float), signal.count, file) == signal.count);
    cr_assert_eq(fclose(file), 0);
    free(signal.data);
}

static const cJSON *events(const char *event) {
    return test_json_events(test_run_ok("hfvoice rx --json --in-rate 8k signal.f32").out, event);
}

static bool says(const char *words) {
    return strstr(test_run_ok("hfvoice rx --in-rate 8k signal.f32").out, words) != NULL;
}

Test(reports, a_station_that_returns_names_what_it_resumes) {
    write_signal(
        (test_station[]){
            {.mode = HFV_MODE_2400, .seed = 1, .speech_s = 5},
            {.mode = HFV_MODE_800, .seed = 2, .start_s = 2.5, .speech_s = 0.5, .gain_db = 7}},
        2, 20);
    for (int ended = 0; ended < 2; ended++) {
        const cJSON *all = events(ended ? "end" : "start");
        cr_assert_eq(cJSON_GetArraySize(all), 3);
        cr_expect(cJSON_IsNull(cJSON_GetObjectItem(cJSON_GetArrayItem(all, 1), "resumes")));
        cr_expect_eq(test_json_number(cJSON_GetArrayItem(all, 2), "resumes"), 1);
    }
    cr_expect(says("resuming #1 after a double"));
}

Test(reports, an_opaque_payload_says_why) {
    write_signal(&(test_station){.mode = HFV_MODE_800, .seed = 1, .speech_s = 3}, 1, -5);
    cr_expect_str_eq(test_json_text(events("end")->child, "why"), "weak");
    cr_expect(says("too weak") && !says("encrypted"));
    write_signal(&(test_station){.mode = HFV_MODE_OPAQUE, .seed = 1, .speech_s = 3}, 1, 10);
    cr_expect_str_eq(test_json_text(events("end")->child, "why"), "random");
}

Test(reports, garbage_is_counted_as_doubtful) {
    write_signal(&(test_station){.mode = HFV_MODE_2400, .seed = 1, .speech_s = 3}, 1, -2);
    const cJSON *end = events("end")->child;
    cr_expect(cJSON_IsNull(cJSON_GetObjectItem(end, "why")));
    cr_expect_gt(test_json_number(end, "doubtful"), 0.9 * test_json_number(end, "frames"));
    cr_expect(says(" doubtful") && says("probably spoilt"));
}
