/* Runs a shell command that turns bare 16-bit samples into more of them, and trusts it in nothing.
 */
#ifndef HFV_APPS_SIM_MODEMS_FILTER_H
#define HFV_APPS_SIM_MODEMS_FILTER_H

#include "apps/sim/sample_buffer.h"
#include "radio/error.h"

typedef struct {
    const char *role; /* What messages call it. */
    const char *command;
    const hfv_sample_buffer *input;
    double timeout_s;
    size_t most_samples; /* More output than this is a fault. */
    bool must_sound;     /* So is none, or silence. */
} hfv_filter_request;

/* A failure's message ends with the last lines of the command's standard error. Whatever the
 * command started has ended on return, and Ctrl-C ends it. */
bool hfv_filter_run(const hfv_filter_request *request, hfv_sample_buffer *output, hfv_error *error);

/* Lets the commands find the programs that lie beside this one. Call it before any thread runs. */
void hfv_filter_extend_path(void);

#endif
