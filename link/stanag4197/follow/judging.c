/* The JUDGING state: acts on what the payload shows of the mode and the phase map. */
#include "link/stanag4197/follow/state.h"

#include "dsp/maths.h"

void hfv_judging_start(hfv_follower *follower, hfv_payload_question question) {
    const hfv_lock *lock = &follower->entry.lock;
    /* With no reference frame, frame 0 has served as one, and is given as lost. */
    const int64_t read = follower->entry_frame,
                  first = question.start_heard && read == 1 ? 0 : read;
    follower->state = HFV_FOLLOWER_JUDGING;
    follower->finishing = false;
    follower->first = follower->due = first;
    hfv_observer_take_lock(&follower->observer, lock, first);
    hfv_demodulator_start(follower->demod, lock, read);
    hfv_presence_start(&follower->presence, read, first);
    hfv_chain_window_read_as(follower->window, &lock->reading);
    hfv_chain_window_read_as(follower->takeover.scratch, &lock->reading);
    hfv_payload_judge_start(&follower->judge, follower->window, question, first);
}

static void relabel(hfv_follower *follower, int relabelling) {
    hfv_lock *lock = &follower->entry.lock;
    const hfv_phase_map sent = hfv_phase_map_relabelled(&lock->phase_map, relabelling);
    const int rotation = lock->rotation;
    hfv_entry_correct(&follower->entry, &sent, follower->config.fixed_phase_map);
    follower->entry_frame += hfv_wrap(lock->rotation - rotation, HFV_TONES);
    /* The dummy frames were named under the old map. */
    const int dummy = hfv_reading_value(&lock->reading, HFV_POINT_DUMMY_CONTENT);
    if (relabelling == HFV_SWAP_BITS && (dummy == 1 || dummy == 2))
        hfv_reading_set(&lock->reading, HFV_POINT_DUMMY_CONTENT, 3 - dummy);
    hfv_payload_question question = follower->judge.question;
    question.relabellings = 1;
    question.unlabelled = false;
    question.start_heard &= follower->entry_frame <= 1;
    hfv_judging_start(follower, question);
}

static void settle(hfv_follower *follower, hfv_mode mode) {
    follower->delivery.transmission.mode = mode;
    follower->state = mode == HFV_MODE_800 ? HFV_FOLLOWER_SUPERFRAMES : HFV_FOLLOWER_FRAMES;
}

void hfv_judging_skip(hfv_follower *follower, const hfv_station *station) {
    settle(follower, station->transmission.mode);
    follower->delivery.transmission.why = station->transmission.why;
    if (follower->state == HFV_FOLLOWER_SUPERFRAMES)
        hfv_superframes_start(&follower->superframes, follower->window, station->origin, false,
                              follower->first);
    hfv_takeover_suspect(follower, follower->first, follower->first);
}

static bool try_as_chain(hfv_follower *follower, const hfv_progress *progress) {
    if (hfv_superframes_try_start(&follower->superframes, follower->window, progress)) {
        settle(follower, HFV_MODE_800);
        return true;
    }
    hfv_payload_question question = follower->judge.question;
    question.start_tried = true;
    hfv_judging_start(follower, question);
    return false;
}

bool hfv_judging_run(hfv_follower *follower) {
    const hfv_progress progress = hfv_progress_of(follower);
    const hfv_payload_verdict verdict = hfv_payload_judge_run(&follower->judge, &progress);
    if (verdict.relabelling != 0) {
        relabel(follower, verdict.relabelling);
        return false;
    }
    const hfv_reading_check check = hfv_readings_check(follower, verdict);
    if (check != HFV_READING_STANDS) return check == HFV_READING_OPEN;
    if (verdict.mode == HFV_MODE_AUTO) {
        /* Frames from before the present lock could not be read again. */
        const bool trial =
            follower->entry_frame == 0 && hfv_payload_judge_wants_trial(&follower->judge);
        return !trial || try_as_chain(follower, &progress);
    }
    settle(follower, verdict.mode);
    hfv_transmission *transmission = &follower->delivery.transmission;
    if (verdict.mode == HFV_MODE_OPAQUE && transmission->why == HFV_WHY_NONE)
        transmission->why = hfv_payload_judge_why(&follower->judge);
    if (verdict.mode == HFV_MODE_800)
        hfv_superframes_start(&follower->superframes, follower->window, verdict.origin,
                              follower->judge.question.start_heard && verdict.origin == 0,
                              follower->first);
    return true;
}
