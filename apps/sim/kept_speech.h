/* The speech that each trial's receiver gave, as WAV files, and a page to compare them by ear. */
#ifndef HFV_APPS_SIM_KEPT_SPEECH_H
#define HFV_APPS_SIM_KEPT_SPEECH_H

#include "apps/sim/columns.h"
#include "radio/options.h"

#define HFV_LISTENING_PAGE_NAME "listen.html"

/* Refuses inputs that lie where the speech is kept. */
bool hfv_kept_speech_spares_inputs(const char *folder, const hfv_endpoint_options *options,
                                   hfv_error *error);
bool hfv_kept_speech_exists(const hfv_sweep *sweep, const char *folder, size_t trial);
/* With `heard` NULL, it removes what an earlier sweep kept in the trial's place. */
bool hfv_kept_speech_put(const hfv_sweep *sweep, const char *folder, size_t trial,
                         const hfv_sample_buffer *heard, hfv_error *error);
/* Writes the page, and the speech that was sent. */
bool hfv_listening_page_save(const hfv_outcome *outcome, const char *folder,
                             const hfv_endpoint_options *options, hfv_error *error);

#endif
