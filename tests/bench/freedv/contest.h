/* One comparison: both modes and FreeDV 700D over one channel, at equal average or peak power. */
#ifndef HFV_TESTS_BENCH_FREEDV_CONTEST_H
#define HFV_TESTS_BENCH_FREEDV_CONTEST_H

#include "apps/sim/columns.h"

typedef enum { CONTENDER_800, CONTENDER_2400, CONTENDER_700D, CONTENDER_COUNT } contender;
enum { CONTEST_POINTS = 8 };

typedef struct {
    const char *profile;
    bool equal_peak; /* Then both transmitters clip; otherwise neither does. */
    double first_db, step_db;
    /* The rest is filled by contest_run(). */
    hfv_sweep sweep;
    hfv_trial_result *results; /* Each contender's trials in turn. */
} contest;

extern const char *const contender_names[CONTENDER_COUNT];

/* `shared` gives the speech, the seed, the lookahead and the lengths. Exits on failure. */
void contest_run(contest *c, const hfv_sweep *shared, int threads);
double contest_level_db(const contest *c, size_t point);
/* A frame counts as lost unless it arrived exactly. */
hfv_trials contest_trials(const contest *c, contender who, size_t point);

#endif
