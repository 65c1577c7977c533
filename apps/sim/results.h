/* A sweep's results as CSV, as plots, and on the terminal. */
#ifndef HFV_APPS_SIM_RESULTS_H
#define HFV_APPS_SIM_RESULTS_H

#include "apps/report/report.h"
#include "apps/sim/columns.h"

/* Refuses a --log that would replace one of the files that a sweep keeps in `folder`. */
bool hfv_results_spare_log(const char *folder, const hfv_report *report, hfv_error *error);
/* Empties each point at which a modem failed, since the trials that it survived would flatter it.
 * Gives false if there were any, with a message that names the modems. */
bool hfv_results_drop_failures(const hfv_sweep *sweep, hfv_trial_result *results, hfv_error *error);
/* Writes results.csv and baseline.csv, and the plots if every trial is done or has failed. Removes
 * any of these files that an earlier sweep left and this one has no use for. */
bool hfv_results_save(const hfv_outcome *outcome, const char *folder,
                      const hfv_endpoint_options *options, hfv_error *error);
/* A line for each point: part of a table, or a "point" event with every column of the CSV. */
void hfv_results_report(const hfv_outcome *outcome, hfv_report *report);

#endif
