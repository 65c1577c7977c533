#include "link/stanag4197/follow/station.h"

#include "dsp/maths.h"
#include "modem/stanag4197/frame_code.h"

enum { MOST_FRAMES_REPEATED = 8 /* Samples are dropped more often than they are repeated. */ };

/* Wider limits take more strangers for a known station, and narrower ones split more transmissions
 * in a fade (bench_stations). Timing is in samples: 2.5 ms, and 7.5 ms where paths or stations come
 * and go. */
static const double steady_timing = 9, loose_timing = 27, clock_doubt = 1e-4;
static const double tuning_doubt_hz = 5, most_drift_hz_per_s = 3.5;
static const double memory_s = 30;

static double seconds_since(const hfv_station *station, const hfv_lock *lock) {
    return fabs(lock->sync.start - station->lock.sync.start) / HFV_BASEBAND_RATE_HZ;
}

hfv_station_fit hfv_station_compare(const hfv_station *station, const hfv_lock *lock) {
    const hfv_sync_estimate *had = &station->lock.sync, *found = &lock->sync;
    const double frame_samples = hfv_voice_shape.samples / (1 + station->lock.clock_error.value);
    const double frames = (found->start - had->start) / frame_samples;
    const int64_t expected = station->frame + llround(frames);
    const bool counts = hfv_reading_value(&lock->reading, HFV_POINT_ROTATION) != 0;
    const bool alike = found->inverted == had->inverted && !station->lock.unknown_code &&
                       hfv_readings_share_code(&lock->reading, &station->lock.reading);
    const int frame_slip =
        !counts ? 0
                : hfv_wrap(lock->rotation - expected + MOST_FRAMES_REPEATED, HFV_TONES) -
                      MOST_FRAMES_REPEATED;
    hfv_station_fit fit = {.frame = expected + frame_slip,
                           .frame_slip = frame_slip,
                           .timing = fabs(remainder(frames, 1)) * frame_samples,
                           .tuning_hz = alike ? fabs(found->offset_hz - had->offset_hz) : INFINITY};
    const double away_s = seconds_since(station, lock);
    fit.on_grid =
        frame_slip == 0 &&
        fit.timing < (station->fading || station->doubled ? loose_timing : steady_timing) +
                         clock_doubt * away_s * HFV_BASEBAND_RATE_HZ;
    fit.on_tune = fit.tuning_hz < tuning_doubt_hz + most_drift_hz_per_s * away_s;
    return fit;
}

void hfv_roster_add(hfv_roster *roster, const hfv_station *station) {
    /* A transmission that has been on two grids is taken to belong on the first. */
    const unsigned id = station->transmission.id;
    for (int i = 0; i < roster->count; i++)
        if (id != 0 && roster->of[i].transmission.id == id) return;
    roster->count += roster->count < HFV_MOST_WAITING;
    for (int i = roster->count - 1; i > 0; i--) roster->of[i] = roster->of[i - 1];
    roster->of[0] = *station;
    roster->of[0].doubled = true;
}

void hfv_roster_remove(hfv_roster *roster, const hfv_station *station) {
    roster->count--;
    for (int i = (int)(station - roster->of); i < roster->count; i++)
        roster->of[i] = roster->of[i + 1];
}

void hfv_roster_expire(hfv_roster *roster, double now) {
    for (int i = roster->count - 1; i >= 0; i--)
        if (now - roster->of[i].lock.sync.start > memory_s * HFV_BASEBAND_RATE_HZ)
            hfv_roster_remove(roster, &roster->of[i]);
}

const hfv_station *hfv_roster_find(const hfv_roster *roster, const hfv_lock *lock) {
    const hfv_station *best = NULL;
    double least = INFINITY;
    for (const hfv_station *next = roster->of; next < roster->of + roster->count; next++) {
        const hfv_station_fit fit = hfv_station_compare(next, lock);
        if (!fit.on_grid || !fit.on_tune || fit.timing >= least) continue;
        best = next;
        least = fit.timing;
    }
    return best;
}
