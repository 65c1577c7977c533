/* Where samples come from: a file, a pipe, a sound card or an SDR. See endpoint.h to open one. */
#ifndef HFV_RADIO_SOURCE_H
#define HFV_RADIO_SOURCE_H

#include "radio/error.h"
#include "radio/options.h"

#include <stddef.h>
#include <stdint.h>

/* Frequencies and times that are not known are NaN. Any read may change `utc_s`, for that of a live
 * source follows the clock; a pipe's does once it proves to come at a receiver's pace. */
typedef struct {
    const char *name;      /* For messages: the path, "standard input" or the device. */
    char description[512]; /* What it was taken to be and why, with no full stop. */
    char overrides[128];   /* The options that change that reading; may be empty. */
    double rate_hz;
    bool iq;               /* Pairs, I first, and counts count pairs. Otherwise mono audio. */
    double center_hz;      /* IQ only: the radio frequency at 0 Hz. */
    double dial_hz;        /* From --freq, or from a recording made through a receiver. */
    hfv_sideband sideband; /* EITHER if not known. */
    double start_s;        /* Where the first sample lies in the recording: 0 without --from. */
    double utc_s;          /* Of the first sample, in seconds since 1970. */
    double length_s;       /* Of what will be read. An estimate, for showing progress. */
    bool live;             /* It comes at its own pace and may never end: a device or a pipe. */
    bool tunable;          /* By hfv_source_tune(). */
    bool passive;          /* It only waits for what is sent, so reopening cures no stall. */
    bool rereadable;       /* Opening it again gives the same samples. */
    const char *lossy;     /* The lossy compression that it went through, or NULL. */
    /* IQ only: where an annotation puts the signal, counted from 0 Hz of the stream. */
    double marked_low_hz, marked_high_hz;
    /* If nothing is found, another reading that is worth opening it again with; else AUTO. */
    hfv_in_channel other_channel;
} hfv_source_info;

typedef struct {
    size_t count; /* Samples given. */
    uint64_t gap; /* Samples known to be missing just before these. */
    /* These do not carry on from those before: the radio was retuned, or the recording paused.
     * The info now holds the new tuning, and a `utc_s` that makes times right from here on. After a
     * reconnection even the rate may be new; all the samples so far then count at that rate. */
    bool retuned;
    /* Given once, with no samples, as an outage begins: see the options' `stall_s` and `reconnect`.
     * The block that ends the outage has its length as `gap`. */
    bool stalled;
} hfv_block;

typedef enum {
    HFV_READ_OK,      /* The block is filled in. Its count is 0 only if a live source is quiet. */
    HFV_READ_END,     /* There is no more. */
    HFV_READ_STOPPED, /* The options' `stop` flag was raised. */
    HFV_READ_FAILED   /* See the error. */
} hfv_read_status;

typedef struct hfv_source hfv_source;

/* What a back end provides. Its own struct begins with an hfv_source. */
typedef struct {
    /* `block` comes zeroed. */
    hfv_read_status (*read)(hfv_source *source, float *samples, size_t capacity, hfv_block *block,
                            hfv_error *error);
    /* Optional: passes over at most `count` samples without reading them, and says how many. */
    uint64_t (*skip)(hfv_source *source, uint64_t count);
    bool (*tune)(hfv_source *source, double dial_hz, hfv_error *error); /* If `tunable`. */
    void (*close)(hfv_source *source);
} hfv_source_ops;

struct hfv_source {
    const hfv_source_ops *ops;
    hfv_source_info info; /* Callers read this. */
};

/* `name` must outlive the source. NULL on failure. */
typedef hfv_source *hfv_source_opener(const char *name, const hfv_endpoint_options *options,
                                      hfv_error *error);

/* For back ends: a source of which nothing is known yet. `name` must outlive it. */
void hfv_source_init(hfv_source *source, const hfv_source_ops *ops, const char *name);

/* Gives what there is so far, up to `capacity` samples (twice as many floats for IQ), all finite.
 */
hfv_read_status hfv_source_read(hfv_source *source, float *samples, size_t capacity,
                                hfv_block *block, hfv_error *error);
/* Moves a `tunable` source to another dial, between two reads. The info changes at
 * once. Samples from the old dial are dropped, and the first block from the new is `retuned`. After
 * a failure it is still on the old dial. */
bool hfv_source_tune(hfv_source *source, double dial_hz, hfv_error *error);
void hfv_source_close(hfv_source *source); /* Accepts NULL. */

#endif
