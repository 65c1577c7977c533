#include "vocoder/lpc10/reader.h"

#include "dsp/lanes.h"

enum { CODES = HFV_LPC10_MOST_CODES, PITCHES = HFV_LPC10_PITCH_ROOM };

/* The chance of each kind of frame after each kind. */
static const float kind_moves[HFV_LPC10_KINDS][HFV_LPC10_KINDS] = {
    {0.86f, 0.04f, 0.10f}, {0.49f, 0.06f, 0.45f}, {0.05f, 0.04f, 0.91f}};

static const float least_error_rate = 1e-6f;
static const float negligible_chance = 1e-5f;

/* How far the pitch index typically moves in a frame, and the weight of a leap to any other. */
static const float pitch_spread = 1.0f;
static const float pitch_leap_chance = 0.001f;

/* How often a frame is nothing but noise, however sure its bits claim to be: on a clean channel,
 * and for each unit of the bit error rate. */
static const float broken_chance = 1e-6f;
static const float broken_chance_growth = 0.03f;

/* Under this error rate, a frame that is plausible enough is simply read, which is much faster. */
static const float clean_error_rate = 1e-4f;
static const float plausible_evidence = 1e-3f;

/* A doubtful level is lowered by this times its variance: too quiet beats too loud. */
static const float caution = 0.1f;

/* While the bits' mean squared leaning is under this, the level falls, ever faster. */
static const float blank_leaning = 0.15f;
static const float fade_step = 0.04f;
static const float fade_growth = 1.25f;
static const float deepest_fade = 20;

/* Student's t with three degrees of freedom, since speech now and then leaps. */
HFV_LANE_INLINE void fill_bell(float *chances, int room, int count, float centre, float spread,
                               float floor) {
    float sums[HFV_LANES] = {0};
    for (int first = 0; first < room; first += HFV_LANES) {
        HFV_EACH_LANE(i) {
            const float away = ((float)(first + i) - centre) / spread,
                        root = 1 / (1 + away * away / 3);
            chances[first + i] = first + i < count ? root * root + floor : 0;
            sums[i] += chances[first + i];
        }
    }
    const float scale = 1 / hfv_lane_total(sums);
    for (int i = 0; i < room; i++) chances[i] *= scale;
}

HFV_VECTORISED static void fill_moves(hfv_lpc10_reader *reader) {
    for (int context = 0; context < HFV_LPC10_CONTEXTS; context++) {
        for (int field = 0; field < HFV_LPC_PARAMETERS; field++) {
            const hfv_lpc10_motion *motion = &hfv_lpc10_motions[context][field];
            for (int from = 0; from < CODES; from++)
                fill_bell(reader->moves[context][field][from], CODES, hfv_lpc10_code_count(field),
                          motion->offset + motion->slope * (float)from, motion->spread, 0);
        }
    }
    for (int from = 0; from < HFV_LPC_PERIODS; from++)
        fill_bell(reader->pitch_moves[from], PITCHES, HFV_LPC_PERIODS, (float)from, pitch_spread,
                  pitch_leap_chance);
}

void hfv_lpc10_reader_init(void *state) {
    hfv_lpc10_reader *reader = state;
    memset(reader, 0, sizeof *reader);
    hfv_lpc10_values_init(&reader->values);
    fill_moves(reader);
    for (int field = 0; field < HFV_LPC_PARAMETERS; field++) {
        const int count = hfv_lpc10_code_count(field);
        for (int i = 0; i < count; i++) reader->beliefs[field][i] = 1 / (float)count;
    }
    for (int i = 0; i < HFV_LPC_PERIODS; i++) reader->pitch_belief[i] = 1.0f / HFV_LPC_PERIODS;
    reader->fade = -HFV_LPC_SILENCE;
}

/* One step of a chain with `room` states: where it should go, and where the bits say it went. */
typedef struct {
    float expected[PITCHES];
    float likelihoods[PITCHES];
    float evidence; /* The likelihood of the bits, given the past. */
} chain_step;

HFV_LANE_INLINE void expect(chain_step *restrict step, const float *belief, const float *moves,
                            int count, int room) {
    memset(step->expected, 0, (size_t)room * sizeof(float));
    for (int from = 0; from < count; from++) {
        if (belief[from] < negligible_chance) continue;
#pragma GCC unroll 1
        for (int to = 0; to < room; to++)
            step->expected[to] += belief[from] * moves[from * room + to];
    }
    step->evidence = hfv_lane_dot(step->expected, step->likelihoods, room) + 1e-30f;
}

/* Moves `belief` on to the new frame, and gives in `hindsight` what is now believed of the old one.
 * `doubt` is the chance that the new frame's bits mean nothing. */
HFV_LANE_INLINE void conclude(chain_step *step, float doubt, const float *moves, int count,
                              int room, float *restrict belief, float *restrict hindsight) {
    for (int to = 0; to < room; to++)
        step->likelihoods[to] = doubt + (1 - doubt) / step->evidence * step->likelihoods[to];
    memset(hindsight, 0, (size_t)room * sizeof(float));
    for (int from = 0; from < count; from++)
        if (belief[from] >= negligible_chance)
            hindsight[from] =
                belief[from] * hfv_lane_dot(moves + from * room, step->likelihoods, room);
    for (int to = 0; to < room; to++) belief[to] = step->expected[to] * step->likelihoods[to];
}

HFV_LANE_INLINE float estimate(const hfv_lpc10_reader *reader, int field, const float *belief) {
    const float *values = reader->values.of[field];
    float weighted[CODES], lanes[HFV_LANES];
    HFV_EACH_LANE(i) lanes[i] = belief[i] + belief[i + HFV_LANES];
    const float scale = 1 / (hfv_lane_total(lanes) + 1e-30f);
    const float mean = scale * hfv_lane_dot(belief, values, CODES);
    if (field != HFV_LPC_LEVEL) return mean;
    for (int i = 0; i < CODES; i++) weighted[i] = (values[i] - mean) * (values[i] - mean);
    return mean - caution * scale * hfv_lane_dot(belief, weighted, CODES) - reader->fade;
}

/* A mean over far-apart periods would be none of them, so only the peak's neighbours count. */
static float estimate_period(const float *belief) {
    int peak = 0;
    for (int i = 1; i < HFV_LPC_PERIODS; i++)
        if (belief[i] > belief[peak]) peak = i;
    float sum = 0, total = 0;
    for (int i = peak < 2 ? 0 : peak - 2; i <= peak + 2 && i < HFV_LPC_PERIODS; i++) {
        sum += (belief[i] + 1e-30f) * (float)hfv_lpc_period(i);
        total += belief[i] + 1e-30f;
    }
    return hfv_clampf(sum / total, HFV_LPC_MIN_PERIOD, HFV_LPC_MAX_PERIOD);
}

static hfv_lpc10_kind likeliest_kind(hfv_lpc10_kind last, const float *likelihoods) {
    hfv_lpc10_kind best = HFV_LPC10_UNVOICED;
    for (hfv_lpc10_kind kind = HFV_LPC10_TRANSITION; kind < HFV_LPC10_KINDS; kind++)
        if (kind_moves[last][kind] * likelihoods[kind] > kind_moves[last][best] * likelihoods[best])
            best = kind;
    return best;
}

static bool carries(hfv_lpc10_kind kind, int field) {
    return kind == HFV_LPC10_VOICED || hfv_lpc10_is_protected(field);
}

static hfv_lpc10_context context_of(hfv_lpc10_kind last, hfv_lpc10_kind kind) {
    if (kind != HFV_LPC10_VOICED) return HFV_LPC10_INTO_UNVOICED;
    return last == HFV_LPC10_VOICED ? HFV_LPC10_STILL_VOICED : HFV_LPC10_INTO_VOICED;
}

/* Advances every chain by a frame, and sets the parameters of that frame and the one before. */
HFV_VECTORISED static void follow(hfv_lpc10_reader *reader, const hfv_lpc10_leanings *leanings,
                                  float error_rate, float fade, hfv_lpc_frame *frames) {
    chain_step pitch, steps[HFV_LPC_PARAMETERS];
    float kinds[HFV_LPC10_KINDS], hindsight[PITCHES];
    hfv_lpc10_kind_likelihoods(leanings, pitch.likelihoods, kinds);
    const hfv_lpc10_kind last = reader->kind, kind = likeliest_kind(last, kinds);
    const bool voiced = kind == HFV_LPC10_VOICED, was_voiced = last == HFV_LPC10_VOICED;
    const hfv_lpc10_context context = context_of(last, kind);

    float evidence = 1 - 0.99f * reader->sync_leaning * leanings->of[HFV_LPC10_SYNC_PLACE - 1];
    if (voiced) {
        expect(&pitch, reader->pitch_belief, (const float *)reader->pitch_moves, HFV_LPC_PERIODS,
               PITCHES);
        evidence *= pitch.evidence;
    }
    for (int field = 0; field < HFV_LPC_PARAMETERS; field++) {
        if (!carries(kind, field)) continue;
        hfv_lpc10_field_likelihoods(leanings, field, !voiced, steps[field].likelihoods);
        expect(&steps[field], reader->beliefs[field], (const float *)reader->moves[context][field],
               hfv_lpc10_code_count(field), CODES);
        evidence *= steps[field].evidence;
    }
    const float broken = broken_chance + broken_chance_growth * error_rate;
    const float doubt = hfv_minf(broken / (broken + evidence), 0.99f);

    if (voiced) {
        conclude(&pitch, doubt, (const float *)reader->pitch_moves, HFV_LPC_PERIODS, PITCHES,
                 reader->pitch_belief, hindsight);
        if (was_voiced) frames[-1].period = estimate_period(hindsight);
    }
    frames[0] = (hfv_lpc_frame){.period = voiced ? estimate_period(reader->pitch_belief)
                                                 : frames[-1].period};
    for (int field = 0; field < HFV_LPC_PARAMETERS; field++) {
        if (!carries(kind, field)) continue;
        conclude(&steps[field], doubt, (const float *)reader->moves[context][field],
                 hfv_lpc10_code_count(field), CODES, reader->beliefs[field], hindsight);
        if (carries(last, field)) frames[-1].parameters[field] = estimate(reader, field, hindsight);
        if (field == HFV_LPC_LEVEL) reader->fade = fade;
        frames[0].parameters[field] = estimate(reader, field, reader->beliefs[field]);
    }
    reader->kind = kind;
}

static void settle(float *belief, int room, int index) {
    memset(belief, 0, (size_t)room * sizeof *belief);
    belief[index] = 1;
}

/* The chance of `index`, given the belief about the frame before. */
HFV_LANE_INLINE float chance_of(int index, const float *belief, const float *moves, int count,
                                int room) {
    float chance = 0;
    for (int from = 0; from < count; from++) chance += belief[from] * moves[from * room + index];
    return chance;
}

/* What follow() would do with a frame that passes its checks and whose bits are certain. False,
 * with nothing changed, if it is too unlike the frame before to be taken at its word. */
static bool read_plainly(hfv_lpc10_reader *reader, const float *log_ratios, hfv_lpc_frame *frame) {
    const unsigned pitch = hfv_lpc10_take(log_ratios, hfv_lpc10_pitch_places, HFV_LPC10_PITCH_BITS);
    const uint8_t *listed = memchr(hfv_lpc10_pitch_codes, (int)pitch, HFV_LPC_PERIODS);
    const hfv_lpc10_kind kind = listed                             ? HFV_LPC10_VOICED
                                : pitch == HFV_LPC10_UNVOICED_CODE ? HFV_LPC10_UNVOICED
                                                                   : HFV_LPC10_TRANSITION;
    const hfv_lpc10_context context = context_of(reader->kind, kind);
    const int pitch_index = listed ? (int)(listed - hfv_lpc10_pitch_codes) : 0;
    int indexes[HFV_LPC_PARAMETERS];
    for (int i = 0; i < HFV_LPC_PARAMETERS; i++) {
        const unsigned code =
            hfv_lpc10_take(log_ratios, hfv_lpc10_fields[i].places, hfv_lpc10_fields[i].bits);
        indexes[i] = (int)hfv_lpc10_code(i, (int)code);
    }
    if (listed) { /* Any other frame has shown by its parity that it is no noise. */
        float evidence = (1 << HFV_LPC10_PITCH_BITS) * chance_of(pitch_index, reader->pitch_belief,
                                                                 (const float *)reader->pitch_moves,
                                                                 HFV_LPC_PERIODS, PITCHES);
        for (int field = 0; field < HFV_LPC_PARAMETERS; field++) {
            const int count = hfv_lpc10_code_count(field);
            evidence *= (float)count * chance_of(indexes[field], reader->beliefs[field],
                                                 (const float *)reader->moves[context][field],
                                                 count, CODES);
        }
        if (evidence < plausible_evidence) return false;
        settle(reader->pitch_belief, PITCHES, pitch_index);
    }
    *frame =
        (hfv_lpc_frame){.period = listed ? (float)hfv_lpc_period(pitch_index) : frame[-1].period};
    for (int field = 0; field < HFV_LPC_PARAMETERS; field++) {
        if (!carries(kind, field)) continue;
        settle(reader->beliefs[field], CODES, indexes[field]);
        frame->parameters[field] = reader->values.of[field][indexes[field]];
    }
    reader->kind = kind;
    return true;
}

/* A transition names neither its voiced half nor its pitch; its neighbours tell both. */
static void set_voicing(hfv_lpc10_kind last, hfv_lpc10_kind kind, hfv_lpc_frame *frames) {
    const bool was_voiced = frames[-1].voiced[1];
    frames[0].voiced[0] = kind == HFV_LPC10_TRANSITION ? was_voiced : kind == HFV_LPC10_VOICED;
    frames[0].voiced[1] = kind == HFV_LPC10_TRANSITION ? !was_voiced : kind == HFV_LPC10_VOICED;
    if (last == HFV_LPC10_TRANSITION && was_voiced) frames[-1].period = frames[0].period;
}

/* Hard bits are all trusted alike, as far as the recent checks allow. Returns their error rate. */
static float weigh_hard_bits(const hfv_lpc10_error_meter *meter, const float *log_ratios,
                             hfv_lpc10_leanings *leanings) {
    const float rate = hfv_clampf(hfv_lpc10_error_rate(meter), least_error_rate, 0.5f);
    for (int i = 0; i < HFV_LPC_CODED_BITS; i++)
        leanings->of[i] = copysignf(1 - 2 * rate, log_ratios[i]);
    return rate;
}

static float weigh_soft_bits(const float *log_ratios, hfv_lpc10_leanings *leanings) {
    *leanings = hfv_lpc10_leanings_from(log_ratios, least_error_rate);
    float errors = 0;
    for (int i = 0; i < HFV_LPC_CODED_BITS; i++) errors += (1 - fabsf(leanings->of[i])) / 2;
    return errors / HFV_LPC_CODED_BITS;
}

void hfv_lpc10_read(void *state, const float *log_ratios, bool soft, hfv_lpc_frame *frames) {
    hfv_lpc10_reader *reader = state;
    hfv_lpc10_leanings leanings = {0};
    float error_rate = 0.5f;
    bool certain = false;
    if (log_ratios) {
        const int failed_checks = hfv_lpc10_error_meter_check(&reader->error_meter, log_ratios);
        error_rate = soft ? weigh_soft_bits(log_ratios, &leanings)
                          : weigh_hard_bits(&reader->error_meter, log_ratios, &leanings);
        certain = failed_checks == 0 && error_rate < clean_error_rate;
    } else {
        reader->error_meter.last_sync ^= true;
    }
    const hfv_lpc10_kind last = reader->kind;
    if (!certain || !reader->certain || !read_plainly(reader, log_ratios, frames)) {
        const bool blank =
            hfv_lane_dot(leanings.of, leanings.of, PITCHES) < blank_leaning * HFV_LPC_CODED_BITS;
        const float fade = hfv_minf(fade_growth * reader->fade + fade_step, deepest_fade);
        follow(reader, &leanings, error_rate, blank ? fade : 0, frames);
    }
    reader->certain = certain;
    reader->sync_leaning = leanings.of[HFV_LPC10_SYNC_PLACE - 1];
    set_voicing(last, reader->kind, frames);
}
