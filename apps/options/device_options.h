/* The options of sound cards, SDRs and PTT. Each table fills an hfv_endpoint_options. */
#ifndef HFV_APPS_OPTIONS_DEVICE_OPTIONS_H
#define HFV_APPS_OPTIONS_DEVICE_OPTIONS_H

#include "apps/options/arguments.h"
#include "radio/options.h"

extern const hfv_option hfv_card_options[];         /* --out-channel, --latency */
extern const hfv_option hfv_sdr_options[];          /* --gain, --antenna, --sdr-ppm ... */
extern const hfv_option hfv_sdr_transmit_options[]; /* --tx-gain, --tx-antenna */
extern const hfv_option hfv_ptt_option_table[];     /* --ptt, --tx-limit ... */

hfv_option_parser hfv_parse_ms_as_s; /* double, in seconds; the range is in milliseconds. */
hfv_option_parser hfv_parse_pairs;   /* const char *: NAME=VALUE,... */

/* Refuses those that none of the `count` endpoints in `names` has a use for. A name may be NULL. */
bool hfv_device_options_check(const hfv_arguments *arguments, const char *const *names,
                              size_t count, hfv_error *error);

#endif
