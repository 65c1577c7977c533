/* The audio channel that every waveform lives in. */
#ifndef HFV_MODEM_PASSBAND_H
#define HFV_MODEM_PASSBAND_H

#include <complex.h>
#include <stddef.h>

enum { HFV_MODEM_RATE_HZ = 7200 };

#define HFV_CENTER_HZ 1743.75 /* The middle of the channel, and STANAG 4197's middle tone. */
/* A greater tuning error takes the widest signal past its edge. */
#define HFV_MAX_OFFSET_HZ 270.0

/* Receives complex samples, with each tone at its audio frequency. */
typedef void hfv_modem_samples_fn(void *user, const float complex *samples, size_t count);

#endif
