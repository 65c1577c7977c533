#include "apps/options/suggestion.h"

#include "dsp/maths.h"

#include <string.h>

enum { LONGEST_NAME = 40 };

/* The letters to add, drop, change or swap with a neighbour to turn `a` into `b`. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length) {
    size_t cost[LONGEST_NAME + 1][LONGEST_NAME + 1];
    for (size_t i = 0; i <= a_length; i++)
        for (size_t j = 0; j <= b_length; j++) {
            size_t least = i + j;
            if (i > 0 && j > 0)
                least = hfv_min_size(hfv_min_size(cost[i - 1][j], cost[i][j - 1]) + 1,
                                     cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                least = hfv_min_size(least, cost[i - 2][j - 2] + 1);
            cost[i][j] = least;
        }
    return cost[a_length][b_length];
}

void hfv_suggestion_consider(hfv_suggestion *suggestion, const char *name) {
    const char *typed = suggestion->typed;
    const size_t typed_length = strlen(typed), name_length = strlen(name);
    if (typed_length < 2 || typed_length > LONGEST_NAME || name_length > LONGEST_NAME) return;
    const size_t distance = edit_distance(typed, typed_length, name, name_length);
    const bool overlaps = typed_length > 2 && (strstr(name, typed) || strstr(typed, name) == typed);
    if (distance > (typed_length + 1) / 3 && !overlaps) return;
    if (suggestion->best && distance >= suggestion->distance) return;
    suggestion->best = name;
    suggestion->distance = distance;
}

bool hfv_suggestion_offer(const hfv_suggestion *suggestion, const char *prefix, hfv_error *error) {
    if (!suggestion->best) return false;
    return hfv_fail_usage(error, "%s; did you mean %s%s?", error->text, prefix, suggestion->best);
}
