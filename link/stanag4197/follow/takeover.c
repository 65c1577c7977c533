/* Another station can take over a lock unseen: one that follows with no gap looks like dropped
 * samples, and one on the same grid needs no new lock at all. Its payload or its level shows it. */
#include "link/stanag4197/follow/state.h"

enum {
    /* Shorter gaps and longer trials catch more, for more time in fading (bench_stations). */
    LEAST_GAP_FRAMES = 8,
    MOST_JUDGED_FRAMES = 100,
    LEVEL_FRAMES = 6
};

/* With less, fading would pass for the end of the double (bench_stations). */
static const float least_power_ratio = 1.6f;

void hfv_takeover_start(hfv_follower *follower, double start) {
    hfv_takeover_watch *watch = &follower->takeover;
    watch->judging = false;
    watch->confirmed = follower->first;
    watch->least_power = 0;
    const hfv_station *under = hfv_roster_find(&follower->waiting, &follower->entry.lock);
    if (!under) return;
    const float both = hfv_baseband_power(follower->baseband, start, INFINITY);
    if (both > least_power_ratio * under->power) watch->least_power = sqrtf(both * under->power);
}

void hfv_takeover_suspect(hfv_follower *follower, int64_t gap_start, int64_t frame) {
    hfv_takeover_watch *watch = &follower->takeover;
    watch->confirmed = follower->presence.all.confirmed;
    if (follower->state == HFV_FOLLOWER_JUDGING || follower->config.mode != HFV_MODE_AUTO ||
        follower->entry.lock.unknown_code)
        return;
    watch->judging = true;
    watch->gap_start = gap_start;
    watch->seam = frame;
    hfv_payload_judge_start(&watch->judge, watch->scratch,
                            (hfv_payload_question){.relabellings = 1}, frame);
}

/* After a gap, the frame at which the signal came back. */
static int64_t find_return(const hfv_progress *progress, int64_t gap_start) {
    int64_t frame = progress->confirmed;
    while (frame > hfv_later(gap_start, hfv_oldest_frame(progress))) {
        const hfv_frame_facts *facts = hfv_demodulator_facts(progress->demod, frame - 1);
        if (facts->prefix_evidence + facts->code_evidence < 0) break;
        frame--;
    }
    return frame;
}

static bool has_other_payload(hfv_follower *follower, const hfv_progress *progress) {
    hfv_takeover_watch *watch = &follower->takeover;
    const bool chain_goes_on =
        follower->state == HFV_FOLLOWER_SUPERFRAMES && follower->superframes.proven > watch->seam;
    watch->judging &= !chain_goes_on && watch->judge.weighed < MOST_JUDGED_FRAMES;
    if (!watch->judging) return false;
    const hfv_mode mode = hfv_payload_judge_run(&watch->judge, progress).mode;
    watch->judging = mode == HFV_MODE_AUTO;
    return !watch->judging && mode != follower->delivery.transmission.mode;
}

double hfv_takeover_find(hfv_follower *follower) {
    hfv_takeover_watch *watch = &follower->takeover;
    const hfv_progress progress = hfv_progress_of(follower);
    const int64_t before = watch->confirmed;
    watch->confirmed = progress.confirmed;
    if (progress.confirmed - before > LEAST_GAP_FRAMES && !watch->judging) {
        hfv_takeover_suspect(follower, before, find_return(&progress, before));
    }
    if (has_other_payload(follower, &progress)) return hfv_frame_start(&progress, watch->gap_start);
    if (watch->least_power == 0) return NAN;
    const double now = hfv_demodulator_sync(follower->demod).start;
    const double since = now - LEVEL_FRAMES * hfv_voice_shape.samples;
    return hfv_baseband_power(follower->baseband, since, now) < watch->least_power ? since : NAN;
}
