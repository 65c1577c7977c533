/* hfvoice encode */
#include "apps/codecs/codec_choice.h"
#include "apps/codecs/speech_ends.h"
#include "apps/command.h"
#include "apps/options/endpoint_options.h"
#include "apps/options/signal_options.h"
#include "apps/report/messages.h"
#include "apps/speech_input.h"
#include "apps/speech_level.h"

typedef struct {
    hfv_endpoint_options endpoint; /* First, for its defaults. */
    hfv_codec_choice choice;
    hfv_front_end_settings front_end;
} settings;

static const hfv_option_group groups[] = {
    {"Codec", hfv_codec_options, offsetof(settings, choice)},
    {"Speech, for lpc10 and lpc800", hfv_front_end_options, offsetof(settings, front_end)},
    {"Input", hfv_speech_input_options, offsetof(settings, endpoint)},
    {"Output", hfv_frame_output_options, offsetof(settings, endpoint)},
    {0}};

typedef struct {
    hfv_frame_writer *writer;
    bool failed;
} frame_output;

static void write_frames(void *user, const uint8_t *bits, size_t count) {
    frame_output *output = user;
    if (!hfv_frame_writer_put(output->writer, bits, count)) output->failed = true;
}

static bool has_front_end(hfv_codec codec) {
    return codec == HFV_CODEC_LPC10 || codec == HFV_CODEC_LPC800;
}

static bool encode(const settings *given, hfv_source *source, hfv_frame_writer *writer,
                   hfv_error *error) {
    frame_output output = {.writer = writer};
    hfv_encoder_config config;
    hfv_encoder_config_init(&config, sizeof config);
    config.codec = given->choice.codec;
    config.cvsd_rate_bps = given->choice.cvsd_rate_bps;
    config.level_control = !given->front_end.no_level_control;
    config.limiter = !given->front_end.no_limiter;
    config.on_bits = write_frames;
    config.user = &output;
    /* Both vocoders have 54 bits to a line, and tx takes them as mode 2400 unless it is told. */
    if (config.codec == HFV_CODEC_LPC800) hfv_frame_writer_comment(writer, "mode 800, superframes");
    const bool denoise = has_front_end(config.codec) && !given->front_end.no_denoise;
    const float gain =
        has_front_end(config.codec) && config.level_control
            ? hfv_speech_gain_for(source, given->endpoint.inputs[0], &given->endpoint)
            : 1;
    return hfv_encode_source(source, &config, denoise, gain, &output.failed, error) &&
           hfv_frame_writer_finish(writer, error);
}

/* Scripts are promised packed bytes under any name but .bits, so this cannot refuse. */
static void warn_of_misleading_name(const hfv_codec_choice *choice, const char *path) {
    hfv_error doubt;
    if (!hfv_content_check_name(path, hfv_codec_choice_content(choice), &doubt))
        hfv_print_warning("%s; decode turns it back into speech", doubt.text);
}

static hfv_exit_status run(void *untyped, hfv_arguments *arguments, hfv_error *error) {
    settings *given = untyped;
    const char *in = arguments->operands[0], *out = arguments->operands[1];
    hfv_frame_format format;
    if (!hfv_codec_choice_settle(&given->choice, arguments, out, given->endpoint.out_format,
                                 &format, error))
        return HFV_EXIT_USAGE;
    const char *front_end_option = hfv_arguments_given_among(arguments, hfv_front_end_options);
    if (front_end_option && !has_front_end(given->choice.codec)) {
        hfv_fail_usage(error, "--%s applies only to lpc10 and lpc800", front_end_option);
        return HFV_EXIT_USAGE;
    }

    hfv_endpoint_set_inputs(&given->endpoint, arguments, 1);
    hfv_source *source = hfv_speech_input_open(in, &given->endpoint, error);
    hfv_frame_writer *writer =
        source ? hfv_frame_writer_open(out, &format, &given->endpoint, source->info.live, error)
               : NULL;
    if (writer && !format.text && given->endpoint.out_format == HFV_FORMAT_AUTO)
        warn_of_misleading_name(&given->choice, out);
    const bool done = writer && encode(given, source, writer, error);
    hfv_frame_writer_close(writer);
    hfv_source_close(source);
    return hfv_exit_status_of(done, error);
}

const hfv_command hfv_encode_command = {
    .name = "encode",
    .summary = "turn speech into a codec's frames",
    .usage = "--codec CODEC [OPTIONS] IN OUT",
    .description =
        "Codes the speech in IN, an audio file of any rate, a sound card or -, and writes the "
        "frames to OUT: as text if its name ends in .bits, and otherwise as packed bytes.\n"
        "lpc10 (2400 bit/s) and lpc800 are the vocoders that tx sends. apc (9600 bit/s), cvsd16, "
        "cvsd32, cvsd at any rate, and ulaw (64 kbit/s) are those of MIL-STD-188-113.",
    .example = "hfvoice encode --codec lpc10 speech.wav speech.bits\n"
               "hfvoice encode --codec cvsd --cvsd-rate 19200 speech.wav speech.cvsd",
    .groups = groups,
    .min_operands = 2,
    .max_operands = 2,
    .settings_size = sizeof(settings),
    .set_defaults = hfv_leading_endpoint_defaults,
    .run = run};
