/* Chooses the codes of several scalar quantisers together, so that the error of one is made good by
 * the others: a beam search for the least x'Hx - 2g'x. */
#ifndef HFV_VOCODER_LPC_SEARCH_H
#define HFV_VOCODER_LPC_SEARCH_H

#include <stdbool.h>
#include <stdint.h>

enum { HFV_SEARCH_AXES = 16, HFV_SEARCH_BEAM = 8, HFV_SEARCH_RESULTS = 2 * HFV_SEARCH_BEAM };

typedef struct {
    const float *values; /* Rising, and padded to whole vectors. */
    int count;
    /* An axis coded as a difference must have an index from `below` under that of the earlier axis
     * `leader` to `above` over it. */
    bool follows;
    int leader, below, above;
} hfv_search_axis;

typedef struct {
    int count;
    hfv_search_axis axes[HFV_SEARCH_AXES]; /* Settled in this order, so the coarsest come first. */
    float h[HFV_SEARCH_AXES][HFV_SEARCH_AXES]; /* Positive definite; only the lower half is read. */
    float g[HFV_SEARCH_AXES];
} hfv_search_problem;

typedef struct {
    uint8_t indexes[HFV_SEARCH_AXES];
    float cost;
} hfv_search_result;

/* Returns how many results it found that cost less than `bound`, best first. It spoils `h` and `g`.
 */
int hfv_search_quantised(hfv_search_problem *problem, float bound,
                         hfv_search_result results[HFV_SEARCH_RESULTS]);

#endif
