#include "vocoder/lpc/search.h"

#include "dsp/lanes.h"

/* Replaces H by the lower triangle L of H = L'L, and g by y, so that the cost is |Lx - y|^2 and a
 * constant. Row i then holds only axes 0 to i. */
HFV_VECTORISED static void factorise(hfv_search_problem *problem) {
    for (int i = problem->count - 1; i >= 0; i--) {
        const float scale = 1 / sqrtf(hfv_maxf(problem->h[i][i], 1e-12f));
        float row[HFV_SEARCH_AXES];
        HFV_EACH_LANE(j) row[j] = j <= i ? problem->h[i][j] * scale : 0;
        row[i] = 1 / scale;
        memcpy(problem->h[i], row, sizeof row);
        problem->g[i] *= scale;
        for (int k = 0; k < i; k++) {
            HFV_EACH_LANE(j) problem->h[k][j] -= row[k] * row[j];
            problem->g[k] -= row[k] * problem->g[i];
        }
    }
}

typedef struct {
    hfv_search_result result;
    float rests[HFV_SEARCH_AXES]; /* y - Lx over the axes that are settled. */
} path;

/* Forks 2p and 2p + 1 extend path p by the values on either side of its ideal one. */
typedef struct {
    float costs[HFV_SEARCH_RESULTS];
    int indexes[HFV_SEARCH_RESULTS];
} forks;

HFV_LANE_INLINE void fork_path(const hfv_search_problem *problem, int axis_number, const path *from,
                               float *costs, int *indexes) {
    const hfv_search_axis *axis = &problem->axes[axis_number];
    int first = 0, last = axis->count - 1;
    if (axis->follows) {
        first = hfv_clamp_int(from->result.indexes[axis->leader] - axis->below, 0, last);
        last = hfv_clamp_int(from->result.indexes[axis->leader] + axis->above, 0, last);
    }
    const float slope = problem->h[axis_number][axis_number], rest = from->rests[axis_number];
    int under = 0;
    for (int start = 0; start < axis->count; start += HFV_LANES) {
        HFV_EACH_LANE(i) under += (start + i < last) & (slope * axis->values[start + i] < rest);
    }
    const int lower = under - 1 < first ? first : under - 1;
    for (int side = 0; side < 2; side++) {
        indexes[side] = hfv_clamp_int(lower + side, first, last);
        const float error = slope * axis->values[indexes[side]] - rest;
        costs[side] = lower + side <= last ? from->result.cost + error * error : INFINITY;
    }
}

/* Lists the forks from the cheapest up, and returns how many are under `bound`. Counting has no
 * branches to mispredict, and so beats sorting. */
HFV_LANE_INLINE int rank_forks(const float *costs, float bound, int *order) {
    int ranks[HFV_SEARCH_RESULTS] = {0}, count = 0;
    for (int other = 0; other < HFV_SEARCH_RESULTS; other++) {
        HFV_EACH_LANE(i)
        ranks[i] += (costs[other] < costs[i]) | ((costs[other] == costs[i]) & (other < i));
    }
    HFV_EACH_LANE(i) count += costs[i] < bound;
    for (int i = 0; i < HFV_SEARCH_RESULTS; i++)
        order[costs[i] < bound ? ranks[i] : HFV_SEARCH_RESULTS] = i;
    return count;
}

HFV_VECTORISED static int search(const hfv_search_problem *problem, float bound,
                                 hfv_search_result *results) {
    path beams[2][HFV_SEARCH_RESULTS];
    beams[0][0].result = (hfv_search_result){0};
    memcpy(beams[0][0].rests, problem->g, sizeof problem->g);
    for (int i = 0; i < problem->count; i++)
        beams[0][0].result.cost -= problem->g[i] * problem->g[i];
    int count = 1;
    for (int axis = 0; axis < problem->count && count > 0; axis++) {
        const path *paths = beams[axis % 2];
        path *next = beams[1 - axis % 2];
        forks tried;
        HFV_EACH_LANE(i) tried.costs[i] = INFINITY;
        for (int p = 0; p < count; p++)
            fork_path(problem, axis, &paths[p], tried.costs + 2 * p, tried.indexes + 2 * p);

        int order[HFV_SEARCH_RESULTS + 1];
        count = rank_forks(tried.costs, bound, order);
        if (axis + 1 < problem->count && count > HFV_SEARCH_BEAM) count = HFV_SEARCH_BEAM;
        float column[HFV_SEARCH_AXES];
        HFV_EACH_LANE(i) column[i] = problem->h[i][axis];
        for (int p = 0; p < count; p++) {
            const path *from = &paths[order[p] / 2];
            const int index = tried.indexes[order[p]];
            const float value = problem->axes[axis].values[index];
            float rests[HFV_SEARCH_AXES];
            HFV_EACH_LANE(i) rests[i] = from->rests[i] - value * column[i];
            memcpy(next[p].rests, rests, sizeof rests);
            next[p].result = from->result;
            next[p].result.indexes[axis] = (uint8_t)index;
            next[p].result.cost = tried.costs[order[p]];
        }
    }
    for (int p = 0; p < count; p++) results[p] = beams[problem->count % 2][p].result;
    return count;
}

int hfv_search_quantised(hfv_search_problem *problem, float bound,
                         hfv_search_result results[HFV_SEARCH_RESULTS]) {
    factorise(problem);
    return search(problem, bound, results);
}
