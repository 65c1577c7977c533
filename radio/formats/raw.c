/* Plain samples, with no header or after one. */
#include "radio/formats/readers.h"

#include "dsp/maths.h"

#include <stdio.h>

enum { QUIET_PIPE_MS = 100 };

const char *hfv_raw_advice(const hfv_endpoint_options *options) {
    if (options->takes_frames)
        return "for bare samples give --in-format s16 or f32, and --in-rate; for a vocoder's "
               "frames give --in-format packed or bits, and --mode";
    if (options->audio_only) return "for bare samples give --in-format s16 or f32, and --in-rate";
    return "for bare samples give --in-format (s16 or f32 for audio; cu8, cs8, cs16 or cf32 for "
           "IQ) and --in-rate";
}

hfv_read_status hfv_raw_read(hfv_recording *recording, uint64_t byte_limit, float *frames,
                             size_t capacity, hfv_block *block, hfv_error *error) {
    hfv_input *input = recording->input;
    const size_t frame_bytes = hfv_recording_frame_bytes(recording);
    if (!hfv_input_await(input, frame_bytes, QUIET_PIPE_MS))
        return input->status == HFV_READ_OK ? HFV_READ_OK : hfv_input_outcome(input, error);
    const size_t bytes = byte_limit < input->available ? (size_t)byte_limit : input->available;
    block->count = hfv_min_size(capacity, bytes / frame_bytes);
    hfv_pcm_decode(recording->pcm, input->bytes, frames, block->count * recording->channels);
    hfv_input_skip(input, block->count * frame_bytes);
    return HFV_READ_OK;
}

uint64_t hfv_raw_skip(hfv_recording *recording, uint64_t byte_limit, uint64_t count) {
    hfv_input *input = recording->input;
    const size_t frame_bytes = hfv_recording_frame_bytes(recording);
    const uint64_t left = input->size > input->position ? input->size - input->position : 0;
    const uint64_t most = (left < byte_limit ? left : byte_limit) / frame_bytes;
    if (count > most) count = most;
    hfv_input_skip(input, count * frame_bytes);
    return count;
}

static hfv_read_status read_bare(hfv_recording *recording, float *frames, size_t capacity,
                                 hfv_block *block, hfv_error *error) {
    hfv_input *input = recording->input;
    const hfv_read_status status =
        hfv_raw_read(recording, UINT64_MAX, frames, capacity, block, error);
    if (status == HFV_READ_END && input->available > 0) {
        /* In wider samples a slip leaves only noise, and the advice names it. */
        const char *slip = hfv_pcm_bytes(recording->pcm.type) == 1
                               ? ", or is a byte out of step, which mirrors its frequencies and "
                                 "which 'tail -c +2' puts right"
                               : "";
        hfv_endpoint_warn(&input->options,
                          "%s ends inside a sample: it is cut short, or is not %s%s", input->name,
                          recording->kind, slip);
        hfv_input_skip(input, input->available);
    }
    return status;
}

static uint64_t skip_bare(hfv_recording *recording, uint64_t count) {
    return hfv_raw_skip(recording, UINT64_MAX, count);
}

void hfv_raw_begin(hfv_recording *recording) {
    static const hfv_recording_ops ops = {.read = read_bare, .skip = skip_bare};
    const hfv_input *input = recording->input;
    recording->ops = &ops;
    if (input->regular)
        recording->frames = floor((double)(input->size - input->position) /
                                  (double)hfv_recording_frame_bytes(recording));
}

void hfv_raw_open(hfv_recording *recording, hfv_format format) {
    const hfv_in_channel channel = recording->input->options.in_channel;
    const bool iq =
        hfv_format_is_iq(format) || channel == HFV_IN_CHANNEL_IQ || channel == HFV_IN_CHANNEL_QI;
    recording->pcm.type = hfv_pcm_type_of(format);
    recording->channels = iq ? 2 : 1;
    recording->iq_because = iq ? "its format" : NULL;
    recording->rate_hz = recording->named.rate_hz;
    snprintf(recording->kind, sizeof recording->kind, "raw %s", hfv_format_names[format]);
    hfv_raw_begin(recording);
}
