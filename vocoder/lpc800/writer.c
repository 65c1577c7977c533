#include "vocoder/lpc800/writer.h"

#include "dsp/lanes.h"
#include "vocoder/lpc800/spectrum_search.h"

enum { FRAMES = HFV_LPC800_FRAMES };

static const float pitch_weight_power = 1.0f;

/* The loudness of every reference level and every share of a contour, against an RMS of 1. */
typedef struct {
    float references[HFV_LPC800_LEVELS];
    float shares[FRAMES][HFV_LPC800_CONTOURS];
} loudness_table;

/* A frame counts as voiced if either half is (Table 2). The two patterns that the table lacks
 * change in their quietest frame that can. */
static unsigned nearest_voicing(const hfv_lpc_target *targets, const float *weights) {
    unsigned voicing = 0;
    for (int frame = 0; frame < FRAMES; frame++)
        voicing |= (unsigned)hfv_lpc_is_voiced(&targets[frame].frame) << frame;
    if (voicing != 2 && voicing != 5) return voicing;
    int quietest = 0;
    for (int frame = 1; frame < FRAMES; frame++)
        if (weights[frame] < weights[quietest]) quietest = frame;
    return voicing ^ 1u << quietest;
}

static bool only_ends_are_voiced(const hfv_lpc_target *targets) {
    const bool *first = targets[0].frame.voiced, *last = targets[FRAMES - 1].frame.voiced;
    return first[0] && !first[1] && !hfv_lpc_is_voiced(&targets[1].frame) && !last[0] && last[1];
}

static unsigned choose_pitch(const hfv_lpc_target *targets) {
    if (only_ends_are_voiced(targets)) return HFV_LPC800_VOICED_ENDS_CODE;
    float periods[FRAMES], weights[FRAMES];
    for (int frame = 0; frame < FRAMES; frame++) {
        periods[frame] = targets[frame].frame.period;
        weights[frame] = expf(pitch_weight_power * targets[frame].frame.parameters[HFV_LPC_LEVEL]);
    }
    const unsigned voicing = nearest_voicing(targets, weights);
    for (int frame = 0; frame < FRAMES; frame++)
        if (!(voicing >> frame & 1) || !hfv_lpc_is_voiced(&targets[frame].frame))
            weights[frame] = 0;
    return hfv_lpc800_pitch_code(voicing, periods, weights);
}

static void fill_loudness_table(loudness_table *table) {
    for (int level = 0; level < HFV_LPC800_LEVELS; level++)
        table->references[level] =
            hfv_lpc_loudness_ratio(hfv_lane_log(hfv_lpc800_reference_rms[level]));
    for (int contour = 0; contour < HFV_LPC800_CONTOURS; contour++)
        for (int frame = 0; frame < FRAMES; frame++)
            table->shares[frame][contour] =
                hfv_lpc_loudness_ratio(hfv_lane_log(hfv_lpc800_contours[contour][frame]));
}

/* Tries every contour at every level. Returns the distance that the best pair adds. */
HFV_VECTORISED static float choose_levels(const loudness_table *table, const float *wanted,
                                          const float *steepness,
                                          hfv_lpc800_superframe *superframe) {
    float costs[HFV_LPC800_CONTOURS];
    unsigned levels[HFV_LPC800_CONTOURS] = {0};
    for (int contour = 0; contour < HFV_LPC800_CONTOURS; contour++) costs[contour] = INFINITY;
    for (unsigned level = 0; level < HFV_LPC800_LEVELS; level++) {
        float scales[FRAMES];
        for (int frame = 0; frame < FRAMES; frame++)
            scales[frame] = table->references[level] / wanted[frame];
        for (int contour = 0; contour < HFV_LPC800_CONTOURS; contour++) {
            float cost = 0;
            for (int frame = 0; frame < FRAMES; frame++) {
                const float error = scales[frame] * table->shares[frame][contour] - 1;
                cost += steepness[frame] * error * error;
            }
            levels[contour] = cost < costs[contour] ? level : levels[contour];
            costs[contour] = hfv_minf(cost, costs[contour]);
        }
    }
    unsigned best = 0;
    for (unsigned contour = 1; contour < HFV_LPC800_CONTOURS; contour++)
        if (costs[contour] < costs[best]) best = contour;
    superframe->contour = best;
    superframe->level = levels[best];
    return costs[best];
}

/* Completes `superframe` with the candidate and its best levels, and returns its true distance.
 * `frames` holds a first guess at the levels. */
static float audition(const hfv_lpc_fit *fits, const loudness_table *table,
                      const hfv_lpc800_candidate *candidate, hfv_lpc_frame *frames,
                      hfv_lpc800_superframe *superframe) {
    const hfv_lpc800_scheme *scheme = &hfv_lpc800_schemes[candidate->scheme];
    hfv_lpc800_read_spectra(scheme, &candidate->indexes, frames);
    float distance = 0, wanted[FRAMES], steepness[FRAMES];
    for (int frame = 0; frame < FRAMES; frame++) {
        distance += hfv_lpc_fit_level(&fits[frame], frames[frame].parameters, &steepness[frame]);
        wanted[frame] = hfv_lpc_loudness_ratio(frames[frame].parameters[HFV_LPC_LEVEL]);
    }
    superframe->scheme = candidate->scheme;
    superframe->spectrum = hfv_lpc800_spectrum_code(scheme, &candidate->indexes);
    return distance + choose_levels(table, wanted, steepness, superframe);
}

void hfv_lpc800_encode(const hfv_lpc_bands *bands, const hfv_lpc_target *targets, uint64_t number,
                       uint8_t *bits) {
    (void)number;
    hfv_lpc800_superframe best = {.pitch = choose_pitch(targets)};
    hfv_lpc_frame frames[FRAMES];
    for (int frame = 0; frame < FRAMES; frame++) frames[frame] = targets[frame].frame;
    hfv_lpc800_read_pitch(best.pitch, frames);

    hfv_lpc_fit fits[FRAMES];
    hfv_lpc_bowl bowls[FRAMES];
    for (int frame = 0; frame < FRAMES; frame++) {
        const float period =
            hfv_lpc_is_voiced(&frames[frame]) ? frames[frame].period : HFV_LPC_NOISE_PERIOD;
        hfv_lpc_fit_init(&fits[frame], bands, &hfv_lpc800_format.emphasis, &targets[frame], period);
        hfv_lpc_fit_descend(&fits[frame], HFV_LPC_ORDER, frames[frame].parameters, &bowls[frame]);
    }

    hfv_lpc800_candidate shortlist[HFV_LPC800_SHORTLIST];
    hfv_lpc800_search_spectra(bowls, shortlist);
    loudness_table table;
    fill_loudness_table(&table);
    float least = INFINITY;
    for (int i = 0; i < HFV_LPC800_SHORTLIST; i++) {
        hfv_lpc800_superframe trial = best;
        const float distance = audition(fits, &table, &shortlist[i], frames, &trial);
        if (distance >= least) continue;
        least = distance;
        best = trial;
    }
    hfv_lpc800_pack(&best, bits);
}
