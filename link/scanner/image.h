/* A receiver whose I and Q are not quite equal shows a faint copy of each signal, mirrored about
 * 0 Hz. That copy decodes as well as any weak transmission. */
#ifndef HFV_LINK_SCANNER_IMAGE_H
#define HFV_LINK_SCANNER_IMAGE_H

#include "link/scanner/spectrogram.h"

/* Whether what a channel has held since `start_s` is such a copy. */
bool hfv_is_image(const hfv_spectrogram *spectrogram, double center_hz, double start_s);

#endif
