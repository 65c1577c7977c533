/* hfvoice decode */
#include "apps/codecs/codec_choice.h"
#include "apps/codecs/speech_ends.h"
#include "apps/command.h"
#include "apps/options/endpoint_options.h"
#include "apps/report/messages.h"
#include "vocoder/apc/sync.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>

typedef struct {
    hfv_endpoint_options endpoint; /* First, for its defaults. */
    hfv_codec_choice choice;
} settings;

static const hfv_option_group groups[] = {
    {"Codec", hfv_codec_options, offsetof(settings, choice)},
    {"Input", hfv_frame_input_options, offsetof(settings, endpoint)},
    {"Output", hfv_speech_output_options, offsetof(settings, endpoint)},
    {0}};

/* Follows an APC/SQ stream beside the decoder, to tell the user what state it was in. */
typedef struct {
    hfv_apc_sync sync;
    uint64_t bits, frames, damaged;
} apc_tally;

static void tally_frame(void *user, const uint8_t *bits) {
    apc_tally *tally = user;
    if (!bits) return;
    tally->frames++;
    tally->damaged += hfv_apc_frame_check(bits) != HFV_WORD_INTACT;
}

static bool report_tally(apc_tally *tally, const char *name, hfv_error *error) {
    if (tally->bits == 0) return true;
    hfv_apc_sync_flush(&tally->sync);
    if (tally->frames == 0)
        return hfv_fail(error, "%s: it is shorter than one APC/SQ frame of 30 bytes", name);
    const uint64_t stray_bits = tally->bits - tally->frames * HFV_APC_FRAME_BITS;
    if (stray_bits)
        hfv_print_warning("%s: %" PRIu64 " bits belong to no whole frame", name, stray_bits);
    if (tally->damaged)
        hfv_print_warning("%s: the check bits show errors in %" PRIu64 " of %" PRIu64 " frames%s",
                          name, tally->damaged, tally->frames,
                          tally->damaged > tally->frames * 9 / 10 ? "; it may not be APC/SQ" : "");
    return true;
}

/* rx --frames puts a comment such as "mode 800, ..." before each transmission. */
static void warn_of_other_mode(const char *comment, const char *name, hfv_codec codec) {
    if (comment && codec == HFV_CODEC_LPC10 && strstr(comment, "mode 800,"))
        hfv_print_warning("%s: frames of mode 800 need --codec lpc800", name);
    if (comment && codec == HFV_CODEC_LPC800 && strstr(comment, "mode 2400,"))
        hfv_print_warning("%s: frames of mode 2400 need --codec lpc10", name);
}

static void warn_of_other_codec(const hfv_codec_choice *choice, const char *path) {
    const hfv_content named = hfv_content_named_by(path), wanted = hfv_codec_choice_content(choice);
    if (named != HFV_CONTENT_UNKNOWN && named != wanted)
        hfv_print_warning("%s: that name means %s, but it is read as %s", path,
                          hfv_content_text(named), hfv_content_text(wanted));
}

static bool decode(hfv_frame_reader *reader, const char *name, hfv_codec codec, size_t read_bits,
                   hfv_speech_output *output, hfv_error *error) {
    apc_tally tally = {0};
    hfv_apc_sync_init(&tally.sync, tally_frame, &tally);
    hfv_read_status status = HFV_READ_OK;
    while (!output->sink->failed) {
        hfv_file_frame frame;
        status = hfv_frame_reader_next(reader, &frame, error);
        if (status != HFV_READ_OK) break;
        warn_of_other_mode(frame.comment, name, codec);
        if (frame.lost) {
            hfv_decoder_push_lost(output->decoder, 1);
            continue;
        }
        hfv_decoder_push(output->decoder, frame.bits, read_bits);
        if (codec != HFV_CODEC_APC) continue;
        tally.bits += read_bits;
        for (size_t i = 0; i < read_bits; i++) hfv_apc_sync_push(&tally.sync, frame.bits[i]);
    }
    if (status == HFV_READ_FAILED) return false;
    if (status == HFV_READ_END && !report_tally(&tally, name, error)) return false;
    return hfv_speech_output_finish(output, error);
}

static hfv_exit_status run(void *untyped, hfv_arguments *arguments, hfv_error *error) {
    settings *given = untyped;
    const hfv_codec_choice *choice = &given->choice;
    const char *in = arguments->operands[0], *out = arguments->operands[1];
    const bool from_stdin = hfv_endpoint_kind_of(in) == HFV_ENDPOINT_STANDARD;
    hfv_frame_format format;
    if (!hfv_codec_choice_settle(&given->choice, arguments, in, given->endpoint.in_format, &format,
                                 error))
        return HFV_EXIT_USAGE;
    format.unsure = given->endpoint.in_format == HFV_FORMAT_AUTO;
    /* These two are plain streams of bits, which may start anywhere in a frame. */
    if (!format.text && (choice->codec == HFV_CODEC_APC || choice->codec == HFV_CODEC_CVSD))
        format.frame_bits = CHAR_BIT;

    hfv_endpoint_set_inputs(&given->endpoint, arguments, 1);
    hfv_frame_reader *reader = hfv_frame_reader_open(in, &format, &given->endpoint, error);
    if (reader && !format.text && format.unsure) warn_of_other_codec(choice, in);
    hfv_speech_output output = {0};
    const bool done = reader &&
                      hfv_speech_output_open(&output, out, choice->codec, choice->cvsd_rate_bps,
                                             &given->endpoint, error) &&
                      decode(reader, from_stdin ? "standard input" : in, choice->codec,
                             format.frame_bits, &output, error);
    hfv_speech_output_close(&output);
    hfv_frame_reader_close(reader);
    return hfv_exit_status_of(done, error);
}

const hfv_command hfv_decode_command = {
    .name = "decode",
    .summary = "turn a codec's frames into speech",
    .usage = "--codec CODEC [OPTIONS] IN OUT",
    .description =
        "Decodes the frames in IN, which is text if its name ends in .bits and otherwise packed "
        "bytes, and writes 8 kHz speech to OUT: a file, a sound card or -.\n"
        "A line of x in a .bits file is a lost frame, which is concealed and keeps its time. An "
        "apc stream may start at any bit.",
    .example = "hfvoice decode --codec lpc10 speech.bits speech.wav\n"
               "hfvoice decode --codec cvsd16 --lsb-first from-sox.cvsd speech.wav",
    .groups = groups,
    .min_operands = 2,
    .max_operands = 2,
    .settings_size = sizeof(settings),
    .set_defaults = hfv_leading_endpoint_defaults,
    .run = run};
