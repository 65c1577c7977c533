/* SigMF: JSON in NAME.sigmf-meta and bare samples in NAME.sigmf-data, or both in a tar archive. */
#ifndef HFV_RADIO_FORMATS_SIGMF_H
#define HFV_RADIO_FORMATS_SIGMF_H

#include "radio/formats/recording.h"
#include "radio/io/path.h"

#define HFV_SIGMF_MAX_META_BYTES (4 << 20)

/* A number that is not given is NaN. */
typedef struct {
    uint64_t first_sample, header_bytes;
    double center_hz, utc_s;
} hfv_sigmf_capture;

typedef struct {
    hfv_pcm pcm;
    bool complex_samples;
    unsigned channels;
    double rate_hz;
    uint64_t trailing_bytes;
    char dataset[NAME_MAX + 1];           /* Another name for the data file, or empty. */
    double marked_low_hz, marked_high_hz; /* The span of the annotations. */
    size_t capture_count;                 /* At least 1, in order, the first at sample 0. */
    hfv_sigmf_capture captures[];
} hfv_sigmf_meta;

/* Reads the next `size` bytes of `input`, or all there are. Free the result; NULL on failure. */
hfv_sigmf_meta *hfv_sigmf_meta_read(hfv_input *input, uint64_t size, hfv_error *error);
/* The text for samples in cf32_le or rf32_le. Free it; NULL without memory. */
char *hfv_sigmf_meta_print(bool iq, double rate_hz, const hfv_sigmf_capture *capture);

/* The other file of the pair that `path` belongs to. False if it belongs to none. */
bool hfv_sigmf_companion(hfv_path *companion, const char *path);
bool hfv_sigmf_open(hfv_recording *recording, const char *path, hfv_error *error);

#endif
