/* `hfvoice rx --out-dir`: its signals and index, folders as inputs, --keep, --resume and --on-end.
 */
#include "tests/support/command.h"
#include "tests/support/long_watch.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

#define CAPTURES "'" HFV_SOURCE_DIR "/captures'"
#define DATED "20250314T183000Z_6712000_usb.wav"

/* signal.wav is 2.4 s from AB1C, between seconds of silence. */
static void start_with_a_signal(void) {
    test_enter_folder();
    test_run_ok("grep -v '^#' " CAPTURES "/sent-2400.bits | sed -n 1,40p > sent.bits && "
                "hfvoice tx --call AB1C --out-rate 8k sent.bits bare.wav && "
                "sox -D bare.wav signal.wav pad 1.25 1");
}

TestSuite(archive, .init = start_with_a_signal, .fini = test_leave_folder, .timeout = 120);

static long number_from(const char *command) {
    return strtol(test_run("%s", command).out, NULL, 10);
}

/* The page's rows, which are JSON arrays, with the columns' names first. */
static const cJSON *page_rows(void) {
    return test_json_events(
        test_run_ok("sed -n 's|^<script type=\"application/json\" class=\"[a-z]*\">"
                    "\\(.*\\)</script>$|{\"cells\":\\1}|p' heard/index.html")
            .out,
        NULL);
}

static const char *page_cell(int row, const char *column) {
    const cJSON *rows = page_rows(), *name;
    const cJSON *cell = cJSON_GetArrayItem(rows, row + 1)->child->child;
    cJSON_ArrayForEach(name, rows->child->child) {
        if (strcmp(name->valuestring, column) == 0) return cell->valuestring;
        cell = cell->next;
    }
    return "no such column";
}

static void expect_rows(int count) {
    cr_expect_eq(number_from("wc -l < heard/index.csv"), count + 1);
    cr_expect_eq(cJSON_GetArraySize(page_rows()), count + 1);
    cr_expect_str_eq(test_run_ok("tail -n 1 heard/index.html").out, "</html>\n");
}

static const cJSON *only_end(test_result result) {
    const cJSON *ends = test_json_events(result.out, "end");
    cr_assert_eq(cJSON_GetArraySize(ends), 1, "%s%s", result.out, result.err);
    return ends->child;
}

Test(archive, a_row_holds_the_end_event_under_its_names) {
    const cJSON *end = only_end(test_run_ok("mv signal.wav " DATED " && "
                                            "hfvoice rx --json --out-dir heard " DATED));
    expect_rows(1);
    for (const cJSON *field = end->child->next; field; field = field->next) {
        char *json = cJSON_PrintUnformatted(field);
        const char *wanted = cJSON_IsString(field) ? field->valuestring
                             : cJSON_IsNull(field) ? ""
                                                   : json;
        cr_expect_str_eq(page_cell(0, field->string), wanted, "%s", field->string);
        free(json);
    }
    cr_expect(strstr(test_file_contents("heard/index.csv", NULL), ",\"135,45,225,315\","));
}

static void expect_signal_decodes_as(const cJSON *first) {
    const char *name = test_json_text(first, "saved_as");
    const cJSON *again =
        only_end(test_run_ok("hfvoice rx --json heard/signals/%1$s.wav --frames again.bits && "
                             "cmp <(grep -v '^#' again.bits) <(grep -v '^#' heard/%1$s.bits)",
                             name));
    static const char *const same[] = {"call", "mode", "dial_hz", "sideband", "frames", "inverted"};
    for (size_t i = 0; i < sizeof same / sizeof *same; i++)
        cr_expect(cJSON_Compare(cJSON_GetObjectItem(first, same[i]),
                                cJSON_GetObjectItem(again, same[i]), true),
                  "%s", same[i]);
    cr_expect_float_eq(test_json_number(again, "snr_db"), test_json_number(first, "snr_db"), 1);
    const size_t seconds_at = strlen("2025-03-14T18:30:");
    cr_expect_float_eq(strtod(test_json_text(again, "utc") + seconds_at, NULL),
                       strtod(test_json_text(first, "utc") + seconds_at, NULL), 0.005);
    const double length_s = test_json_number(first, "end_s") - test_json_number(first, "start_s");
    const double bytes = strtod(test_run_ok("stat -c %%s heard/signals/%s.wav", name).out, NULL);
    cr_expect(bytes > 16000 * length_s && bytes < 16000 * (length_s + 1.1), "%g", bytes);
}

Test(archive, a_kept_signal_decodes_again_to_the_same_frames_time_and_dial) {
    expect_signal_decodes_as(only_end(
        test_run_ok("hfvoice channel --snr 15 --out-rate 48k signal.wav " DATED " > /dev/null && "
                    "hfvoice rx --json --out-dir heard " DATED)));
}

/* Its first frame is given only after the receiver has tried for a long time to tell its mode. */
Test(archive, the_signal_of_a_weak_transmission_is_kept_from_its_preamble) {
    const cJSON *first =
        only_end(test_run_ok("sox $SPEECH long.wav repeat 4 && hfvoice tx --mode 800 --call WEAK "
                             "--out-rate 8k long.wav sent.wav && "
                             "hfvoice channel --snr -5 sent.wav weak.wav > /dev/null && hfvoice rx "
                             "--json --out-dir heard weak.wav"));
    const cJSON *again = only_end(test_run_ok("hfvoice rx --json heard/signals"));
    cr_expect_str_eq(test_json_text(again, "call"), "WEAK");
    cr_expect_float_eq(test_json_number(again, "end_s"), test_json_number(first, "end_s"), 0.1);
}

Test(archive, faint_iq_gives_each_station_its_own_narrow_signal) {
    const cJSON *ends = test_json_events(
        test_run_ok("sox -t u8 -r 12k -c 2 " CAPTURES "/simulated-two-stations_7.175M_12k.cu8 "
                    "-e float SDRSharp_20250314_183000Z_7175000Hz_IQ.wav rate 48k gain -80 && "
                    "hfvoice rx --json --out-dir heard SDRSharp*")
            .out,
        "end");
    cr_assert_eq(cJSON_GetArraySize(ends), 2);
    expect_signal_decodes_as(ends->child);
    expect_signal_decodes_as(ends->child->next);
}

/* 50 dB stronger, 3 kHz higher, and starting after the kept signal's level is set. */
Test(archive, a_strong_neighbour_is_left_out_of_a_kept_signal) {
    const cJSON *ends = test_json_events(
        test_run_ok(
            "iq() { hfvoice tx --out-rate 24k --center 7M --freq $1 --call $2 $SPEECH a.cf32 "
            "&& sox -V1 -t f32 -r 24k -c 2 a.cf32 $2.wav gain $3 pad $4 1; }; "
            "iq 7M WEAK -50 1 && iq 7.003M LOUD 0 3 && "
            "sox -R -r 24k -c 2 -n -e float noise.wav synth 9 whitenoise whitenoise gain -74 && "
            "sox -m WEAK.wav LOUD.wav noise.wav SDRSharp_20250314_183000Z_7000000Hz_IQ.wav && "
            "hfvoice rx --json --out-dir heard SDRSharp*")
            .out,
        "end");
    cr_assert_str_eq(test_json_text(ends->child, "call"), "WEAK");
    expect_signal_decodes_as(ends->child);
}

Test(archive, a_kept_signal_that_begins_faint_and_grows_is_not_clipped) {
    const cJSON *first = only_end(
        test_run_ok("hfvoice tx --out-rate 8k $SPEECH a.wav && "
                    "sox a.wav -e float rising.wav trim 2 fade l 2 && "
                    "sox -m -v 0.005 a.wav -v 1 '|sox rising.wav -p pad 2' -e float b.wav && "
                    "hfvoice rx --json --out-dir heard b.wav"));
    const cJSON *again = only_end(test_run_ok("hfvoice rx --json heard/signals"));
    cr_expect_eq(test_json_number(again, "clipped"), 0);
    cr_expect_eq(test_json_number(again, "frames"), test_json_number(first, "frames"));
    cr_expect_eq(test_json_number(again, "lost"), 0);
}

Test(archive, call_signs_and_file_names_stay_text) {
    test_run_ok("hfvoice tx --out-rate 8k --call '=1+1,\"</B>' sent.bits "
                "$'@a\\n<script>\\e\\xff.wav' && hfvoice rx --out-dir heard @a*");
    expect_rows(1);
    const char *table = test_file_contents("heard/index.csv", NULL);
    cr_expect(strstr(table, ",\"'=1+1,\"\"</B>\","), "%s", table);
    cr_expect(strstr(table, ",'@a\\x0a<script>\\x1b\xEF\xBF\xBD.wav,"), "%s", table);
    cr_expect_str_eq(page_cell(0, "call"), "=1+1,\"</B>");
    cr_expect_eq(number_from("grep -c -e '</B>' -e '<script>' heard/index.html"), 0);
}

Test(archive, a_later_run_adds_to_the_index_without_rewriting_it) {
    test_run_ok(
        "hfvoice rx --out-dir heard signal.wav && stat -c %%i heard/index.* > before && "
        "cp heard/index.csv first && hfvoice rx --out-dir heard signal.wav && "
        "stat -c %%i heard/index.* | cmp - before && head -n 2 heard/index.csv | cmp - first");
    expect_rows(2);
}

Test(archive, runs_at_the_same_time_share_the_index) {
    test_run_ok("for run in 1 2 3; do hfvoice rx --out-dir heard signal.wav & done; wait");
    expect_rows(3);
}

Test(archive, a_table_that_a_spreadsheet_saved_or_a_power_cut_tore_is_added_to) {
    test_run_ok(
        "hfvoice rx --out-dir heard signal.wav && cd heard && "
        "sed -i '1s/^/\\xef\\xbb\\xbfnotes,/; 2s/^/\"heard, well\",/; s/$/\\r/' index.csv && "
        "truncate -s -2 index.csv && hfvoice rx --out-dir . ../signal.wav");
    expect_rows(2);
    cr_expect_str_eq(page_cell(0, "notes"), "heard, well");
    cr_expect_str_eq(page_cell(1, "call"), "AB1C");
    cr_expect_eq(number_from("grep -c $'\\r$' heard/index.csv"), 3);
    test_run_ok("truncate -s -70 heard/index.csv heard/index.html && "
                "hfvoice rx --out-dir heard signal.wav");
    expect_rows(2);
}

Test(archive, an_index_of_the_users_own_is_left_alone) {
    test_run_ok("mkdir heard && echo '<p>mine' > heard/index.html && "
                "echo id,file | iconv -t UTF-16 > heard/index.csv && cat heard/index.* > before");
    for (int run = 0; run < 2; run++)
        test_expect_failure("hfvoice rx --out-dir heard signal.wav", 0, "is left alone");
    test_run_ok("cat heard/index.* | cmp - before && grep -q AB1C heard/hfvoice-index.html");
    cr_expect_eq(number_from("grep -c AB1C heard/hfvoice-index.csv"), 2);
    test_expect_failure("hfvoice rx --out-dir heard --log heard/index.csv signal.wav", 2,
                        "is the index");
}

/* A limit on the size of files stands in for the disk. It is set to fall in the page's next row. */
Test(archive, a_full_disk_leaves_the_table_and_the_page_whole) {
    test_run_ok(
        "hfvoice rx --out-dir heard signal.wav && "
        "yes $(tail -n 1 heard/index.csv) | head -n 3000 > more; cat more >> heard/index.csv && "
        "hfvoice rx --out-dir heard signal.wav && cat heard/index.* > before");
    test_expect_failure("prlimit --fsize=$(($(stat -c %s heard/index.html) + 100)) "
                        "hfvoice rx --out-dir heard signal.wav",
                        1, "index.html: File too large");
    test_run_ok("cat heard/index.* | cmp - before && hfvoice rx --out-dir heard signal.wav");
    expect_rows(3003);
}

/* The speech takes 15 kB, the signal 50 kB, and the plot more than 100 kB. */
Test(archive, a_plot_or_a_signal_that_does_not_fit_costs_no_row) {
#define LIMITED(bytes)                                                                             \
    "prlimit --fsize=" #bytes " hfvoice rx --resume --out-dir heard --on-end 'cat >> told' "
    test_expect_failure(LIMITED(90000) "signal.wav", 0, "kept without its plot");
    expect_rows(1);
    test_run_ok("ls heard/signals/*.wav && ! ls heard/*.png");
    test_expect_failure("sox -D signal.wav slow.wav pad 1 && " LIMITED(45000) "slow.wav", 1,
                        "File too large");
    expect_rows(2);
    test_expect_failure("cp signal.wav more.wav && " LIMITED(5000) "more.wav", 1, "File too large");
    cr_expect_eq(number_from("wc -l < told"), 1);
    test_run_ok("hfvoice rx --resume --out-dir heard slow.wav && ls heard/signals/slow*");
    expect_rows(2);
}

Test(archive, keep_drops_the_oldest_signals_and_nothing_else) {
    test_run_ok(
        "mkdir -p heard/signals && cp signal.wav heard/signals/0mine.wav && "
        "for name in c a b; do cp signal.wav $name.wav; done && "
        "hfvoice rx --out-dir heard c.wav && hfvoice rx --keep 120k --out-dir heard a.wav b.wav");
    cr_expect_str_eq(test_run_ok("ls heard/signals").out,
                     "0mine.wav\na_00h00m01s.wav\nb_00h00m01s.wav\n");
    expect_rows(3);
    test_run_ok("hfvoice rx --keep 0 --out-dir heard signal.wav && ls heard/c_*.{wav,bits,png}");
    cr_expect_str_eq(test_run_ok("ls heard/signals").out, "0mine.wav\n");
    test_expect_failure("hfvoice rx --keep 1G --out-dir heard heard/signals", 2, "could drop");
    test_expect_failure("hfvoice rx --keep -1 --out-dir heard a.wav", 2, "not a size");
    test_expect_failure("hfvoice rx --keep 1G a.wav", 2, "needs --out-dir");
}

Test(archive, a_folder_gives_every_recording_once_and_not_the_archive_in_it) {
    test_run_ok(
        "mkdir -p in/day/.cache && cp signal.wav in/10.WAV && cp signal.wav in/9 && "
        "sox signal.wav in/day/a.flac && cp signal.wav in/day/.cache && ln -s .. in/day/up && "
        "hfvoice tx --out-rate 8k sent.bits in/b.sigmf-data && mkfifo in/pipe.wav && "
        "echo notes | tee in/notes.txt in/README");
    for (int run = 0; run < 2; run++)
        cr_expect_str_eq(test_run_ok("hfvoice rx --json --keep 1M --out-dir in/day/heard in | "
                                     "grep '\"end\"' | cut -d '\"' -f 10")
                             .out,
                         "in/9\nin/10.WAV\nin/b.sigmf-meta\nin/day/a.flac\n");
    test_run_ok("mkdir own empty && cp signal.wav own && hfvoice rx --out-dir own own");
    only_end(test_run_ok("hfvoice rx --json --out-dir own own"));
    test_expect_failure("hfvoice rx empty", 1, "empty holds no recordings");
    test_expect_failure("hfvoice rx own -o own/signal.wav", 2, "would overwrite the input");
}

Test(archive, resume_decodes_only_what_is_new_or_has_grown) {
    test_run_ok("mkdir in && cp signal.wav in/a.wav && sox -n -r 8k in/quiet.wav trim 0 1 && "
                "hfvoice rx --out-dir heard in");
    const test_result again = test_run_ok("hfvoice rx --resume --out-dir heard $PWD/in/");
    cr_expect_str_empty(again.out);
    cr_expect(strstr(again.err, "already holds 2 of the 2"));
    test_run_ok("sox -D signal.wav signal.wav in/a.wav && cp signal.wav in/b.wav && "
                "hfvoice rx --resume --out-dir heard in --on-end 'cat >> told'");
    expect_rows(3);
    cr_expect_eq(number_from("ls heard/*.bits | wc -l"), 3);
    cr_expect_eq(number_from("wc -l < told"), 2);
    test_expect_failure("cat signal.wav | hfvoice rx --resume --out-dir heard -", 2,
                        "applies to files");
}

Test(archive, resume_replaces_what_the_end_of_a_growing_recording_cut_off) {
    test_run_ok(
        "sox -D signal.wav signal.wav both.wav && for s in 2 3.2 7.8 99; do "
        "sox -V1 -D both.wav a.wav trim 0 $s && hfvoice rx --resume --out-dir heard a.wav "
        "|| exit; done; cat heard/*.bits | grep -v '^#' | cmp - <(cat sent.bits sent.bits)");
    expect_rows(2);
    cr_expect_eq(number_from("find heard -name 'a_*' | wc -l"), 8);
}

Test(archive, resume_keeps_a_piece_whose_recording_was_replaced_by_another) {
    test_run_ok(
        "sox -D signal.wav a.wav trim 0 3.2 && hfvoice rx --resume --out-dir heard a.wav && "
        "sox -D signal.wav a.wav gain -1 && hfvoice rx --resume --out-dir heard a.wav");
    expect_rows(2);
}

/* The signal comes once the second transmission, which takes a while, has its name. */
Test(archive, resume_after_any_signal_leaves_each_transmission_once_and_whole) {
    static const char *const signals[] = {"INT", "TERM", "KILL"};
    test_run_ok(
        "for i in {1..100}; do cat sent.bits; done > long.bits && "
        "hfvoice tx --out-rate 8k long.bits long.wav && sox -D signal.wav long.wav both.wav");
    for (size_t i = 0; i < sizeof signals / sizeof *signals; i++) {
        test_run_ok("rm -rf heard; set -m; hfvoice rx --out-dir heard both.wav & "
                    "until [[ -e heard/both_00h00m05s.bits ]]; do sleep 0.002; done; kill -%s $!; "
                    "wait; hfvoice rx --resume --out-dir heard both.wav && "
                    "grep -v '^#' heard/both_00h00m05s.bits | cmp - long.bits",
                    signals[i]);
        expect_rows(2);
        cr_expect_eq(number_from("find heard -name 'both*' | wc -l"), 8, "%s", signals[i]);
    }
}

Test(archive, on_end_gets_the_event_on_its_input_once_the_files_are_there) {
    const test_result result = test_run_ok(
        "cp signal.wav '$(touch bad).wav' && hfvoice rx --json --out-dir heard '$(touch bad).wav' "
        "--on-end 'cat > told; echo $# $(ls heard/*.png | wc -l) $(grep -c AB1C heard/index.csv); "
        "env | grep AB1C; exit 7'");
    cr_expect(cJSON_Compare(
        only_end(result), test_json_events(test_file_contents("told", NULL), "end")->child, true));
    cr_expect(strstr(result.err, "0 1 1\n") && strstr(result.err, "failed with status 7"), "%s",
              result.err);
    cr_expect(!strstr(result.err, "AB1C") && !test_file_exists("bad"));
}

/* The commands can end only after the receiver has reported everything. */
Test(archive, a_command_that_waits_does_not_hold_up_the_receiver) {
    test_run_ok(
        "sox -D signal.wav three.wav repeat 2 && hfvoice rx --json --log log three.wav --on-end "
        "'until [ $(grep -c \\\"end\\\" log) = 3 ]; do sleep 0.01; done; cat >> told' && "
        "grep '\"end\"' log | sort | cmp - <(sort told)");
}

/* bench_week is the long form. */
Test(archive, a_watch_through_outages_lists_each_transmission_once_and_holds_no_more_files) {
    const test_watch_result result = test_long_watch(
        &(test_watch_plan){.seconds = 150, .transmissions = 10, .outages = 2, .keep = "300k"});
    cr_expect_eq(result.status, 0);
    cr_expect(result.listed_once == 10 && result.rows == 10 && result.page_rows == 10, "%s",
              test_file_contents("heard/index.csv", NULL));
    cr_expect_eq(result.commands_run, 10);
    cr_expect_eq(result.gaps_reported, 2);
    /* The hook may not yet have closed what it gave the last command. */
    cr_expect_leq(result.tenths[9].open_files, result.tenths[0].open_files + 1);
    cr_expect_leq(number_from("cat heard/signals/* | wc -c"), 300000);
}
