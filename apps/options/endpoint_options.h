/* The options of endpoints. Each table fills an hfv_endpoint_options. */
#ifndef HFV_APPS_OPTIONS_ENDPOINT_OPTIONS_H
#define HFV_APPS_OPTIONS_ENDPOINT_OPTIONS_H

#include "apps/options/arguments.h"
#include "radio/options.h"

/* --in-format, --in-rate and --in-channel. Each offers only what can hold that input. */
extern const hfv_option hfv_speech_input_options[];
extern const hfv_option hfv_message_input_options[]; /* Speech or frames. */
extern const hfv_option hfv_signal_input_options[];  /* Audio or IQ. */
extern const hfv_option hfv_frame_input_options[];   /* --in-format alone. */

/* --out-format and --out-rate, likewise. */
extern const hfv_option hfv_speech_output_options[];
extern const hfv_option hfv_signal_output_options[];
extern const hfv_option hfv_frame_output_options[]; /* --out-format alone. */

/* --freq, --sideband and --center. */
extern const hfv_option hfv_tuning_options[];
extern const hfv_option hfv_search_tuning_options[]; /* Where both sidebands are the default. */

extern const char *const hfv_sideband_names[]; /* NULL for EITHER. */

/* Nothing given yet; Ctrl-C stops the endpoints, and their warnings are printed. */
void hfv_endpoint_defaults(hfv_endpoint_options *options);
/* A command's `set_defaults`, where its settings begin with the endpoint options and need no other.
 */
void hfv_leading_endpoint_defaults(void *settings);
/* Names the inputs, which no output may replace. Unless one is live, a kill abandons the outputs.
 */
void hfv_endpoint_name_inputs(hfv_endpoint_options *options, const char *const *names,
                              size_t count);
/* The same for the first `count` operands. */
void hfv_endpoint_set_inputs(hfv_endpoint_options *options, const hfv_arguments *arguments,
                             size_t count);
/* Whether an input is a device or a pipe, so that what it gives cannot be had again. */
bool hfv_endpoint_is_live(const char *name);
/* Whether `name` is a sound card or an SDR. It may be NULL. */
bool hfv_endpoint_is_device(const char *name);
bool hfv_endpoint_is_card(const char *name); /* It may be NULL. */
/* As hfv_parse_text(), for an output that no device can take. */
hfv_option_parser hfv_parse_file_name;
/* Refuses two outputs that are the same file. A path may be NULL. */
bool hfv_endpoint_outputs_differ(const char *const *paths, size_t count, hfv_error *error);

#endif
