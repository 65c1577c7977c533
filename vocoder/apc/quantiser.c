#include "vocoder/apc/quantiser.h"

#include "dsp/maths.h"

#include <string.h>

enum { PATHS = 8 };

static const float spin_weight = 190.0f / 256; /* C in Appendix F, 50.1 */

/* The coding noise is judged through a milder copy of the de-emphasis that it will be heard
 * through. The full filter would move too much of it to where speech is faint. */
static const float noise_weights[2] = {0.75f, -0.4f};

/* The first spin codes each sample by its sign at the one level Q1. */
static void measure_error(hfv_apc_synthesiser trial, const float *speech, float q1,
                          const hfv_apc_frame *frame, float means[HFV_APC_SEGMENTS]) {
    hfv_apc_model model = hfv_apc_decode_model(frame, 0);
    memset(means, 0, HFV_APC_SEGMENTS * sizeof *means);
    for (int n = 0; n < HFV_APC_FRAME_SAMPLES; n++) {
        const float error = speech[n] - hfv_apc_pitch_prediction(&trial, &model, n) -
                            hfv_apc_predict(&model, trial.recent);
        means[n / HFV_APC_SEGMENT_SAMPLES] += fabsf(error) / HFV_APC_SEGMENT_SAMPLES;
        model.levels[n] = q1;
        hfv_apc_synthesise(&trial, &model, n, error >= 0);
    }
}

static void choose_levels(const float means[HFV_APC_SEGMENTS], float q1, hfv_apc_frame *frame) {
    float mean = 0;
    for (int i = 0; i < HFV_APC_SEGMENTS; i++) mean += means[i] / HFV_APC_SEGMENTS;
    frame->q = hfv_apc_code_q((q1 + spin_weight * mean) / 2);
    for (int i = 0; i < HFV_APC_SEGMENTS; i++)
        frame->segq[i] = hfv_apc_code_segq(means[i] / hfv_apc_decode_q(frame->q));
}

/* One choice of signs for the segment so far. */
typedef struct {
    float cost, recent[HFV_APC_ORDER], noise[2];
    uint32_t signs; /* Bit i is set if sample i is positive. */
} path;

typedef struct {
    path paths[PATHS]; /* The cheapest first. */
    int count;
} shortlist;

static void offer(shortlist *list, const path *from, float predicted, float noise, uint32_t sign) {
    const float cost = from->cost + noise * noise;
    if (list->count == PATHS && cost >= list->paths[PATHS - 1].cost) return;
    if (list->count < PATHS) list->count++;
    int place = list->count - 1;
    for (; place > 0 && list->paths[place - 1].cost > cost; place--)
        list->paths[place] = list->paths[place - 1];
    path *to = &list->paths[place];
    *to = *from;
    to->cost = cost;
    to->signs |= sign;
    to->noise[1] = from->noise[0];
    to->noise[0] = noise;
    hfv_apc_remember(to->recent, predicted);
}

/* The second spin. A sign goes on acting through the predictor, so it keeps the best few choices
 * until the segment ends. A segment is shorter than any pitch period, which therefore reaches only
 * into speech that is settled. */
static path search_segment(const hfv_apc_quantiser *quantiser, const hfv_apc_model *model,
                           const float *speech, int first) {
    shortlist lists[2] = {{.count = 1}}, *old = &lists[0], *next = &lists[1];
    memcpy(old->paths[0].recent, quantiser->synthesiser.recent, sizeof old->paths[0].recent);
    memcpy(old->paths[0].noise, quantiser->noise, sizeof quantiser->noise);
    for (int i = 0; i < HFV_APC_SEGMENT_SAMPLES; i++) {
        const int n = first + i;
        const float level = model->levels[n];
        const float wanted =
            speech[n] - hfv_apc_pitch_prediction(&quantiser->synthesiser, model, n);
        next->count = 0;
        for (const path *from = old->paths; from < old->paths + old->count; from++) {
            const float predicted = hfv_apc_predict(model, from->recent);
            const float error = wanted - predicted + noise_weights[0] * from->noise[0] +
                                noise_weights[1] * from->noise[1];
            offer(next, from, predicted + level, error - level, 1u << i);
            if (i != HFV_APC_SEGMENT_CENTRE) offer(next, from, predicted - level, error + level, 0);
        }
        shortlist *const spent = old;
        old = next;
        next = spent;
    }
    return old->paths[0];
}

void hfv_apc_quantise(hfv_apc_quantiser *quantiser, const float speech[HFV_APC_FRAME_SAMPLES],
                      float q1, hfv_apc_frame *frame) {
    hfv_apc_synthesiser *synthesiser = &quantiser->synthesiser;
    float means[HFV_APC_SEGMENTS];
    measure_error(*synthesiser, speech, q1, frame, means);
    choose_levels(means, q1, frame);

    const hfv_apc_model model = hfv_apc_decode_model(frame, synthesiser->last_level);
    for (int first = 0; first < HFV_APC_FRAME_SAMPLES; first += HFV_APC_SEGMENT_SAMPLES) {
        const path best = search_segment(quantiser, &model, speech, first);
        memcpy(quantiser->noise, best.noise, sizeof best.noise);
        for (int i = 0; i < HFV_APC_SEGMENT_SAMPLES; i++) {
            frame->positive[first + i] = best.signs >> i & 1;
            hfv_apc_synthesise(synthesiser, &model, first + i, frame->positive[first + i]);
        }
    }
    hfv_apc_end_frame(synthesiser, &model);
}
