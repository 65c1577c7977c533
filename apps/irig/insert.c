/* hfvoice irig insert */
#include "apps/codecs/speech_ends.h"
#include "apps/command.h"
#include "apps/interrupt.h"
#include "apps/irig/inserter.h"
#include "apps/options/endpoint_options.h"
#include "apps/report/messages.h"
#include "apps/speech_input.h"
#include "radio/formats/content.h"

#include <string.h>

typedef struct {
    hfv_endpoint_options endpoint; /* First, for its defaults. */
    hfv_irig_settings frame;
    const char *into;
    hfv_hex_number fill;
    hfv_report report;
    hfv_irig_inserter inserter; /* Too large for the stack. */
} settings;

static const hfv_option own_options[] = {
    {HFV_OPTION("into", "FILE", hfv_parse_text, settings, into,
                "copy these minor frames, and change only their CVSD words")},
    {HFV_OPTION("fill", "HEX", hfv_parse_hex, settings, fill,
                "the other words of new frames; 0 by default")},
    {0}};

static const hfv_option_group groups[] = {
    {"Minor frame", hfv_irig_frame_options, offsetof(settings, frame)},
    {NULL, hfv_irig_stream_options, offsetof(settings, frame)},
    {NULL, own_options, 0},
    {"Input", hfv_speech_input_options, offsetof(settings, endpoint)},
    {"Report", hfv_report_options, offsetof(settings, report)},
    {0}};

static bool check_own_options(const settings *given, const hfv_arguments *arguments,
                              hfv_error *error) {
    const int word_bits = given->frame.word_bits;
    if (given->fill.value > UINT64_MAX >> (HFV_IRIG_MAX_WORD_BITS - word_bits))
        return hfv_fail_usage(error, "--fill does not fit in a word of %d bits", word_bits);
    if (!hfv_is_file_or_pipe(arguments->operands[1], error)) return false;
    if (!given->into) return true;
    if (strcmp(given->into, "-") == 0 && strcmp(arguments->operands[0], "-") == 0)
        return hfv_fail_usage(error, "IN and --into cannot both be standard input");
    return hfv_arguments_refuse(arguments, "fill", "applies only to new frames, not with --into",
                                error);
}

/* A copy that stops part of the way would lose telemetry, so Ctrl-C fails it. */
static hfv_exit_status outcome_of_copy(const hfv_irig_reader *existing, hfv_error *error) {
    if (!hfv_interrupted()) return hfv_irig_reader_outcome(existing, error);
    hfv_fail(error, "stopped before all of %s was copied", existing->input->name);
    return HFV_EXIT_FAILED;
}

static hfv_exit_status insert(hfv_source *source, hfv_irig_inserter *inserter,
                              const hfv_irig_stream *stream, hfv_report *report, hfv_error *error) {
    hfv_encoder_config config;
    hfv_encoder_config_init(&config, sizeof config);
    config.codec = HFV_CODEC_CVSD;
    config.cvsd_rate_bps = stream->cvsd_rate_bps;
    config.on_bits = hfv_irig_inserter_push;
    config.user = inserter;
    if (!hfv_encode_source(source, &config, false, 1, &inserter->stopped, error))
        return hfv_exit_status_of(false, error);
    const bool frames_ran_out = inserter->stopped;
    hfv_irig_inserter_finish(inserter);

    hfv_irig_totals totals = {.frames = inserter->frames};
    if (inserter->existing) {
        const hfv_exit_status status = outcome_of_copy(inserter->existing, error);
        if (status != HFV_EXIT_DONE) return status;
        totals = inserter->existing->totals;
    }
    if (!hfv_output_file_flush(inserter->out, error)) return HFV_EXIT_FAILED;
    if (frames_ran_out)
        hfv_print_warning("%s: the frames hold only its first %.2f s", source->info.name,
                          (double)totals.frames / stream->frame_rate_hz);
    const bool done = hfv_irig_report_end(report, stream, &totals, error) &&
                      hfv_output_file_commit(inserter->out, error);
    return hfv_exit_status_of(done, error);
}

static bool open_frames(settings *given, const hfv_irig_stream *stream, const char *out,
                        hfv_error *error) {
    hfv_irig_inserter *inserter = &given->inserter;
    inserter->format = &stream->format;
    inserter->fill = given->fill.value;
    inserter->out = hfv_output_file_open(out, &given->endpoint, HFV_OUTPUT_WHOLE, error);
    if (!inserter->out || !hfv_content_check_name(out, HFV_CONTENT_TELEMETRY, error)) return false;
    if (!given->into) return true;
    inserter->existing =
        hfv_irig_reader_open(given->into, stream, &given->endpoint, &given->report, error);
    if (!inserter->existing) return false;
    inserter->existing->copy = inserter->out;
    return true;
}

static hfv_exit_status run(void *untyped, hfv_arguments *arguments, hfv_error *error) {
    settings *given = untyped;
    const char *inputs[] = {arguments->operands[0], given->into}, *out = arguments->operands[1];
    hfv_irig_stream stream;
    if (!hfv_irig_settle(&given->frame, arguments, &stream, error) ||
        !check_own_options(given, arguments, error))
        return HFV_EXIT_USAGE;

    hfv_endpoint_name_inputs(&given->endpoint, inputs, given->into ? 2 : 1);
    hfv_source *source = hfv_speech_input_open(inputs[0], &given->endpoint, error);
    const bool opened = source &&
                        hfv_irig_report_open(&given->report, out, &given->endpoint, error) &&
                        open_frames(given, &stream, out, error);
    const hfv_exit_status status =
        opened ? insert(source, &given->inserter, &stream, &given->report, error)
               : hfv_exit_status_of(false, error);
    hfv_irig_reader_close(given->inserter.existing);
    hfv_output_file_close(given->inserter.out);
    hfv_report_close(&given->report);
    hfv_source_close(source);
    return status;
}

const hfv_command hfv_irig_insert_command = {
    .name = "irig insert",
    .summary = "put audio into a PCM telemetry stream",
    .usage =
        "--frame-rate HZ --word-bits N --frame-words N --sync HEX --words LIST [OPTIONS] IN OUT",
    .description =
        "Codes the audio in IN as CVSD, at the bit rate that the chosen words give, and writes it "
        "to OUT in new minor frames.\n"
        "With --into, OUT is instead a copy of an existing stream in which only the CVSD words "
        "have changed. Silence follows audio that is shorter than that stream.",
    .example = "hfvoice irig insert --frame-rate 100 --word-bits 12 --frame-words 160 "
               "--sync FAF320 --words 1:151:10 cockpit.wav flight.pcm",
    .groups = groups,
    .min_operands = 2,
    .max_operands = 2,
    .settings_size = sizeof(settings),
    .set_defaults = hfv_leading_endpoint_defaults,
    .run = run};
