/* Looks again at a recording that gave nothing, for signs that it was read the wrong way. */
#ifndef HFV_APPS_RX_DIAGNOSIS_H
#define HFV_APPS_RX_DIAGNOSIS_H

#include "radio/source.h"

/* Numbers are NaN where nothing was found. */
typedef struct {
    unsigned stray_bytes;    /* Bare samples make sense only after this many; else 0. */
    double decodes_at_hz;    /* A common rate at which there is a signal. */
    double band_suggests_hz; /* The rate at which its strongest band would be the signal's. */
} hfv_diagnosis;

/* `source` was opened from the file `path` with `options`, and is loudest at `loudest_s` into the
 * recording. Only a few seconds there are read. */
hfv_diagnosis hfv_diagnose(const char *path, const hfv_endpoint_options *options,
                           const hfv_source_info *source, double loudest_s);

#endif
