/* The options that shape what is sent. */
#ifndef HFV_APPS_OPTIONS_SIGNAL_OPTIONS_H
#define HFV_APPS_OPTIONS_SIGNAL_OPTIONS_H

#include "apps/options/arguments.h"

#include <hfvoice/transmitter.h>

/* --mode or --codec, --call, --mi, --control, --level, --no-clip, --phase-map and --reading fill an
 * hfv_tx_config. */
extern const hfv_option hfv_transmit_options[];
/* Refuses the ones that contradict each other. */
bool hfv_transmit_options_check(const hfv_arguments *arguments, hfv_error *error);

/* What is done to speech before an LPC vocoder. Zeroed, everything is on. */
typedef struct {
    bool no_level_control, no_limiter, no_denoise;
} hfv_front_end_settings;

extern const hfv_option hfv_front_end_options[];

hfv_option_parser hfv_parse_phase_map; /* hfv_phase_map */

#endif
