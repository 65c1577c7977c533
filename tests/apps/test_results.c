#include "apps/jobs.h"
#include "apps/report/json.h"
#include "apps/report/safe_text.h"
#include "apps/rx/sequencer.h"
#include "dsp/random.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

TestSuite(results, .timeout = 60);

static const char awkward[] = "é\"\n\033[2J\xc2\x9b\xff\xed\xa0\x80";

Test(results, text_cannot_steer_a_terminal) {
    char *safe = hfv_text_for_terminal(awkward);
    cr_expect_str_eq(safe, "é\"\\x0a\\x1b[2J\\xc2\\x9b\\xff\\xed\\xa0\\x80");
    free(safe);
}

Test(results, json_is_one_line_of_utf8_with_null_for_what_is_unknown) {
    cJSON *event = hfv_json_event("end");
    hfv_json_add_text(event, "file", awkward);
    hfv_json_add_number(event, "a", NAN, 1);
    hfv_json_add_number(event, "b", -0.04, 1);
    hfv_json_add_number(event, "c", 0.1 + 0.2, 2);
    char *line = hfv_json_line(event);
    cr_expect_str_eq(
        line, "{\"event\":\"end\",\"file\":\"é\\\"\\n\\u001b[2J\\u009b\uFFFD\uFFFD\uFFFD\uFFFD\","
              "\"a\":null,\"b\":0,\"c\":0.3}");
    free(line);
    cJSON_Delete(event);
}

enum { LANES = 12, RECORDS = 200 };

static void expect_next(void *user, const void *record, size_t size) {
    size_t *delivered = user;
    cr_assert_eq(*(const size_t *)record, *delivered);
    cr_assert_eq(size, sizeof(size_t) + *delivered % 1000);
    ++*delivered;
}

static void put_numbered(hfv_sequencer *sequencer, size_t lane, size_t index) {
    const size_t record[HFV_MAX_RECORD_BYTES / sizeof(size_t)] = {lane * RECORDS + index};
    hfv_sequencer_put(sequencer, lane, record, sizeof(size_t) + record[0] % 1000);
    if (index == RECORDS - 1) hfv_sequencer_close_lane(sequencer, lane);
}

Test(results, lanes_written_in_any_order_come_out_one_after_another) {
    size_t delivered = 0, written[LANES] = {0};
    hfv_sequencer *sequencer = hfv_sequencer_create(expect_next, &delivered);
    hfv_random random = hfv_random_start(1, 0);
    for (int turn = 0; turn < 2 * LANES * RECORDS; turn++) {
        const size_t lane = hfv_random_bits(&random) % LANES;
        if (written[lane] < RECORDS) put_numbered(sequencer, lane, written[lane]++);
    }
    cr_expect_eq(delivered, LANES * RECORDS);
    hfv_sequencer_destroy(sequencer);
}

static void fill_lane(void *sequencer, size_t lane) {
    for (size_t index = 0; index < RECORDS; index++) put_numbered(sequencer, lane, index);
}

Test(results, jobs_on_many_threads_keep_their_order) {
    size_t delivered = 0;
    hfv_sequencer *sequencer = hfv_sequencer_create(expect_next, &delivered);
    hfv_run_jobs(LANES, 4, fill_lane, sequencer);
    cr_expect_eq(delivered, LANES * RECORDS);
    hfv_sequencer_destroy(sequencer);
}

Test(results, a_lane_that_cannot_wait_on_disk_is_reported) {
    setenv("TMPDIR", "/no/such/folder", true);
    size_t delivered = 0;
    hfv_sequencer *sequencer = hfv_sequencer_create(expect_next, &delivered);
    fill_lane(sequencer, 1);
    hfv_error error;
    cr_assert_not(hfv_sequencer_check(sequencer, &error));
    cr_expect(strstr(error.text, "/no/such/folder"), "%s", error.text);
    hfv_sequencer_destroy(sequencer);
}
