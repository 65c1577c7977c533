/* Opens a recording with the reader that suits it. */
#ifndef HFV_RADIO_FORMATS_DETECT_H
#define HFV_RADIO_FORMATS_DETECT_H

#include "radio/formats/recording.h"

/* Finds the kind from the options, else the content, else the name. Close it even on failure. */
bool hfv_recording_open(hfv_recording *recording, const char *path,
                        const hfv_endpoint_options *options, hfv_error *error);

#endif
