/* What the extension of a file's name says that it holds. */
#ifndef HFV_RADIO_FORMATS_CONTENT_H
#define HFV_RADIO_FORMATS_CONTENT_H

#include "radio/error.h"

typedef enum {
    HFV_CONTENT_UNKNOWN,
    HFV_CONTENT_SAMPLES,       /* In a format that is written here. */
    HFV_CONTENT_FOREIGN_AUDIO, /* In one that is not. */
    HFV_CONTENT_FRAME_TEXT,
    HFV_CONTENT_LPC10, /* These five are packed. */
    HFV_CONTENT_LPC800,
    HFV_CONTENT_APC,
    HFV_CONTENT_CVSD,
    HFV_CONTENT_ULAW,
    HFV_CONTENT_TEXT,
    HFV_CONTENT_PICTURE,
    HFV_CONTENT_TELEMETRY /* No extension means this. */
} hfv_content;

hfv_content hfv_content_named_by(const char *path);
bool hfv_content_is_packed(hfv_content content);
const char *hfv_content_text(hfv_content content); /* Such as "packed APC/SQ". */

/* Refuses a name that plainly means something other than `content`. */
bool hfv_content_check_name(const char *path, hfv_content content, hfv_error *error);

#endif
