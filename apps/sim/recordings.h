/* Recorded speech, held whole in memory. */
#ifndef HFV_APPS_SIM_RECORDINGS_H
#define HFV_APPS_SIM_RECORDINGS_H

#include "apps/sim/sample_buffer.h"
#include "radio/error.h"

typedef struct {
    char **paths;
    size_t count;
    bool is_folder;
} hfv_recordings;

/* The WAV and FLAC files of a folder in the order of their names, of which there must be some; or
 * else `path` itself. Free the list even after a failure. */
bool hfv_recordings_list(hfv_recordings *list, const char *path, hfv_error *error);
void hfv_recordings_free(hfv_recordings *list);

/* Adds a recording to `speech` at `rate_hz`. Fails if they would last over two hours. */
bool hfv_recording_append(hfv_sample_buffer *speech, const char *path, double rate_hz,
                          hfv_error *error);
/* The same at the recording's own rate, or at 48 kHz if that is less. It gives the rate. */
bool hfv_recording_load(hfv_sample_buffer *speech, const char *path, double *rate_hz,
                        hfv_error *error);

/* The samples before the first that is louder than the dither of a 16-bit file. */
size_t hfv_leading_silence(const hfv_sample_buffer *audio);
/* Whether it holds nothing but that dither, about zero or any other steady value. */
bool hfv_is_silent(const hfv_sample_buffer *audio);

#endif
