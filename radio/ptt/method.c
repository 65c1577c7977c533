#include "radio/ptt/method.h"

#include "dsp/maths.h"

#include <ctype.h>
#include <hamlib/rig.h>
#include <linux/input-event-codes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

/* Time for a rig's relays and an amplifier's to settle. */
static const double line_lead_s = 0.1, line_tail_s = 0.05;
enum { CM108_USUAL_PIN = 3, CM108_PINS = 8 };

/* The number up to `most` that `text` holds before `ending`, or -1. */
static int number_until(const char *text, char ending, long most) {
    char *end;
    const long number = strtol(text, &end, 10);
    return isdigit((unsigned char)*text) && *end == ending && number <= most ? (int)number : -1;
}

static bool split_nothing(hfv_ptt_method *method) {
    return !*method->device;
}

static bool split_device(hfv_ptt_method *method) {
    return *method->device;
}

static bool split_fed_device(hfv_ptt_method *method) {
    char *colon = strrchr(method->device, ':');
    if (colon && !strcasecmp(colon, ":rts")) method->pin = TIOCM_RTS;
    if (colon && !strcasecmp(colon, ":dtr")) method->pin = TIOCM_DTR;
    if (colon && method->pin) *colon = '\0';
    return *method->device;
}

static bool split_rigctld(hfv_ptt_method *method) {
    const char *colon = strrchr(method->device, ':');
    method->model = RIG_MODEL_NETRIGCTL;
    return colon && colon > method->device && number_until(colon + 1, '\0', 65535) > 0;
}

static bool split_hamlib(hfv_ptt_method *method) {
    method->model = number_until(method->device, ':', 999999);
    if (method->model <= 0) return false;
    const char *path = strchr(method->device, ':') + 1;
    memmove(method->device, path, strlen(path) + 1);
    return *method->device;
}

static bool split_cm108(hfv_ptt_method *method) {
    char *colon = strrchr(method->device, ':');
    const int pin = colon ? number_until(colon + 1, '\0', INT16_MAX) : -1;
    method->pin = pin < 0 ? CM108_USUAL_PIN : pin;
    if (pin >= 0) *colon = '\0';
    return *method->device && method->pin >= 1 && method->pin <= CM108_PINS;
}

static bool split_gpio(hfv_ptt_method *method) {
    char chip[HFV_PTT_DEVICE_BYTES / 2], *colon = strrchr(method->device, ':');
    if (!colon || colon == method->device) return false;
    *colon = '\0';
    method->pin = number_until(colon + 1, '\0', INT16_MAX);
    if (!strchr(method->device, '/') && strlen(method->device) < sizeof chip) {
        memcpy(chip, method->device, sizeof chip);
        snprintf(method->device, sizeof method->device, "/dev/%s%s",
                 isdigit((unsigned char)*chip) ? "gpiochip" : "", chip);
    }
    return method->pin >= 0;
}

/* Keys that type nothing, and those that USB pedals send. Any other goes by its code. */
static int key_code(const char *name) {
    /* clang-format off */
#define NAMED(key) {#key, KEY_##key}
    static const struct { const char *name; int code; } keys[] = {
        NAMED(LEFTCTRL), NAMED(RIGHTCTRL), NAMED(LEFTSHIFT), NAMED(RIGHTSHIFT), NAMED(LEFTALT),
        NAMED(RIGHTALT), NAMED(LEFTMETA), NAMED(RIGHTMETA), NAMED(CAPSLOCK), NAMED(SCROLLLOCK),
        NAMED(PAUSE), NAMED(INSERT), NAMED(SPACE), NAMED(A), NAMED(B), NAMED(C),
        {"BTN_LEFT", BTN_LEFT}, {"BTN_SIDE", BTN_SIDE}, {"BTN_TRIGGER", BTN_TRIGGER}};
#undef NAMED
    /* clang-format on */
    if (strncasecmp(name, "KEY_", 4) == 0) name += 4;
    for (size_t i = 0; i < HFV_COUNT(keys); i++)
        if (strcasecmp(name, keys[i].name) == 0) return keys[i].code;
    return number_until(name, '\0', KEY_MAX);
}

static bool split_evdev(hfv_ptt_method *method) {
    char *colon = strrchr(method->device, ':');
    if (!colon) return false;
    *colon = '\0';
    method->pin = key_code(colon + 1);
    return *method->device && method->pin > 0;
}

enum { KEYS = 1, TUNES = 2, IS_READ = 4 };

static const struct {
    const char *beginning;
    unsigned uses;
    bool (*split)(hfv_ptt_method *method); /* `device` holds all that follows the beginning. */
    const char *form;
} kinds[] = {
    [HFV_PTT_VOX] = {"vox", KEYS, split_nothing, NULL},
    [HFV_PTT_SDR] = {"sdr", KEYS, split_nothing, NULL},
    [HFV_PTT_RIGCTLD] = {"rigctld:", KEYS | TUNES, split_rigctld,
                         "rigctld:HOST:PORT, with a port from 1 to 65535"},
    [HFV_PTT_HAMLIB] = {"hamlib:", KEYS | TUNES, split_hamlib,
                        "hamlib:MODEL:DEVICE, with a number from `rigctl -l`"},
    [HFV_PTT_RTS] = {"rts:", KEYS, split_device,
                     "rts:DEVICE or dtr:DEVICE, such as rts:/dev/ttyUSB0"},
    [HFV_PTT_DTR] = {"dtr:", KEYS, split_device,
                     "rts:DEVICE or dtr:DEVICE, such as dtr:/dev/ttyUSB0"},
    [HFV_PTT_CM108] = {"cm108:", KEYS, split_cm108,
                       "cm108:DEVICE, such as cm108:/dev/hidraw0, then :PIN from 1 to 8 if it is "
                       "not 3"},
    [HFV_PTT_GPIO] = {"gpio:", KEYS | IS_READ, split_gpio,
                      "gpio:CHIP:LINE, such as gpio:gpiochip0:17"},
    [HFV_PTT_CTS] = {"cts:", IS_READ, split_fed_device, "cts:DEVICE, such as cts:/dev/ttyUSB0"},
    [HFV_PTT_DSR] = {"dsr:", IS_READ, split_fed_device, "dsr:DEVICE, such as dsr:/dev/ttyUSB0"},
    [HFV_PTT_EVDEV] = {"evdev:", IS_READ, split_evdev,
                       "evdev:DEVICE:KEY, with a name such as RIGHTCTRL or a code from evtest"}};

static bool split(hfv_ptt_method *method, unsigned use, const char *option, const char *forms,
                  hfv_error *error) {
    const char *spelling = method->options.spelling;
    if (strlen(spelling) >= sizeof method->device)
        return hfv_fail_usage(error, "%s takes at most %zu bytes", option,
                              sizeof method->device - 1);
    for (size_t i = 0; i < HFV_COUNT(kinds); i++) {
        const size_t length = strlen(kinds[i].beginning);
        if (!(kinds[i].uses & use) || strncasecmp(spelling, kinds[i].beginning, length) != 0)
            continue;
        method->kind = (hfv_ptt_kind)i;
        snprintf(method->device, sizeof method->device, "%s", spelling + length);
        if (kinds[i].split(method)) return true;
        if (kinds[i].form) forms = kinds[i].form;
    }
    return hfv_fail_usage(error, "%s takes %s, not '%s'", option, forms, spelling);
}

static const char *misplaced_option(const hfv_ptt_method *method) {
    const hfv_ptt_options *options = &method->options;
    if (options->invert && (method->model || !hfv_ptt_has_line(method))) return "--ptt-invert";
    if (options->baud && method->kind != HFV_PTT_HAMLIB) return "--ptt-baud";
    if (options->data_port && !method->model) return "--ptt-data";
    if (options->settings && !method->model) return "--ptt-set";
    return NULL;
}

bool hfv_ptt_method_parse(const hfv_ptt_options *options, hfv_ptt_method *method,
                          hfv_error *error) {
    *method = (hfv_ptt_method){.options = *options};
    if (!split(method, KEYS, "--ptt",
               "vox, sdr, rigctld:HOST:PORT, hamlib:MODEL:DEVICE, rts:DEVICE, dtr:DEVICE, "
               "cm108:DEVICE or gpio:CHIP:LINE",
               error))
        return false;
    const char *option = misplaced_option(method);
    if (option)
        return hfv_fail_usage(error, "%s does not apply to --ptt %s", option, options->spelling);
    const bool line = hfv_ptt_has_line(method);
    if (isnan(options->lead_s)) method->options.lead_s = line ? line_lead_s : 0;
    if (isnan(options->tail_s)) method->options.tail_s = line ? line_tail_s : 0;
    return true;
}

static bool is_same_port(const hfv_ptt_method *one, const hfv_ptt_method *other) {
    struct stat a, b;
    if (!*one->device) return false;
    return !strcmp(one->device, other->device) ||
           (!stat(one->device, &a) && !stat(other->device, &b) && a.st_dev == b.st_dev &&
            a.st_ino == b.st_ino);
}

/* Whoever opens a port lowers its wires, which would key an inverted PTT. */
static bool may_share(const hfv_ptt_method *ptt, const char *option, hfv_error *error) {
    return !ptt->options.invert ||
           hfv_fail_usage(error, "%s cannot share its port with --ptt-invert", option);
}

bool hfv_rig_method_parse(const hfv_ptt_method *ptt, hfv_ptt_method *method, hfv_error *error) {
    const hfv_ptt_options *options = &ptt->options;
    const char *spelling = options->rig ? options->rig : ptt->model ? options->spelling : "none";
    *method = (hfv_ptt_method){0};
    if (!strcasecmp(spelling, "none")) return true;
    method->options = (hfv_ptt_options){
        .spelling = spelling, .baud = options->rig_baud, .settings = options->rig_settings};
    if (!split(method, TUNES, "--rig", "rigctld:HOST:PORT, hamlib:MODEL:DEVICE or none", error))
        return false;
    if (options->rig_baud && method->kind != HFV_PTT_HAMLIB)
        return hfv_fail_usage(error, "--rig-baud does not apply to --rig %s", spelling);
    method->shares_port = is_same_port(method, ptt);
    if (!method->shares_port) return true;
    if (!ptt->model) return may_share(ptt, "--rig", error);
    if (ptt->model != method->model)
        return hfv_fail_usage(error, "--rig and --ptt name two models on %s", method->device);
    return !(options->rig_baud || options->rig_settings) ||
           hfv_fail_usage(error, "the rig's port is the PTT's: use --ptt-baud and --ptt-set");
}

bool hfv_switch_method_parse(const hfv_ptt_method *ptt, const hfv_ptt_method *rig,
                             hfv_ptt_method *method, hfv_error *error) {
    *method = (hfv_ptt_method){
        .options = {.spelling = ptt->options.input, .invert = ptt->options.input_invert}};
    if (!method->options.spelling) return true;
    if (!split(method, IS_READ, "--ptt-input",
               "cts:DEVICE, dsr:DEVICE, gpio:CHIP:LINE or evdev:DEVICE:KEY", error))
        return false;
    if (method->kind == HFV_PTT_GPIO) return true;
    if (method->pin && (is_same_port(method, ptt) || is_same_port(method, rig)))
        return hfv_fail_usage(error, "--ptt-input cannot hold a wire high on the rig's own port");
    return !is_same_port(method, ptt) || may_share(ptt, "--ptt-input", error);
}
