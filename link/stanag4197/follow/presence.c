#include "link/stanag4197/follow/presence.h"

#include "dsp/maths.h"

enum { DOUBTFUL_FRAMES = 4, LONGEST_FADE_FRAMES = 178 /* 4 s */ };

/* Noise climbs from the floor to zero about once in 1e7 frames. */
static const float deepest_cusum = -16, gone_cusum = -10, misnumbered_cusum = -12;
/* No one frame may decide, and a weak signal's Golay words say next to nothing. */
static const float most_prefix_evidence = 3, most_code_evidence = 8, code_allowance = 0.4f;

void hfv_presence_start(hfv_presence *presence, int64_t first) {
    *presence = (hfv_presence){.code_confirmed = first};
}

void hfv_presence_weigh(hfv_presence *presence, hfv_progress *progress) {
    const int64_t end = hfv_demodulator_end(progress->demod);
    const hfv_frame_facts *facts = hfv_demodulator_facts(progress->demod, end - 1);
    const float code = hfv_clampf(facts->code_evidence, -most_code_evidence, most_code_evidence);
    const float all = hfv_minf(facts->prefix_evidence, most_prefix_evidence) + code;
    presence->cusum = hfv_clampf(presence->cusum + all, deepest_cusum, 0);
    presence->code_cusum =
        hfv_clampf(presence->code_cusum + code + code_allowance, deepest_cusum, 0);
    if (presence->cusum == 0) progress->confirmed = end;
    if (presence->code_cusum == 0) presence->code_confirmed = end;
}

int64_t hfv_presence_doubted_frame(const hfv_presence *presence, const hfv_progress *progress) {
    if (presence->code_cusum < misnumbered_cusum)
        return hfv_earlier(presence->code_confirmed, progress->confirmed);
    const bool unconfirmed =
        hfv_demodulator_end(progress->demod) - progress->confirmed >= DOUBTFUL_FRAMES;
    return unconfirmed ? progress->confirmed : INT64_MAX;
}

bool hfv_presence_is_firm(const hfv_presence *presence, const hfv_progress *progress) {
    const int64_t end = hfv_demodulator_end(progress->demod);
    return end > progress->first && presence->cusum == 0 &&
           hfv_demodulator_facts(progress->demod, end - 1)->code_evidence >= most_code_evidence;
}

bool hfv_presence_seems_gone(const hfv_presence *presence) {
    return presence->cusum < gone_cusum;
}

bool hfv_presence_has_lapsed(const hfv_progress *progress) {
    return hfv_demodulator_end(progress->demod) - progress->confirmed > LONGEST_FADE_FRAMES;
}
