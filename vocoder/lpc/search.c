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

void hfv_search_unquantised(hfv_search_problem *problem, float x[HFV_SEARCH_AXES]) {
    factorise(problem);
    for (int i = 0; i < problem->count; i++) {
        float rest = problem->g[i];
        for (int j = 0; j < i; j++) rest -= problem->h[i][j] * x[j];
        x[i] = rest / problem->h[i][i];
    }
}

typedef struct {
    hfv_search_result paths[HFV_SEARCH_BEAM];
    int count;
} beam;

static void offer(beam *kept, const hfv_search_result *path, int axis, int index,
                  float added_cost) {
    const float cost = path->cost + added_cost;
    if (kept->count == HFV_SEARCH_BEAM && cost >= kept->paths[HFV_SEARCH_BEAM - 1].cost) return;
    if (kept->count < HFV_SEARCH_BEAM) kept->count++;
    int place = kept->count - 1;
    for (; place > 0 && kept->paths[place - 1].cost > cost; place--)
        kept->paths[place] = kept->paths[place - 1];
    kept->paths[place] = *path;
    kept->paths[place].indexes[axis] = (uint8_t)index;
    kept->paths[place].cost = cost;
}

/* Offers the two values on either side of the best one for axis i, given the axes before it. */
static void branch(const hfv_search_problem *problem, int i, const hfv_search_result *path,
                   beam *kept) {
    const hfv_search_axis *axis = &problem->axes[i];
    float rest = problem->g[i];
    for (int j = 0; j < i; j++)
        rest -= problem->h[i][j] * problem->axes[j].values[path->indexes[j]];
    int first = 0, last = axis->count - 1;
    if (axis->follows) {
        first = hfv_clamp_int(path->indexes[axis->leader] - axis->below, 0, last);
        last = hfv_clamp_int(path->indexes[axis->leader] + axis->above, 0, last);
    }
    const float ideal = rest / problem->h[i][i];
    int lower = first;
    for (int index = first + 1; index < last; index++) lower += axis->values[index] < ideal;
    for (int index = lower; index <= lower + 1 && index <= last; index++) {
        const float error = problem->h[i][i] * axis->values[index] - rest;
        offer(kept, path, i, index, error * error);
    }
}

int hfv_search_quantised(hfv_search_problem *problem, hfv_search_result results[HFV_SEARCH_BEAM]) {
    factorise(problem);
    beam current = {.count = 1};
    for (int i = 0; i < problem->count; i++) current.paths[0].cost -= problem->g[i] * problem->g[i];
    for (int i = 0; i < problem->count; i++) {
        beam next = {.count = 0};
        for (int path = 0; path < current.count; path++)
            branch(problem, i, &current.paths[path], &next);
        current = next;
    }
    memcpy(results, current.paths, sizeof current.paths);
    return current.count;
}
