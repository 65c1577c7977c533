/* How a transmission begins: at a preamble, or at late entry as a stranger or a known station. */
#include "link/stanag4197/follow/state.h"

static bool request_speaker(hfv_follower *follower, double start) {
    const hfv_progress progress = hfv_progress_of(follower);
    return hfv_delivery_request(&follower->delivery, hfv_sample_time_s(&progress, start));
}

/* Whether a waiting station was still heard as the preamble began. */
static bool is_on_top(const hfv_follower *follower, const hfv_preamble *preamble) {
    const double slack = HFV_BASEBAND_RATE_HZ / 4.0;
    return follower->waiting.count > 0 &&
           follower->waiting.of[0].lock.sync.start > preamble->start - slack;
}

/* Describes a new transmission, and starts to judge it. */
static void prepare(hfv_follower *follower, const hfv_entry *entry, int64_t frame,
                    hfv_payload_question question, const hfv_preamble *preamble) {
    const hfv_progress progress = hfv_progress_of(follower);
    hfv_observer_start(&follower->observer, &progress, &entry->lock, preamble);
    follower->doubled = false;
    follower->entry = *entry;
    follower->entry_frame = frame;
    hfv_judging_start(follower, question);
    /* The frames of a station underneath could pass for another reading of what follows it. */
    hfv_readings_start(follower, preamble && !is_on_top(follower, preamble) ? preamble : NULL);
    hfv_takeover_start(follower, preamble ? preamble->start : entry->lock.sync.start);
}

static void announce(hfv_follower *follower) {
    hfv_transmission *transmission = &follower->delivery.transmission;
    const hfv_mode settled = transmission->mode;
    if (settled == HFV_MODE_AUTO) transmission->mode = follower->config.mode;
    hfv_delivery_begin(&follower->delivery);
    transmission->mode = settled;
}

void hfv_follower_begin(hfv_follower *follower, const hfv_preamble *preamble) {
    const hfv_lock *lock = &preamble->lock;
    hfv_station station = {.lock = *lock,
                           .frame = lock->rotation,
                           .question = hfv_payload_question_for(&follower->config, lock, preamble)};
    if (request_speaker(follower, preamble->start)) {
        prepare(follower, &(hfv_entry){.lock = *lock}, station.frame, station.question, preamble);
        announce(follower);
        return;
    }
    follower->doubled = true;
    hfv_describe_sender(&station.transmission, preamble);
    station.power = hfv_baseband_power(follower->baseband, preamble->start, INFINITY);
    hfv_roster_add(&follower->waiting, &station);
}

static void rejoin(hfv_follower *follower, const hfv_entry *entry, const hfv_station *known) {
    /* The search knows where its frames are, and the station how to read them. */
    hfv_entry own = {.lock = known->lock, .frames = entry->frames};
    own.lock.sync = entry->lock.sync;
    own.lock.rotation = entry->lock.rotation;
    own.lock.prefix = entry->lock.prefix;
    own.lock.offset_deviation_hz = entry->lock.offset_deviation_hz;
    own.lock.drift_hz_per_s = entry->lock.drift_hz_per_s;
    hfv_payload_question question = known->question;
    question.start_heard = false;
    prepare(follower, &own, hfv_station_compare(known, &entry->lock).frame, question, NULL);
    follower->doubled = true;
    hfv_inherit_sender(&follower->delivery.transmission, &known->transmission);
    if (known->transmission.mode != HFV_MODE_AUTO) hfv_judging_skip(follower, known);
}

static void meet(hfv_follower *follower, const hfv_entry *entry) {
    /* The search may have begun from another station's reading, of which only the frames' holds. */
    hfv_entry own = *entry;
    for (int point = 0; point < HFV_POINTS; point++)
        if (point < HFV_POINT_ROTATION_START || point == HFV_POINT_INTERLEAVER_FILL)
            own.lock.reading.choices[point] = follower->expected.reading.choices[point];
    prepare(follower, &own, own.lock.rotation,
            hfv_payload_question_for(&follower->config, &own.lock, NULL), NULL);
}

bool hfv_follower_join(hfv_follower *follower, const hfv_entry *entry, const hfv_station *known) {
    const hfv_lock *lock = &entry->lock;
    if (!request_speaker(follower, lock->sync.start)) return false;
    if (known)
        rejoin(follower, entry, known);
    else
        meet(follower, entry);
    announce(follower);
    return true;
}
