#include "vocoder/lpc800/spectrum_search.h"

#include "dsp/maths.h"
#include "vocoder/lpc/search.h"

enum { FRAMES = HFV_LPC800_FRAMES, ORDER = HFV_LPC_ORDER };

/* The model is only rough, so no one scheme may fill the shortlist. */
enum { MOST_PER_SCHEME = 7 };

/* The likeliest winners come first, so that their costs cut the other searches short. */
static const unsigned scheme_order[HFV_LPC800_SCHEMES] = {0, 3, 7, 6, 4, 2, 5, 1};

/* A candidate is dropped once it is worse than the best by this times the square of an error in
 * every frame's level. */
static const float slack_share = 0.02f;

/* A frame's distance as p'Hp - 2g'p, for its projections p. */
typedef struct {
    float h[ORDER][HFV_LANES];
    float g[HFV_LANES];
} projected_bowl;

/* One quantiser of a scheme, and how much of it each frame gets. */
typedef struct {
    int spectrum, projection;
    float shares[FRAMES];
} variable;

/* Each row is one log-area ratio, and each lane one projection. */
typedef struct {
    float of[ORDER][HFV_LANES];
} basis_matrix;

HFV_VECTORISED static void project(const hfv_lpc_bowl *bowl, const basis_matrix *basis,
                                   projected_bowl *restrict out) {
    const float *level = bowl->h[HFV_LPC_LEVEL];
    *out = (projected_bowl){0};
    for (int i = 0; i < ORDER; i++) {
        const float coupling = level[i] / level[HFV_LPC_LEVEL]; /* Solves for the level. */
        const float pull = bowl->g[i] - coupling * bowl->g[HFV_LPC_LEVEL];
        float row[HFV_LANES] = {0};
        for (int k = 0; k < ORDER; k++) {
            HFV_EACH_LANE(j) row[j] += (bowl->h[i][k] - coupling * level[k]) * basis->of[k][j];
        }
        HFV_EACH_LANE(j) out->g[j] += pull * basis->of[i][j];
        for (int k = 0; k < ORDER; k++) {
            HFV_EACH_LANE(j) out->h[k][j] += basis->of[i][k] * row[j];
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
        if (share == 0) continue;
        problem->g[a] += share * pull[variables[a].projection];
        for (int b = 0; b <= a; b++)
            problem->h[a][b] += share * variables[b].shares[frame] * row[variables[b].projection];
    }
    return fixed_cost;
}

static hfv_lpc800_candidate *worst_of(hfv_lpc800_candidate *shortlist) {
    hfv_lpc800_candidate *worst = shortlist;
    for (int i = 1; i < HFV_LPC800_SHORTLIST; i++)
        if (shortlist[i].cost > worst->cost) worst = &shortlist[i];
    return worst;
}

/* What a candidate must cost less than to be worth a place. */
static float bound_of(hfv_lpc800_candidate *shortlist, float slack) {
    float bound = worst_of(shortlist)->cost;
    for (int i = 0; i < HFV_LPC800_SHORTLIST; i++)
        bound = hfv_minf(bound, shortlist[i].cost + slack);
    return bound;
}

static void search_scheme(unsigned number, const projected_bowl *bowls, float slack,
                          hfv_lpc800_candidate *shortlist) {
    const hfv_lpc800_scheme *scheme = &hfv_lpc800_schemes[number];
    variable variables[HFV_SEARCH_AXES];
    hfv_search_problem problem = {0};
    list_variables(scheme, variables, &problem);
    float fixed_cost = 0;
    for (int frame = 0; frame < FRAMES; frame++)
        fixed_cost += add_frame(scheme, variables, frame, &bowls[frame], &problem);

    hfv_search_result results[HFV_SEARCH_RESULTS];
    const int count =
        hfv_search_quantised(&problem, bound_of(shortlist, slack) - fixed_cost, results);
    for (int result = 0; result < count && result < MOST_PER_SCHEME; result++) {
        hfv_lpc800_candidate candidate = {.scheme = number,
                                          .cost = fixed_cost + results[result].cost};
        for (int axis = 0; axis < problem.count; axis++)
            for (int spectrum = variables[axis].spectrum; spectrum < 2; spectrum++)
                candidate.indexes.of[spectrum][variables[axis].projection] =
                    results[result].indexes[axis];
        hfv_lpc800_candidate *worst = worst_of(shortlist);
        if (candidate.cost >= worst->cost) break;
        *worst = candidate;
    }
}

void hfv_lpc800_search_spectra(const hfv_lpc_bowl bowls[FRAMES],
                               hfv_lpc800_candidate shortlist[HFV_LPC800_SHORTLIST]) {
    basis_matrix basis = {0};
    for (int i = 0; i < ORDER; i++)
        for (int j = 0; j < ORDER; j++) basis.of[i][j] = hfv_lpc800_basis(i, j);
    projected_bowl projected[FRAMES];
    for (int frame = 0; frame < FRAMES; frame++) project(&bowls[frame], &basis, &projected[frame]);
    for (int i = 0; i < HFV_LPC800_SHORTLIST; i++)
        shortlist[i] = (hfv_lpc800_candidate){.cost = INFINITY};
    float slack = 0;
    for (int frame = 0; frame < FRAMES; frame++)
        slack += slack_share * bowls[frame].h[HFV_LPC_LEVEL][HFV_LPC_LEVEL];
    for (int i = 0; i < HFV_LPC800_SCHEMES; i++)
        search_scheme(scheme_order[i], projected, slack, shortlist);
}
