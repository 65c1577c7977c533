/* What a trial counts, and the rates that follow from many trials. */
#ifndef HFV_APPS_SIM_TALLY_H
#define HFV_APPS_SIM_TALLY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The order is that of the sweep's log. */
typedef enum {
    HFV_TALLY_TRANSMISSIONS,
    HFV_TALLY_FRAMES,
    HFV_TALLY_LOST,
    HFV_TALLY_WRONG, /* Frames that were passed as good and hold an error. */
    HFV_TALLY_BITS,
    HFV_TALLY_BIT_ERRORS,
    HFV_TALLY_PROTECTED_BITS,
    HFV_TALLY_PROTECTED_ERRORS,
    HFV_TALLY_UNPROTECTED_BITS,
    HFV_TALLY_UNPROTECTED_ERRORS,
    HFV_TALLY_PREAMBLES,
    HFV_TALLY_PREAMBLES_MISSED,
    HFV_TALLY_MI_MISSED,
    HFV_TALLY_MI_WRONG,
    HFV_TALLY_SCORED, /* Transmissions with enough speech for a score. */
    /* From here on in millionths, so that they are stored and summed exactly. */
    HFV_TALLY_STOI,
    HFV_TALLY_ESTOI,
    HFV_TALLY_SNR_DB,
    HFV_TALLY_COUNT
} hfv_counter;

#define HFV_TALLY_UNIT 1e6

typedef struct {
    int64_t of[HFV_TALLY_COUNT];
} hfv_tally;

typedef enum { HFV_RECEIVER_OURS, HFV_RECEIVER_TEXTBOOK, HFV_RECEIVER_COUNT } hfv_receiver_kind;

/* Refining a sweep numbers its trials anew, which could put them in other shards. */
typedef enum { HFV_TRIAL_UNMOVED, HFV_TRIAL_MOVED_IN, HFV_TRIAL_MOVED_OUT } hfv_trial_move;

typedef struct {
    hfv_tally tallies[HFV_RECEIVER_COUNT]; /* All zero until the trial is done. */
    hfv_trial_move move;
    bool failed; /* Its modem did, here or at another trial of the point. */
} hfv_trial_result;

static inline bool hfv_trial_is_done(const hfv_trial_result *result) {
    return result->tallies[HFV_RECEIVER_OURS].of[HFV_TALLY_TRANSMISSIONS] > 0;
}

/* One receiver's trials at one point. */
typedef struct {
    const hfv_trial_result *results;
    size_t count;
    hfv_receiver_kind receiver;
    double trial_s;
} hfv_trials;

/* With its 95 % confidence interval. All NaN if there was nothing to count. */
typedef struct {
    double value, low, high;
} hfv_estimate;

double hfv_trials_total(const hfv_trials *trials, hfv_counter counter);
/* `part` over `whole`: a proportion, or the mean of a score. Errors come in bursts, so only whole
 * trials are taken to be independent. */
hfv_estimate hfv_trials_estimate(const hfv_trials *trials, hfv_counter part, hfv_counter whole);

#endif
