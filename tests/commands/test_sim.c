/* hfvoice sim and sim merge, on sweeps of a few short transmissions. */
#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <string.h>

/* Two points of three transmissions, with errors in the baseline at both. */
#define SWEEP "hfvoice sim --profile poor --snr 9,12 --seconds 0.9 --over 0.3"
#define SAME_FIGURES(a, b)                                                                         \
    "cmp " a "/results.csv " b "/results.csv && cmp " a "/baseline.csv " b "/baseline.csv"

TestSuite(sim, .init = test_enter_folder, .fini = test_leave_folder, .timeout = 200);

static const cJSON *first_point(const char *options) {
    const char *lines = test_run_ok("hfvoice sim --json --out-dir out %s", options).out;
    return test_json_events(lines, "point")->child;
}

Test(sim, each_point_has_a_row_in_the_grids_order_and_an_unheard_frame_is_lost) {
    const cJSON *point = first_point("--mode 800,2400 --snr 20,-30 --offset 40 --seconds 1.35");
    cr_expect_str_eq(test_json_text(point, "mode"), "800");
    cr_expect_eq(test_json_number(point, "bit_errors"), 0);
    cr_expect_eq(test_json_number(point, "mi_missed"), 0);
    cr_expect_eq(test_json_number(point->next, "preambles_missed"), 1);
    cr_expect_eq(test_json_number(point->next, "ber"), 0.5);
    const char *rows =
        test_run_ok("awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next }"
                    "{ print $at[\"mode\"], $at[\"profile\"], $at[\"snr_db\"], "
                    "$at[\"frames\"], $at[\"lost\"], $at[\"bits\"] }' out/results.csv")
            .out;
    cr_expect_str_eq(rows, "800 awgn 20 20 0 1080\n800 awgn -30 20 20 1080\n"
                           "2400 awgn 20 60 0 3240\n2400 awgn -30 60 60 3240\n");
    cr_expect_arr_eq(test_file_contents("out/loss_rate.png", NULL), "\x89PNG", 4);
    cr_expect(strstr(test_file_contents("out/protected_ber.svg", NULL), "</svg>"));
    cr_expect(test_file_exists("out/baseline.csv") && !test_file_exists("out/stoi.png"));
}

Test(sim, frames_are_matched_with_those_sent_through_clock_error_and_long_paths) {
    const cJSON *point =
        first_point("--path 60:0:0:0 --clock-ppm 1000 --invert --no-clip --snr 25 --seconds 4");
    cr_expect_eq(test_json_number(point, "bit_errors"), 0);
    cr_expect_eq(test_json_number(point, "preambles_missed"), 0);
}

Test(sim, speech_is_scored_and_scores_nothing_when_unheard) {
    const cJSON *point = first_point("--mode 800 --snr 15,-30 --seconds 3 --speech $SPEECH");
    cr_expect_gt(test_json_number(point, "stoi"), 0.7);
    cr_expect_lt(test_json_number(point->next, "stoi"), 0.05);
    cr_expect(test_file_exists("out/stoi.svg"));
}

Test(sim, threads_and_shards_through_gnu_parallel_change_no_figure) {
    test_run_ok(SWEEP " --threads 1 --out-dir whole && " SWEEP " --threads 4 --out-dir threads");
    test_run_ok(SAME_FIGURES("whole", "threads"));
    test_run_ok("parallel --will-cite --halt now,fail=1 " SWEEP
                " --threads 1 --shard {}/4 --out-dir shards/{} ::: 4 2 3 1 && "
                "hfvoice sim merge shards/{3,1,4,2} --out-dir merged");
    test_run_ok(SAME_FIGURES("whole", "merged") " && cmp {whole,merged}/unprotected_ber.png");
    test_run_ok(SWEEP
                " --seed 2 --out-dir other && "
                "! cmp <(cut -d, -f5- whole/baseline.csv) <(cut -d, -f5- other/baseline.csv)");
}

Test(sim, a_sweep_that_was_killed_in_mid_line_resumes_to_the_same_figures) {
    test_run_ok(SWEEP " --out-dir whole && mkdir cut && "
                      "head -n -2 whole/sweep.log | head -c -9 >cut/sweep.log");
    const test_result resumed = test_run_ok(SWEEP " --out-dir cut");
    cr_expect(strstr(resumed.err, "3 transmissions to go"), "%s", resumed.err);
    test_run_ok(SAME_FIGURES("whole", "cut"));
    test_expect_failure(SWEEP " --offset 5 --out-dir cut", 1, "holds another sweep");
    test_expect_failure(SWEEP " --shard 1/2 --out-dir cut", 1, "holds shard 1/1");
    test_run_ok(SAME_FIGURES("whole", "cut"));
    test_run_ok(SWEEP " --no-baseline --restart --shard 1/6 --out-dir cut");
    cr_expect_not(test_file_exists("cut/baseline.csv") || test_file_exists("cut/loss_rate.png"));
}

Test(sim, a_signal_stops_a_sweep_with_its_results_so_far_and_a_second_sweep_is_kept_out) {
    const test_result result = test_run(
        "endless='hfvoice sim --snr 20 --seconds 1e5 --over 0.5 --threads 1 --out-dir out'; "
        "$endless & until grep -qs '^0 ' out/sweep.log; do sleep 0.05; done; "
        "$endless; kill $!; wait $!");
    cr_expect_eq(result.status, 1);
    cr_expect(strstr(result.err, "another sweep is running"), "%s", result.err);
    cr_expect(strstr(result.err, "run it again to resume"), "%s", result.err);
    cr_expect(strstr(test_file_contents("out/results.csv", NULL), "\n2400,"));
}

Test(sim, merge_refuses_shards_that_are_missing_doubled_unfinished_damaged_or_foreign) {
    test_run_ok(
        "sweep='hfvoice sim --snr 20 --seconds 0.4 --over 0.2 --no-baseline' && "
        "$sweep --shard 1/2 --out-dir 1 && $sweep --shard 2/2 --out-dir 2 && "
        "$sweep --shard 3/3 --out-dir third && $sweep --seed 2 --shard 2/2 --out-dir seed && "
        "cp -r 2 copy && mkdir short spoilt && head -n -1 2/sweep.log >short/sweep.log && "
        "sed '$s/ / x/' 2/sweep.log >spoilt/sweep.log");
    test_expect_failure("hfvoice sim merge 1 --out-dir out", 1, "shard 2/2 is missing");
    test_expect_failure("hfvoice sim merge 1 2 copy --out-dir out", 1, "2/2 is given twice");
    test_expect_failure("hfvoice sim merge 1 short --out-dir out", 1, "2/2 is unfinished");
    test_expect_failure("hfvoice sim merge 1 spoilt --out-dir out", 1, "damaged");
    test_expect_failure("hfvoice sim merge 1 seed --out-dir out", 1, "another sweep");
    test_expect_failure("hfvoice sim merge 1 2 third --out-dir out", 1, "one of 3 shards");
    test_expect_failure("hfvoice sim merge 1 nowhere --out-dir out", 1, "nowhere/sweep.log");
    cr_expect_not(test_file_exists("out"));
}

Test(sim, a_sweep_that_makes_no_sense_is_refused_before_anything_is_written) {
    test_expect_failure("hfvoice sim --snr 5", 2, "--out-dir");
    test_expect_failure("hfvoice sim --shard 0/2 --out-dir out", 2, "I from 1 to N");
    test_expect_failure("hfvoice sim --snr 0:10:0 --out-dir out", 2, "--snr");
    test_expect_failure("hfvoice sim --snr 0:99:0.1 --seconds 1e6 --out-dir out", 2, "may hold");
    test_expect_failure("hfvoice sim --drop-every 10 --out-dir out", 2, "longer --over");
    test_expect_failure("hfvoice sim --swing 30 --swing-period 60 --out-dir out", 2, "--over");
    test_expect_failure("hfvoice sim --speech missing.wav --out-dir out", 1, "missing.wav");
    cr_expect_not(test_file_exists("out"));
}
