/* Holds a queue between two clocks at a steady level, by resampling what goes into it very
 * slightly. */
#ifndef HFV_RADIO_LIVE_DRIFT_H
#define HFV_RADIO_LIVE_DRIFT_H

#include <hfvoice/vocoder.h>

/* The lowest of the values noted during the last one to two `span_s`. A queue's level rises and
 * falls with every block, so its low-water mark is what tells how much of it is spare. */
typedef struct {
    double span_s, age_s;
    double current, previous;
} hfv_low_water;

hfv_low_water hfv_low_water_start(double span_s);
void hfv_low_water_note(hfv_low_water *mark, double value, double elapsed_s);
/* For a change that would have moved every value noted so far. */
void hfv_low_water_shift(hfv_low_water *mark, double change);
double hfv_low_water_of(const hfv_low_water *mark); /* Infinite until a value is noted. */

typedef struct hfv_drift hfv_drift;

enum { HFV_DRIFT_DELAY = 16 }; /* In samples. */

hfv_drift *hfv_drift_create(hfv_samples_fn *on_samples, void *user); /* NULL without memory. */
/* `excess_s` is how much more the queue holds than it should. The rate changes by at most the share
 * `most_correction`. */
void hfv_drift_steer(hfv_drift *drift, double excess_s, double most_correction);
void hfv_drift_push(hfv_drift *drift, const float *samples, size_t count);
/* Gives out what is held, and stops steering. */
void hfv_drift_finish(hfv_drift *drift);
void hfv_drift_destroy(hfv_drift *drift); /* Accepts NULL. */

#endif
