/* --reading and --dibits, on signals from the second transmitter. */
#include "tests/support/command.h"
#include "tests/support/hearing.h"
#include "tests/support/sender_codes.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

TestSuite(readings, .init = test_enter_folder, .fini = test_leave_folder, .timeout = 120);

#define RX "hfvoice rx --in-rate 8k sent.f32 "

static void save(test_samples signal) {
    test_send_silence(0.3, &signal);
    test_propagate(test_channel(25, 1), &signal);
    FILE *file = fopen("sent.f32", "wb");
    cr_assert_eq(fwrite(signal.data, sizeof(float), signal.count, file), signal.count);
    fclose(file);
    free(signal.data);
}

/* Takes over `frames`. */
static void send_voice(const char *reading, test_bits frames) {
    test_sender sender = test_usual_sender(1);
    sender.reading = reading;
    sender.message.control = 6;
    test_samples signal = {0};
    test_send(&sender, frames, &signal);
    save(signal);
    free(frames.data);
}

static const cJSON *end_of(test_result result) {
    const cJSON *events = test_json_events(result.out, "end");
    cr_assert_eq(cJSON_GetArraySize(events), 1, "%s", result.out);
    return events->child;
}

Test(readings, rx_prints_the_options_that_send_what_it_heard) {
    const char *names = "bch-checks-reversed,rotation-reversed,golay-parity-last";
    send_voice(names, test_spoken_frames(HFV_CODEC_LPC10));
    const cJSON *end = end_of(test_run_ok(RX "--json"));
    const char *options = test_json_text(end, "tx_options");
    cr_expect_str_eq(test_json_text(end, "reading"), names);
    cr_expect_str_eq(test_json_text(end, "unsettled"), "symbol-order,interleaver-fill");
    cr_expect(strstr(test_run_ok(RX).out, options));

    test_run_ok("hfvoice tx %s --call N0CALL $SPEECH again.wav", options);
    end = end_of(test_run_ok("hfvoice rx --json again.wav"));
    cr_expect_str_eq(test_json_text(end, "reading"), names);
    cr_expect_eq(test_json_number(end, "control"), 6);
    end = end_of(test_run_ok("hfvoice rx --json again.wav --reading %s", names));
    cr_expect_str_eq(test_json_text(end, "mode"), "2400");
    end = end_of(test_run_ok("hfvoice rx --json again.wav --reading standard"));
    cr_expect_str_eq(test_json_text(end, "why"), "unknown-code");
}

Test(readings, our_own_is_empty_and_the_same_on_the_air_when_named) {
    test_run_ok("hfvoice tx $SPEECH a.wav && hfvoice tx --reading ' Standard' $SPEECH b.wav && "
                "cmp a.wav b.wav");
    cr_expect_str_eq(test_json_text(end_of(test_run_ok("hfvoice rx --json a.wav")), "reading"), "");
    cr_expect_null(strstr(test_run_ok("hfvoice rx a.wav").out, "--reading"));
}

Test(readings, wrong_names_are_refused) {
    test_expect_failure("hfvoice tx --reading golay-parity-lsat $SPEECH a.wav", 2,
                        "did you mean golay-parity-last");
    test_expect_failure("hfvoice rx --reading rotation-none,rotation-reversed $SPEECH", 2,
                        "the same point");
    test_expect_failure("hfvoice talk --reading nonsense", 2, "is not a reading");
    test_expect_failure("hfvoice rx $SPEECH --dibits a.txt --soft a.txt", 2, "a.txt");
    cr_expect_not(test_file_exists("a.wav"));
}

static void expect_line(const char *text, size_t number, const uint8_t *dibits, size_t tones) {
    char line[160];
    int used = sprintf(line, "\n%zu", number);
    for (size_t tone = 0; tone < tones; tone++)
        used += sprintf(line + used, " %d%d", dibits[tone] >> 1, dibits[tone] & 1);
    sprintf(line + used, "\n");
    cr_assert(strstr(text, line), "no line%s", line);
}

Test(readings, dibits_are_what_was_on_the_tones_under_an_unknown_code) {
    const char *reading = "code-unknown,rotation-reversed";
    send_voice(reading, test_random_frames(1, 60));
    const cJSON *end = end_of(test_run_ok(RX "--json --dibits dibits.txt"));
    cr_expect_str_eq(test_json_text(end, "why"), "unknown-code");
    const char *text = test_file_contents("dibits.txt", NULL);
    const test_bits frames = test_random_frames(1, 60);
    for (size_t frame = 0; frame < 60; frame++) {
        uint8_t dibits[HFV_TONES];
        test_voice_dibits(reading, frame, frames.data + frame * HFV_FRAME_BITS, dibits);
        expect_line(text, frame, dibits, HFV_TONES);
    }
    free(frames.data);
}

Test(readings, data_is_reported_archived_and_written_as_16_dibits_a_frame) {
    const test_sender sender = test_usual_sender(1);
    const test_bits data = test_random_frames(1, 128);
    test_samples signal = {0};
    test_send_data(&sender, data, &signal);
    save(signal);
    const char *report = test_run_ok(RX "--dibits dibits.txt --out-dir heard").out;
    cr_expect(strstr(report, "to 4.40 s, mode opaque") && strstr(report, "is data"), "%s", report);
    const char *text = test_file_contents("dibits.txt", NULL);
    for (size_t frame = 0; frame < data.count / 32; frame++) {
        uint8_t dibits[16];
        for (size_t tone = 0; tone < 16; tone++)
            dibits[tone] =
                2 * data.data[32 * frame + 2 * tone] + data.data[32 * frame + 2 * tone + 1];
        expect_line(text, frame, dibits, 16);
    }
    free(data.data);
    cr_expect_str_eq(test_json_text(end_of(test_run_ok("hfvoice rx --json heard/signals")), "why"),
                     "data");
}

Test(readings, the_manual_lists_every_name_and_point) {
    const char *manual = test_file_contents(HFV_SOURCE_DIR "/docs/readings.md", NULL);
    char points[HFV_READING_TEXT_SIZE], *rest = points, quoted[64];
    for (size_t i = 0; hfv_reading_name_at(i); i++) {
        const char *name = hfv_reading_name_at(i), *count = strrchr(name, '-') + 1;
        const bool counted = strlen(count) == 1;
        snprintf(quoted, sizeof quoted, "`%.*s%s`", (int)(count - name), name,
                 counted ? "N" : count);
        cr_expect(strstr(manual, quoted), "%s", quoted);
    }
    hfv_transmission_unsettled(&(hfv_transmission){0}, points);
    while (rest) {
        snprintf(quoted, sizeof quoted, "| `%s` |", strsep(&rest, ","));
        cr_expect(strstr(manual, quoted), "%s", quoted);
    }
}
