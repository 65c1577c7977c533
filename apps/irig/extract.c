/* hfvoice irig extract */
#include "apps/codecs/speech_ends.h"
#include "apps/command.h"
#include "apps/irig/frame_reader.h"
#include "apps/options/endpoint_options.h"

typedef struct {
    hfv_endpoint_options endpoint; /* First, for its defaults. */
    hfv_irig_settings frame;
    hfv_report report;
} settings;

static const hfv_option_group groups[] = {
    {"Minor frame", hfv_irig_frame_options, offsetof(settings, frame)},
    {NULL, hfv_irig_stream_options, offsetof(settings, frame)},
    {"Output", hfv_speech_output_options, offsetof(settings, endpoint)},
    {"Report", hfv_report_options, offsetof(settings, report)},
    {0}};

static hfv_exit_status extract(hfv_irig_reader *reader, hfv_speech_output *output,
                               hfv_error *error) {
    const hfv_irig_format *format = &reader->stream->format;
    const size_t count = hfv_irig_cvsd_bits(format);
    uint8_t cvsd[HFV_IRIG_MAX_FRAME_BITS];
    hfv_irig_frame frame;
    while (!output->sink->failed && hfv_irig_reader_next(reader, &frame)) {
        hfv_decoder_push_lost(output->decoder, frame.lost_before * count);
        hfv_irig_extract(format, reader->window, frame.position, cvsd);
        hfv_decoder_push(output->decoder, cvsd, count);
    }
    hfv_decoder_push_lost(output->decoder, reader->lost_at_end * count);
    const hfv_exit_status status = hfv_irig_reader_outcome(reader, error);
    if (status != HFV_EXIT_DONE) return status;
    const bool done = (output->sink->failed || hfv_irig_report_end(reader->report, reader->stream,
                                                                   &reader->totals, error)) &&
                      hfv_speech_output_finish(output, error);
    return hfv_exit_status_of(done, error);
}

static hfv_exit_status run(void *untyped, hfv_arguments *arguments, hfv_error *error) {
    settings *given = untyped;
    const char *in = arguments->operands[0], *out = arguments->operands[1];
    hfv_irig_stream stream;
    if (!hfv_irig_settle(&given->frame, arguments, &stream, error)) return HFV_EXIT_USAGE;

    hfv_endpoint_set_inputs(&given->endpoint, arguments, 1);
    hfv_irig_reader *reader =
        hfv_irig_reader_open(in, &stream, &given->endpoint, &given->report, error);
    hfv_speech_output output = {0};
    const bool opened = reader &&
                        hfv_irig_report_open(&given->report, out, &given->endpoint, error) &&
                        hfv_speech_output_open(&output, out, HFV_CODEC_CVSD, stream.cvsd_rate_bps,
                                               &given->endpoint, error);
    const hfv_exit_status status =
        opened ? extract(reader, &output, error) : hfv_exit_status_of(false, error);
    hfv_speech_output_close(&output);
    hfv_report_close(&given->report);
    hfv_irig_reader_close(reader);
    return status;
}

const hfv_command hfv_irig_extract_command = {
    .name = "irig extract",
    .summary = "take the audio out of a PCM telemetry stream",
    .usage =
        "--frame-rate HZ --word-bits N --frame-words N --sync HEX --words LIST [OPTIONS] IN OUT",
    .description =
        "Finds the minor frames in IN by their sync pattern, at any bit and again after a slip, "
        "and writes the audio in their CVSD words to OUT. Lost frames become silence of the same "
        "length, and are reported. If there are no frames, the exit status is 3.\n"
        "IN holds raw minor frames. A Chapter 10 recorder file is refused.",
    .example = "hfvoice irig extract --frame-rate 100 --word-bits 12 --frame-words 160 "
               "--sync FAF320 --words 1:151:10 flight.pcm cockpit.wav",
    .groups = groups,
    .min_operands = 2,
    .max_operands = 2,
    .settings_size = sizeof(settings),
    .set_defaults = hfv_leading_endpoint_defaults,
    .run = run};
