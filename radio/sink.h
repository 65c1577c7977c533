/* Where samples go: a file, a pipe, a sound card or an SDR. See endpoint.h to open one. */
#ifndef HFV_RADIO_SINK_H
#define HFV_RADIO_SINK_H

#include "radio/error.h"

#include <stddef.h>

typedef enum {
    HFV_CARRIES_AUDIO,
    HFV_CARRIES_IQ,
    HFV_CARRIES_EITHER /* Audio, unless the options, the name or the device call for IQ. */
} hfv_carries;

/* What the caller has to write. Start from hfv_sink_request_for(). */
typedef struct {
    hfv_carries carries;
    double rate_hz;   /* Used unless --out-rate or the device says otherwise. */
    bool resample;    /* The caller writes at `rate_hz` even then, and the sink converts. */
    double center_hz; /* For IQ, unless --center or --freq gives it; NaN if not known. */
    double utc_s;     /* Of the first sample; NaN if not known. */
    bool dated;       /* A WAV file of audio states `utc_s` too, and `center_hz` as its dial. */
    bool live;        /* A file is to appear at once and stay playable if the program is killed. */
} hfv_sink_request;

typedef struct {
    const char *name; /* For messages. */
    double rate_hz;   /* The rate to write at. */
    bool iq;          /* Write pairs, I first; counts count pairs. */
    double center_hz; /* IQ only: the radio frequency at 0 Hz, or NaN. */
    bool device;      /* It takes samples at its own pace. */
    double queue_s;   /* The most that a device can have taken and not yet sent; 0 if not known. */
} hfv_sink_info;

typedef struct hfv_sink hfv_sink;

/* What a back end provides. Its own struct begins with an hfv_sink. */
typedef struct {
    bool (*write)(hfv_sink *sink, const float *samples, size_t count, hfv_error *error);
    bool (*finish)(hfv_sink *sink, hfv_error *error);
    void (*close)(hfv_sink *sink);
    /* Optional: moves it to another dial, and changes the info. Refused while it transmits. */
    bool (*tune)(hfv_sink *sink, double dial_hz, hfv_error *error);
} hfv_sink_ops;

struct hfv_sink {
    const hfv_sink_ops *ops;
    hfv_sink_info info; /* Callers read this. */
    bool failed;
    hfv_error failure;
};

/* Audio at `rate_hz`, with nothing else known. */
hfv_sink_request hfv_sink_request_for(double rate_hz);

/* Full scale is 1.0; integer formats clip. After a failure it takes no more, and
 * hfv_sink_finish() gives the cause, so that a callback need not check. */
bool hfv_sink_write(hfv_sink *sink, const float *samples, size_t count);
/* The same as an hfv_samples_fn, whose `user` is the sink. */
void hfv_sink_on_samples(void *sink, const float *samples, size_t count);
/* Completes a file and puts it in place, or waits until a device has played everything. */
bool hfv_sink_finish(hfv_sink *sink, hfv_error *error);
/* A file that was not finished is dropped, unless it is live. Accepts NULL. */
void hfv_sink_close(hfv_sink *sink);

#endif
