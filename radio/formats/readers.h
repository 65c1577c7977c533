/* The readers of formats. Each starts at the beginning of `recording->input`. */
#ifndef HFV_RADIO_FORMATS_READERS_H
#define HFV_RADIO_FORMATS_READERS_H

#include "radio/formats/recording.h"

void hfv_raw_open(hfv_recording *recording, hfv_format format);
bool hfv_wav_open(hfv_recording *recording, hfv_error *error);
bool hfv_sndfile_open(hfv_recording *recording, hfv_error *error);
bool hfv_sdriq_open(hfv_recording *recording, hfv_error *error);
bool hfv_ffmpeg_open(hfv_recording *recording, hfv_error *error);

/* Whether the input is for that reader. Each may wait for a few more bytes. */
bool hfv_sdriq_begins(hfv_input *input);
bool hfv_ffmpeg_is_needed(hfv_input *input);

/* Which options would read a file that has no header. */
const char *hfv_raw_advice(const hfv_endpoint_options *options);

/* For the readers of plain samples. */
/* Takes all the rest as frames of the recording's `pcm` and `channels`. */
void hfv_raw_begin(hfv_recording *recording);
/* Reads whole frames from at most `byte_limit` bytes, which must hold one. */
hfv_read_status hfv_raw_read(hfv_recording *recording, uint64_t byte_limit, float *frames,
                             size_t capacity, hfv_block *block, hfv_error *error);
uint64_t hfv_raw_skip(hfv_recording *recording, uint64_t byte_limit, uint64_t count);

#endif
