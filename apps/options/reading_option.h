/* --reading: a reading of the standards, by the names of its departures from ours. */
#ifndef HFV_APPS_OPTIONS_READING_OPTION_H
#define HFV_APPS_OPTIONS_READING_OPTION_H

#include "apps/options/option.h"

hfv_option_parser hfv_parse_reading; /* hfv_reading */

#endif
