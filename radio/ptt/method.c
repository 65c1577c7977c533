#include "radio/ptt/method.h"

#include <ctype.h>
#include <hamlib/rig.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Time for a rig's relays and an amplifier's to settle. */
static const double line_lead_s = 0.1, line_tail_s = 0.05;

static const char *after(const char *text, const char *prefix) {
    return strncasecmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

/* The number from 1 to `most` that `text` holds up to `ending`, or 0. */
static int number_until(const char *text, char ending, long most) {
    char *end;
    const long number = strtol(text, &end, 10);
    return isdigit((unsigned char)*text) && *end == ending && number <= most ? (int)number : 0;
}

/* Gives the form that `spelling` should have had, or NULL if it is right. */
static const char *split(const char *spelling, hfv_ptt_method *method) {
    const char *rest;
    if (!strcasecmp(spelling, "vox") || !strcasecmp(spelling, "sdr")) {
        method->kind = after(spelling, "vox") ? HFV_PTT_VOX : HFV_PTT_SDR;
        return NULL;
    }
    if ((rest = after(spelling, "rigctld:"))) {
        const char *colon = strrchr(rest, ':');
        method->kind = HFV_PTT_RIGCTLD;
        method->model = RIG_MODEL_NETRIGCTL;
        method->device = rest;
        const bool whole = colon && colon > rest && number_until(colon + 1, '\0', 65535);
        return whole ? NULL : "rigctld:HOST:PORT, with a port from 1 to 65535";
    }
    if ((rest = after(spelling, "hamlib:"))) {
        method->kind = HFV_PTT_HAMLIB;
        method->model = number_until(rest, ':', 999999);
        method->device = method->model ? strchr(rest, ':') + 1 : "";
        return *method->device ? NULL : "hamlib:MODEL:DEVICE, with a number from `rigctl -l`";
    }
    if ((rest = after(spelling, "rts:")) || (rest = after(spelling, "dtr:"))) {
        method->kind = after(spelling, "rts:") ? HFV_PTT_RTS : HFV_PTT_DTR;
        method->device = rest;
        return *rest ? NULL : "rts:DEVICE or dtr:DEVICE, such as rts:/dev/ttyUSB0";
    }
    return "vox, sdr, rigctld:HOST:PORT, hamlib:MODEL:DEVICE, rts:DEVICE or dtr:DEVICE";
}

static const char *misplaced_option(const hfv_ptt_method *method) {
    const hfv_ptt_options *options = &method->options;
    const bool serial = method->kind == HFV_PTT_RTS || method->kind == HFV_PTT_DTR;
    if (options->invert && !serial) return "--ptt-invert";
    if (options->baud && method->kind != HFV_PTT_HAMLIB) return "--ptt-baud";
    if (options->data_port && !method->model) return "--ptt-data";
    if (options->settings && !method->model) return "--ptt-set";
    return NULL;
}

bool hfv_ptt_method_parse(const hfv_ptt_options *options, hfv_ptt_method *method,
                          hfv_error *error) {
    *method = (hfv_ptt_method){.options = *options};
    const char *form = split(options->spelling, method);
    if (form) return hfv_fail_usage(error, "--ptt takes %s, not '%s'", form, options->spelling);
    const char *option = misplaced_option(method);
    if (option)
        return hfv_fail_usage(error, "%s does not apply to --ptt %s", option, options->spelling);
    const bool line = hfv_ptt_has_line(method);
    if (isnan(options->lead_s)) method->options.lead_s = line ? line_lead_s : 0;
    if (isnan(options->tail_s)) method->options.tail_s = line ? line_tail_s : 0;
    return true;
}
