/* A file of samples as its own format sees it: frames of some channels, and what is stated about
 * them. Each format's reader fills one in; file_source.c decides what the channels are. */
#ifndef HFV_RADIO_FORMATS_RECORDING_H
#define HFV_RADIO_FORMATS_RECORDING_H

#include "radio/formats/names.h"
#include "radio/formats/pcm.h"
#include "radio/input.h"

#define HFV_MAX_CHANNELS 32

typedef struct hfv_recording hfv_recording;

typedef struct {
    /* As a source's, but in frames of interleaved channels, which may not be finite. */
    hfv_read_status (*read)(hfv_recording *recording, float *frames, size_t capacity,
                            hfv_block *block, hfv_error *error);
    uint64_t (*skip)(hfv_recording *recording, uint64_t count); /* Only in a regular file. */
    void (*release)(void *state);
} hfv_recording_ops;

/* A number that is not known is NaN. */
struct hfv_recording {
    const hfv_recording_ops *ops;
    void *state;
    hfv_input *input;
    hfv_name_facts named;
    char kind[96]; /* Such as "16-bit WAV". */
    const char *lossy;
    hfv_pcm pcm;
    unsigned channels;
    const char *iq_because; /* What says that the first two channels are I and Q, or NULL. */
    double rate_hz, center_hz, utc_s, frames;
    double marked_low_hz, marked_high_hz;
    uint64_t position; /* Frames read or skipped so far, gaps included. */
};

/* Finds the kind from the options, else the content, else the name. Close it even on failure. */
bool hfv_recording_open(hfv_recording *recording, const char *path,
                        const hfv_endpoint_options *options, hfv_error *error);
hfv_read_status hfv_recording_read(hfv_recording *recording, float *frames, size_t capacity,
                                   hfv_block *block, hfv_error *error);
/* Passes over at most `count` frames where that is quick, and says how many. */
uint64_t hfv_recording_skip(hfv_recording *recording, uint64_t count);
void hfv_recording_close(hfv_recording *recording);

/* The readers. Each starts at the beginning of `recording->input`. */
void hfv_raw_open(hfv_recording *recording, hfv_format format);
bool hfv_wav_open(hfv_recording *recording, hfv_error *error);
bool hfv_sndfile_open(hfv_recording *recording, hfv_error *error);

/* Which options would read a file that has no header. */
const char *hfv_raw_advice(const hfv_endpoint_options *options);

/* For the readers of plain samples. */
size_t hfv_recording_frame_bytes(const hfv_recording *recording);
/* Reads whole frames from at most `byte_limit` bytes, which must hold one. */
hfv_read_status hfv_raw_read(hfv_recording *recording, uint64_t byte_limit, float *frames,
                             size_t capacity, hfv_block *block, hfv_error *error);
uint64_t hfv_raw_skip(hfv_recording *recording, uint64_t byte_limit, uint64_t count);
void hfv_recording_warn_cut_short(const hfv_recording *recording,
                                  double stated_frames); /* Or NaN. */

#endif
