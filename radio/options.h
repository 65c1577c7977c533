/* What the command line says about endpoints. */
#ifndef HFV_RADIO_OPTIONS_H
#define HFV_RADIO_OPTIONS_H

#include "radio/device_options.h"

#include <hfvoice/signal.h>

#include <stdatomic.h>
#include <stddef.h>

typedef enum {
    HFV_FORMAT_AUTO,
    HFV_FORMAT_WAV,
    HFV_FORMAT_S16,
    HFV_FORMAT_F32,
    HFV_FORMAT_IQ_WAV,
    HFV_FORMAT_CU8,
    HFV_FORMAT_CS8,
    HFV_FORMAT_CS16,
    HFV_FORMAT_CF32,
    HFV_FORMAT_SIGMF,
    HFV_FORMAT_BITS,
    HFV_FORMAT_PACKED,
    HFV_FORMAT_COUNT
} hfv_format;

typedef enum {
    HFV_IN_CHANNEL_AUTO,
    HFV_IN_CHANNEL_LEFT,
    HFV_IN_CHANNEL_RIGHT,
    HFV_IN_CHANNEL_IQ,
    HFV_IN_CHANNEL_QI,
    HFV_IN_CHANNEL_IQ2 /* The second tuner, in the third and fourth channels. */
} hfv_in_channel;

/* The formats' spellings, in the order of the enum, and then NULL. */
extern const char *const hfv_format_names[HFV_FORMAT_COUNT + 1];

/* `text` names the file, and has no full stop. Called on the thread that uses the endpoint. */
typedef void hfv_warning_fn(void *user, const char *text);

/* A number that was not given is NaN. Endpoints copy this, but not what it points to. */
typedef struct {
    hfv_format in_format, out_format;
    double in_rate_hz, out_rate_hz;
    hfv_in_channel in_channel;
    double dial_hz;        /* --freq */
    hfv_sideband sideband; /* EITHER if not given. */
    double center_hz;
    double search_low_hz, search_high_hz; /* Carried for the receiver. */
    double from_s, to_s;                  /* The stretch of a source to read. */
    bool audio_only;   /* The input is speech: two channels are never IQ, and IQ is refused. */
    bool takes_frames; /* The command could read frames instead, so advice offers that. */
    bool reconnect;    /* A live source that is lost or stalls is opened again. */
    double stall_s;    /* How long a live source may give nothing before a read says `stalled`. */
    hfv_device_options devices;

    const char *const *inputs; /* Every input of the command, which no output may replace. */
    size_t input_count;
    const atomic_bool *stop;    /* Once true, reads and waits end within 0.1 s. May be NULL. */
    const atomic_bool *abandon; /* Once true, no output replaces a file. May be NULL. */
    bool impatient;             /* An output fails if its reader takes nothing for a second. */
    hfv_warning_fn *on_warning; /* May be NULL. */
    void *user;
} hfv_endpoint_options;

void hfv_endpoint_options_init(hfv_endpoint_options *options);

bool hfv_endpoint_stopped(const hfv_endpoint_options *options);
void hfv_endpoint_warn(const hfv_endpoint_options *options, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* `format` unless that is AUTO; then what the extension of `path` stands for, or still AUTO. */
hfv_format hfv_format_of(const char *path, hfv_format format);
bool hfv_format_is_iq(hfv_format format);

#endif
