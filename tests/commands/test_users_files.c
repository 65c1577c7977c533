/* What every command owes to the user's files, however it is started and stopped. */
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

TestSuite(users_files, .init = test_enter_folder, .fini = test_leave_folder, .timeout = 120);

#define BARE "--in-format s16 --in-rate 8k "
#define IRIG "--frame-rate 100 --word-bits 12 --frame-words 160 --sync FAF320 --words 1:151:10 "

/* `long` begins as `start` does, and then has more zeros than any test could wait for. */
static void make_long(const char *start) {
    test_run_ok("cp %s long && truncate -s 20G long", start);
}

/* Sends the signal once the command has read a megabyte. */
static test_result run_and_signal(const char *command, const char *signal) {
    return test_run("set -m; hfvoice %s & "
                    "until (( $(awk '/^rchar/ {print $2}' /proc/$!/io) > 1000000 )); "
                    "do sleep 0.01; done; kill -%s $!; wait $!",
                    command, signal);
}

Test(users_files, a_job_on_files_that_is_killed_keeps_the_older_files_and_fails) {
    static const char *const commands[] = {
        "tx " BARE "--no-level-control long kept",
        "rx " BARE "long -o kept --frames kept.bits --log kept.log --plot kept.png",
        "channel " BARE "long kept --log kept.log",
        "encode --codec lpc10 --no-level-control " BARE "long kept",
        "decode --codec ulaw long kept",
        "irig insert " IRIG BARE "long kept --log kept.log"};
    test_run_ok("hfvoice tx --out-rate 8k $SPEECH signal.s16");
    make_long("signal.s16");
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        test_run_ok("echo older | tee kept kept.bits kept.log kept.png");
        const test_result result = run_and_signal(commands[i], i % 2 ? "HUP" : "TERM");
        cr_expect_eq(result.status, 1, "%s: %d %s", commands[i], result.status, result.err);
        cr_expect_str_eq(test_run_ok("cat kept*").out, "older\nolder\nolder\nolder\n", "%s",
                         commands[i]);
    }
}

Test(users_files, ctrl_c_finishes_a_job_on_files) {
    make_long("$SPEECH");
    test_run_ok("echo older > kept.wav");
    cr_expect_eq(
        run_and_signal("decode --codec ulaw --in-format packed long kept.wav", "INT").status, 0);
    cr_expect_str_eq(test_run_ok("head -c 4 kept.wav").out, "RIFF");
}

Test(users_files, a_job_on_a_pipe_that_is_killed_finishes_its_output) {
    const test_result result =
        test_run_ok("mkfifo pipe; hfvoice tx --call AB1C " BARE "pipe signal.wav & exec 3> pipe; "
                    "cat $SPEECH $SPEECH $SPEECH >&3; kill $!; wait $! && hfvoice rx signal.wav");
    cr_expect(strstr(result.out, "from AB1C"));
}

Test(users_files, nothing_is_printed_into_an_output_when_a_standard_descriptor_is_closed) {
    test_run_ok("hfvoice tx --out-rate 8k $SPEECH signal.wav && hfvoice rx signal.wav -o heard.wav "
                "&& hfvoice channel signal.wav faded.wav");
    static const char *const closings[] = {">&-", "2>&-", "<&- >&- 2>&-"};
    for (size_t i = 0; i < sizeof closings / sizeof *closings; i++)
        test_run_ok("hfvoice rx --json signal.wav -o a.wav %1$s && cmp a.wav heard.wav && "
                    "hfvoice channel signal.wav b.wav %1$s && cmp b.wav faded.wav",
                    closings[i]);
    test_expect_failure("hfvoice tx $SPEECH - >&-", 1, "standard output: it is closed");
    test_expect_failure("hfvoice rx - -o a.wav <&-", 1, "standard input is empty");
}

static double level_heard_dbfs(const char *input, const char *warning) {
    const test_result result = test_run_ok("hfvoice tx --out-rate 8k %s signal.wav", input);
    cr_expect(*warning ? strstr(result.err, warning) != NULL : !*result.err, "%s", result.err);
    return strtod(test_run_ok("hfvoice rx signal.wav -o heard.wav > /dev/null && sox heard.wav -n "
                              "stats 2>&1 | awk '/RMS lev/ {print $4}'")
                      .out,
                  NULL);
}

Test(users_files, speech_far_too_faint_or_in_the_units_of_integers_is_brought_to_level) {
    test_run_ok("sox $SPEECH -e float faint.wav norm -58 && sox $SPEECH speech.s16 && "
                "perl -0777 -pe '$_ = pack \"f*\", unpack \"s*\", $_' speech.s16 > huge.f32");
    const double usual_dbfs = level_heard_dbfs("$SPEECH", "");
    cr_expect_float_eq(level_heard_dbfs("faint.wav", "raised by"), usual_dbfs, 6);
    cr_expect_float_eq(level_heard_dbfs("--in-rate 8k huge.f32", "lowered by"), usual_dbfs, 6);
    test_expect_failure("hfvoice encode --codec lpc800 faint.wav a.bits", 0, "raised by");
}

Test(users_files, a_level_that_cannot_be_changed_gets_a_warning) {
    test_run_ok("sox $SPEECH -e float faint.wav norm -58");
    test_expect_failure("cat faint.wav | hfvoice tx - a.wav", 0, "raise its level");
    test_expect_failure("hfvoice tx --no-level-control faint.wav a.wav", 0, "raise its level");
    test_expect_failure("hfvoice encode --codec cvsd16 faint.wav a.cvsd", 0, "raise its level");
}

Test(users_files, tx_to_bare_samples_prints_the_options_that_read_them) {
    test_run_ok("hfvoice tx --out-format cs16 --out-rate 12k $SPEECH signal.raw 2> said && "
                "hfvoice rx $(sed 's/.* with //' said) signal.raw");
    test_expect_failure("hfvoice tx $SPEECH signal.s16", 0, "--in-format s16 --in-rate 48000");
}

Test(users_files, append_adds_whole_lines_to_a_log) {
    test_run_ok(
        "hfvoice tx --out-rate 8k $SPEECH signal.wav && printf '{\"event\":\"mine\"}' > log "
        "&& hfvoice rx --json --log log --append signal.wav && "
        "hfvoice channel --json --log log --append signal.wav faded.wav && "
        "hfvoice irig plan --frame-rate 100 --word-bits 12 --frame-words 160 --json --log new "
        "--append && cat new >> "
        "log");
    cr_expect_eq(cJSON_GetArraySize(test_json_events(test_file_contents("log", NULL), NULL)), 5);
    test_expect_failure("hfvoice rx --append signal.wav", 2, "--append needs --log");
    test_expect_failure("echo mine | iconv -t UTF-16 > wide; hfvoice rx --append --log wide "
                        "signal.wav",
                        1, "not text in UTF-8");
    test_expect_failure("head -c 1000 /dev/zero | tr '\\0' '\\n' > full; cp full before; "
                        "(ulimit -f 1; hfvoice rx --json --append --log full signal.wav 2>&1) | "
                        "cat >&2",
                        1, "too large");
    test_run_ok("cmp full before");
}
