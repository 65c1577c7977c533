/* The options that describe a PCM minor frame, and the place of CVSD in it. */
#ifndef HFV_APPS_IRIG_FRAME_OPTIONS_H
#define HFV_APPS_IRIG_FRAME_OPTIONS_H

#include "apps/options/arguments.h"
#include "vocoder/irig/format.h"

typedef struct {
    uint64_t value;
    int digits;
} hfv_hex_number;

hfv_option_parser hfv_parse_hex; /* hfv_hex_number */

typedef struct {
    double frame_rate_hz;
    int word_bits, frame_words;

    hfv_hex_number sync;
    int sync_bits, frame_bits;
    hfv_number_list words;
    hfv_irig_layout layout;
    bool inverted;
} hfv_irig_settings;

/* Both fill an hfv_irig_settings. */
extern const hfv_option hfv_irig_frame_options[];  /* --frame-rate, --word-bits, --frame-words */
extern const hfv_option hfv_irig_stream_options[]; /* --sync, --words, --layout and the rest */

extern const char *const hfv_irig_layout_names[];

/* Fails unless every one of hfv_irig_frame_options was given. */
bool hfv_irig_require_frame_options(const hfv_arguments *arguments, hfv_error *error);

typedef struct {
    hfv_irig_format format;
    double frame_rate_hz, cvsd_rate_bps;
} hfv_irig_stream;

/* Checks both tables' options against each other, and gives what they describe. */
bool hfv_irig_settle(const hfv_irig_settings *settings, const hfv_arguments *arguments,
                     hfv_irig_stream *stream, hfv_error *error);

#endif
