/* A transmission's life: new locks, the pace at which frames fall due, and its end. */
#include "link/stanag4197/follow/state.h"

#include "link/stanag4197/follow/plain_frames.h"

#include <stdlib.h>

/* More of either costs time, and gains nothing in mode 2400 (thresholds.sh). */
enum { PLAIN_LOOKAHEAD_FRAMES = 30, PASSES = 2 };

enum { CONFIRMING_FRAMES = 20 /* Enough for any usable signal to be confirmed in. */ };

static bool is_heard(const void *owner, double since_s) {
    const hfv_follower *follower = owner;
    if (follower->state == HFV_FOLLOWER_DATA) return false;
    const hfv_progress progress = hfv_progress_of(follower);
    return hfv_presence_is_usable(&progress, since_s);
}

static void yield(void *owner, double at_s) {
    hfv_follower *follower = owner;
    hfv_follower_end(follower, (at_s - follower->first_sample_s) * HFV_BASEBAND_RATE_HZ);
}

hfv_expectation hfv_expectation_of(const hfv_rx_config *config) {
    hfv_expectation expected = {config->phase_map, config->reading,
                                config->fixed_phase_map || config->fixed_reading,
                                config->fixed_reading};
    hfv_reading_apply_map(&expected.reading, &expected.phase_map);
    return expected;
}

hfv_follower *hfv_follower_create(const hfv_waveform_rx_setup *setup) {
    hfv_follower *follower = calloc(1, sizeof *follower);
    if (!follower) return NULL;
    follower->config = *setup->config;
    follower->expected = hfv_expectation_of(setup->config);
    follower->config.phase_map = follower->expected.phase_map;
    follower->config.fixed_phase_map = follower->expected.fixed_phase_map;
    follower->baseband = setup->baseband;
    follower->lookahead_frames = (int)(setup->config->lookahead_s / HFV_FRAME_S + 0.01);
    follower->delivery =
        (hfv_delivery){.outlet = setup->outlet, .contender = {is_heard, yield, follower}};
    follower->observer = (hfv_observer){.delivery = &follower->delivery,
                                        .diagnoses = setup->config->on_diagnostics != NULL};
    follower->demod = hfv_demodulator_create();
    follower->window = hfv_chain_window_create();
    follower->takeover.scratch = hfv_chain_window_create();
    follower->sequel = hfv_sequel_create(setup->baseband, &follower->expected);
    follower->data = hfv_data_frames_create(setup->baseband, &follower->delivery);
    if (follower->demod && follower->window && follower->takeover.scratch && follower->sequel &&
        follower->data)
        return follower;
    hfv_follower_destroy(follower);
    return NULL;
}

void hfv_follower_destroy(hfv_follower *follower) {
    if (!follower) return;
    hfv_demodulator_destroy(follower->demod);
    hfv_chain_window_destroy(follower->window);
    hfv_chain_window_destroy(follower->takeover.scratch);
    hfv_sequel_destroy(follower->sequel);
    hfv_data_frames_destroy(follower->data);
    free(follower);
}

void hfv_follower_set_clock(hfv_follower *follower, double first_sample_s) {
    follower->first_sample_s = first_sample_s;
    follower->free_from = 0;
    follower->waiting.count = 0;
}

bool hfv_follower_is_busy(const hfv_follower *follower) {
    return follower->state != HFV_FOLLOWER_IDLE;
}

bool hfv_follower_holds_signal(const hfv_follower *follower) {
    const hfv_progress progress = hfv_progress_of(follower);
    return hfv_follower_is_busy(follower) && follower->state != HFV_FOLLOWER_DATA &&
           hfv_presence_is_firm(&follower->presence, &progress);
}

void hfv_follower_relock(hfv_follower *follower, const hfv_entry *entry, int64_t frame) {
    const int64_t observed = follower->observer.observed, skipped = hfv_later(observed - frame, 0);
    const int64_t gap_start = hfv_earlier(follower->presence.all.confirmed, frame + skipped);
    hfv_lock *lock = &follower->entry.lock;
    follower->readings.awaiting = false;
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
    hfv_takeover_suspect(follower, gap_start, frame);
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
        hfv_earlier(follower->lookahead_frames,
                    chained || follower->takeover.judging ? INT64_MAX : PLAIN_LOOKAHEAD_FRAMES);
    const int64_t read = hfv_demodulator_end(follower->demod);
    if (read - follower->due <= lookahead) return;
    if (!chained) refine_frames_not_due(follower);
    follower->due = read - (3 * lookahead + 4) / 5;
    give_what_is_due(follower);
}

static bool has_lapsed(const hfv_follower *follower) {
    const hfv_progress progress = hfv_progress_of(follower);
    /* The search may have gone back through a fade or a double to where it began. */
    const bool past_entry =
        progress.read > follower->entry_frame + follower->entry.frames + CONFIRMING_FRAMES;
    return past_entry && hfv_presence_has_lapsed(&progress);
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

static void read_up_to(hfv_follower *follower, double limit) {
    while (hfv_demodulator_sync(follower->demod).start < limit && !has_lapsed(follower) &&
           read_frame(follower))
        continue;
}

static void force_verdict(hfv_follower *follower, double limit) {
    while (follower->state == HFV_FOLLOWER_JUDGING && !hfv_judging_run(follower)) {
        read_up_to(follower, limit);
        finish_at(follower, limit);
    }
}

static void end(hfv_follower *follower, double limit) {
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
    hfv_observer_cut_short(&follower->observer, hfv_sample_time_s(&progress, limit));
    follower->state = HFV_FOLLOWER_IDLE;
    hfv_delivery_end(&follower->delivery);
}

static void end_data(hfv_follower *follower, double limit) {
    follower->free_from = hfv_data_frames_finish(follower->data, limit);
    follower->state = HFV_FOLLOWER_IDLE;
    hfv_delivery_end(&follower->delivery);
}

void hfv_follower_end(hfv_follower *follower, double limit) {
    if (follower->state == HFV_FOLLOWER_IDLE) return;
    if (hfv_readings_attend(follower, limit)) read_up_to(follower, limit);
    if (follower->state == HFV_FOLLOWER_DATA) {
        hfv_data_frames_run(follower->data);
        end_data(follower, limit);
        return;
    }
    const bool has_eot =
        follower->state == HFV_FOLLOWER_SUPERFRAMES && follower->superframes.has_eot;
    if (!has_eot && !follower->entry.lock.unknown_code) hfv_follower_remember(follower, limit);
    end(follower, limit);
}

static bool is_past_eot(const hfv_follower *follower) {
    return follower->state == HFV_FOLLOWER_SUPERFRAMES &&
           hfv_demodulator_end(follower->demod) >=
               hfv_superframes_end_frame(&follower->superframes);
}

void hfv_follower_run(hfv_follower *follower) {
    hfv_readings_attend(follower, INFINITY);
    if (follower->state == HFV_FOLLOWER_DATA) {
        if (!hfv_data_frames_run(follower->data)) end_data(follower, INFINITY);
        return;
    }
    while (follower->state != HFV_FOLLOWER_IDLE && read_frame(follower)) {
        if (follower->readings.awaiting) continue;
        if (follower->state == HFV_FOLLOWER_JUDGING && !hfv_judging_run(follower)) continue;
        const double taken_over = hfv_takeover_find(follower);
        if (!isnan(taken_over)) {
            end(follower, taken_over);
            return;
        }
        work_if_due(follower);
        if (has_lapsed(follower) || is_past_eot(follower)) hfv_follower_end(follower, INFINITY);
    }
}
