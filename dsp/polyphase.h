/* A resampling filter for one real channel, at a ratio that may change as it runs. liquid-dsp has
 * the like, but takes half a second to design one for 48 kHz. */
#ifndef HFV_DSP_POLYPHASE_H
#define HFV_DSP_POLYPHASE_H

#include <stddef.h>

typedef struct hfv_polyphase hfv_polyphase;

/* `ratio` is outputs to inputs. `delay`, half the filter's length, is in input samples, and
 * `cutoff` in cycles an input sample. NULL without memory. */
hfv_polyphase *hfv_polyphase_create(double ratio, size_t delay, double cutoff);
/* The same with a Kaiser window of one's own, in place of that for 80 dB. */
hfv_polyphase *hfv_polyphase_create_kaiser(double ratio, size_t delay, double cutoff, float beta);
void hfv_polyphase_set_ratio(hfv_polyphase *filter, double ratio);
/* Gives how many samples it wrote: at most the ratio, rounded up, and one. */
size_t hfv_polyphase_push(hfv_polyphase *filter, float sample, float *out);
void hfv_polyphase_reset(hfv_polyphase *filter);
void hfv_polyphase_destroy(hfv_polyphase *filter); /* Accepts NULL. */

#endif
