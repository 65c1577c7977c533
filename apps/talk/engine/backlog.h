/* Stands before a queue of speech and keeps it short. A large excess, such as builds up behind the
 * preamble, is worked off by shortening pauses. A small one, as two clocks give, is resampled
 * away, and so is a large one that finds no pauses. */
#ifndef HFV_APPS_TALK_ENGINE_BACKLOG_H
#define HFV_APPS_TALK_ENGINE_BACKLOG_H

#include "apps/talk/engine/mode.h"

#include <hfvoice/vocoder.h>

typedef struct hfv_backlog hfv_backlog;

/* `draw_s` is what the queue's reader takes at a time. NULL without memory. */
hfv_backlog *hfv_backlog_create(hfv_speech_width width, double draw_s, hfv_samples_fn *on_speech,
                                void *user);
/* Call it many times a second with how much more the queue holds than it should. */
void hfv_backlog_note(hfv_backlog *backlog, double excess_s, double elapsed_s);
/* What was noted no longer tells how full the queue is. */
void hfv_backlog_forget(hfv_backlog *backlog);
void hfv_backlog_push(hfv_backlog *backlog, const float *speech, size_t count);
/* Learns the talker's level and background from speech that is not to be passed on. */
void hfv_backlog_overhear(hfv_backlog *backlog, const float *speech, size_t count);
/* Gives out what is held. Silence at the start of what follows may be left out entirely. */
void hfv_backlog_finish(hfv_backlog *backlog);
void hfv_backlog_destroy(hfv_backlog *backlog); /* Accepts NULL. */

#endif
