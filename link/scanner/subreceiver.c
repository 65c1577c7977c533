#include "link/scanner/subreceiver.h"

#include "link/modes.h"
#include "link/scanner/ghosts.h"
#include "modem/passband.h"

#include <math.h>

static const double search_margin_hz = 56.25; /* For a dial that is a little off. */
/* Less lets near rivals silence each other, and more reports a signal off tune (bench_scanner). */
static const double least_rival_distance_hz = 150; /* A candidate is no more exact than this. */

/* A monitor that is far off either finds the signal but loses tones to its filter, or locks whole
 * tones away, where a cyclic code has other words that fit. */
static bool is_better_placed(const hfv_subreceiver *rival, const hfv_subreceiver *sub,
                             const hfv_claim *claim) {
    const hfv_scene *scene = sub->scene;
    const bool far_off = fabs(sub->center_hz - claim->center_hz) > HFV_MAX_OFFSET_HZ;
    if (fabs(rival->center_hz - claim->center_hz) <= least_rival_distance_hz) return far_off;
    return (far_off || claim->preamble_s == 0) &&
           hfv_channels_overlap(rival->center_hz, claim->center_hz) &&
           hfv_is_better_centered(scene->spectrogram, rival->center_hz, claim->center_hz,
                                  claim->start_s - scene->origin_s);
}

static bool is_mistuned(const hfv_subreceiver *sub, const hfv_claim *claim) {
    const hfv_scene *scene = sub->scene;
    for (int i = 0; i < scene->subreceiver_count; i++) {
        const hfv_subreceiver *rival = &scene->subs[i];
        if (rival != sub && rival->active && !rival->mistuned &&
            hfv_monitor_is_busy(rival->monitor) && is_better_placed(rival, sub, claim))
            return true;
    }
    return false;
}

/* A monitor hears the upper sideband, so a signal on the lower one seems inverted. The dial is put
 * on the nearest whole hertz, and the offset holds the rest. */
static hfv_placement place(const hfv_subreceiver *sub, const hfv_transmission *heard) {
    const double mirror_hz = hfv_waveform_of(heard->mode)->center_hz;
    const double to_dial_hz = (heard->inverted ? 2 * mirror_hz : 0) - HFV_CENTER_HZ;
    const double tuned_dial_hz = sub->center_hz + to_dial_hz;
    const double dial_hz = round(tuned_dial_hz + heard->offset_hz);
    return (hfv_placement){.sideband = heard->inverted ? HFV_SIDEBAND_LOWER : HFV_SIDEBAND_UPPER,
                           .dial_offset_hz = dial_hz,
                           .zero_hz = dial_hz - tuned_dial_hz,
                           .mirrored = heard->inverted};
}

/* It is enough for the dial or the middle of the signal to lie in the part asked for. */
static bool is_wanted(const hfv_scene *scene, const hfv_placement *placement, double center_hz) {
    return (scene->sideband == HFV_SIDEBAND_EITHER || scene->sideband == placement->sideband) &&
           fmax(center_hz, placement->dial_offset_hz) >= scene->low_hz - search_margin_hz &&
           fmin(center_hz, placement->dial_offset_hz) <= scene->high_hz + search_margin_hz;
}

/* What is not wanted is still claimed and followed, or its candidate would come again and again. */
static bool admit(void *owner, const hfv_transmission *heard, hfv_placement *placement) {
    hfv_subreceiver *sub = owner;
    hfv_scene *scene = sub->scene;
    const hfv_waveform *waveform = hfv_waveform_of(heard->mode);
    const hfv_claim claim = {.center_hz = sub->center_hz + heard->offset_hz,
                             .start_s = heard->start_s,
                             .end_s = INFINITY,
                             .preamble_s = heard->preamble ? waveform->preamble_s : 0};
    sub->repeating = hfv_claims_cover(&scene->claims, &claim);
    sub->mistuned = !sub->repeating && is_mistuned(sub, &claim);
    if (sub->repeating || sub->mistuned || sub->dismissed) return false;
    sub->claim = hfv_claims_add(&scene->claims, claim);
    *placement = place(sub, heard);
    const double middle_hz = claim.center_hz + (waveform->center_hz - HFV_CENTER_HZ);
    return is_wanted(scene, placement, middle_hz) &&
           !hfv_is_image(scene->spectrogram, middle_hz, claim.start_s - scene->origin_s);
}

static void note_end(void *owner, const hfv_transmission *heard) {
    hfv_subreceiver *sub = owner;
    if (sub->claim) {
        sub->claim->end_s = heard->end_s;
        sub->claim->is_marked = heard->eot && heard->mode == HFV_MODE_NEURAL;
    }
    sub->claim = NULL;
    sub->repeating = sub->mistuned = false;
}

static void to_monitor(void *user, const float *pairs, size_t count) {
    const hfv_subreceiver *sub = user;
    hfv_monitor_push(sub->monitor, (const float complex *)pairs, count);
}

bool hfv_subreceiver_init(hfv_subreceiver *sub, hfv_scene *scene, const hfv_rx_config *config) {
    const hfv_gatekeeper keeper = {.admit = admit, .on_end = note_end, .owner = sub};
    const hfv_rx_config gated = hfv_gate_init(&sub->gate, config, &scene->last_id, keeper);
    sub->scene = scene;
    sub->monitor = hfv_monitor_create(&gated, &scene->last_lock);
    sub->tuner = hfv_tuner_create(scene->spectrogram, to_monitor, sub);
    return sub->monitor && sub->tuner;
}

void hfv_subreceiver_release(hfv_subreceiver *sub) {
    hfv_tuner_destroy(sub->tuner);
    hfv_monitor_destroy(sub->monitor);
}

void hfv_subreceiver_start(hfv_subreceiver *sub, double center_hz, double rewind_s) {
    const hfv_tuner_place tuning = hfv_tuner_start(sub->tuner, center_hz, rewind_s);
    hfv_monitor_start(sub->monitor, sub->scene->origin_s + tuning.start_s);
    sub->center_hz = tuning.center_hz;
    sub->active = true;
    sub->dismissed = false;
}

void hfv_subreceiver_run(hfv_subreceiver *sub) {
    hfv_tuner_run(sub->tuner);
}

bool hfv_subreceiver_is_busy(const hfv_subreceiver *sub) {
    return sub->active && !sub->repeating && !sub->mistuned && hfv_monitor_is_busy(sub->monitor);
}

void hfv_subreceiver_finish(hfv_subreceiver *sub) {
    hfv_tuner_stop(sub->tuner);
    hfv_monitor_finish(sub->monitor);
    sub->active = false;
}

void hfv_subreceiver_dismiss(hfv_subreceiver *sub) {
    sub->dismissed = true;
    hfv_subreceiver_finish(sub);
}
