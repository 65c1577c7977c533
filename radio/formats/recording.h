/* A file of samples as its own format sees it: frames of some channels, and what is stated about
 * them. Each format's reader fills one in; file/source.c decides what the channels are. */
#ifndef HFV_RADIO_FORMATS_RECORDING_H
#define HFV_RADIO_FORMATS_RECORDING_H

#include "radio/formats/names.h"
#include "radio/formats/pcm.h"
#include "radio/io/input.h"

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

hfv_read_status hfv_recording_read(hfv_recording *recording, float *frames, size_t capacity,
                                   hfv_block *block, hfv_error *error);
/* Passes over at most `count` frames where that is quick, and says how many. */
uint64_t hfv_recording_skip(hfv_recording *recording, uint64_t count);
void hfv_recording_close(hfv_recording *recording);

/* For the readers. */
size_t hfv_recording_frame_bytes(const hfv_recording *recording);
void hfv_recording_warn_cut_short(const hfv_recording *recording,
                                  double stated_frames); /* Or NaN. */

#endif
