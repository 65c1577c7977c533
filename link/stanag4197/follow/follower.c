#include "link/stanag4197/follow/follower.h"

#include "dsp/maths.h"
#include "link/stanag4197/follow/observer.h"
#include "link/stanag4197/follow/payload.h"
#include "link/stanag4197/follow/plain_frames.h"
#include "link/stanag4197/follow/presence.h"
#include "link/stanag4197/follow/superframes.h"

#include <stdlib.h>

enum {
    PLAIN_LOOKAHEAD_FRAMES = 30, /* Without the chain, more gains nothing. */
    PASSES = 2,
    LIVE_LOOKAHEAD_FRAMES = 11,
    /* Samples are dropped more often than they are repeated. */
    MOST_FRAMES_REPEATED = 8
};

struct hfv_follower {
    const hfv_baseband *baseband;
    hfv_chain_window *window;
    hfv_rx_config config;
    hfv_delivery delivery;
    hfv_observer observer;
    int lookahead_frames;
    bool busy;
    double free_from; /* The sample before which all has been dealt with. */

    hfv_entry entry;     /* The present lock, */
    int64_t entry_frame; /* and the first frame under it. */
    hfv_sync_estimate last_heard;
    hfv_progress progress;
    hfv_presence presence;
    hfv_payload_judge judge;
    hfv_superframes superframes;
    int64_t observed, plain_given;
};

static bool is_heard(const void *owner, double since_s) {
    const hfv_follower *follower = owner;
    (void)since_s;
    return hfv_demodulator_end(follower->progress.demod) <= follower->progress.first ||
           !hfv_presence_seems_gone(&follower->presence);
}

static void yield(void *owner, double at_s) {
    hfv_follower *follower = owner;
    hfv_follower_end(follower, (at_s - follower->observer.first_sample_s) * HFV_BASEBAND_RATE_HZ);
}

hfv_follower *hfv_follower_create(const hfv_waveform_rx_setup *setup) {
    const hfv_rx_config *config = setup->config;
    hfv_follower *follower = calloc(1, sizeof *follower);
    if (!follower) return NULL;
    follower->baseband = setup->baseband;
    follower->config = *config;
    follower->delivery =
        (hfv_delivery){.outlet = setup->outlet, .contender = {is_heard, yield, follower}};
    follower->observer = (hfv_observer){.delivery = &follower->delivery,
                                        .diagnoses = config->on_diagnostics != NULL};
    follower->lookahead_frames = (int)(config->lookahead_s / HFV_FRAME_S + 0.01);
    follower->progress.live = follower->lookahead_frames <= LIVE_LOOKAHEAD_FRAMES;
    follower->progress.demod = hfv_demodulator_create();
    follower->window = hfv_chain_window_create();
    if (follower->progress.demod && follower->window) return follower;
    hfv_follower_destroy(follower);
    return NULL;
}

void hfv_follower_destroy(hfv_follower *follower) {
    if (!follower) return;
    hfv_demodulator_destroy(follower->progress.demod);
    hfv_chain_window_destroy(follower->window);
    free(follower);
}

void hfv_follower_set_clock(hfv_follower *follower, double first_sample_s) {
    follower->observer.first_sample_s = follower->progress.first_sample_s = first_sample_s;
    follower->free_from = 0;
}

bool hfv_follower_is_busy(const hfv_follower *follower) {
    return follower->busy;
}

bool hfv_follower_holds_signal(const hfv_follower *follower) {
    return follower->busy && hfv_presence_is_firm(&follower->presence, &follower->progress);
}

static hfv_mode mode_of(const hfv_follower *follower) {
    return follower->delivery.transmission.mode;
}

/* Starts again from the present lock, of which nothing has been given out. */
static void start_frames(hfv_follower *follower, hfv_payload_question question) {
    const hfv_lock *lock = &follower->entry.lock;
    hfv_progress *progress = &follower->progress;
    progress->first = progress->confirmed = progress->due = follower->entry_frame;
    progress->finishing = false;
    follower->observed = follower->plain_given = progress->first;
    hfv_observer_take_lock(&follower->observer, lock);
    hfv_demodulator_start(progress->demod, lock, progress->first);
    hfv_presence_start(&follower->presence, progress->first);
    hfv_payload_judge_start(&follower->judge, follower->window, question, progress->first);
}

static void begin(hfv_follower *follower, const hfv_entry *entry, const hfv_preamble *preamble) {
    const double start = preamble ? preamble->start : entry->lock.sync.start;
    hfv_follower_end(follower, start);
    if (!hfv_delivery_request(&follower->delivery, hfv_observer_time_s(&follower->observer, start)))
        return;
    hfv_observer_start(&follower->observer, &entry->lock, preamble);
    follower->busy = true;
    follower->entry = *entry;
    follower->entry_frame = entry->lock.rotation;
    start_frames(follower, hfv_payload_question_for(&follower->config, &entry->lock, preamble));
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

static void relabel(hfv_follower *follower, int relabelling) {
    hfv_lock *lock = &follower->entry.lock;
    const hfv_phase_map sent = hfv_phase_map_relabelled(&lock->phase_map, relabelling);
    const int rotation = lock->rotation;
    hfv_entry_correct(&follower->entry, &sent, follower->config.fixed_phase_map);
    follower->entry_frame += hfv_wrap(lock->rotation - rotation, HFV_TONES);
    hfv_payload_question question = follower->judge.question;
    question.relabellings = 1;
    question.unlabelled = false;
    question.start_heard &= follower->entry_frame == 0;
    start_frames(follower, question);
}

static bool try_as_chain(hfv_follower *follower) {
    if (hfv_superframes_try_start(&follower->superframes, follower->window, &follower->progress)) {
        follower->delivery.transmission.mode = HFV_MODE_800;
        return true;
    }
    hfv_payload_question question = follower->judge.question;
    question.start_tried = true;
    start_frames(follower, question);
    return false;
}

/* False if the frames must be read again. */
static bool settle_mode(hfv_follower *follower) {
    const hfv_payload_verdict verdict =
        hfv_payload_judge_run(&follower->judge, &follower->progress);
    if (verdict.relabelling != 0) {
        relabel(follower, verdict.relabelling);
        return false;
    }
    /* Frames from before the present lock could not be read again. */
    if (verdict.mode == HFV_MODE_AUTO && follower->entry_frame == 0 &&
        hfv_payload_judge_wants_trial(&follower->judge))
        return try_as_chain(follower);
    follower->delivery.transmission.mode = verdict.mode;
    if (verdict.mode == HFV_MODE_800)
        hfv_superframes_start(&follower->superframes, follower->window, verdict.origin,
                              follower->judge.question.start_heard && verdict.origin == 0,
                              follower->progress.first);
    return true;
}

static void observe_frames(hfv_follower *follower) {
    const hfv_progress *progress = &follower->progress;
    for (int64_t frame = hfv_later(follower->observed, hfv_oldest_frame(progress));
         frame < hfv_earlier(progress->due, progress->confirmed); frame++) {
        hfv_observer_take_frame(&follower->observer, progress->demod, frame,
                                (uint64_t)(frame - follower->observed));
        follower->observed = frame + 1;
    }
}

static void give_due_frames(hfv_follower *follower) {
    hfv_progress *progress = &follower->progress;
    const bool chained = mode_of(follower) == HFV_MODE_800;
    if (chained) hfv_superframes_run(&follower->superframes, progress, &follower->delivery);
    if (chained && follower->superframes.has_eot) {
        const int64_t end = hfv_demodulator_end(progress->demod);
        progress->confirmed = hfv_earlier(hfv_superframes_end_frame(&follower->superframes), end);
    }
    observe_frames(follower);
    if (!chained)
        hfv_plain_frames_give(&follower->plain_given, progress,
                              hfv_presence_seems_gone(&follower->presence), &follower->delivery);
}

static void refine_frames_not_due(const hfv_progress *progress) {
    hfv_demodulator_refine(progress->demod, hfv_later(progress->due, hfv_oldest_frame(progress)),
                           PASSES);
}

/* Frames fall due in batches, as refining the window for each one would be slow. */
static void work_if_due(hfv_follower *follower) {
    hfv_progress *progress = &follower->progress;
    const bool chained = mode_of(follower) == HFV_MODE_800;
    const int64_t lookahead =
        hfv_earlier(follower->lookahead_frames, chained ? INT64_MAX : PLAIN_LOOKAHEAD_FRAMES);
    const int64_t end = hfv_demodulator_end(progress->demod);
    if (end - progress->due <= lookahead) return;
    if (!chained) refine_frames_not_due(progress);
    progress->due = end - (3 * lookahead + 4) / 5;
    if (mode_of(follower) != HFV_MODE_AUTO) give_due_frames(follower);
}

static bool read_frame(hfv_follower *follower) {
    hfv_progress *progress = &follower->progress;
    if (!hfv_demodulator_advance(progress->demod, follower->baseband)) return false;
    if (hfv_demodulator_end(progress->demod) > follower->entry_frame)
        hfv_presence_weigh(&follower->presence, progress);
    return true;
}

static void confirm_up_to(hfv_follower *follower, double limit) {
    hfv_progress *progress = &follower->progress;
    const double overlap = hfv_prefix_samples(&hfv_voice_shape);
    while (progress->confirmed > follower->observed &&
           hfv_frame_start(progress, progress->confirmed) > limit + overlap)
        progress->confirmed--;
    progress->due = hfv_demodulator_end(progress->demod);
    progress->finishing = true;
}

void hfv_follower_end(hfv_follower *follower, double limit) {
    if (!follower->busy) return;
    hfv_progress *progress = &follower->progress;
    hfv_transmission *transmission = &follower->delivery.transmission;
    refine_frames_not_due(progress);
    confirm_up_to(follower, limit);
    while (mode_of(follower) == HFV_MODE_AUTO && !settle_mode(follower)) {
        while (hfv_demodulator_sync(progress->demod).start < limit &&
               !hfv_presence_has_lapsed(progress) && read_frame(follower))
            continue;
        confirm_up_to(follower, limit);
    }
    give_due_frames(follower);
    transmission->eot = mode_of(follower) == HFV_MODE_800 && follower->superframes.has_eot;
    follower->free_from = progress->confirmed > progress->first
                              ? hfv_frame_start(progress, progress->confirmed)
                              : follower->entry.lock.sync.start + hfv_voice_shape.samples;
    if (follower->observer.modem_frames == 0) hfv_observer_cut_short(&follower->observer, limit);
    follower->busy = false;
    hfv_delivery_end(&follower->delivery);
}

static bool is_over(const hfv_follower *follower) {
    const int64_t end = hfv_demodulator_end(follower->progress.demod);
    return hfv_presence_has_lapsed(&follower->progress) ||
           (mode_of(follower) == HFV_MODE_800 &&
            end >= hfv_superframes_end_frame(&follower->superframes));
}

void hfv_follower_run(hfv_follower *follower) {
    while (follower->busy && read_frame(follower)) {
        if (mode_of(follower) == HFV_MODE_AUTO && !settle_mode(follower)) continue;
        work_if_due(follower);
        if (is_over(follower)) hfv_follower_end(follower, INFINITY);
    }
}

bool hfv_follower_wants_search(hfv_follower *follower, hfv_entry_request *request) {
    const hfv_rx_config *config = &follower->config;
    *request = (hfv_entry_request){.earliest = follower->free_from,
                                   .phase_map = config->phase_map,
                                   .fixed_phase_map = config->fixed_phase_map};
    if (!follower->busy) return true;
    const hfv_progress *progress = &follower->progress;
    const int64_t doubted = hfv_presence_doubted_frame(&follower->presence, progress);
    if (doubted == INT64_MAX) return false;
    follower->last_heard = hfv_demodulator_sync(progress->demod);
    const int64_t reference = hfv_later(doubted, follower->observed) - 1;
    request->earliest = fmax(hfv_frame_start(progress, reference), follower->free_from);
    request->phase_map = follower->entry.lock.phase_map;
    request->fixed_phase_map = true;
    request->earlier = &follower->last_heard;
    return true;
}

static void skip_frames(hfv_lock *lock, int64_t frames) {
    lock->sync.start += (double)(frames * hfv_voice_shape.samples);
    lock->rotation = hfv_wrap(lock->rotation + frames, HFV_TONES);
}

bool hfv_follower_resume(hfv_follower *follower, const hfv_entry *entry) {
    if (!follower->busy) return false;
    hfv_progress *progress = &follower->progress;
    const hfv_sync_estimate had = hfv_demodulator_sync(progress->demod), found = entry->lock.sync;
    const int64_t end = hfv_demodulator_end(progress->demod);
    const double frames_on = 1 + (found.start - had.start) / hfv_voice_shape.samples;
    const int64_t expected = end + llround(frames_on);
    const int slip = hfv_wrap(entry->lock.rotation - expected + MOST_FRAMES_REPEATED, HFV_TONES) -
                     MOST_FRAMES_REPEATED;
    const double moved_hz = fabs(found.offset_hz - had.offset_hz);
    if (found.inverted != had.inverted || (moved_hz > HFV_TONE_SPACING_HZ / 2 && abs(slip) > 1))
        return false;

    follower->free_from = had.start - hfv_voice_shape.samples;
    const bool unmoved = slip == 0 && moved_hz < 2 && fabs(remainder(frames_on, 1)) < 0.05;
    if (unmoved && progress->confirmed == end) {
        hfv_presence_start(&follower->presence, end);
        return true;
    }
    follower->entry = *entry;
    follower->entry_frame = hfv_later(expected + slip, follower->observed);
    skip_frames(&follower->entry.lock, follower->entry_frame - (expected + slip));
    hfv_demodulator_resume(progress->demod, &follower->entry.lock, follower->entry_frame);
    progress->confirmed = hfv_later(follower->entry_frame - 1, follower->observed);
    progress->due = hfv_earlier(progress->due, follower->entry_frame);
    hfv_presence_start(&follower->presence, follower->entry_frame);
    if (mode_of(follower) == HFV_MODE_AUTO)
        hfv_payload_judge_start(&follower->judge, follower->window, follower->judge.question,
                                progress->first);
    hfv_follower_run(follower);
    return true;
}
