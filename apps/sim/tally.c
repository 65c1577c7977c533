#include "apps/sim/tally.h"

#include "dsp/maths.h"

static const double z = 1.959964; /* The normal distribution's 97.5 % point. */

/* Student's 97.5 % point: tabled where the expansion in 1 / degrees is poor. */
static double student_t(double degrees) {
    static const double first[] = {12.706, 4.303, 3.182, 2.776, 2.571};
    if ((size_t)degrees <= HFV_COUNT(first)) return first[(size_t)degrees - 1];
    return z + (2.3723 + (2.8225 + 2.5558 / degrees) / degrees) / degrees;
}

static double counted(const hfv_trials *trials, size_t trial, hfv_counter counter) {
    const double count = (double)trials->results[trial].tallies[trials->receiver].of[counter];
    return counter >= HFV_TALLY_STOI ? count / HFV_TALLY_UNIT : count;
}

double hfv_trials_total(const hfv_trials *trials, hfv_counter counter) {
    double total = 0;
    for (size_t i = 0; i < trials->count; i++) total += counted(trials, i, counter);
    return total;
}

static hfv_estimate wilson_interval(double p, double draws) {
    const double pull = z * z / draws;
    const double middle = (p + pull / 2) / (1 + pull);
    const double reach = sqrt(pull * p * (1 - p) + pull * pull / 4) / (1 + pull);
    return (hfv_estimate){p, p > 0 ? middle - reach : 0, p < 1 ? middle + reach : 1};
}

hfv_estimate hfv_trials_estimate(const hfv_trials *trials, hfv_counter part, hfv_counter whole) {
    const double total = hfv_trials_total(trials, whole);
    if (total == 0) return (hfv_estimate){NAN, NAN, NAN};
    const double ratio = hfv_trials_total(trials, part) / total;
    double used = 0, squares = 0;
    for (size_t i = 0; i < trials->count; i++) {
        used += counted(trials, i, whole) > 0;
        squares += pow(counted(trials, i, part) - ratio * counted(trials, i, whole), 2);
    }
    const double reach =
        used > 1 ? student_t(used - 1) * sqrt(squares * used / (used - 1)) / total : INFINITY;
    if (part >= HFV_TALLY_STOI)
        return (hfv_estimate){ratio, fmax(ratio - reach, fmin(ratio, 0)), fmin(ratio + reach, 1)};

    /* As Korn and Graubard do for clustered samples, find how many independent draws would scatter
     * as much. Where there is no scatter to go by, a burst is taken to last a second. */
    const bool scattered = used > 1 && ratio > 0 && ratio < 1;
    const double draws =
        scattered ? ratio * (1 - ratio) * pow(z / reach, 2) : used * fmax(trials->trial_s, 1);
    return wilson_interval(ratio, fmin(draws, total));
}
