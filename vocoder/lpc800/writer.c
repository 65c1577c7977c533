#include "vocoder/lpc800/writer.h"

#include "dsp/lanes.h"
#include "vocoder/lpc800/spectrum_search.h"

enum { FRAMES = HFV_LPC800_FRAMES };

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
        weights[frame] = expf(targets[frame].frame.parameters[HFV_LPC_LEVEL]);
    }
    const unsigned voicing = nearest_voicing(targets, weights);
    for (int frame = 0; frame < FRAMES; frame++)
        if (!(voicing >> frame & 1) || !hfv_lpc_is_voiced(&targets[frame].frame))
            weights[frame] = 0;
    return hfv_lpc800_pitch_code(voicing, periods, weights);
}

HFV_VECTORISED static void fill_loudness_table(loudness_table *table) {
    for (int level = 0; level < HFV_LPC800_LEVELS; level++)
        table->references[level] = hfv_lpc_loudness(hfv_lane_log(hfv_lpc800_reference_rms[level]));
    for (int frame = 0; frame < FRAMES; frame++)
        for (int contour = 0; contour < HFV_LPC800_CONTOURS; contour++)
            table->shares[frame][contour] =
                hfv_lpc_loudness(hfv_lane_log(hfv_lpc800_contours[contour][frame]));
}

/* Sets the contour and level that suit a trial best, and returns the distance that they add. For
 * each contour that is a r^2 - 2 b r + c, in the loudness r of the reference. */
HFV_VECTORISED static float choose_levels(const loudness_table *table,
                                          const hfv_lpc_verdicts *verdicts, int trial,
                                          hfv_lpc800_superframe *superframe) {
    enum { CONTOURS = HFV_LPC800_CONTOURS };
    float a[CONTOURS] = {0}, b[CONTOURS] = {0}, c = 0;
    for (int frame = 0; frame < FRAMES; frame++) {
        const float steepness = verdicts[frame].steepness[trial];
        const float scale = 1 / verdicts[frame].best_loudness[trial];
        for (int contour = 0; contour < CONTOURS; contour++) {
            const float share = scale * table->shares[frame][contour];
            a[contour] += steepness * share * share;
            b[contour] += steepness * share;
        }
        c += steepness;
    }
    float costs[CONTOURS];
    for (int contour = 0; contour < CONTOURS; contour++) costs[contour] = INFINITY;
    for (int level = 0; level < HFV_LPC800_LEVELS; level++) {
        const float r = table->references[level];
#pragma GCC unroll 1
        for (int contour = 0; contour < CONTOURS; contour++)
            costs[contour] = hfv_minf(r * (a[contour] * r - 2 * b[contour]), costs[contour]);
    }
    unsigned best = 0;
    for (unsigned contour = 1; contour < CONTOURS; contour++)
        if (costs[contour] < costs[best]) best = contour;
    superframe->contour = best;
    superframe->level = 0;
    for (int level = 1; level < HFV_LPC800_LEVELS; level++)
        superframe->level +=
            a[best] * (table->references[level - 1] + table->references[level]) < 2 * b[best];
    return costs[best] + c;
}

/* Completes `best` with the candidate, and the levels, whose true distance is least. */
static void audition(const hfv_lpc_fit *fits, const hfv_lpc800_candidate *shortlist,
                     hfv_lpc800_superframe *best) {
    hfv_lpc_trials trials[FRAMES];
    for (int trial = 0; trial < HFV_LPC800_SHORTLIST; trial++) {
        hfv_lpc_frame frames[FRAMES];
        hfv_lpc800_read_spectra(&hfv_lpc800_schemes[shortlist[trial].scheme],
                                &shortlist[trial].indexes, frames);
        for (int frame = 0; frame < FRAMES; frame++) {
            for (int i = 0; i < HFV_LPC_ORDER; i++)
                trials[frame].of[i][trial] = frames[frame].parameters[i];
            trials[frame].of[HFV_LPC_LEVEL][trial] = fits[frame].anchor[HFV_LPC_LEVEL];
        }
    }
    hfv_lpc_verdicts verdicts[FRAMES];
    for (int frame = 0; frame < FRAMES; frame++)
        hfv_lpc_fit_judge(&fits[frame], &trials[frame], &verdicts[frame]);

    loudness_table table;
    fill_loudness_table(&table);
    float least = INFINITY;
    for (int trial = 0; trial < HFV_LPC800_SHORTLIST; trial++) {
        float distance = 0;
        for (int frame = 0; frame < FRAMES; frame++) distance += verdicts[frame].least[trial];
        if (distance >= least || isinf(shortlist[trial].cost)) continue;
        hfv_lpc800_superframe superframe = {.pitch = best->pitch,
                                            .scheme = shortlist[trial].scheme};
        distance += choose_levels(&table, verdicts, trial, &superframe);
        if (distance >= least) continue;
        least = distance;
        superframe.spectrum = hfv_lpc800_spectrum_code(&hfv_lpc800_schemes[superframe.scheme],
                                                       &shortlist[trial].indexes);
        *best = superframe;
    }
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
        hfv_lpc_fit_bowl(&fits[frame], HFV_LPC_ORDER, &bowls[frame]);
    }

    hfv_lpc800_candidate shortlist[HFV_LPC800_SHORTLIST];
    hfv_lpc800_search_spectra(bowls, shortlist);
    audition(fits, shortlist, &best);
    hfv_lpc800_pack(&best, bits);
}
