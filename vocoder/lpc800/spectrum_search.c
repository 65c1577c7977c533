#include "vocoder/lpc800/spectrum_search.h"

#include "dsp/maths.h"
#include "vocoder/lpc/search.h"

enum { FRAMES = HFV_LPC800_FRAMES, ORDER = HFV_LPC_ORDER };

static const float per_scheme = 3;

/* A frame's distance as p'Hp - 2g'p, for its projections p. */
typedef struct {
    float h[ORDER][ORDER];
    float g[ORDER];
} projected_bowl;

/* One quantiser of a scheme, and how much of it each frame gets. */
typedef struct {
    int spectrum, projection;
    float shares[FRAMES];
} variable;

static void project(const hfv_lpc_bowl *bowl, projected_bowl *out) {
    const float *level = bowl->h[HFV_LPC_LEVEL];
    float basis[ORDER][ORDER], half[ORDER][ORDER] = {0};
    for (int i = 0; i < ORDER; i++)
        for (int j = 0; j < ORDER; j++) basis[i][j] = hfv_lpc800_basis(i, j);

    *out = (projected_bowl){0};
    for (int i = 0; i < ORDER; i++) {
        const float coupling = level[i] / level[HFV_LPC_LEVEL]; /* Solves for the level. */
        for (int k = 0; k < ORDER; k++)
            for (int j = 0; j < ORDER; j++)
                half[i][j] += (bowl->h[i][k] - coupling * level[k]) * basis[k][j];
        for (int k = 0; k < ORDER; k++) {
            out->g[k] += basis[i][k] * (bowl->g[i] - coupling * bowl->g[HFV_LPC_LEVEL]);
            for (int j = 0; j < ORDER; j++) out->h[k][j] += basis[i][k] * half[i][j];
        }
    }
}

/* Lists the scheme's quantisers as the search's axes, the least important first. */
static void list_variables(const hfv_lpc800_scheme *scheme, variable *variables,
                           hfv_search_problem *problem) {
    for (int j = ORDER - 1; j >= 0; j--) {
        const hfv_lpc800_quantiser *quantiser = &scheme->quantisers[j];
        const int second_bits = hfv_lpc800_second_bits(scheme, j), reach = (1 << second_bits) / 2;
        const int spectra = quantiser->bits == 0 ? 0 : second_bits == 0 ? 1 : 2;
        for (int spectrum = 0; spectrum < spectra; spectrum++) {
            const int axis = problem->count++;
            problem->axes[axis] = (hfv_search_axis){
                .values = quantiser->values,
                .count = 1 << quantiser->bits,
                .follows = spectrum == 1 && scheme->second == HFV_LPC800_SECOND_AS_DIFFERENCE,
                .leader = axis - 1,
                .below = reach,
                .above = reach - 1};
            variables[axis] = (variable){.spectrum = spectrum, .projection = j};
            for (int frame = 0; frame < FRAMES; frame++) {
                const float share = scheme->second_shares[frame];
                variables[axis].shares[frame] = spectra == 1    ? 1
                                                : spectrum == 1 ? share
                                                                : 1 - share;
            }
        }
    }
}

/* Adds one frame to the problem. Returns the cost of the projections that have no bits. */
static float add_frame(const hfv_lpc800_scheme *scheme, const variable *variables, int frame,
                       const projected_bowl *bowl, hfv_search_problem *problem) {
    float pull[ORDER], fixed_cost = 0;
    for (int j = 0; j < ORDER; j++) {
        pull[j] = bowl->g[j];
        for (int k = ORDER - 1; scheme->quantisers[k].bits == 0; k--)
            pull[j] -= bowl->h[j][k] * scheme->quantisers[k].values[0];
        if (scheme->quantisers[j].bits == 0)
            fixed_cost -= (pull[j] + bowl->g[j]) * scheme->quantisers[j].values[0];
    }
    for (int a = 0; a < problem->count; a++) {
        const float share = variables[a].shares[frame], *row = bowl->h[variables[a].projection];
        problem->g[a] += share * pull[variables[a].projection];
        for (int b = 0; b <= a; b++)
            problem->h[a][b] += share * variables[b].shares[frame] * row[variables[b].projection];
    }
    return fixed_cost;
}

static void nominate(hfv_lpc800_candidate *shortlist, const hfv_lpc800_candidate *candidate) {
    hfv_lpc800_candidate *worst = shortlist;
    for (int i = 1; i < HFV_LPC800_SHORTLIST; i++)
        if (shortlist[i].cost > worst->cost) worst = &shortlist[i];
    if (candidate->cost < worst->cost) *worst = *candidate;
}

static void search_scheme(unsigned number, const projected_bowl *bowls,
                          hfv_lpc800_candidate *shortlist) {
    const hfv_lpc800_scheme *scheme = &hfv_lpc800_schemes[number];
    variable variables[HFV_SEARCH_AXES];
    hfv_search_problem problem = {0};
    list_variables(scheme, variables, &problem);
    float fixed_cost = 0;
    for (int frame = 0; frame < FRAMES; frame++)
        fixed_cost += add_frame(scheme, variables, frame, &bowls[frame], &problem);

    hfv_search_result results[HFV_SEARCH_BEAM];
    const int count = hfv_search_quantised(&problem, results);
    for (int result = 0; result < count && result < (int)per_scheme; result++) {
        hfv_lpc800_candidate candidate = {.scheme = number,
                                          .cost = fixed_cost + results[result].cost};
        for (int axis = 0; axis < problem.count; axis++)
            for (int spectrum = variables[axis].spectrum; spectrum < 2; spectrum++)
                candidate.indexes.of[spectrum][variables[axis].projection] =
                    results[result].indexes[axis];
        nominate(shortlist, &candidate);
    }
}

void hfv_lpc800_search_spectra(const hfv_lpc_bowl bowls[FRAMES],
                               hfv_lpc800_candidate shortlist[HFV_LPC800_SHORTLIST]) {
    projected_bowl projected[FRAMES];
    for (int frame = 0; frame < FRAMES; frame++) project(&bowls[frame], &projected[frame]);
    for (int i = 0; i < HFV_LPC800_SHORTLIST; i++)
        shortlist[i] = (hfv_lpc800_candidate){.cost = INFINITY};
    for (unsigned scheme = 0; scheme < HFV_LPC800_SCHEMES; scheme++)
        search_scheme(scheme, projected, shortlist);
}
