/* A sweep as text that is the same exactly when its figures are: an option and its value a line,
 * with a checksum in place of a file's name. A line that begins with # names a version. */
#ifndef HFV_APPS_SIM_DESCRIPTION_H
#define HFV_APPS_SIM_DESCRIPTION_H

#include "apps/sim/sweep.h"

typedef enum {
    HFV_MATCH_ALL,
    HFV_MATCH_BUT_GRID /* The modems, the axes' values and the seconds may differ. */
} hfv_match;

/* Of a loaded sweep, for the caller to free; NULL without memory. */
char *hfv_sweep_describe(const hfv_sweep *sweep);
/* Fills and plans a zeroed sweep, which cannot be loaded. It spoils `text` and points into it. */
bool hfv_sweep_from_description(hfv_sweep *sweep, char *text, hfv_error *error);
/* Unless they are the same but for their versions, fails with the first line that is not. */
bool hfv_descriptions_match(const char *found, const char *wanted, hfv_match match,
                            hfv_error *error);

/* The line that names another version than this one, or NULL. */
const char *hfv_description_other_version(const char *description);
void hfv_warn_of_version(const char *folder, const char *line);

#endif
