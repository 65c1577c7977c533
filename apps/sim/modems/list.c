/* The sweep's list of modems: each mode of the library, the rows below, and other programs. */
#include "apps/sim/modems/modem.h"

#include "dsp/maths.h"
#include "link/modes.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* For a modem without frames: all such get the very same speech. */
static const double speech_step_s = 0.001;

static const struct {
    const char *name;
    const hfv_modem_ops *ops;
} rows[] = {{"ssb", &hfv_ssb_modem}};

static size_t library_name_count(void) {
    size_t count = 0;
    while (hfv_sent_mode_names[count]) count++;
    return count;
}

void hfv_own_modem_names(const char *names[HFV_MAX_OWN_MODEMS + 1]) {
    const size_t first_row = library_name_count();
    for (size_t i = 0; i < first_row; i++) names[i] = hfv_sent_mode_names[i];
    for (size_t i = 0; i < HFV_COUNT(rows); i++) names[first_row + i] = rows[i].name;
    names[first_row + HFV_COUNT(rows)] = NULL;
}

static void init(hfv_modem *modem, const char *name, const hfv_modem_ops *ops) {
    *modem = (hfv_modem){.ops = ops,
                         .speech_rate_hz = HFV_SPEECH_RATE_HZ,
                         .signal_rate_hz = HFV_SWEEP_RATE_HZ,
                         .frame_s = speech_step_s};
    snprintf(modem->name, sizeof modem->name, "%s", name);
}

void hfv_own_modem_init(hfv_modem *modem, size_t index) {
    const size_t first_row = library_name_count();
    if (index >= first_row) {
        init(modem, rows[index - first_row].name, rows[index - first_row].ops);
        return;
    }
    const hfv_mode_info *info = hfv_mode_info_of((hfv_mode)index);
    init(modem, info->name, info->frame_bits ? &hfv_framed_modem : &hfv_frameless_modem);
    modem->mode = info->mode;
    modem->speech_rate_hz = info->speech_rate_hz;
    if (info->frame_bits) modem->frame_s = info->frame_s;
}

bool hfv_program_modem_init(hfv_modem *modem, const char *name, hfv_error *error) {
    const char *own[HFV_MAX_OWN_MODEMS + 1];
    hfv_own_modem_names(own);
    bool plain = isalnum((unsigned char)*name) && strlen(name) < HFV_MODEM_NAME_SIZE;
    for (const char *letter = name; *letter; letter++)
        plain = plain && (isalnum((unsigned char)*letter) || strchr(" ._+-()", *letter));
    if (!plain)
        return hfv_fail_usage(error,
                              "'%s' cannot name a modem: begin with a letter or a digit, and take "
                              "up to %d of those, spaces and . _ + - ( )",
                              name, HFV_MODEM_NAME_SIZE - 1);
    for (size_t i = 0; own[i]; i++)
        if (strcasecmp(name, own[i]) == 0)
            return hfv_fail_usage(error, "'%s' is one of hfvoice's own modes: take another name",
                                  name);
    init(modem, name, &hfv_program_modem);
    return true;
}
