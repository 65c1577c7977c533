/* The microphone front end of the LPC vocoders, for encode, tx and talk.
 *
 * Level control and the limiter belong to the library's encoder and are switched in its config.
 * This is the stage before it: noise suppression by speexdsp, applied only while the background is
 * loud enough for it to do more good than harm. */
#ifndef HFV_APPS_FRONT_END_H
#define HFV_APPS_FRONT_END_H

#include <hfvoice/vocoder.h>

/* The most samples that are held back. */
enum { HFV_FRONT_END_DELAY = 2 * 128 };

typedef struct hfv_front_end hfv_front_end;

/* Without `denoise`, speech passes straight through. NULL without memory. */
hfv_front_end *hfv_front_end_create(bool denoise, hfv_samples_fn *on_speech, void *user);

/* Takes 8 kHz speech, and never allocates. It is an hfv_samples_fn, with the front end as `state`.
 */
void hfv_front_end_push(void *state, const float *speech, size_t count);

/* Gives out what is held, so that the output is as long as the input and in step with it. What was
 * learnt of the background is kept for the next push. */
void hfv_front_end_finish(hfv_front_end *front_end);

void hfv_front_end_destroy(hfv_front_end *front_end); /* Accepts NULL. */

#endif
