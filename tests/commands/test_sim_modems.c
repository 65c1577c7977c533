/* hfvoice sim with SSB and other programs, refined sweeps, goals and kept speech. */
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <string.h>

#define FREEDV HFV_SOURCE_DIR "/modems/freedv700d.conf"
#define SPOKEN "--speech $SPEECH --no-baseline "
#define ALONE "hfvoice sim --json --mode none --seconds 3 " SPOKEN

TestSuite(sim_modems, .init = test_enter_folder, .fini = test_leave_folder, .timeout = 300);

static void describe(const char *name, const char *tx, const char *rx, const char *more) {
    test_run_ok("cat >%s.conf <<'END'\nname = %s\ntx = %s\nrx = %s\n%s\nEND", name, name, tx, rx,
                more);
}

static const cJSON *event_of(const char *lines, const char *event, const char *mode) {
    for (const cJSON *e = test_json_events(lines, event)->child; e; e = e->next)
        if (strcmp(test_json_text(e, "mode"), mode) == 0) return e;
    cr_assert_fail("no %s of %s in %s", event, mode, lines);
    return NULL;
}

static double stoi_of(const char *lines, const char *mode) {
    return test_json_number(event_of(lines, "point", mode), "stoi");
}

static void expect_in(const char *text, const char *part) {
    cr_expect(strstr(text, part), "'%s' is not in: %s", part, text);
}

Test(sim_modems, mode_800_ssb_and_freedv_are_swept_refined_and_sharded_to_the_same_figures) {
#define ALL "hfvoice sim --mode 800,ssb --modem " FREEDV " --over 1.35 " SPOKEN
#define FINER ALL "--snr 2,-12,20 --seconds 2.7 "
    test_run_ok("hfvoice sim --mode 800,ssb --snr 2 --over 1.35 --seconds 1.35 " SPOKEN
                "--out-dir refined");
    const test_result refined = test_run_ok(FINER "--json --out-dir refined");
    expect_in(refined.err, "reusing 2 of its 2 transmissions");
    expect_in(refined.err, "16 transmissions to go");
    cr_expect_gt(stoi_of(refined.out, "800"), stoi_of(refined.out, "freedv700d"));
    cr_expect_gt(stoi_of(refined.out, "freedv700d"), stoi_of(refined.out, "ssb"));
    cr_expect_gt(stoi_of(refined.out, "ssb"), 0.4);
    cr_expect_float_eq(test_json_number(event_of(refined.out, "modem", "freedv700d"), "crest_db"),
                       4, 1);
    test_run_ok("for i in 1 2; do " FINER "--shard $i/2 --out-dir $i || exit; done && "
                "hfvoice sim merge 2 1 --out-dir merged && cmp {refined,merged}/results.csv && "
                "cmp {refined,merged}/stoi.pdf");
    cr_expect_arr_eq(test_file_contents("merged/stoi.pdf", NULL), "%PDF", 4);
}

Test(sim_modems, the_neural_mode_is_scored_and_kept_at_16_khz_and_needs_speech) {
    const char *lines =
        test_run_ok("hfvoice sim --json --mode neural --snr 3,-40 --offset 40 --seconds 3 "
                    "--keep-speech --speech $SPEECH --out-dir out")
            .out;
    cr_expect_gt(stoi_of(lines, "neural"), 0.7);
    cr_expect_lt(test_json_number(event_of(lines, "point", "neural")->next, "stoi"), 0.05);
    test_run_ok(
        "test $(soxi -r out/heard/neural_awgn_3_*/1.wav) = 16000 && ! test -e out/baseline.csv");
    test_expect_failure("hfvoice sim --mode neural --out-dir bits", 2, "neural needs --speech");
}

Test(sim_modems, refined_shards_repeat_no_work_and_merge_to_the_figures_of_a_fresh_sweep) {
#define WIRE "hfvoice sim --mode none --modem wire.conf --over 1 " SPOKEN
    describe("wire", "echo >>calls; cat", "cat", "");
    test_run_ok(
        "for i in 1 2 3; do " WIRE "--snr 0,9 --seconds 2 --shard $i/3 --out-dir $i; done; "
        "for more in '--snr -5,0,9 --seconds 3' '--snr -5,0,5,9 --offset 30,0 --seconds 3'; "
        "do for i in 1 2 3; do " WIRE "$more --shard $i/3 --out-dir $i || exit; done; done");
    /* 24 transmissions, and a check by each run that had any to do. */
    cr_expect_leq(strlen(test_file_contents("calls", NULL)), 24 + 9);
    test_run_ok("hfvoice sim merge 1 2 3 --out-dir merged && " WIRE "--snr -5,0,5,9 "
                "--offset 30,0 --seconds 3 --out-dir fresh && cmp {merged,fresh}/results.csv");
    test_expect_failure(WIRE "--snr -5,0,9 --offset 30,0 --seconds 3 --out-dir fresh", 1,
                        "'snr 5', which this one leaves out");
    test_expect_failure(WIRE "--snr -5,0,5,9 --offset 30,0 --seconds 2 --out-dir fresh", 1,
                        "'seconds 3'");
}

Test(sim_modems, another_versions_figures_are_reused_with_a_warning_and_a_changed_modems_are_not) {
    describe("wire", "cat", "cat", "");
    test_run_ok(WIRE "--snr 9 --seconds 1 --out-dir out && "
                     "sed -i 's/^# hfvoice .*/# hfvoice 0.0.1/' out/sweep.log");
    for (int run = 0; run < 2; run++) {
        const char *said = test_run_ok(WIRE "--snr 9,3 --seconds 1 --out-dir out").err;
        expect_in(said, "made by hfvoice 0.0.1");
        expect_in(said, run ? "0 transmissions to go" : "1 transmissions to go");
    }
    describe("wire", "cat", "cat", "version = 2");
    const char *said = test_run_ok(WIRE "--snr 9,3 --seconds 1 --out-dir out").err;
    expect_in(said, "description of wire has changed");
    expect_in(said, "2 transmissions to go");
}

#define SOX(from, to) "sox -V1 -D -t s16 -c 1 -r " from " - -t s16 -r " to " - "

Test(sim_modems, a_programs_level_delay_and_rates_are_found_and_change_no_score) {
    describe("wire", "cat", "cat", "");
    describe("quiet", SOX("8k", "8k") "gain -20", "cat", "");
    /* It is 4 s late, and gives no more than it takes, so it would lose the speech without a tail.
     */
    describe("late", "cat",
             "f=$(mktemp -p .); cat >$f; (head -c 64000 /dev/zero; cat $f) | "
             "head -c $(wc -c <$f)",
             "lead = 1");
    describe("wide", SOX("16k", "48k"), SOX("48k", "16k"),
             "speech-rate = 16k\nsignal-rate = 48000");
    const char *lines =
        test_run_ok(ALONE "--modem={wire,quiet,late,wide}.conf --snr 0 --out-dir out").out;
    const cJSON *wire = event_of(lines, "modem", "wire");
    cr_expect_float_eq(test_json_number(event_of(lines, "modem", "quiet"), "signal_dbfs"),
                       test_json_number(wire, "signal_dbfs") - 20, 0.1);
    cr_expect_eq(test_json_number(wire, "delay_ms"), 0);
    cr_expect_eq(test_json_number(event_of(lines, "modem", "late"), "delay_ms"), 4000);
    cr_expect(stoi_of(lines, "wire") > 0.6 && stoi_of(lines, "wire") < 0.9);
    cr_expect_float_eq(stoi_of(lines, "quiet"), stoi_of(lines, "wire"), 0.002);
    cr_expect_float_eq(stoi_of(lines, "late"), stoi_of(lines, "wire"), 0.06);
    cr_expect_float_eq(stoi_of(lines, "wide"), stoi_of(lines, "wire"), 0.04);

    lines = test_run_ok(ALONE "--modem wire.conf --peak-snr 20 --out-dir peak").out;
    cr_expect_float_eq(test_json_number(event_of(lines, "point", "wire"), "snr_db"),
                       20 - test_json_number(wire, "crest_db"), 0.5);
}

Test(sim_modems, a_program_that_fails_is_reported_in_its_own_words_and_spoils_no_other) {
    describe("wire", "cat", "cat", "");
    describe("crash", "cat", "printf 'old\\n1\\n2\\nbad \\033[2J index\\n' >&2; kill -ABRT $$", "");
    describe("hang", "echo waiting >&2; sleep 1000 & echo $! >pid; wait", "cat", "timeout = 2");
    describe("mute", "cat", "echo no sync >&2", "");
    describe("flood", "cat /dev/zero", "cat", "");
    describe("absent", "no-such-modem", "cat", "");
    const test_result all =
        test_run(ALONE "--modem={crash,hang,wire,mute,flood,absent}.conf --snr 5 --out-dir all");
    cr_expect_eq(all.status, 1);
    expect_in(all.err, "rx crashed (Aborted), saying: 1 | 2 | bad \\x1b[2J index");
    expect_in(all.err, "tx hung: it timed out after 2 s, saying: waiting");
    expect_in(all.err, "rx gave nothing, saying: no sync");
    expect_in(all.err, "tx gave far too much");
    expect_in(test_json_text(event_of(all.out, "failure", "absent"), "error"), "not found");
    cr_expect(cJSON_IsNull(cJSON_GetObjectItem(event_of(all.out, "point", "mute"), "stoi")));
    cr_expect(test_file_exists("all/stoi.png"));
    test_run_ok("while grep -qs '^State:.[^Z]' /proc/$(cat pid)/status; do sleep 0.05; done");

    const test_result alone = test_run_ok(ALONE "--modem wire.conf --snr 5 --out-dir alone");
    cr_expect_eq(stoi_of(all.out, "wire"), stoi_of(alone.out, "wire"));
    describe("mute", "cat", "cat", "");
    const test_result mended = test_run_ok(ALONE "--modem={wire,mute}.conf --snr 5 --out-dir all");
    expect_in(mended.err, "1 transmissions to go");
}

Test(sim_modems, an_early_stage_of_a_pipeline_that_crashes_or_fails_is_reported) {
    describe("early", "sh -c 'cat; echo dying >&2; kill -SEGV $$' | cat", "cat", "");
    describe("last", "cat | cat | sh -c 'cat; echo last words >&2; kill -ABRT $$'", "cat", "");
    describe("raises", "cat", "(cat; echo Traceback >&2; exit 1) | cat # remark", "");
    const test_result all =
        test_run(ALONE "--modem={early,last,raises}.conf --snr 5 --out-dir out");
    cr_expect_eq(all.status, 1);
    expect_in(all.err, "tx crashed (Segmentation fault), saying: dying");
    expect_in(all.err, "tx crashed (Aborted), saying: last words");
    expect_in(all.err, "rx failed with status 1, saying: Traceback");
}

Test(sim_modems, a_stage_that_a_later_one_cuts_off_has_not_failed) {
    describe("cut", "cat - /dev/zero | head -c 99000",
             "trap '' PIPE; cat - /dev/zero | head -c 99000", "");
    test_run_ok(ALONE "--modem cut.conf --snr 5 --out-dir out");
}

Test(sim_modems, a_failure_at_one_point_leaves_the_others_and_the_merge) {
    describe("frail", "cat",
             "n=$(($(cat calls 2>/dev/null) + 1)); echo $n >calls; "
             "[ $n != 2 ] || { echo lost >&2; exit 7; }; cat",
             "");
#define FRAIL ALONE "--modem frail.conf --snr 0,5,9 --threads 1 "
    test_expect_failure(FRAIL "--shard 1/2 --out-dir 1", 1,
                        "awgn, SNR in 3 kHz 0 dB: rx failed with status 7, saying: lost");
    test_run_ok(FRAIL "--shard 2/2 --out-dir 2");
    const test_result merged = test_run("hfvoice sim merge --json 1 2 --out-dir merged");
    expect_in(merged.err, "frail failed at 1 point");
    const cJSON *point = event_of(merged.out, "point", "frail");
    cr_expect_eq(test_json_number(point, "transmissions"), 0);
    cr_expect_gt(test_json_number(point->next->next, "stoi"), 0.7);
    test_run_ok(FRAIL "--shard 1/2 --out-dir 1 && hfvoice sim merge 1 2 --out-dir merged");
}

Test(sim_modems, a_description_is_read_as_people_save_it_or_refused_by_its_line) {
    test_run_ok(
        "printf '\\xef\\xbb\\xbf# mine\\r\\nName = \"My modem\" # new\\r\\n\\r\\ntx=cat\\r\\n"
        "rx = cat # a = b\\r\\nspeech_rate = 8k\\r\\n' >a.conf");
    const char *lines = test_run_ok(ALONE "--modem a.conf --out-dir a").out;
    cr_expect_gt(stoi_of(lines, "My modem"), 0.99);
    static const char *const cases[][2] = {
        {"name = a,<b>\\ntx = cat\\nrx = cat", "cannot name a modem"},
        {"name = SSB\\ntx = cat\\nrx = cat", "own modes"},
        {"name = a\\ntx = cat", "'rx = ...'"},
        {"name = a\\ntx = cat\\ntx = cat", "line 3: tx was set on line 2"},
        {"name = a\\nsignal-rat = 8000", "signal-rate"},
        {"signal-rate = 0", "line 1"},
        {"tx cat", "NAME = VALUE"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        test_run_ok("printf '%s\\n' >bad.conf", cases[i][0]);
        test_expect_failure(ALONE "--modem bad.conf --out-dir out", 2, cases[i][1]);
    }
    test_expect_failure(ALONE "--modem a.conf --modem a.conf --out-dir out", 2, "both named");
    test_expect_failure("hfvoice sim --modem a.conf --out-dir out", 2, "needs --speech");
    test_expect_failure("hfvoice sim --mode ssb --out-dir out", 2, "ssb needs --speech");
    cr_expect_not(test_file_exists("out"));
}

Test(sim_modems, a_goal_is_found_where_a_grid_crosses_it_with_few_of_the_points) {
#define SSB "hfvoice sim --json --mode ssb --seconds 6 --over 1.5 " SPOKEN
    const char *lines = test_run_ok(SSB "--goal stoi=0.55 --out-dir goal").out;
    const cJSON *goal = event_of(lines, "goal", "ssb");
    const double snr_db = test_json_number(goal, "snr_db");
    cr_expect_lt(test_json_number(goal, "snr_db_low"), snr_db);
    cr_expect_lt(cJSON_GetArraySize(test_json_events(lines, "point")), 25);
    lines = test_run_ok(SSB "--snr %g --out-dir one", snr_db).out;
    cr_expect_float_eq(stoi_of(lines, "ssb"), 0.55, 0.002);
    expect_in(test_file_contents("goal/goal.csv", NULL), ",own,stoi,0.55,");
    goal = event_of(test_run_ok(SSB "--goal stoi=0.99 --out-dir goal").out, "goal", "ssb");
    cr_expect_str_eq(test_json_text(goal, "note"), "never reached");
    test_expect_failure(SSB "--goal loss_rate=0.1 --out-dir out", 2, "ssb gives no loss_rate");
    test_expect_failure(SSB "--goal stoi=70 --out-dir out", 2, "between 0 and 1");
    test_expect_failure(SSB "--goal stoi=0.7 --snr 5 --out-dir out", 2, "range to search");
}

Test(sim_modems, ssb_scores_the_same_as_another_modem_when_it_is_given_the_gain) {
    describe("wire", "cat", "cat", "");
    const char *lines = test_run_ok(SSB "--modem wire.conf --snr -6:3:3 --out-dir both").out;
    const double gain_db = test_json_number(event_of(lines, "point", "wire"), "gain_over_ssb_db");
    const char *given = test_run_ok(SSB "--snr %g --out-dir one", gain_db - 6).out;
    cr_expect_float_eq(stoi_of(given, "ssb"), stoi_of(lines, "wire"), 0.01, "%s%s", lines, given);
    lines = test_run_ok(SSB "--modem wire.conf --snr -6:3:3 --goal stoi=%g --out-dir both",
                        stoi_of(lines, "wire") + 0.001)
                .out;
    cr_expect_float_eq(test_json_number(event_of(lines, "goal", "wire"), "gain_over_ssb_db"),
                       gain_db, 0.2);
}

Test(sim_modems, a_gain_beyond_ssbs_curve_has_a_bound_that_a_longer_curve_bears_out) {
    describe("wire", "cat", "cat", "");
#define WITH_WIRE SSB "--modem wire.conf --out-dir both "
    const cJSON *point = event_of(test_run_ok(WITH_WIRE "--snr 3,0,6").out, "point", "wire");
    cr_expect(cJSON_IsNull(cJSON_GetObjectItem(point, "gain_over_ssb_db")));
    const double least_db = test_json_number(point, "gain_over_ssb_at_least_db");
    cr_expect_gt(least_db, 6);
    expect_in(test_file_contents("both/results.csv", NULL), ",gain_over_ssb_at_least_db\n");
    point = event_of(test_run_ok(WITH_WIRE "--snr 3,0,6,9,12,15").out, "point", "wire");
    cr_expect_geq(test_json_number(point, "gain_over_ssb_db"), least_db);
    point = event_of(test_run_ok(WITH_WIRE "--snr -6:20:1 --goal stoi=0.85").out, "goal", "wire");
    cr_expect_float_eq(test_json_number(point, "gain_over_ssb_at_least_db"),
                       20 - test_json_number(point, "snr_db"), 0.01);
}

Test(sim_modems, transmissions_too_short_to_score_are_explained) {
    test_expect_failure("hfvoice sim --mode ssb --seconds 0.6 --over 0.3 --snr 30 " SPOKEN
                        "--out-dir out",
                        0, "lengthen --over");
}

/* DQPSK's theory puts 5 % of the unprotected bits wrong at 5.6 dB. */
Test(sim_modems, a_goal_for_a_rate_has_the_theorys_snr_in_its_interval) {
    const char *lines = test_run_ok("hfvoice sim --json --goal unprotected_ber=5%% --snr 0:8:0.5 "
                                    "--seconds 4 --over 1 --out-dir out")
                            .out;
    const cJSON *own = event_of(lines, "goal", "2400"), *textbook = own->next;
    cr_expect_float_eq(test_json_number(textbook, "snr_db"), 5.6, 0.3);
    cr_expect(test_json_number(textbook, "snr_db_low") < 5.6 &&
              test_json_number(textbook, "snr_db_high") > 5.6);
    cr_expect_lt(test_json_number(own, "snr_db"), test_json_number(textbook, "snr_db"));
}

Test(sim_modems, kept_speech_has_the_points_score_and_the_page_reaches_all_of_it) {
#define KEPT "hfvoice sim --json --mode 800,ssb --snr 3 --seconds 2.7 " SPOKEN "--out-dir out "
    const char *lines = test_run_ok(KEPT).out;
    test_run_ok("cp out/sweep.log before && " KEPT "--keep-speech && cmp before out/sweep.log");
    const char *clips = test_run_ok("cd out && grep -oP \"src='\\K[^']*\" listen.html | "
                                    "xargs -n 1 hfvoice score --json heard/sent/1.wav")
                            .out;
    const cJSON *sent = test_json_events(clips, "score")->child, *ssb = sent->next->next;
    cr_expect_float_eq(test_json_number(sent->next, "stoi"), stoi_of(lines, "800"), 0.01);
    cr_expect_float_eq(test_json_number(ssb, "stoi"), stoi_of(lines, "ssb"), 0.01);
    cr_expect_float_eq(test_json_number(ssb, "delay_ms"), 0, 2);
    test_expect_failure("hfvoice sim --speech out/heard/sent --restart --out-dir out", 2,
                        "keeps its own speech");
}
