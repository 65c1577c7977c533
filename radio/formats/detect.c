#include "radio/formats/detect.h"

#include "dsp/maths.h"
#include "radio/formats/content.h"
#include "radio/formats/readers.h"
#include "radio/formats/sigmf.h"
#include "radio/formats/tar.h"

#include <string.h>
#include <unistd.h>

enum { SIGNATURE_BYTES = 12 };

static bool is_wav(const hfv_input *input) {
    return (hfv_input_has(input, 0, "RIFF") || hfv_input_has(input, 0, "RF64") ||
            hfv_input_has(input, 0, "BW64")) &&
           (hfv_input_has(input, 8, "WAVE") || input->available < SIGNATURE_BYTES);
}

/* An MPEG frame is left out: its eleven set bits are how many raw files begin. */
static bool has_sure_signature(const hfv_input *input) {
    static const char *const signatures[] = {"OggS", "fLaC", "ID3\2", "ID3\3", "ID3\4",
                                             "FORM", "RIFX", "riff",  ".snd",  "caff"};
    for (size_t i = 0; i < HFV_COUNT(signatures); i++)
        if (hfv_input_has(input, 0, signatures[i])) return true;
    return false;
}

static bool open_compressed(hfv_recording *recording, hfv_error *error) {
    return hfv_ffmpeg_is_needed(recording->input) ? hfv_ffmpeg_open(recording, error)
                                                  : hfv_sndfile_open(recording, error);
}

static bool open_by_content(hfv_recording *recording, const char *path, hfv_error *error) {
    hfv_input *input = recording->input;
    if (is_wav(input)) return hfv_wav_open(recording, error);
    if (has_sure_signature(input)) return open_compressed(recording, error);
    const hfv_format named = recording->named.format;
    if (named == HFV_FORMAT_SIGMF || hfv_tar_begins(input))
        return hfv_sigmf_open(recording, path, error);
    if (hfv_path_ends_with(path, ".sdriq") || hfv_sdriq_begins(input))
        return hfv_sdriq_open(recording, error);
    const hfv_content content = hfv_content_named_by(path);
    if (content == HFV_CONTENT_FRAME_TEXT)
        return hfv_fail(error, "%s holds frames, not samples: decode or tx reads it", input->name);
    if (hfv_content_is_packed(content))
        return hfv_fail(error, "%s holds %s, going by its name: decode turns it into speech",
                        input->name, hfv_content_text(content));
    if (named != HFV_FORMAT_AUTO && named != HFV_FORMAT_WAV) {
        hfv_raw_open(recording, named);
        return true;
    }
    if (!recording->named.bare) return open_compressed(recording, error);
    return hfv_fail(error, "%s has no header; %s", input->name, hfv_raw_advice(&input->options));
}

static bool open_format(hfv_recording *recording, const char *path, hfv_error *error) {
    hfv_input *input = recording->input;
    const hfv_format format = input->options.in_format;
    switch (format) {
    case HFV_FORMAT_AUTO: return open_by_content(recording, path, error);
    case HFV_FORMAT_SIGMF: return hfv_sigmf_open(recording, path, error);
    case HFV_FORMAT_WAV:
    case HFV_FORMAT_IQ_WAV:
        return is_wav(input) ? hfv_wav_open(recording, error) : open_compressed(recording, error);
    case HFV_FORMAT_BITS:
    case HFV_FORMAT_PACKED:
        return hfv_fail_usage(error, "--in-format %s is for frames, but samples are needed here",
                              hfv_format_names[format]);
    default:
        if (is_wav(input))
            hfv_endpoint_warn(&input->options, "%s has a WAV header, which --in-format %s ignores",
                              input->name, hfv_format_names[format]);
        hfv_raw_open(recording, format);
        return true;
    }
}

static bool check_limits(const hfv_recording *recording, hfv_error *error) {
    static const double min_speech_rate_hz = 4000;
    const hfv_input *input = recording->input;
    const double min_rate_hz = input->options.audio_only ? min_speech_rate_hz : HFV_MIN_RATE_HZ;
    if (recording->channels < 1 || recording->channels > HFV_MAX_CHANNELS)
        return hfv_fail(error, "%s states %u channels; from 1 to %d can be read", input->name,
                        recording->channels, HFV_MAX_CHANNELS);
    if (isnan(recording->rate_hz))
        return hfv_fail(error, "%s (%s) does not state its sample rate: give it with --in-rate",
                        input->name, recording->kind);
    if (input->options.in_rate_hz < min_rate_hz)
        return hfv_fail_usage(error, "--in-rate must be at least %g here", min_rate_hz);
    if (recording->rate_hz < min_rate_hz || recording->rate_hz > HFV_MAX_RATE_HZ)
        return hfv_fail(error,
                        "%s: a sample rate of %.10g Hz is outside %g Hz to %g MHz; if that is not "
                        "the true rate, give it with --in-rate",
                        input->name, recording->rate_hz, min_rate_hz, HFV_MAX_RATE_HZ / 1e6);
    return !(recording->frames < 1) || hfv_fail(error, "%s holds no samples", input->name);
}

bool hfv_recording_open(hfv_recording *recording, const char *path,
                        const hfv_endpoint_options *options, hfv_error *error) {
    *recording = (hfv_recording){.named = hfv_name_facts_of(path),
                                 .rate_hz = NAN,
                                 .center_hz = NAN,
                                 .utc_s = NAN,
                                 .frames = NAN,
                                 .marked_low_hz = NAN,
                                 .marked_high_hz = NAN};
    hfv_input *input = recording->input = hfv_input_open(path, options, error);
    if (!input) return false;
    if (isatty(input->descriptor))
        return hfv_fail(error, "%s is a terminal: name a file, or pipe samples in", input->name);
    if (!hfv_input_need(input, SIGNATURE_BYTES) && hfv_input_outcome(input, error) != HFV_READ_END)
        return false;
    if (input->available == 0) return hfv_fail(error, "%s is empty", input->name);
    if (!open_format(recording, path, error)) return false;
    if (!isnan(options->in_rate_hz)) recording->rate_hz = options->in_rate_hz;
    if (isnan(recording->utc_s)) recording->utc_s = recording->named.utc_s;
    return check_limits(recording, error);
}
