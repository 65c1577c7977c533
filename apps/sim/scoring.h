/* Runs a receiver on a trial, and counts what it got wrong. */
#ifndef HFV_APPS_SIM_SCORING_H
#define HFV_APPS_SIM_SCORING_H

#include "apps/sim/tally.h"
#include "apps/sim/trial.h"

/* Sends the trial too. A frame that is lost or never found counts as half of its bits wrong. */
bool hfv_score_receiver(const hfv_trial *trial, hfv_receiver_kind receiver, hfv_tally *tally,
                        hfv_error *error);
/* Adds STOI and ESTOI, unless the trial holds too little speech. False without memory. */
bool hfv_score_speech(const hfv_trial *trial, const hfv_sample_buffer *heard, hfv_tally *tally);

/* Prepares trial `index` of the sweep, and scores each receiver that the sweep asks for. */
bool hfv_run_trial(const hfv_sweep *sweep, size_t index, hfv_trial_result *result,
                   hfv_error *error);

#endif
