/* The options of the rig's control port, and of where and by what a station is keyed. Both tables
 * fill an hfv_endpoint_options. */
#ifndef HFV_APPS_OPTIONS_RIG_OPTIONS_H
#define HFV_APPS_OPTIONS_RIG_OPTIONS_H

#include "apps/options/arguments.h"
#include "radio/options.h"

extern const hfv_option hfv_rig_options[];         /* --rig, --rig-baud, --rig-set */
extern const hfv_option hfv_station_ptt_options[]; /* --tx-bands, --ptt-input ... */

/* Refuses those that lack the option that they qualify. */
bool hfv_rig_options_check(const hfv_arguments *arguments, const hfv_ptt_options *options,
                           hfv_error *error);

#endif
