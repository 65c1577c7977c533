/* While the lock is in doubt: what to search for, and whether what is found is the same signal. */
#include "link/stanag4197/follow/state.h"

#include "dsp/maths.h"

#include <stdlib.h>

enum { MOST_FRAMES_REPEATED = 8 /* Samples are dropped more often than they are repeated. */ };

bool hfv_follower_wants_search(hfv_follower *follower, hfv_entry_request *request) {
    const hfv_rx_config *config = &follower->config;
    *request = (hfv_entry_request){.earliest = follower->free_from,
                                   .phase_map = config->phase_map,
                                   .fixed_phase_map = config->fixed_phase_map};
    if (follower->state == HFV_FOLLOWER_IDLE) return true;
    const hfv_progress progress = hfv_progress_of(follower);
    const int64_t doubted = hfv_presence_doubted_frame(&follower->presence, &progress);
    if (doubted == INT64_MAX) return false;
    follower->last_heard = hfv_demodulator_sync(follower->demod);
    const int64_t reference = hfv_later(doubted, progress.observed) - 1;
    request->earliest = fmax(hfv_frame_start(&progress, reference), follower->free_from);
    request->phase_map = follower->entry.lock.phase_map;
    request->fixed_phase_map = true;
    request->earlier = &follower->last_heard;
    return true;
}

bool hfv_follower_resume(hfv_follower *follower, const hfv_entry *entry) {
    if (follower->state == HFV_FOLLOWER_IDLE) return false;
    const hfv_progress progress = hfv_progress_of(follower);
    const hfv_sync_estimate had = hfv_demodulator_sync(follower->demod), found = entry->lock.sync;
    const double frames_on = 1 + (found.start - had.start) / hfv_voice_shape.samples;
    const int64_t expected = progress.read + llround(frames_on);
    const int slip = hfv_wrap(entry->lock.rotation - expected + MOST_FRAMES_REPEATED, HFV_TONES) -
                     MOST_FRAMES_REPEATED;
    const double moved_hz = fabs(found.offset_hz - had.offset_hz);
    if (found.inverted != had.inverted || (moved_hz > HFV_TONE_SPACING_HZ / 2 && abs(slip) > 1))
        return false;

    follower->free_from = had.start - hfv_voice_shape.samples;
    const bool unmoved = slip == 0 && moved_hz < 2 && fabs(remainder(frames_on, 1)) < 0.05;
    if (unmoved && progress.confirmed == progress.read) {
        hfv_presence_start(&follower->presence, progress.read, progress.read);
        return true;
    }
    hfv_follower_relock(follower, entry, expected + slip);
    hfv_follower_run(follower);
    return true;
}
