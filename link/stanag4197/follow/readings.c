/* Acts on what shows that a sender reads the standard otherwise. Nothing has been given out by
 * then, and the baseband still holds the first frame, so the frames are simply read again. */
#include "link/stanag4197/follow/state.h"

#include "link/stanag4197/follow/payload_reading.h"

#include <string.h>

enum {
    CHECK_INTERVAL = 6,
    SPEECH_FRAMES = 30,
    /* A chain shows itself after the first, and under another reading after the second. No
     * superframe is due before the last. */
    FIT_FRAMES = 18,
    RIVAL_CHAIN_FRAMES = 54,
    SPAN_FRAMES = 30,
    UNDECIDED_FRAMES = 100, /* A wrong order can look half like speech for ever. */
    LONGEST_WAIT = 200
};

/* Evidence, as ln of odds. */
static const float sure_rival = 28, sure_gain = 12, sure_lead = 6, last_rival = 16;
static const float likely_rival = 8, likely_gain = 4, first_gain = 0.7f, likely_chain = 10;

void hfv_readings_start(hfv_follower *follower, const hfv_preamble *preamble) {
    follower->readings =
        (hfv_reading_watch){.awaiting = preamble && hfv_sequel_start(follower->sequel, preamble),
                            .question = follower->judge.question,
                            .settled = follower->expected.fixed_reading};
}

static void take_reading(hfv_follower *follower, const hfv_reading *reading) {
    follower->entry.lock.reading = *reading;
    hfv_chain_window_read_as(follower->window, reading);
    hfv_observer_take_reading(&follower->observer, &follower->entry.lock);
}

static void follow_data(hfv_follower *follower, const hfv_lock *lock) {
    follower->state = HFV_FOLLOWER_DATA;
    follower->delivery.transmission.mode = HFV_MODE_OPAQUE;
    take_reading(follower, &lock->reading);
    hfv_data_frames_start(follower->data, lock, follower->first_sample_s);
}

static void follow_voice(hfv_follower *follower, const hfv_preamble *preamble) {
    hfv_payload_question question =
        hfv_payload_question_for(&follower->config, &preamble->lock, preamble);
    if (preamble->lock.unknown_code) {
        question = (hfv_payload_question){HFV_MODE_OPAQUE, true, .relabellings = 1};
        follower->delivery.transmission.why = HFV_WHY_UNKNOWN_CODE;
    }
    follower->entry = (hfv_entry){.lock = preamble->lock};
    follower->entry_frame = preamble->lock.rotation;
    follower->readings.question = question;
    hfv_judging_start(follower, question);
    hfv_takeover_start(follower, preamble->start);
}

/* The detector hears deeper than the search's hard decisions, in selective fading above all. */
static bool has_valid_words(const hfv_follower *follower) {
    const hfv_progress progress = hfv_progress_of(follower);
    float sum = 0;
    for (int64_t frame = hfv_oldest_frame(&progress); frame < progress.read; frame++)
        sum += hfv_demodulator_facts(follower->demod, frame)->code_evidence;
    return sum > 0;
}

bool hfv_readings_attend(hfv_follower *follower, double limit) {
    if (!follower->readings.awaiting) return false;
    const hfv_sequel_kind kind = hfv_sequel_run(follower->sequel, limit);
    const hfv_preamble *preamble = hfv_sequel_preamble(follower->sequel);
    follower->readings.awaiting = kind == HFV_SEQUEL_PENDING;
    if (kind == HFV_SEQUEL_OTHER && preamble->lock.unknown_code && has_valid_words(follower))
        return false;
    if (kind == HFV_SEQUEL_EXPECTED) take_reading(follower, &preamble->lock.reading);
    if (kind == HFV_SEQUEL_DATA) follow_data(follower, &preamble->lock);
    if (kind == HFV_SEQUEL_OTHER) follow_voice(follower, preamble);
    return kind == HFV_SEQUEL_OTHER;
}

static hfv_reading_check read_again(hfv_follower *follower, const hfv_reading *reading,
                                    bool mirrored) {
    hfv_lock *lock = &follower->entry.lock;
    const int added = hfv_reading_value(reading, HFV_POINT_REFERENCE_FRAMES) -
                      hfv_reading_value(&lock->reading, HFV_POINT_REFERENCE_FRAMES);
    hfv_payload_question question = follower->readings.question;
    if (mirrored) {
        hfv_entry_mirror_rivals(&follower->entry);
        hfv_lock_mirror(lock, reading);
        follower->entry_frame = lock->rotation;
    } else {
        lock->reading = *reading;
        /* Every frame's number changes, and the lock cannot start before frame 0. */
        const int64_t skipped = hfv_later(added - follower->entry_frame, 0);
        lock->sync.start += (double)(skipped * hfv_voice_shape.samples);
        follower->entry_frame += skipped - added;
    }
    question.unlabelled |= question.relabellings > 1;
    question.start_heard &= follower->entry_frame <= 1;
    follower->readings.settled = true;
    hfv_judging_start(follower, question);
    return HFV_READING_CHANGED;
}

static bool chain_fits(const hfv_follower *follower, const hfv_payload_sample *sample,
                       int64_t origin) {
    if (follower->judge.chain_evidence[0][origin / HFV_FRAME_BITS] >= likely_chain) return true;
    if (sample->count < FIT_FRAMES) return false;
    hfv_chain_window_reset(follower->window);
    for (int64_t frame = sample->first; frame < sample->first + sample->count; frame++) {
        float log_ratios[HFV_FRAME_BITS];
        hfv_demodulator_log_ratios(follower->demod, frame, log_ratios);
        hfv_chain_window_set(follower->window, frame, log_ratios);
    }
    return hfv_chain_window_fit_evidence(follower->window, origin, 1) >= likely_chain;
}

static hfv_reading_check try_rivals(hfv_follower *follower, const hfv_payload_sample *sample,
                                    hfv_mode mode, bool last) {
    const hfv_payload_question *open = &follower->readings.question;
    const hfv_transmission *transmission = &follower->delivery.transmission;
    const hfv_reading_question question = {
        .present = follower->entry.lock.reading,
        .expected = follower->expected.reading,
        .relabellings = open->relabellings,
        .start_heard = follower->judge.question.start_heard,
        .may_be_mirrored = !transmission->preamble && !transmission->has_mi,
        .speech = mode != HFV_MODE_800 && open->mode != HFV_MODE_800,
        .chain =
            mode != HFV_MODE_2400 && open->mode != HFV_MODE_2400 && sample->count >= SPAN_FRAMES};
    const hfv_reading_rival rival = hfv_payload_find_rival(sample, &question);
    const bool sure = rival.evidence >= sure_rival && rival.lead >= sure_lead;
    if (rival.gain >= sure_gain && (sure || (last && rival.evidence >= last_rival)))
        return read_again(follower, &rival.reading, rival.mirrored);
    const bool likely = rival.evidence >= likely_rival &&
                        rival.gain >= (sample->count < CHECK_INTERVAL ? first_gain : likely_gain);
    return likely && !last ? HFV_READING_OPEN : HFV_READING_STANDS;
}

static bool departs(const hfv_follower *follower) {
    const hfv_lock *lock = &follower->entry.lock;
    return hfv_reading_distance(&lock->reading, &follower->expected.reading) > 0 ||
           memcmp(&lock->phase_map, &follower->expected.phase_map, sizeof lock->phase_map) != 0;
}

static hfv_reading_check check_order(hfv_follower *follower, const hfv_progress *progress,
                                     hfv_payload_verdict verdict) {
    const int64_t heard = progress->confirmed - progress->first;
    const bool last = progress->finishing || heard >= LONGEST_WAIT;
    const bool given = follower->judge.weighed == 0;
    if (given &&
        (verdict.mode == HFV_MODE_OPAQUE || (verdict.mode == HFV_MODE_2400 && !departs(follower))))
        return HFV_READING_STANDS;
    /* Only a sender who has already departed somewhere is kept waiting for a better look. */
    const int least = verdict.mode == HFV_MODE_800 ? CHECK_INTERVAL
                      : departs(follower)          ? SPEECH_FRAMES
                                                   : 0;
    if (!last && heard < least) return HFV_READING_OPEN;
    hfv_payload_sample sample;
    hfv_payload_sample_take(&sample, progress);
    /* The trials need a good stretch, which a fade may put off. */
    const bool patient = verdict.mode == HFV_MODE_OPAQUE && !last && departs(follower);
    if (!sample.clear) return patient ? HFV_READING_OPEN : HFV_READING_STANDS;
    if (verdict.mode == HFV_MODE_800) {
        /* With its words right and the rest mirrored, a chain can still fit now and then. */
        const bool doubted = !follower->delivery.transmission.preamble && departs(follower);
        if (!doubted && chain_fits(follower, &sample, verdict.origin)) return HFV_READING_STANDS;
        if (!last && heard < RIVAL_CHAIN_FRAMES) return HFV_READING_OPEN;
    }
    const hfv_reading_check check = try_rivals(follower, &sample, verdict.mode, last);
    return patient && check == HFV_READING_STANDS ? HFV_READING_OPEN : check;
}

/* What is left once the mode is known. */
static hfv_reading_check check_start(hfv_follower *follower, const hfv_progress *progress,
                                     hfv_payload_verdict verdict) {
    hfv_reading reading = follower->entry.lock.reading;
    if (follower->expected.fixed_reading || !follower->judge.question.start_heard)
        return HFV_READING_STANDS;
    if (verdict.mode == HFV_MODE_800 && verdict.origin == 0) {
        hfv_reading_set(&reading, HFV_POINT_INTERLEAVER_FILL, hfv_payload_fill(progress, &reading));
        take_reading(follower, &reading);
    }
    if (verdict.mode != HFV_MODE_2400 || follower->entry_frame != 1 ||
        !hfv_reading_count_reference(&reading))
        return HFV_READING_STANDS;
    hfv_payload_sample sample;
    hfv_payload_sample_take(&sample, progress);
    return hfv_payload_starts_odd(&sample, &reading) ? read_again(follower, &reading, false)
                                                     : HFV_READING_STANDS;
}

hfv_reading_check hfv_readings_check(hfv_follower *follower, hfv_payload_verdict verdict) {
    hfv_reading_watch *watch = &follower->readings;
    const hfv_progress progress = hfv_progress_of(follower);
    const bool undecided = verdict.mode == HFV_MODE_AUTO;
    if (undecided && (watch->settled || follower->judge.weighed < UNDECIDED_FRAMES))
        return HFV_READING_STANDS;
    if (!progress.finishing && progress.confirmed < watch->next_check)
        return undecided ? HFV_READING_STANDS : HFV_READING_OPEN;
    const hfv_reading_check check =
        watch->settled ? HFV_READING_STANDS : check_order(follower, &progress, verdict);
    const bool slow = undecided || verdict.mode == HFV_MODE_OPAQUE;
    watch->next_check = check == HFV_READING_CHANGED
                            ? 0
                            : progress.confirmed + (slow ? SPAN_FRAMES : CHECK_INTERVAL);
    return check == HFV_READING_STANDS ? check_start(follower, &progress, verdict) : check;
}
