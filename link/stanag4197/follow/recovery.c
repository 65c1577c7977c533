/* While the lock is in doubt: what to search for, and whose signal it is that is found. It may be
 * the same station after a fade or dropped samples, one that was waiting, or a stranger. */
#include "link/stanag4197/follow/state.h"

#include "dsp/maths.h"

#include <stdlib.h>

enum {
    DOUBLE_SAMPLES = 8 * HFV_BASEBAND_RATE_HZ, /* The longest that one usually lasts. */
    LEVEL_SAMPLES = HFV_BASEBAND_RATE_HZ / 5,
    /* Another station's opening tones pass for valid words, and drag the timing for this long. */
    OPENING_FRAMES = 24,
    /* A lock that a double has made unsure is slow to doubt the station that is left. So while one
     * waits, this many poor frames are searched too. */
    CONTESTED_FRAMES = 14
};

/* Dropped samples leave no gap, and change neither the tuning nor the level. Wider limits join more
 * quick replies to what went before, and narrower ones split more transmissions at a drop
 * (bench_stations, bench_receiver entry). A weak signal's edges are less sharp. */
static const double most_gap_frames = 3.5, weak_gap_frames = 14, fading_gap_frames = 8;
static const double most_step_hz = 2.5, most_level_step_db = 4;
static const double fading_level_step_db = 14; /* A drop skips some of the fading too. */
static const double clear_timing = 12; /* In samples: more than a double moves an estimate by. */
/* The phase noise of a Doppler spread of 0.5 Hz. */
static const float fading_phase_noise = 0.004f;
/* A channel that keeps this share of its power when a station is lost may still hold it. */
static const float covered_share = 0.6f;

static float power_before(const hfv_follower *follower, double end) {
    return hfv_baseband_power(follower->baseband, end - LEVEL_SAMPLES, end);
}

static float power_after(const hfv_follower *follower, double start) {
    return hfv_baseband_power(follower->baseband, start, start + LEVEL_SAMPLES);
}

/* The frame after the last that was surely its own, and lies before `limit`. */
static int64_t find_sure_end(const hfv_follower *follower, const hfv_progress *progress,
                             double limit) {
    const int64_t oldest = hfv_later(follower->entry_frame, hfv_oldest_frame(progress) + 1);
    int64_t end =
        hfv_later(hfv_earlier(progress->confirmed, follower->presence.code.confirmed), oldest);
    while (end > oldest && hfv_frame_start(progress, end) > limit) end--;
    return end;
}

/* Its station, as last surely heard before `limit`. */
static hfv_station station_of(const hfv_follower *follower, double limit) {
    const hfv_progress progress = hfv_progress_of(follower);
    hfv_station station = {.lock = follower->entry.lock,
                           .frame = find_sure_end(follower, &progress, limit),
                           .fading =
                               hfv_demodulator_phase_noise(follower->demod) > fading_phase_noise,
                           .doubled = follower->waiting.count > 0,
                           .transmission = follower->delivery.transmission,
                           .question = follower->judge.question,
                           .origin = follower->superframes.origin};
    if (station.frame > follower->entry_frame) {
        const int64_t calm =
            hfv_later(station.frame - OPENING_FRAMES,
                      hfv_later(follower->entry_frame, hfv_oldest_frame(&progress)));
        const hfv_frame_facts *facts = hfv_demodulator_facts(follower->demod, calm);
        station.lock.clock_error.value = facts->clock_error;
        station.lock.sync.start =
            facts->start + (double)((station.frame - 1 - calm) * hfv_voice_shape.samples) /
                               (1 + facts->clock_error);
        station.lock.sync.offset_hz =
            hfv_demodulator_facts(follower->demod, station.frame - 1)->offset_hz;
    }
    station.power = power_before(follower, station.lock.sync.start);
    return station;
}

void hfv_follower_remember(hfv_follower *follower, double limit) {
    const hfv_station station = station_of(follower, limit);
    const double lost = station.lock.sync.start + hfv_voice_shape.samples;
    if ((follower->doubled && isfinite(limit)) ||
        power_after(follower, lost) > covered_share * station.power)
        hfv_roster_add(&follower->waiting, &station);
}

bool hfv_follower_wants_search(hfv_follower *follower, hfv_entry_request *request) {
    const hfv_rx_config *config = &follower->config;
    hfv_roster_expire(&follower->waiting, (double)follower->baseband->end);
    const double vacated_s = hfv_delivery_free_from_s(&follower->delivery);
    const double vacated = (vacated_s - follower->first_sample_s) * HFV_BASEBAND_RATE_HZ;
    *request = (hfv_entry_request){.earliest = fmax(follower->free_from, vacated),
                                   .phase_map = config->phase_map,
                                   .fixed_phase_map = config->fixed_phase_map,
                                   .reading = follower->expected.reading};
    /* Two stations together are strong, and may fit another reading by chance. */
    request->fixed_reading =
        follower->waiting.count > 0 &&
        (double)follower->baseband->end - follower->waiting.of[0].lock.sync.start < DOUBLE_SAMPLES;
    if (follower->state == HFV_FOLLOWER_DATA) return !hfv_data_frames_are_heard(follower->data);
    if (follower->readings.awaiting && hfv_sequel_has_clue(follower->sequel)) return false;
    if (follower->state == HFV_FOLLOWER_IDLE) {
        if (follower->waiting.count == 0) return true;
        request->earlier = &follower->waiting.of[0].lock.sync;
        request->reading = follower->waiting.of[0].lock.reading;
        return true;
    }
    const hfv_progress progress = hfv_progress_of(follower);
    const int64_t doubted = hfv_presence_doubted_frame(&follower->presence, &progress);
    const double recent_s = hfv_frame_time_s(&progress, progress.read - CONTESTED_FRAMES);
    const bool contested =
        follower->waiting.count > 0 && !hfv_presence_is_usable(&progress, recent_s);
    if (doubted == INT64_MAX && !contested) return false;
    follower->last_heard = hfv_demodulator_sync(follower->demod);
    int64_t first = hfv_later(doubted, progress.observed);
    if (contested)
        first = hfv_earlier(first, hfv_later(progress.read - CONTESTED_FRAMES, progress.first));
    request->earliest = fmax(hfv_frame_start(&progress, first - 1), request->earliest);
    request->phase_map = follower->entry.lock.phase_map;
    request->reading = follower->entry.lock.reading;
    request->fixed_phase_map = true;
    request->earlier = &follower->last_heard;
    return true;
}

/* The sample at which its own signal was lost. */
static double find_loss(const hfv_follower *follower) {
    const hfv_progress progress = hfv_progress_of(follower);
    const int64_t doubted = hfv_presence_doubted_frame(&follower->presence, &progress);
    return hfv_frame_start(&progress,
                           hfv_later(hfv_earlier(doubted, progress.confirmed), progress.observed));
}

/* A caller pushes zeros for samples that are missing, and may not know quite how many. Only a
 * simulation is as silent between two stations, and that has no noise under them either. */
static bool is_hole(const hfv_follower *follower, double start, double end) {
    const double margin = 2 * hfv_voice_shape.samples, noiseless_db = 33;
    return follower->delivery.transmission.snr_db < noiseless_db && end - start > 3 * margin &&
           hfv_baseband_power(follower->baseband, start + margin, end - margin) <
               1e-6f * power_before(follower, start);
}

static bool is_same_station(const hfv_follower *follower, const hfv_station *own,
                            const hfv_station_fit *fit, const hfv_lock *lock) {
    if (fit->on_grid && fit->on_tune) return true;
    if (isinf(fit->tuning_hz)) return false;
    /* Senders differ in what they put between the preamble and the first frame. */
    if (follower->delivery.transmission.preamble && own->frame == 0) return fit->on_tune;

    const double lost = find_loss(follower), found = lock->sync.start + hfv_voice_shape.samples;
    const double snr = hfv_db_to_power(own->transmission.snr_db);
    const double most_gap =
        most_gap_frames + weak_gap_frames / snr + (own->fading ? fading_gap_frames : 0);
    if (found - lost > most_gap * hfv_voice_shape.samples && !is_hole(follower, lost, found))
        return false;
    /* An SDR that is retuned may drop a few samples too. */
    if (abs(fit->frame_slip) <= 1) return true;
    const double step_db =
        hfv_power_to_db(power_after(follower, found) / power_before(follower, lost));
    return fit->tuning_hz < most_step_hz + 2 * lock->offset_deviation_hz &&
           fabs(step_db) < (own->fading ? fading_level_step_db : most_level_step_db);
}

static bool is_unmoved(const hfv_follower *follower, const hfv_lock *lock, int64_t frame) {
    const hfv_progress progress = hfv_progress_of(follower);
    const hfv_sync_estimate had = hfv_demodulator_sync(follower->demod);
    const double frames_on = 1 + (lock->sync.start - had.start) / hfv_voice_shape.samples;
    return progress.confirmed == progress.read && fabs(lock->sync.offset_hz - had.offset_hz) < 2 &&
           fabs(frames_on - (double)(frame - progress.read)) < 0.05;
}

/* Whether a waiting station has the better claim. Where both are on the grid, it must be clear. */
static bool fits_better(const hfv_station *waiting, const hfv_station_fit *own,
                        const hfv_lock *lock) {
    return !own->on_grid || !own->on_tune ||
           own->timing > hfv_station_compare(waiting, lock).timing + clear_timing;
}

/* False if the entry is another station's. */
static bool carry_on(hfv_follower *follower, const hfv_entry *entry, const hfv_station *waiting) {
    const hfv_station own = station_of(follower, INFINITY);
    hfv_station_fit fit = hfv_station_compare(&own, &entry->lock);
    if (waiting && waiting->transmission.id == own.transmission.id) {
        /* It is back on the grid that it left. */
        fit = hfv_station_compare(waiting, &entry->lock);
        hfv_roster_remove(&follower->waiting, waiting);
        hfv_follower_relock(follower, entry, fit.frame);
        return true;
    }
    if (waiting && fits_better(waiting, &fit, &entry->lock)) return false;
    if (!is_same_station(follower, &own, &fit, &entry->lock)) return false;

    follower->free_from = hfv_demodulator_sync(follower->demod).start - hfv_voice_shape.samples;
    const hfv_progress progress = hfv_progress_of(follower);
    /* A double may have dragged a lock that is not in doubt away from its tuning. */
    const double dragged_hz =
        fabs(entry->lock.sync.offset_hz - hfv_demodulator_sync(follower->demod).offset_hz);
    if (fit.on_grid && dragged_hz < 1 + 2 * entry->lock.offset_deviation_hz &&
        hfv_presence_doubted_frame(&follower->presence, &progress) == INT64_MAX)
        return true;
    if (is_unmoved(follower, &entry->lock, fit.frame)) {
        hfv_presence_start(&follower->presence, progress.read, progress.read);
        return true;
    }
    /* What passes for dropped samples may yet prove to be a double. */
    if (!fit.on_grid) hfv_roster_add(&follower->waiting, &own);
    hfv_follower_relock(follower, entry, fit.frame);
    return true;
}

void hfv_follower_enter(hfv_follower *follower, const hfv_entry *entry) {
    const hfv_station *waiting = hfv_roster_find(&follower->waiting, &entry->lock);
    const bool on_voice =
        follower->state != HFV_FOLLOWER_IDLE && follower->state != HFV_FOLLOWER_DATA;
    if (on_voice && carry_on(follower, entry, waiting)) return;
    if (!waiting) {
        hfv_follower_join(follower, entry, NULL);
        return;
    }
    const hfv_station known = *waiting;
    hfv_roster_remove(&follower->waiting, waiting);
    if (!hfv_follower_join(follower, entry, &known)) hfv_roster_add(&follower->waiting, &known);
}
