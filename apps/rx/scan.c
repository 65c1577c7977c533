#include "apps/rx/scan.h"

#include "radio/ptt/rig.h"

#include <string.h>

static const double reply_s = 4;            /* It stays this long after a transmission. */
static const double longest_overstay_s = 5; /* For what may be the start of one, and never is. */
static const double settling_s = 0.25;      /* A rig's relays, and a sound card's buffer. */
static const double fine_tuning_hz = 250;   /* The receiver follows a turn of the knob this far. */

static hfv_sideband sideband_of(const hfv_rig_state *state) {
    return strstr(state->mode, "USB")   ? HFV_SIDEBAND_UPPER
           : strstr(state->mode, "LSB") ? HFV_SIDEBAND_LOWER
                                        : HFV_SIDEBAND_EITHER;
}

static hfv_rig_state rig_at(double dial_hz) {
    hfv_rig_state wanted = HFV_RIG_UNKNOWN;
    wanted.dial_hz = dial_hz;
    return wanted;
}

bool hfv_scan_begin(hfv_scan *scan, const hfv_rx_settings *settings, const hfv_outlet *outlet,
                    hfv_error *error) {
    *scan = (hfv_scan){.settings = settings, .outlet = outlet, .leave_s = settings->dwell_s};
    if (!settings->rig) return true;
    if (!hfv_rig_set(settings->rig, rig_at(settings->endpoint.dial_hz), error)) return false;
    const hfv_rig_state state = hfv_rig_state_of(settings->rig);
    scan->rig_dial_hz = state.dial_hz;
    scan->rig_sideband = sideband_of(&state);
    if (state.mode[0] && scan->rig_sideband == HFV_SIDEBAND_EITHER)
        hfv_outlet_print(outlet, HFV_RECORD_WARNING, "the rig is in %s: put it in USB or LSB",
                         state.mode);
    return true;
}

hfv_source_info hfv_scan_place(const hfv_scan *scan, const hfv_source *source) {
    hfv_source_info info = source->info;
    if (!scan->settings->rig) return info;
    info.dial_hz = scan->rig_dial_hz;
    if (scan->rig_sideband != HFV_SIDEBAND_EITHER) info.sideband = scan->rig_sideband;
    return info;
}

static void warn_once_a_stop(hfv_scan *scan, const hfv_error *error) {
    if (!scan->refused[scan->stop])
        hfv_outlet_print(scan->outlet, HFV_RECORD_WARNING, "%s", error->text);
    scan->refused[scan->stop] = scan->settings->scan.count > 0;
}

void hfv_scan_admit(hfv_scan *scan, const hfv_source *source, hfv_block *block) {
    hfv_rig *rig = scan->settings->rig;
    if (!rig) return;
    hfv_error error;
    if (!hfv_rig_poll(rig, &error)) warn_once_a_stop(scan, &error);
    if (hfv_rig_is_changing(rig)) scan->unsettled_s = settling_s;
    if (scan->unsettled_s > 0) {
        scan->unsettled_s -= (double)block->count / source->info.rate_hz;
        scan->dropped += block->gap + block->count;
        *block = (hfv_block){.stalled = block->stalled};
        return;
    }
    const hfv_rig_state state = hfv_rig_state_of(rig);
    block->retuned |= scan->dropped > 0 || fabs(state.dial_hz - scan->rig_dial_hz) > fine_tuning_hz;
    block->gap += scan->dropped;
    scan->dropped = 0;
    scan->rig_dial_hz = state.dial_hz;
    scan->rig_sideband = sideband_of(&state);
}

/* A dial that the radio refuses is passed over. */
static void move_on(hfv_scan *scan, hfv_source *source) {
    const hfv_number_list *dials = &scan->settings->scan;
    scan->heard_s = 0;
    scan->leave_s = scan->settings->dwell_s;
    for (size_t tried = 0; tried < dials->count; tried++) {
        scan->stop = (scan->stop + 1) % dials->count;
        const double dial_hz = dials->values[scan->stop];
        if (scan->settings->rig) {
            hfv_rig_request(scan->settings->rig, rig_at(dial_hz));
            scan->unsettled_s = settling_s;
            return;
        }
        hfv_error error;
        if (dial_hz == source->info.dial_hz || hfv_source_tune(source, dial_hz, &error)) return;
        warn_once_a_stop(scan, &error);
    }
}

void hfv_scan_advance(hfv_scan *scan, hfv_source *source, const hfv_block *block,
                      const hfv_rx_tally *tally) {
    if (scan->settings->scan.count < 2) return;
    scan->heard_s += (double)block->count / source->info.rate_hz;
    if (tally->hearing || tally->transmissions != scan->transmissions)
        scan->leave_s = scan->heard_s + fmax(reply_s, scan->settings->dwell_s);
    scan->transmissions = tally->transmissions;
    if (scan->heard_s >= scan->leave_s + (tally->busy ? longest_overstay_s : 0))
        move_on(scan, source);
}
