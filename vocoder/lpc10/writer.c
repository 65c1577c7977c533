#include "vocoder/lpc10/writer.h"

#include "dsp/maths.h"
#include "fec/hamming.h"
#include "vocoder/lpc/search.h"
#include "vocoder/lpc10/layout.h"

#include <string.h>

/* A transition is sent unless its distance is this many times that of a voiced frame. */
static const float transition_allowance = 1.5f;

typedef struct {
    hfv_lpc10_kind kind;
    int pitch_index;
    int indexes[HFV_LPC_PARAMETERS];
    float distance;
} coded_frame;

/* The highest coefficients are the coarsest, so they are settled first; the level comes last. */
static int field_of_axis(int axis, int order) {
    return axis == order ? HFV_LPC_LEVEL : order - 1 - axis;
}

static void pose_search(const hfv_lpc10_values *values, const hfv_lpc_bowl *bowl, int order,
                        hfv_search_problem *problem) {
    *problem = (hfv_search_problem){.count = order + 1};
    for (int i = 0; i <= order; i++) {
        const int field = field_of_axis(i, order);
        problem->axes[i] =
            (hfv_search_axis){.values = values->of[field], .count = hfv_lpc10_code_count(field)};
        problem->g[i] = bowl->g[field];
        for (int j = 0; j <= order; j++) problem->h[i][j] = bowl->h[field][field_of_axis(j, order)];
    }
}

/* `*error` is the chosen level's loudness over the one wanted, less 1. */
HFV_VECTORISED static int nearest_level(const hfv_lpc10_values *values, float wanted_loudness,
                                        float *error) {
    float errors[HFV_LPC10_MOST_CODES];
    for (int i = 0; i < HFV_LPC10_MOST_CODES; i++)
        errors[i] = hfv_lpc_loudness(values->of[HFV_LPC_LEVEL][i]) / wanted_loudness - 1;
    int index = 0;
    for (int i = 1; i < HFV_LPC10_MOST_CODES; i++) index += errors[i - 1] + errors[i] < 0;
    *error = errors[index];
    return index;
}

static coded_frame quantise(const hfv_lpc_bands *bands, const hfv_lpc_target *target,
                            hfv_lpc10_kind kind) {
    const int order = kind == HFV_LPC10_VOICED ? HFV_LPC_ORDER : HFV_LPC10_UNVOICED_ORDER;
    coded_frame best = {.kind = kind,
                        .pitch_index = hfv_lpc_period_index(target->frame.period),
                        .distance = INFINITY};
    const int period =
        kind == HFV_LPC10_UNVOICED ? HFV_LPC_NOISE_PERIOD : hfv_lpc_period(best.pitch_index);
    hfv_lpc_fit fit;
    hfv_lpc_fit_init(&fit, bands, &hfv_lpc10_format.emphasis, target, (float)period);
    for (int i = order; i < HFV_LPC_ORDER; i++) fit.anchor[i] = 0;

    hfv_lpc_bowl bowl;
    hfv_lpc_fit_bowl(&fit, order, &bowl);

    hfv_lpc10_values values;
    hfv_search_problem problem;
    hfv_search_result results[HFV_SEARCH_RESULTS];
    hfv_lpc10_values_init(&values);
    pose_search(&values, &bowl, order, &problem);
    const int count = hfv_search_quantised(&problem, INFINITY, results);

    hfv_lpc_trials trials = {0};
    for (int trial = 0; trial < count; trial++) {
        for (int axis = 0; axis <= order; axis++) {
            const int field = field_of_axis(axis, order);
            trials.of[field][trial] = values.of[field][results[trial].indexes[axis]];
        }
    }
    hfv_lpc_verdicts verdicts;
    hfv_lpc_fit_judge(&fit, &trials, &verdicts);
    for (int trial = 0; trial < count; trial++) {
        if (verdicts.least[trial] >= best.distance) continue;
        float error;
        const int level = nearest_level(&values, verdicts.best_loudness[trial], &error);
        const float distance = verdicts.least[trial] + verdicts.steepness[trial] * error * error;
        if (distance >= best.distance) continue;
        best.distance = distance;
        for (int axis = 0; axis < order; axis++)
            best.indexes[field_of_axis(axis, order)] = results[trial].indexes[axis];
        best.indexes[HFV_LPC_LEVEL] = level;
    }
    for (int field = 0; field < 2; field++) /* Table 7 has no -16. */
        if (best.indexes[field] == 0) best.indexes[field] = 1;
    return best;
}

/* A frame with one voiced half loses six coefficients and its pitch as a transition, so it is sent
 * as one only if that sounds about as good. */
static coded_frame choose_coding(const hfv_lpc_bands *bands, const hfv_lpc_target *target) {
    const bool *voiced = target->frame.voiced;
    if (voiced[0] == voiced[1])
        return quantise(bands, target, voiced[0] ? HFV_LPC10_VOICED : HFV_LPC10_UNVOICED);
    const coded_frame whole = quantise(bands, target, HFV_LPC10_VOICED);
    const coded_frame half = quantise(bands, target, HFV_LPC10_TRANSITION);
    return half.distance < transition_allowance * whole.distance ? half : whole;
}

static void put(uint8_t *bits, const uint8_t *places, int count, unsigned code) {
    for (int bit = 0; bit < count; bit++) bits[places[bit] - 1] = code >> bit & 1;
}

void hfv_lpc10_encode(const hfv_lpc_bands *bands, const hfv_lpc_target *target, uint64_t number,
                      uint8_t *bits) {
    const coded_frame frame = choose_coding(bands, target);
    const bool voiced = frame.kind == HFV_LPC10_VOICED;
    memset(bits, 0, HFV_LPC_CODED_BITS);
    put(bits, hfv_lpc10_pitch_places, HFV_LPC10_PITCH_BITS,
        voiced                               ? hfv_lpc10_pitch_codes[frame.pitch_index]
        : frame.kind == HFV_LPC10_TRANSITION ? HFV_LPC10_TRANSITION_CODE
                                             : HFV_LPC10_UNVOICED_CODE);
    for (int i = 0; i < HFV_LPC_PARAMETERS; i++) {
        if (!voiced && !hfv_lpc10_is_protected(i)) continue;
        const hfv_lpc10_field *field = &hfv_lpc10_fields[i];
        const unsigned code = hfv_lpc10_code(i, frame.indexes[i]);
        put(bits, field->places, field->bits, code);
        if (!voiced)
            put(bits, field->parity_places, HFV_LPC10_PARITY_BITS, hfv_hamming_parities[code >> 1]);
    }
    bits[HFV_LPC10_SYNC_PLACE - 1] = number % 2;
}
