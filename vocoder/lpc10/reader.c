#include "vocoder/lpc10/reader.h"

#include "dsp/lanes.h"

enum { CODES = HFV_LPC10_MOST_CODES, PITCHES = HFV_LPC10_PITCH_ROOM };

/* The chance of each kind of frame after each kind. */
static const float kind_moves[HFV_LPC10_KINDS][HFV_LPC10_KINDS] = {
    {0.83f, 0.07f, 0.10f}, {0.44f, 0.06f, 0.50f}, {0.05f, 0.05f, 0.90f}};

static const float least_error_rate = 1e-6f;
static const float negligible_chance = 1e-5f;
static const float pitch_spread = 1.2f;
static const float pitch_leap_chance = 0.001f;
static const float spread_scale = 1.0f;
/* How often a frame is nothing but noise, however sure its bits claim to be. */
static const float broken_chance = 1e-4f;
/* A doubtful level is lowered by this times its variance: too quiet beats too loud. */
static const float caution = 0.15f;
/* The fall in level for each frame of which nothing is known. */
static const float fade_step = 0.1f;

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
                          motion->offset + motion->slope * (float)from,
                          spread_scale * motion->spread, 0);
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

/* Advances every chain by a frame, and sets the parameters of that frame and the one before. */
HFV_VECTORISED static void follow(hfv_lpc10_reader *reader, const hfv_lpc10_leanings *leanings,
                                  float fade, hfv_lpc_frame *frames) {
    chain_step pitch, steps[HFV_LPC_PARAMETERS];
    float kinds[HFV_LPC10_KINDS], hindsight[PITCHES];
    hfv_lpc10_kind_likelihoods(leanings, pitch.likelihoods, kinds);
    const hfv_lpc10_kind last = reader->kind, kind = likeliest_kind(last, kinds);
    const bool voiced = kind == HFV_LPC10_VOICED, was_voiced = last == HFV_LPC10_VOICED;
    const hfv_lpc10_context context = !voiced      ? HFV_LPC10_INTO_UNVOICED
                                      : was_voiced ? HFV_LPC10_STILL_VOICED
                                                   : HFV_LPC10_INTO_VOICED;

    float evidence = 1;
    if (voiced) {
        expect(&pitch, reader->pitch_belief, (const float *)reader->pitch_moves, HFV_LPC_PERIODS,
               PITCHES);
        evidence = pitch.evidence;
    }
    for (int field = 0; field < HFV_LPC_PARAMETERS; field++) {
        if (!carries(kind, field)) continue;
        hfv_lpc10_field_likelihoods(leanings, field, !voiced, steps[field].likelihoods);
        expect(&steps[field], reader->beliefs[field], (const float *)reader->moves[context][field],
               hfv_lpc10_code_count(field), CODES);
        evidence *= steps[field].evidence;
    }
    const float doubt = hfv_minf(broken_chance / (broken_chance + evidence), 0.99f);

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

/* A transition names neither its voiced half nor its pitch; its neighbours tell both. */
static void set_voicing(hfv_lpc10_kind last, hfv_lpc10_kind kind, hfv_lpc_frame *frames) {
    const bool was_voiced = frames[-1].voiced[1];
    frames[0].voiced[0] = kind == HFV_LPC10_TRANSITION ? was_voiced : kind == HFV_LPC10_VOICED;
    frames[0].voiced[1] = kind == HFV_LPC10_TRANSITION ? !was_voiced : kind == HFV_LPC10_VOICED;
    if (last == HFV_LPC10_TRANSITION && was_voiced) frames[-1].period = frames[0].period;
}

void hfv_lpc10_read(void *state, const float *log_ratios, bool soft, hfv_lpc_frame *frames) {
    hfv_lpc10_reader *reader = state;
    hfv_lpc10_leanings leanings = {0};
    if (!log_ratios) {
        reader->error_meter.last_sync ^= true;
    } else if (soft) {
        leanings = hfv_lpc10_leanings_from(log_ratios, least_error_rate);
    } else {
        const float rate = hfv_lpc10_error_rate(&reader->error_meter, log_ratios);
        const float leaning = 1 - 2 * hfv_clampf(rate, least_error_rate, 0.5f);
        for (int i = 0; i < HFV_LPC_CODED_BITS; i++)
            leanings.of[i] = log_ratios[i] < 0 ? -leaning : leaning;
    }
    const bool blank = hfv_lane_dot(leanings.of, leanings.of, PITCHES) < 0.15f * HFV_LPC_CODED_BITS;
    const hfv_lpc10_kind last = reader->kind;
    follow(reader, &leanings, blank ? hfv_minf(1.1f * reader->fade + fade_step, 20) : 0, frames);
    set_voicing(last, reader->kind, frames);
}
