/* The recordings in captures/ decode to what its expected.jsonl says. */
#include "tests/support/command.h"

#include <hfvoice/signal.h>

#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

#define CAPTURES HFV_SOURCE_DIR "/captures"

enum { LINE_BYTES = HFV_FRAME_BITS + 1 };

TestSuite(captures, .init = test_enter_folder, .fini = test_leave_folder, .timeout = 120);

static void expect_fields(const cJSON *wanted, const cJSON *event) {
    const char *file = test_json_text(wanted, "file");
    for (const cJSON *field = wanted->child; field; field = field->next) {
        const char *name = field->string;
        if (strcmp(name, "sent") == 0 || strcmp(name, "least_right") == 0) continue;
        const double tolerance = strstr(name, "_hz") ? 3 : 0.05;
        if (cJSON_IsNumber(field))
            cr_expect_float_eq(test_json_number(event, name), field->valuedouble, tolerance,
                               "%s: %s is %g", file, name, test_json_number(event, name));
        else
            cr_expect(cJSON_Compare(field, cJSON_GetObjectItem(event, name), true),
                      "%s: %s differs", file, name);
    }
}

/* After late entry, the frames are lined up by their ends. */
static int count_right(const char *sent, const char *heard, bool from_start) {
    const size_t sent_bytes = strlen(sent), heard_bytes = strlen(heard);
    const size_t shared = sent_bytes < heard_bytes ? sent_bytes : heard_bytes;
    if (!from_start) {
        sent += sent_bytes - shared;
        heard += heard_bytes - shared;
    }
    int right = 0;
    for (size_t at = 0; at < shared; at += LINE_BYTES)
        right += memcmp(sent + at, heard + at, LINE_BYTES) == 0;
    return right;
}

static void expect_frames(const cJSON *wanted, int id) {
    const char *sent =
        test_run_ok("grep -v '^#' '" CAPTURES "/%s'", test_json_text(wanted, "sent")).out;
    const char *heard = test_run_ok("awk '/^#/ { n++; next } n == %d' heard.bits", id).out;
    const int right =
        count_right(sent, heard, cJSON_IsTrue(cJSON_GetObjectItem(wanted, "preamble")));
    cr_expect_geq(right, test_json_number(wanted, "least_right"), "%s: %d frames are right",
                  test_json_text(wanted, "file"), right);
}

/* Gives the first line that is about another file. */
static const cJSON *check_file(const cJSON *wanted) {
    const char *file = test_json_text(wanted, "file");
    const test_result result = test_run_ok(
        "here=$PWD; cd '" CAPTURES "' && hfvoice rx --json --frames \"$here/heard.bits\" %s", file);
    const cJSON *events = test_json_events(result.out, "end");
    int id = 0;
    for (; wanted && strcmp(test_json_text(wanted, "file"), file) == 0; wanted = wanted->next) {
        const cJSON *event = events->child;
        id++;
        while (event && test_json_number(event, "id") != id) event = event->next;
        cr_assert(event, "%s: transmission %d was not heard", file, id);
        expect_fields(wanted, event);
        expect_frames(wanted, id);
    }
    cr_expect_eq(cJSON_GetArraySize(events), id, "%s gave too many transmissions", file);
    return wanted;
}

Test(captures, every_capture_decodes_to_what_was_sent) {
    const cJSON *lines =
        test_json_events(test_file_contents(CAPTURES "/expected.jsonl", NULL), NULL);
    int files = 0;
    for (const cJSON *wanted = lines->child; wanted; wanted = check_file(wanted)) files++;
    char count[16];
    snprintf(count, sizeof count, "%d\n", files);
    cr_expect_str_eq(test_run_ok("ls '" CAPTURES "' | grep -c ^simulated").out, count);
}
