#include "link/speaker.h"

#include <assert.h>
#include <math.h>
#include <stddef.h>

bool hfv_speaker_is_open(const hfv_speaker *speaker, double since_s) {
    return !speaker->holder || !speaker->holder->is_heard(speaker->holder->owner, since_s);
}

bool hfv_speaker_request(hfv_speaker *speaker, const hfv_contender *contender, double since_s) {
    const hfv_contender *holder = speaker->holder;
    if (!hfv_speaker_is_open(speaker, since_s)) return false;
    if (holder) holder->yield(holder->owner, since_s);
    assert(!speaker->holder);
    speaker->holder = contender;
    return true;
}

void hfv_speaker_release(hfv_speaker *speaker, double end_s) {
    *speaker = (hfv_speaker){.last_holder = speaker->holder, .released_s = end_s};
}

double hfv_speaker_free_from_s(const hfv_speaker *speaker, const hfv_contender *contender) {
    return speaker->last_holder && speaker->last_holder != contender ? speaker->released_s
                                                                     : -INFINITY;
}
