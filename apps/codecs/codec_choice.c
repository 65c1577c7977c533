#include "apps/codecs/codec_choice.h"

#include "apps/codecs/speech_ends.h"
#include "vocoder/cvsd/loop.h"

enum { LPC10, LPC800, APC, CVSD16, CVSD32, CVSD, ULAW };
static const char *const names[] = {"lpc10",  "lpc800", "apc",  "cvsd16",
                                    "cvsd32", "cvsd",   "ulaw", NULL};
static const hfv_codec codecs[] = {
    [LPC10] = HFV_CODEC_LPC10, [LPC800] = HFV_CODEC_LPC800, [APC] = HFV_CODEC_APC,
    [CVSD16] = HFV_CODEC_CVSD, [CVSD32] = HFV_CODEC_CVSD,   [CVSD] = HFV_CODEC_CVSD,
    [ULAW] = HFV_CODEC_ULAW};

const hfv_option hfv_codec_options[] = {
    {HFV_OPTION("codec", "CODEC", hfv_parse_choice, hfv_codec_choice, name,
                "lpc10, lpc800, apc, cvsd16, cvsd32, cvsd or ulaw (required)"),
     .choices = names},
    {HFV_OPTION("cvsd-rate", "N", hfv_parse_frequency, hfv_codec_choice, cvsd_rate_bps,
                "bits a second, for --codec cvsd"),
     .low = HFV_CVSD_MIN_RATE_BPS, .high = HFV_CVSD_MAX_RATE_BPS},
    {HFV_OPTION("lsb-first", NULL, hfv_parse_on, hfv_codec_choice, lsb_first,
                "packed CVSD has its oldest bit lowest in each byte, as sox's does")},
    {0}};

static bool settle_codec(hfv_codec_choice *choice, const hfv_arguments *arguments,
                         hfv_error *error) {
    if (!hfv_arguments_given(arguments, "codec"))
        return hfv_fail_usage(
            error, "--codec is required: lpc10, lpc800, apc, cvsd16, cvsd32, cvsd or ulaw");
    choice->codec = codecs[choice->name];
    if (choice->name == CVSD)
        return hfv_arguments_given(arguments, "cvsd-rate") ||
               hfv_fail_usage(error, "--codec cvsd needs --cvsd-rate; or use cvsd16 or cvsd32");
    choice->cvsd_rate_bps = choice->name == CVSD32 ? 32000 : 16000;
    return hfv_arguments_refuse(arguments, "cvsd-rate", "applies only to --codec cvsd", error);
}

bool hfv_codec_choice_settle(hfv_codec_choice *choice, const hfv_arguments *arguments,
                             const char *path, hfv_format given_format, hfv_frame_format *format,
                             hfv_error *error) {
    if (!settle_codec(choice, arguments, error) || !hfv_is_file_or_pipe(path, error)) return false;
    *format = (hfv_frame_format){.frame_bits = hfv_codec_frame_bits(choice->codec),
                                 .text = hfv_format_of(path, given_format) == HFV_FORMAT_BITS,
                                 .lsb_first = choice->lsb_first};
    return (choice->codec == HFV_CODEC_CVSD && !format->text) ||
           hfv_arguments_refuse(arguments, "lsb-first", "applies only to packed CVSD", error);
}

hfv_content hfv_codec_choice_content(const hfv_codec_choice *choice) {
    static const hfv_content contents[] = {[HFV_CODEC_LPC10] = HFV_CONTENT_LPC10,
                                           [HFV_CODEC_LPC800] = HFV_CONTENT_LPC800,
                                           [HFV_CODEC_APC] = HFV_CONTENT_APC,
                                           [HFV_CODEC_CVSD] = HFV_CONTENT_CVSD,
                                           [HFV_CODEC_ULAW] = HFV_CONTENT_ULAW};
    return contents[choice->codec];
}
