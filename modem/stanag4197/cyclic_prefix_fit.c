/* From the prefix's correlation to the paths that cause it, and the window that suits them. */
#include "modem/stanag4197/cyclic_prefix.h"

#include "dsp/maths.h"

#include <stdlib.h>

/* The floor keeps a faint signal's prefix in use, at the risk of fitting noise; the top keeps the
 * weights finite (thresholds.sh). */
static const float least_share = 0.1f, most_share = 0.99f;

static float nominal_middle(const hfv_frame_shape *shape) {
    return (float)hfv_span_lead(shape) + (float)(hfv_prefix_samples(shape) - 1) / 2;
}

/* The mean of `values` within `reach` of each place, taking zeros beyond the ends. */
static void blur(const float *values, int count, int reach, float *means) {
    float sums[HFV_MAX_BINS + 1] = {0};
    for (int i = 0; i < count; i++) sums[i + 1] = sums[i] + values[i];
    for (int i = 0; i < count; i++)
        means[i] = (sums[hfv_clamp_int(i + reach + 1, 0, count)] -
                    sums[hfv_clamp_int(i - reach, 0, count)]) /
                   (float)(2 * reach + 1);
}

/* `wide` is the correlation blurred over the cyclic prefix's length, in which each path makes a
 * triangle. */
static float find_middle(const hfv_cyclic_prefix *prefix, const float *wide) {
    const int fft = prefix->shape->fft;
    float top = 1e-6f, weight = 1e-12f, moment = 0;
    for (int i = 0; i < fft; i++) top = hfv_maxf(top, wide[i]);
    for (int i = 0; i < fft; i++) {
        const float height = hfv_maxf(wide[i] - 0.6f * top, 0);
        weight += height;
        moment += height * ((float)i - nominal_middle(prefix->shape));
    }
    return moment / weight;
}

/* Walks outward from the middle. A sample that strays into the next frame is weighed by the signal
 * that it still holds, against the noise and the stranger's signal that come with it. */
static void weigh_side(hfv_cyclic_prefix *prefix, const float *correlation, int middle, int step) {
    const float share = prefix->signal_share;
    float repeated = 1;
    for (int i = middle; i >= 0 && i < prefix->shape->fft; i += step) {
        const bool ended = repeated == 0 || (correlation[i] < 0.15f * share && abs(i - middle) > 2);
        repeated = ended ? 0 : hfv_clampf(correlation[i] / share, 0.1f, 1);
        const float outer_weight = 0.5f * repeated * (1 - share) / (1 - repeated * share);
        prefix->repeated[i] = repeated;
        prefix->early_weight[i] = step < 0 ? outer_weight : 1 - outer_weight;
    }
}

static void taper_clean_pairs(hfv_cyclic_prefix *prefix, int middle) {
    const int fft = prefix->shape->fft;
    int clean = 0;
    for (int i = 0; i < fft; i++) clean += fabsf(prefix->early_weight[i] - 0.5f) < 0.08f;
    const int reach = hfv_clamp_int(clean / 2, 2, hfv_prefix_samples(prefix->shape) / 2 - 1);
    for (int i = 0; i < fft; i++) {
        const float distance = (float)(i - middle) / (float)(reach + 1);
        prefix->clean_taper[i] = hfv_maxf(1 - distance * distance, 0);
    }
}

static void fit_close_paths(hfv_cyclic_prefix *prefix, const float *wide) {
    const int fft = prefix->shape->fft, reach = 3;
    prefix->middle = find_middle(prefix, wide);
    const int middle = hfv_clamp_int((int)lroundf(nominal_middle(prefix->shape) + prefix->middle),
                                     reach, fft - 1 - reach);
    float smooth[HFV_MAX_BINS], share = 0;
    blur(prefix->correlation, fft, 1, smooth);
    for (int i = middle - reach; i <= middle + reach; i++) share += prefix->correlation[i];
    prefix->signal_share = hfv_clampf(share / (float)(2 * reach + 1), least_share, most_share);
    weigh_side(prefix, smooth, middle, -1);
    weigh_side(prefix, smooth, middle, 1);
    taper_clean_pairs(prefix, middle);
}

typedef struct {
    int middle;
    float share;
} path;

/* The strongest path, and one whose cyclic prefix hardly overlaps its own. False if there is none.
 */
static bool find_far_paths(const hfv_cyclic_prefix *prefix, const float *wide, path paths[2]) {
    const int fft = prefix->shape->fft, length = hfv_prefix_samples(prefix->shape);
    paths[0] = paths[1] = (path){0};
    for (int i = 0; i < fft; i++)
        if (wide[i] > paths[0].share) paths[0] = (path){i, wide[i]};
    for (int i = 0; i < fft; i++) {
        const int distance = abs(i - paths[0].middle);
        const float own = paths[0].share * hfv_maxf(1 - (float)distance / (float)length, 0);
        if (wide[i] - own > paths[1].share) paths[1] = (path){i, wide[i] - own};
    }
    const float chance = 0.7f / sqrtf(prefix->frames);
    const bool far = 5 * abs(paths[1].middle - paths[0].middle) >= 4 * length;
    return far && 2 * length < fft && paths[1].share > hfv_maxf(0.25f * paths[0].share, chance);
}

/* No pair then agrees on both paths, so each is weighed by the paths that it belongs to. */
static void fit_far_paths(hfv_cyclic_prefix *prefix, const path paths[2]) {
    const int reach = hfv_prefix_samples(prefix->shape) / 2;
    const float both = paths[0].share + paths[1].share, noise = 1 - hfv_minf(both, most_share);
    for (int i = 0; i < prefix->shape->fft; i++) {
        float early_stray = 0, late_stray = 0, repeated = 0;
        for (const path *p = paths; p < paths + 2; p++) {
            early_stray += i < p->middle - reach ? p->share : 0;
            late_stray += i > p->middle + reach ? p->share : 0;
            repeated += abs(i - p->middle) <= reach ? p->share / paths[0].share : 0;
        }
        const float imbalance = (late_stray - early_stray) * (1 + noise / both);
        prefix->early_weight[i] =
            hfv_clampf(0.5f + imbalance / (2 * (noise + early_stray + late_stray)), 0, 1);
        prefix->repeated[i] = hfv_minf(repeated, 1);
    }
    prefix->middle = (float)(paths[0].middle + paths[1].middle) / 2 - nominal_middle(prefix->shape);
    prefix->signal_share = hfv_clampf(paths[0].share, least_share, most_share);
    taper_clean_pairs(prefix, paths[0].middle);
}

void hfv_prefix_fit(hfv_cyclic_prefix *prefix) {
    const int fft = prefix->shape->fft;
    float wide[HFV_MAX_BINS], noise = 0;
    path paths[2];
    blur(prefix->correlation, fft, hfv_prefix_samples(prefix->shape) / 2, wide);
    if (find_far_paths(prefix, wide, paths))
        fit_far_paths(prefix, paths);
    else
        fit_close_paths(prefix, wide);
    for (int i = 0; i < fft; i++)
        noise += 1 - 2 * prefix->early_weight[i] * (1 - prefix->early_weight[i]);
    prefix->noise_gain = noise / (float)fft;
}
