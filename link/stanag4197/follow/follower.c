/* A transmission's life: its beginning, the pace at which frames fall due, and its end. */
#include "link/stanag4197/follow/state.h"

#include "link/stanag4197/follow/plain_frames.h"

#include <stdlib.h>

/* More of either costs time, and gains nothing in mode 2400 (thresholds.sh). */
enum { PLAIN_LOOKAHEAD_FRAMES = 30, PASSES = 2 };

static bool is_heard(const void *owner, double since_s) {
    const hfv_follower *follower = owner;
    (void)since_s;
    return !hfv_presence_seems_gone(&follower->presence);
}

static void yield(void *owner, double at_s) {
    hfv_follower *follower = owner;
    hfv_follower_end(follower, (at_s - follower->first_sample_s) * HFV_BASEBAND_RATE_HZ);
}

hfv_follower *hfv_follower_create(const hfv_waveform_rx_setup *setup) {
    hfv_follower *follower = calloc(1, sizeof *follower);
    if (!follower) return NULL;
    follower->config = *setup->config;
    follower->baseband = setup->baseband;
    follower->lookahead_frames = (int)(setup->config->lookahead_s / HFV_FRAME_S + 0.01);
    follower->delivery =
        (hfv_delivery){.outlet = setup->outlet, .contender = {is_heard, yield, follower}};
    follower->observer = (hfv_observer){.delivery = &follower->delivery,
                                        .diagnoses = setup->config->on_diagnostics != NULL};
    follower->demod = hfv_demodulator_create();
    follower->window = hfv_chain_window_create();
    if (follower->demod && follower->window) return follower;
    hfv_follower_destroy(follower);
    return NULL;
}

void hfv_follower_destroy(hfv_follower *follower) {
    if (!follower) return;
    hfv_demodulator_destroy(follower->demod);
    hfv_chain_window_destroy(follower->window);
    free(follower);
}

void hfv_follower_set_clock(hfv_follower *follower, double first_sample_s) {
    follower->first_sample_s = first_sample_s;
    follower->free_from = 0;
}

bool hfv_follower_is_busy(const hfv_follower *follower) {
    return follower->state != HFV_FOLLOWER_IDLE;
}

bool hfv_follower_holds_signal(const hfv_follower *follower) {
    const hfv_progress progress = hfv_progress_of(follower);
    return hfv_follower_is_busy(follower) && hfv_presence_is_firm(&follower->presence, &progress);
}

static void begin(hfv_follower *follower, const hfv_entry *entry, const hfv_preamble *preamble) {
    const double start = preamble ? preamble->start : entry->lock.sync.start;
    hfv_follower_end(follower, start);
    const hfv_progress progress = hfv_progress_of(follower);
    if (!hfv_delivery_request(&follower->delivery, hfv_sample_time_s(&progress, start))) return;
    hfv_observer_start(&follower->observer, &progress, &entry->lock, preamble);
    follower->entry = *entry;
    follower->entry_frame = entry->lock.rotation;
    hfv_judging_start(follower,
                      hfv_payload_question_for(&follower->config, &entry->lock, preamble));
    follower->delivery.transmission.mode = follower->config.mode;
    hfv_delivery_begin(&follower->delivery);
    follower->delivery.transmission.mode = HFV_MODE_AUTO;
}

void hfv_follower_begin(hfv_follower *follower, const hfv_preamble *preamble) {
    begin(follower, &(hfv_entry){.lock = preamble->lock}, preamble);
}

void hfv_follower_enter(hfv_follower *follower, const hfv_entry *entry) {
    begin(follower, entry, NULL);
}

void hfv_follower_relock(hfv_follower *follower, const hfv_entry *entry, int64_t frame) {
    const int64_t observed = follower->observer.observed, skipped = hfv_later(observed - frame, 0);
    hfv_lock *lock = &follower->entry.lock;
    follower->entry = *entry;
    follower->entry_frame = frame += skipped;
    lock->sync.start += (double)(skipped * hfv_voice_shape.samples);
    lock->rotation = (int)((lock->rotation + skipped) % HFV_TONES);
    follower->due = hfv_earlier(follower->due, frame);
    hfv_demodulator_resume(follower->demod, lock, frame);
    hfv_presence_start(&follower->presence, frame, hfv_later(frame - 1, observed));
    if (follower->state == HFV_FOLLOWER_JUDGING)
        hfv_payload_judge_start(&follower->judge, follower->window, follower->judge.question,
                                follower->first);
}

static bool read_frame(hfv_follower *follower) {
    if (!hfv_demodulator_advance(follower->demod, follower->baseband)) return false;
    if (hfv_demodulator_end(follower->demod) > follower->entry_frame)
        hfv_presence_weigh(&follower->presence, follower->demod);
    return true;
}

static void give_superframes(hfv_follower *follower) {
    hfv_superframes *chain = &follower->superframes;
    hfv_progress progress = hfv_progress_of(follower);
    hfv_superframes_run(chain, &progress, &follower->delivery);
    hfv_presence_vouch(&follower->presence, hfv_earlier(chain->proven, progress.read));
    if (chain->has_eot) {
        const int64_t end = hfv_earlier(hfv_superframes_end_frame(chain), progress.read);
        hfv_presence_end_at(&follower->presence, hfv_later(end, progress.observed));
    }
    progress = hfv_progress_of(follower);
    hfv_observer_run(&follower->observer, &progress);
}

static void give_frames(hfv_follower *follower) {
    const hfv_progress progress = hfv_progress_of(follower);
    hfv_observer_run(&follower->observer, &progress);
    hfv_plain_frames_give(&progress, hfv_presence_seems_gone(&follower->presence),
                          &follower->delivery);
}

static void give_what_is_due(hfv_follower *follower) {
    if (follower->state == HFV_FOLLOWER_SUPERFRAMES) give_superframes(follower);
    if (follower->state == HFV_FOLLOWER_FRAMES) give_frames(follower);
}

static void refine_frames_not_due(const hfv_follower *follower) {
    const hfv_progress progress = hfv_progress_of(follower);
    hfv_demodulator_refine(follower->demod, hfv_later(progress.due, hfv_oldest_frame(&progress)),
                           PASSES);
}

/* Frames fall due in batches, as refining them for each one would be slow. */
static void work_if_due(hfv_follower *follower) {
    const bool chained = follower->state == HFV_FOLLOWER_SUPERFRAMES;
    const int64_t lookahead =
        hfv_earlier(follower->lookahead_frames, chained ? INT64_MAX : PLAIN_LOOKAHEAD_FRAMES);
    const int64_t read = hfv_demodulator_end(follower->demod);
    if (read - follower->due <= lookahead) return;
    if (!chained) refine_frames_not_due(follower);
    follower->due = read - (3 * lookahead + 4) / 5;
    give_what_is_due(follower);
}

static bool has_lapsed(const hfv_follower *follower) {
    const hfv_progress progress = hfv_progress_of(follower);
    return hfv_presence_has_lapsed(&progress);
}

/* Makes every frame due, and takes back those that reach past `limit`. */
static void finish_at(hfv_follower *follower, double limit) {
    const hfv_progress progress = hfv_progress_of(follower);
    const double overlap = hfv_prefix_samples(&hfv_voice_shape);
    int64_t end = progress.confirmed;
    while (end > progress.observed && hfv_frame_start(&progress, end) > limit + overlap) end--;
    hfv_presence_end_at(&follower->presence, end);
    follower->due = hfv_later(progress.read, progress.observed);
    follower->finishing = true;
}

static void force_verdict(hfv_follower *follower, double limit) {
    while (follower->state == HFV_FOLLOWER_JUDGING && !hfv_judging_run(follower)) {
        while (hfv_demodulator_sync(follower->demod).start < limit && !has_lapsed(follower) &&
               read_frame(follower))
            continue;
        finish_at(follower, limit);
    }
}

void hfv_follower_end(hfv_follower *follower, double limit) {
    if (follower->state == HFV_FOLLOWER_IDLE) return;
    refine_frames_not_due(follower);
    finish_at(follower, limit);
    force_verdict(follower, limit);
    give_what_is_due(follower);
    const hfv_progress progress = hfv_progress_of(follower);
    follower->delivery.transmission.eot =
        follower->state == HFV_FOLLOWER_SUPERFRAMES && follower->superframes.has_eot;
    follower->free_from = progress.confirmed > progress.first
                              ? hfv_frame_start(&progress, progress.confirmed)
                              : follower->entry.lock.sync.start + hfv_voice_shape.samples;
    if (follower->observer.modem_frames == 0)
        hfv_observer_cut_short(&follower->observer, hfv_sample_time_s(&progress, limit));
    follower->state = HFV_FOLLOWER_IDLE;
    hfv_delivery_end(&follower->delivery);
}

static bool is_past_eot(const hfv_follower *follower) {
    return follower->state == HFV_FOLLOWER_SUPERFRAMES &&
           hfv_demodulator_end(follower->demod) >=
               hfv_superframes_end_frame(&follower->superframes);
}

void hfv_follower_run(hfv_follower *follower) {
    while (follower->state != HFV_FOLLOWER_IDLE && read_frame(follower)) {
        if (follower->state == HFV_FOLLOWER_JUDGING && !hfv_judging_run(follower)) continue;
        work_if_due(follower);
        if (has_lapsed(follower) || is_past_eot(follower)) hfv_follower_end(follower, INFINITY);
    }
}
