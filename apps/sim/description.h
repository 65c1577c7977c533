/* A sweep as text that is the same exactly when its figures are: an option and its value a line,
 * with a recording's checksum in place of its name. */
#ifndef HFV_APPS_SIM_DESCRIPTION_H
#define HFV_APPS_SIM_DESCRIPTION_H

#include "apps/sim/sweep.h"

/* Of a loaded sweep, for the caller to free; NULL without memory. */
char *hfv_sweep_describe(const hfv_sweep *sweep);
/* Fills and plans a zeroed sweep, which cannot be loaded. It spoils `text` and points into it. */
bool hfv_sweep_from_description(hfv_sweep *sweep, char *text, hfv_error *error);
/* Unless they are the same, fails with the first line that is not. */
bool hfv_descriptions_match(const char *found, const char *wanted, hfv_error *error);

#endif
