#include "link/stanag4197/follow/presence.h"

#include "dsp/maths.h"

/* Fewer starts the search sooner after a drop, and more often in a fade (bench_receiver entry). */
enum { UNCONFIRMED_FRAMES = 4 };
/* 4 s. Longer rides out deeper fades, and reports every end in mode 2400 later (thresholds.sh). */
enum { LONGEST_FADE_FRAMES = 178 };

/* Noise climbs from the floor to zero about once in 1e7 frames. A deeper floor adds less noise to
 * a transmission's end, and is slower to see a faint signal return (thresholds.sh, `poor`). */
static const float floor_sum = -16;
/* Nearer zero, the first mutes live speech in shallower fades, and the second searches more often
 * under a weak signal that is numbered rightly (bench_receiver entry, and rx timed on noise). */
static const float gone_sum = -10, misnumbered_sum = -12;
/* No one frame may decide, and a weak signal's Golay words say next to nothing. */
static const float most_prefix_evidence = 3, most_code_evidence = 8, code_allowance = 0.4f;

/* A station keeps the speaker while it is about as strong as all else together. With less, it keeps
 * it through doubles that spoil its speech, and with more it loses it to weaker stations
 * (bench_stations). */
static const float usable_code_evidence = 0.5f;
enum { USABLE_FRAMES = 24 };

void hfv_presence_start(hfv_presence *presence, int64_t first, int64_t confirmed) {
    *presence = (hfv_presence){.all.confirmed = confirmed, .code.confirmed = first};
}

static void add_evidence(hfv_cusum *cusum, float evidence, int64_t end) {
    cusum->sum = hfv_clampf(cusum->sum + evidence, floor_sum, 0);
    if (cusum->sum == 0) cusum->confirmed = end;
}

void hfv_presence_weigh(hfv_presence *presence, const hfv_demodulator *demod) {
    const int64_t end = hfv_demodulator_end(demod);
    const hfv_frame_facts *facts = hfv_demodulator_facts(demod, end - 1);
    const float code = hfv_clampf(facts->code_evidence, -most_code_evidence, most_code_evidence);
    add_evidence(&presence->all, hfv_minf(facts->prefix_evidence, most_prefix_evidence) + code,
                 end);
    add_evidence(&presence->code, code + code_allowance, end);
}

void hfv_presence_vouch(hfv_presence *presence, int64_t end) {
    presence->all.confirmed = hfv_later(presence->all.confirmed, end);
}

void hfv_presence_end_at(hfv_presence *presence, int64_t end) {
    presence->all.confirmed = end;
}

int64_t hfv_presence_doubted_frame(const hfv_presence *presence, const hfv_progress *progress) {
    if (presence->code.sum < misnumbered_sum)
        return hfv_earlier(presence->code.confirmed, progress->confirmed);
    const bool unconfirmed = progress->read - progress->confirmed >= UNCONFIRMED_FRAMES;
    return unconfirmed ? progress->confirmed : INT64_MAX;
}

bool hfv_presence_is_firm(const hfv_presence *presence, const hfv_progress *progress) {
    return progress->read > progress->first && presence->all.sum == 0 &&
           hfv_demodulator_facts(progress->demod, progress->read - 1)->code_evidence >=
               most_code_evidence;
}

bool hfv_presence_is_usable(const hfv_progress *progress, double since_s) {
    if (progress->read - progress->first < UNCONFIRMED_FRAMES) return true;
    const int64_t oldest = hfv_later(progress->first, progress->read - USABLE_FRAMES);
    float sum = 0;
    for (int64_t frame = progress->read - 1; frame >= oldest; frame--) {
        const float code = hfv_demodulator_facts(progress->demod, frame)->code_evidence;
        sum += hfv_clampf(code, -most_code_evidence, most_code_evidence) - usable_code_evidence;
        if (hfv_frame_time_s(progress, frame) < since_s) break;
    }
    return sum > 0;
}

bool hfv_presence_seems_gone(const hfv_presence *presence) {
    return presence->all.sum < gone_sum;
}

bool hfv_presence_has_lapsed(const hfv_progress *progress) {
    return progress->read - progress->confirmed > LONGEST_FADE_FRAMES;
}
