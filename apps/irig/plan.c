/* hfvoice irig plan */
#include "vocoder/irig/plan.h"
#include "apps/command.h"
#include "apps/irig/frame_options.h"
#include "apps/options/endpoint_options.h"
#include "apps/report/report.h"
#include "vocoder/cvsd/loop.h"

typedef struct {
    hfv_irig_settings frame;
    double wanted_bps;
    hfv_report report;
} settings;

static const hfv_option own_options[] = {
    {HFV_OPTION("cvsd-rate", "N", hfv_parse_frequency, settings, wanted_bps,
                "the least CVSD bit rate that will do; 16000 by default"),
     .low = HFV_CVSD_MIN_RATE_BPS, .high = HFV_CVSD_MAX_RATE_BPS},
    {0}};

static const hfv_option_group groups[] = {
    {"Minor frame", hfv_irig_frame_options, offsetof(settings, frame)},
    {NULL, own_options, 0},
    {"Report", hfv_report_options, offsetof(settings, report)},
    {0}};

static double rate_of(const hfv_irig_settings *frame, int cvsd_words) {
    return hfv_irig_cvsd_rate_bps(frame->frame_rate_hz, frame->word_bits, cvsd_words);
}

static void print_plan(hfv_report *report, const hfv_irig_settings *frame, hfv_irig_plan plan) {
    const int step = frame->frame_words / plan.even_words;
    hfv_report_text(report, "Fewest words:  %d a minor frame, %.10g bit/s", plan.words,
                    rate_of(frame, plan.words));
    if (step > 1)
        hfv_report_text(report, "Evenly spaced: %d a minor frame, %.10g bit/s: --words 1:%d:%d",
                        plan.even_words, rate_of(frame, plan.even_words),
                        frame->frame_words - step + 1, step);
    else
        hfv_report_text(report, "Evenly spaced: only all %d, which leaves no room for frame sync",
                        plan.even_words);

    cJSON *event = hfv_json_event("plan");
    hfv_json_add_number(event, "words", plan.words, 0);
    hfv_json_add_number(event, "bit_rate", rate_of(frame, plan.words), 6);
    hfv_json_add_number(event, "even_words", plan.even_words, 0);
    hfv_json_add_number(event, "even_bit_rate", rate_of(frame, plan.even_words), 6);
    hfv_report_json(report, event);
}

static hfv_exit_status run(void *untyped, hfv_arguments *arguments, hfv_error *error) {
    settings *given = untyped;
    const hfv_irig_settings *frame = &given->frame;
    if (!hfv_irig_require_frame_options(arguments, error)) return HFV_EXIT_USAGE;
    hfv_irig_plan plan;
    if (!hfv_irig_make_plan(frame->frame_rate_hz, frame->word_bits, frame->frame_words,
                            given->wanted_bps, &plan)) {
        hfv_fail_usage(error, "CVSD at %.10g bit/s does not fit: the whole stream has %.10g bit/s",
                       given->wanted_bps, rate_of(frame, frame->frame_words));
        return HFV_EXIT_USAGE;
    }
    hfv_endpoint_options endpoint;
    hfv_endpoint_defaults(&endpoint);
    const bool opened = hfv_report_open(&given->report, false, &endpoint, error);
    if (opened) print_plan(&given->report, frame, plan);
    const bool done = opened && hfv_report_finish(&given->report, error);
    hfv_report_close(&given->report);
    return hfv_exit_status_of(done, error);
}

static void set_defaults(void *untyped) {
    ((settings *)untyped)->wanted_bps = 16000;
}

const hfv_command hfv_irig_plan_command = {
    .name = "irig plan",
    .summary = "work out the words that audio needs in a telemetry frame",
    .usage = "--frame-rate HZ --word-bits N --frame-words N [OPTIONS]",
    .description =
        "Follows IRIG 106, section 5.8: prints the fewest words of each minor frame that "
        "reach the wanted CVSD bit rate, the fewest that can also be evenly spaced, as "
        "the standard recommends, and the true bit rate of each.",
    .example = "hfvoice irig plan --frame-rate 100 --word-bits 12 --frame-words 160",
    .groups = groups,
    .settings_size = sizeof(settings),
    .set_defaults = set_defaults,
    .run = run};
