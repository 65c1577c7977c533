/* The search for the noise level at which a figure reaches a goal. It bisects the sweep's list of
 * levels, for each combination of the other axes, so only some of the grid's points are run. */
#ifndef HFV_APPS_SIM_GOAL_H
#define HFV_APPS_SIM_GOAL_H

#include "apps/report/report.h"
#include "apps/sim/columns.h"

#define HFV_GOAL_NAME "goal.csv"

typedef struct {
    bool given;
    hfv_measure_id measure;
    double value; /* A rate is to fall to this, and a score to rise to it. */
} hfv_goal;

hfv_option_parser hfv_parse_goal; /* hfv_goal */

/* Before the sweep is planned: gives it levels to search, unless it has its own. */
void hfv_goal_offer_levels(hfv_sweep *sweep);
/* Refuses a planned sweep that cannot be searched for this goal. */
bool hfv_goal_check(const hfv_goal *goal, const hfv_sweep *sweep, hfv_error *error);
/* Marks the points that the searches have used so far, and those that they need next. False once
 * they need no more. */
bool hfv_goal_next(const hfv_goal *goal, const hfv_outcome *outcome, bool *wanted);

/* Without a goal, it removes the file that an earlier sweep may have left. */
bool hfv_goal_save(const hfv_goal *goal, const hfv_outcome *outcome, const char *folder,
                   const hfv_endpoint_options *options, hfv_error *error);
/* A line for each search: part of a table, or a "goal" event with every column of the CSV. */
void hfv_goal_report(const hfv_goal *goal, const hfv_outcome *outcome, hfv_report *report);

#endif
