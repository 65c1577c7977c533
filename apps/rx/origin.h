/* The recording that is being decoded, and where its results go. */
#ifndef HFV_APPS_RX_ORIGIN_H
#define HFV_APPS_RX_ORIGIN_H

#include "apps/rx/archive/archive.h"

typedef struct {
    const char *file;           /* The name to report. It outlives the records. */
    hfv_outlet outlet;          /* Its lane is the recording's number. */
    bool live;                  /* What is heard cannot be had again. */
    const hfv_archive *archive; /* NULL without --out-dir. */
    uint64_t fingerprint;       /* By which the archive knows it. */
} hfv_rx_origin;

#endif
