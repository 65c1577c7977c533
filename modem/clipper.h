/* Confines a modulator's signal to a band, and clips the peaks that this filtering raises
 * where frames meet. It holds 6.5 ms, and its output lines up with its input. */
#ifndef HFV_MODEM_CLIPPER_H
#define HFV_MODEM_CLIPPER_H

#include "modem/passband.h"

enum { HFV_CLIPPER_BLOCK = 192 };

typedef struct hfv_clipper hfv_clipper;

/* The filter is 6 dB down at its edges, and 40 dB down 170 Hz beyond them. */
typedef struct {
    double center_hz;
    float half_width_hz;
} hfv_clipper_band;

/* NULL without memory. */
hfv_clipper *hfv_clipper_create(float ceiling, hfv_clipper_band band,
                                hfv_modem_samples_fn *on_samples, void *user);
/* Takes at most HFV_CLIPPER_BLOCK. */
void hfv_clipper_push(hfv_clipper *clipper, const float complex *samples, size_t count);
/* Gives out what is held, and starts afresh. */
void hfv_clipper_finish(hfv_clipper *clipper);
void hfv_clipper_destroy(hfv_clipper *clipper); /* Accepts NULL. */

#endif
