/* Tests, on the spectrogram, for locks that are not transmissions of their own. Each looks at what
 * is still kept from `start_s` on. */
#ifndef HFV_LINK_SCANNER_GHOSTS_H
#define HFV_LINK_SCANNER_GHOSTS_H

#include "link/scanner/spectrogram.h"

/* A receiver whose I and Q are not quite equal shows a faint copy of each signal, mirrored about
 * 0 Hz. That copy decodes as well as any weak transmission. */
bool hfv_is_image(const hfv_spectrogram *spectrogram, double center_hz, double start_s);

/* A monitor can lock on to part of a signal that lies beyond its search. Whether a channel that
 * overlaps its own holds more of the signal. */
bool hfv_is_better_centered(const hfv_spectrogram *spectrogram, double rival_hz, double center_hz,
                            double start_s);

#endif
