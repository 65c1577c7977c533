#include "link/scanner/listener.h"

#include "link/scanner/ghosts.h"
#include "modem/lock.h"

#include <math.h>

static const double least_rival_distance_hz = 150; /* A cue is no more exact than this. */

/* A monitor that is far off either finds the signal but loses tones to its filter, or locks whole
 * tones away, where a cyclic code has other words that fit. */
static bool is_better_placed(const hfv_scan_listener *rival, const hfv_scan_listener *listener,
                             const hfv_claim *claim) {
    const hfv_scene *scene = listener->scene;
    const bool far_off = fabs(listener->center_hz - claim->center_hz) > HFV_MAX_OFFSET_HZ;
    if (fabs(rival->center_hz - claim->center_hz) <= least_rival_distance_hz) return far_off;
    return (far_off || !claim->preamble) &&
           hfv_channels_overlap(rival->center_hz, claim->center_hz) &&
           hfv_is_better_centered(scene->spectrogram, rival->center_hz, claim->center_hz,
                                  claim->start_s - scene->origin_s);
}

static bool is_mistuned(const hfv_scan_listener *listener, const hfv_claim *claim) {
    const hfv_scene *scene = listener->scene;
    for (int i = 0; i < scene->listener_count; i++) {
        const hfv_scan_listener *rival = &scene->listeners[i];
        if (rival != listener && rival->active && !rival->mistuned &&
            hfv_monitor_is_busy(rival->monitor) && is_better_placed(rival, listener, claim))
            return true;
    }
    return false;
}

/* A monitor hears the upper sideband, so a signal on the lower one seems inverted. The dial is put
 * on the nearest whole hertz, and the offset holds the rest. */
static hfv_placement place(const hfv_scan_listener *listener, const hfv_transmission *heard) {
    const double to_dial_hz = heard->inverted ? HFV_CENTER_HZ : -HFV_CENTER_HZ;
    const double tuned_dial_hz = listener->center_hz + to_dial_hz;
    const double dial_hz = round(tuned_dial_hz + heard->offset_hz);
    return (hfv_placement){.sideband = heard->inverted ? HFV_SIDEBAND_LOWER : HFV_SIDEBAND_UPPER,
                           .dial_offset_hz = dial_hz,
                           .zero_hz = dial_hz - tuned_dial_hz,
                           .mirrored = heard->inverted};
}

/* It is enough for the dial or the middle of the signal to lie in the part asked for. */
static bool is_wanted(const hfv_scene *scene, const hfv_placement *placement, double center_hz) {
    return (scene->sideband == HFV_SIDEBAND_EITHER || scene->sideband == placement->sideband) &&
           fmax(center_hz, placement->dial_offset_hz) >= scene->low_hz - HFV_TONE_SPACING_HZ &&
           fmin(center_hz, placement->dial_offset_hz) <= scene->high_hz + HFV_TONE_SPACING_HZ;
}

/* What is not wanted is still claimed and followed, or its cue would come again and again. */
static bool admit(void *owner, const hfv_transmission *heard, hfv_placement *placement) {
    hfv_scan_listener *listener = owner;
    hfv_scene *scene = listener->scene;
    const hfv_claim claim = {.center_hz = listener->center_hz + heard->offset_hz,
                             .start_s = heard->start_s,
                             .end_s = INFINITY,
                             .preamble = heard->preamble};
    listener->repeating = hfv_claims_cover(&scene->claims, &claim);
    listener->mistuned = !listener->repeating && is_mistuned(listener, &claim);
    if (listener->repeating || listener->mistuned || listener->dismissed) return false;
    listener->claim = hfv_claims_add(&scene->claims, claim);
    *placement = place(listener, heard);
    return is_wanted(scene, placement, claim.center_hz) &&
           !hfv_is_image(scene->spectrogram, claim.center_hz, claim.start_s - scene->origin_s);
}

static void note_end(void *owner, const hfv_transmission *heard) {
    hfv_scan_listener *listener = owner;
    if (listener->claim) listener->claim->end_s = heard->end_s;
    listener->claim = NULL;
    listener->repeating = listener->mistuned = false;
}

static void to_monitor(void *user, const float *pairs, size_t count) {
    const hfv_scan_listener *listener = user;
    hfv_monitor_push(listener->monitor, (const float complex *)pairs, count);
}

bool hfv_scan_listener_init(hfv_scan_listener *listener, hfv_scene *scene,
                            const hfv_rx_config *config) {
    const hfv_gatekeeper keeper = {.admit = admit, .on_end = note_end, .owner = listener};
    const hfv_rx_config gated = hfv_gate_init(&listener->gate, config, &scene->last_id, keeper);
    listener->scene = scene;
    listener->monitor = hfv_monitor_create(&gated, &scene->last_lock);
    listener->tuner = hfv_tuner_create(scene->spectrogram, to_monitor, listener);
    return listener->monitor && listener->tuner;
}

void hfv_scan_listener_release(hfv_scan_listener *listener) {
    hfv_tuner_destroy(listener->tuner);
    hfv_monitor_destroy(listener->monitor);
}

void hfv_scan_listener_start(hfv_scan_listener *listener, double center_hz, double rewind_s) {
    const hfv_tuner_place tuning = hfv_tuner_start(listener->tuner, center_hz, rewind_s);
    hfv_monitor_start(listener->monitor, listener->scene->origin_s + tuning.start_s);
    listener->center_hz = tuning.center_hz;
    listener->active = true;
    listener->dismissed = false;
}

void hfv_scan_listener_run(hfv_scan_listener *listener) {
    hfv_tuner_run(listener->tuner);
}

bool hfv_scan_listener_is_busy(const hfv_scan_listener *listener) {
    return listener->active && !listener->repeating && !listener->mistuned &&
           hfv_monitor_is_busy(listener->monitor);
}

void hfv_scan_listener_finish(hfv_scan_listener *listener) {
    hfv_tuner_stop(listener->tuner);
    hfv_monitor_finish(listener->monitor);
    listener->active = false;
}

void hfv_scan_listener_dismiss(hfv_scan_listener *listener) {
    listener->dismissed = true;
    hfv_scan_listener_finish(listener);
}
