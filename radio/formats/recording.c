#include "radio/formats/recording.h"

#include <math.h>

size_t hfv_recording_frame_bytes(const hfv_recording *recording) {
    return recording->channels * hfv_pcm_bytes(recording->pcm.type);
}

hfv_read_status hfv_recording_read(hfv_recording *recording, float *frames, size_t capacity,
                                   hfv_block *block, hfv_error *error) {
    *block = (hfv_block){0};
    const hfv_read_status status = recording->ops->read(recording, frames, capacity, block, error);
    recording->position += block->gap + block->count;
    if (status != HFV_READ_END || recording->position > 0) return status;
    hfv_fail(error, "%s holds no samples", recording->input->name);
    return HFV_READ_FAILED;
}

uint64_t hfv_recording_skip(hfv_recording *recording, uint64_t count) {
    const uint64_t skipped = recording->input->regular ? recording->ops->skip(recording, count) : 0;
    recording->position += skipped;
    return skipped;
}

void hfv_recording_warn_cut_short(const hfv_recording *recording, double stated_frames) {
    const hfv_input *input = recording->input;
    const double held_s = (double)recording->position / recording->rate_hz;
    if (recording->position == 0) return;
    if (isnan(stated_frames))
        hfv_endpoint_warn(&input->options, "%s is cut short, at %.2f s", input->name, held_s);
    else
        hfv_endpoint_warn(&input->options,
                          "%s is cut short: it holds %.2f s of the %.2f s that it states",
                          input->name, held_s, stated_frames / recording->rate_hz);
}

void hfv_recording_close(hfv_recording *recording) {
    if (recording->state) recording->ops->release(recording->state);
    hfv_input_close(recording->input);
    recording->state = NULL;
    recording->input = NULL;
}
