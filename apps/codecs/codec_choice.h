/* What encode and decode share: which codec is meant, and the form of its frames in a file. */
#ifndef HFV_APPS_CODECS_CODEC_CHOICE_H
#define HFV_APPS_CODECS_CODEC_CHOICE_H

#include "apps/options/arguments.h"
#include "radio/formats/content.h"
#include "radio/frames/frame_file.h"

#include <hfvoice/vocoder.h>

typedef struct {
    int name; /* Which of the spellings --codec was given. */
    hfv_codec codec;
    double cvsd_rate_bps;
    bool lsb_first;
} hfv_codec_choice;

extern const hfv_option hfv_codec_options[]; /* --codec, --cvsd-rate, --lsb-first */

/* Completes `choice` from its options, and works out how the file at `path` holds the frames. */
bool hfv_codec_choice_settle(hfv_codec_choice *choice, const hfv_arguments *arguments,
                             const char *path, hfv_format given_format, hfv_frame_format *format,
                             hfv_error *error);
/* What a packed file of the codec is. */
hfv_content hfv_codec_choice_content(const hfv_codec_choice *choice);

#endif
