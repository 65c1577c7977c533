#include "vocoder/apc/quantiser.h"

#include "dsp/maths.h"

#include <string.h>

enum { PATHS = 8 };

static const float spin_weight = 190.0f / 256; /* C in Appendix F, 50.1 */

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
    float cost, recent[HFV_APC_ORDER];
    hfv_apc_noise noise;
    uint32_t signs; /* Bit i is set if sample i is positive. */
} path;

/* A path with one more sign. */
typedef struct {
    const path *from;
    float cost, predicted, weighted_noise;
    bool positive;
} branch;

typedef struct {
    branch branches[PATHS]; /* The cheapest first. */
    int count;
} shortlist;

static void offer(shortlist *list, const path *from, bool positive, float predicted,
                  float weighted_noise) {
    const float cost = from->cost + weighted_noise * weighted_noise;
    if (list->count == PATHS && cost >= list->branches[PATHS - 1].cost) return;
    if (list->count < PATHS) list->count++;
    int place = list->count - 1;
    for (; place > 0 && list->branches[place - 1].cost > cost; place--)
        list->branches[place] = list->branches[place - 1];
    list->branches[place] = (branch){from, cost, predicted, weighted_noise, positive};
}

static void follow(path *next, const branch *taken, int sample, float wanted) {
    const path *from = taken->from;
    next->cost = taken->cost;
    next->signs = from->signs | (uint32_t)taken->positive << sample;
    memcpy(next->recent, from->recent, sizeof next->recent);
    hfv_apc_remember(next->recent, taken->predicted);
    hfv_apc_noise_follow(&next->noise, &from->noise, wanted - taken->predicted,
                         taken->weighted_noise);
}

/* The second spin. A sign goes on acting through the predictor, so it keeps the best few choices
 * until the segment ends. A segment is shorter than any pitch period, which therefore reaches only
 * into speech that is settled. */
static path search_segment(const hfv_apc_quantiser *quantiser, const hfv_apc_model *model,
                           const hfv_apc_weighting *weighting, const float *speech, int first) {
    path paths[2][PATHS] = {{{.noise = quantiser->noise}}};
    memcpy(paths[0][0].recent, quantiser->synthesiser.recent, sizeof paths[0][0].recent);
    int path_count = 1;
    for (int i = 0; i < HFV_APC_SEGMENT_SAMPLES; i++) {
        const int n = first + i;
        const float level = model->levels[n];
        const float wanted =
            speech[n] - hfv_apc_pitch_prediction(&quantiser->synthesiser, model, n);
        shortlist list;
        list.count = 0;
        for (const path *from = paths[i % 2]; from < paths[i % 2] + path_count; from++) {
            const float predicted = hfv_apc_predict(model, from->recent);
            const float error = wanted - predicted + hfv_apc_noise_carried(weighting, &from->noise);
            offer(&list, from, true, predicted + level, error - level);
            if (i != HFV_APC_SEGMENT_CENTRE)
                offer(&list, from, false, predicted - level, error + level);
        }
        for (path_count = 0; path_count < list.count; path_count++)
            follow(&paths[(i + 1) % 2][path_count], &list.branches[path_count], i, wanted);
    }
    return paths[HFV_APC_SEGMENT_SAMPLES % 2][0];
}

float hfv_apc_quantise(hfv_apc_quantiser *quantiser, const float speech[HFV_APC_FRAME_SAMPLES],
                       const hfv_apc_weighting *weighting, float q1, hfv_apc_frame *frame) {
    hfv_apc_synthesiser *synthesiser = &quantiser->synthesiser;
    float means[HFV_APC_SEGMENTS];
    measure_error(*synthesiser, speech, q1, frame, means);
    choose_levels(means, q1, frame);

    const hfv_apc_model model = hfv_apc_decode_model(frame, synthesiser->last_level);
    float cost = 0;
    for (int first = 0; first < HFV_APC_FRAME_SAMPLES; first += HFV_APC_SEGMENT_SAMPLES) {
        const path best = search_segment(quantiser, &model, weighting, speech, first);
        quantiser->noise = best.noise;
        cost += best.cost;
        for (int i = 0; i < HFV_APC_SEGMENT_SAMPLES; i++) {
            frame->positive[first + i] = best.signs >> i & 1;
            hfv_apc_synthesise(synthesiser, &model, first + i, frame->positive[first + i]);
        }
    }
    hfv_apc_end_frame(synthesiser, &model);
    return cost;
}
