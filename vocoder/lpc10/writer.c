#include "vocoder/lpc10/writer.h"

#include "dsp/maths.h"
#include "fec/hamming.h"
#include "vocoder/lpc/search.h"
#include "vocoder/lpc10/layout.h"

#include <string.h>

static const float lone_half_bias = 1.0f;

typedef struct {
    hfv_lpc10_kind kind;
    int pitch_index;
    int indexes[HFV_LPC_PARAMETERS];
    float parameters[HFV_LPC_PARAMETERS];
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

    coded_frame trial = best;
    memcpy(trial.parameters, fit.anchor, sizeof trial.parameters);
    hfv_lpc_bowl bowl;
    hfv_lpc_fit_descend(&fit, order, trial.parameters, &bowl);

    hfv_lpc10_values values;
    hfv_search_problem problem;
    hfv_search_result results[HFV_SEARCH_BEAM];
    hfv_lpc10_values_init(&values);
    pose_search(&values, &bowl, order, &problem);
    const int count = hfv_search_quantised(&problem, results);
    for (int result = 0; result < count; result++) {
        for (int axis = 0; axis <= order; axis++) {
            const int field = field_of_axis(axis, order),
                      lowest = field < 2; /* Table 7 has no -16. */
            trial.indexes[field] =
                results[result].indexes[axis] < lowest ? lowest : results[result].indexes[axis];
            trial.parameters[field] = values.of[field][trial.indexes[field]];
        }
        trial.distance = hfv_lpc_fit_distance(&fit, trial.parameters);
        if (trial.distance < best.distance || result == 0) best = trial;
    }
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
    return half.distance < lone_half_bias * whole.distance ? half : whole;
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
