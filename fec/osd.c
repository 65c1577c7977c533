/* The search flips bits of the basis and of the control band, which is the most reliable checks.
 * A set of flips makes a word only if it explains every mismatch in that band. So each set is cut
 * in two: the early parts are boxed by what they do to the band, and each late part looks only in
 * the one box that completes it. That reaches twice the order for the same work. */
#include "fec/osd.h"

#include "dsp/maths.h"
#include "fec/osd_basis.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_BAND_BITS = 14,
    NO_FLIP = HFV_OSD_MAX_DATA_BITS + MAX_BAND_BITS,
    PART_FLIPS = 3,
    CHECK_BYTES = HFV_OSD_MAX_CHECK_BITS / 8
};

typedef struct {
    int early_flips, late_flips, band_bits;
} search_depth;

static const search_depth depths[HFV_OSD_MAX_EFFORT + 1] = {
    {0, 0, 0}, {1, 2, 7}, {2, 2, 10}, {2, 3, 12}, {3, 3, MAX_BAND_BITS}};

static const double certain_doubt = 1e-7;
static const float max_weight = 1e4f;
/* The factors by which the log-ratios may be wrong. The top one keeps tiny values from counting. */
static const float least_scale = 1.0f / 64, most_scale = 3;

typedef struct {
    uint8_t flips[PART_FLIPS];
} part;

typedef struct {
    uint32_t next; /* Zero ends the box. */
    part content;
} boxed_part;

struct hfv_osd {
    hfv_osd_code code;
    hfv_osd_basis basis;
    float weights[HFV_OSD_MAX_BITS];
    float check_costs[CHECK_BYTES][256]; /* Of each byte of a set of mismatches. */

    /* What each flip does. One in the band shows only in its key, as it is paid for as a check. */
    hfv_bit_set rows[NO_FLIP + 1];
    float costs[NO_FLIP + 1];
    uint16_t keys[NO_FLIP + 1];

    part best_early, best_late;
    hfv_bit_set best_mismatch;
    float best_cost, second_cost;

    uint32_t boxes[1 << MAX_BAND_BITS];
    uint32_t boxed_count;
    boxed_part boxed[];
};

static const part no_flips = {{NO_FLIP, NO_FLIP, NO_FLIP}};

hfv_osd *hfv_osd_create(int bits, int data_bits, hfv_osd_encode_fn *encode) {
    const size_t flips = (size_t)data_bits + MAX_BAND_BITS;
    const size_t parts = 2 + flips * (flips * flips + 5) / 6; /* The sets of up to three. */
    hfv_osd *osd = calloc(1, sizeof *osd + parts * sizeof *osd->boxed);
    if (osd) hfv_osd_code_init(&osd->code, bits, data_bits, encode);
    return osd;
}

void hfv_osd_destroy(hfv_osd *osd) {
    free(osd);
}

HFV_VECTORISED static void tabulate_check_costs(hfv_osd *osd) {
    const int checks = osd->code.bits - osd->code.data_bits;
    for (int check = 0; check < checks; check++) {
        float *costs = osd->check_costs[check / 8];
        const float weight = osd->weights[osd->basis.check_places[check]];
        const int known = 1 << check % 8;
        for (int i = 0; i < known; i++) costs[known + i] = costs[i] + weight;
    }
}

static float half_cost(const hfv_osd *osd, hfv_bit_set mismatch, int half) {
    float cost = 0;
    for (int byte = 0; byte < 8; byte++)
        cost += osd->check_costs[8 * half + byte][mismatch.half[half] >> 8 * byte & 0xFF];
    return cost;
}

static void consider(hfv_osd *osd, part early, part late) {
    hfv_bit_set mismatch = osd->basis.mismatch;
    float cost = 0;
    for (int i = 0; i < PART_FLIPS; i++) {
        mismatch = hfv_bit_set_xor(mismatch, osd->rows[early.flips[i]]);
        mismatch = hfv_bit_set_xor(mismatch, osd->rows[late.flips[i]]);
        cost += osd->costs[early.flips[i]] + osd->costs[late.flips[i]];
    }
    cost += half_cost(osd, mismatch, 0);
    if (cost >= osd->second_cost) return;
    cost += half_cost(osd, mismatch, 1);
    const bool seen =
        osd->best_cost < INFINITY && memcmp(&mismatch, &osd->best_mismatch, sizeof mismatch) == 0;
    if (cost >= osd->second_cost || seen) return;
    osd->second_cost = hfv_maxf(cost, osd->best_cost);
    if (cost >= osd->best_cost) return;
    osd->best_cost = cost;
    osd->best_early = early;
    osd->best_late = late;
    osd->best_mismatch = mismatch;
}

static inline part make_part(int first, int second, int third) {
    return (part){{(uint8_t)first, (uint8_t)second, (uint8_t)third}};
}

static inline void box(hfv_osd *osd, unsigned key, part early) {
    osd->boxed[++osd->boxed_count] = (boxed_part){osd->boxes[key], early};
    osd->boxes[key] = osd->boxed_count;
}

static inline void match(hfv_osd *osd, unsigned key, part late) {
    for (uint32_t i = osd->boxes[key]; i != 0; i = osd->boxed[i].next)
        consider(osd, osd->boxed[i].content, late);
}

/* Boxes every part of up to `size` flips that ends with `last`. */
static void box_parts(hfv_osd *osd, int last, int size) {
    box(osd, osd->keys[last], make_part(last, NO_FLIP, NO_FLIP));
    for (int i = 0; size > 1 && i < last; i++) {
        const unsigned key = osd->keys[last] ^ osd->keys[i];
        box(osd, key, make_part(last, i, NO_FLIP));
        for (int j = 0; size > 2 && j < i; j++) box(osd, key ^ osd->keys[j], make_part(last, i, j));
    }
}

/* Matches every part of up to `size` flips that begins with `first` and ends before `end`. */
static void match_parts(hfv_osd *osd, unsigned wanted, int first, int end, int size) {
    wanted ^= osd->keys[first];
    match(osd, wanted, make_part(first, NO_FLIP, NO_FLIP));
    for (int i = first + 1; size > 1 && i < end; i++) {
        const unsigned key = wanted ^ osd->keys[i];
        match(osd, key, make_part(first, i, NO_FLIP));
        for (int j = i + 1; size > 2 && j < end; j++)
            match(osd, key ^ osd->keys[j], make_part(first, i, j));
    }
}

static void search(hfv_osd *osd, search_depth depth) {
    const int data_bits = osd->code.data_bits, flips = data_bits + depth.band_bits;
    const unsigned band = (1U << depth.band_bits) - 1;
    for (int i = 0; i < data_bits; i++) osd->keys[i] = (uint16_t)(osd->rows[i].half[0] & band);
    for (int i = 0; i < depth.band_bits; i++) osd->keys[data_bits + i] = (uint16_t)(1U << i);
    memset(osd->boxes, 0, (band + 1) * sizeof *osd->boxes);
    osd->boxed_count = 0;
    box(osd, 0, no_flips);
    const unsigned wanted = (unsigned)osd->basis.mismatch.half[0] & band;
    for (int flip = 0; flip < flips; flip++) {
        match_parts(osd, wanted, flip, flips, depth.late_flips);
        box_parts(osd, flip, depth.early_flips);
    }
}

/* How a word picked with the odds that `scale` times the weights imply would stray from the hard
 * decisions, and the logarithm of the sum of those odds over every string of bits. */
typedef struct {
    double mean_cost, cost_variance, log_total;
} straying;

static straying stray(const hfv_osd *osd, float scale) {
    double mean = 0, variance = 0, total = 1;
    for (int i = 0; i < osd->code.bits; i++) {
        const float weight = osd->weights[i], odds = expf(-hfv_minf(scale * weight, 40));
        const float chance = odds / (1 + odds);
        mean += weight * chance;
        variance += weight * weight * chance * (1 - chance);
        total *= 1 + odds;
    }
    return (straying){mean, variance, log(total)};
}

/* Weighs the best word against the runner-up and against a random code of the same size, at the
 * scale of log-ratios that explains its cost best. `*scale` is a first guess, and is improved. */
static double doubt_best(const hfv_osd *osd, float *scale) {
    const double cost = osd->best_cost, checks = osd->code.bits - osd->code.data_bits;
    straying usual = stray(osd, *scale);
    for (int step = 0; step < 8; step++) {
        const double newton = log((usual.mean_cost + 1e-9) / (cost + 1e-9)) * usual.mean_cost /
                              (*scale * usual.cost_variance + 1e-20);
        const float next =
            hfv_clampf(*scale * expf(hfv_clampf((float)newton, -1, 1)), least_scale, most_scale);
        if (fabsf(next - *scale) < 0.05f * *scale) break;
        *scale = next;
        usual = stray(osd, next);
    }
    const double unsearched = exp(fmin(*scale * cost + usual.log_total - checks * log(2), 50));
    const double rivals = unsearched + exp(*scale * (cost - osd->second_cost));
    return rivals / (1 + rivals);
}

/* A bound on the doubt of a word that needed no correction, from its weightier bits alone. */
static double doubt_clean(const hfv_osd *osd) {
    int weighty = 0;
    for (int i = 0; i < osd->code.bits; i++) weighty += osd->weights[i] >= 1;
    const float bits_each = 1 - log2f(1 + expf(-most_scale));
    return exp2(osd->code.data_bits - (double)bits_each * weighty);
}

static void apply_best(const hfv_osd *osd, uint8_t *word) {
    const int data_bits = osd->code.data_bits;
    for (int i = 0; i < 2 * PART_FLIPS; i++) {
        const int flip = (i < PART_FLIPS ? osd->best_early : osd->best_late).flips[i % PART_FLIPS];
        if (flip < data_bits) word[osd->basis.basis_places[flip]] ^= 1;
    }
    for (int check = 0; check < osd->code.bits - data_bits; check++)
        word[osd->basis.check_places[check]] ^= hfv_bit_set_has(osd->best_mismatch, check);
}

hfv_osd_result hfv_osd_decode(hfv_osd *osd, const float *log_ratios, int effort, uint8_t *word) {
    const int bits = osd->code.bits;
    for (int i = 0; i < bits; i++)
        osd->weights[i] = hfv_clampf(fabsf(log_ratios[i]), 0, max_weight);
    for (int i = 0; i < bits; i++) word[i] = log_ratios[i] < 0;
    if (hfv_osd_code_holds(&osd->code, word)) {
        const double doubt = doubt_clean(osd);
        if (doubt < certain_doubt) return (hfv_osd_result){0, doubt};
    }

    hfv_osd_basis_find(&osd->basis, &osd->code, osd->weights, word);
    tabulate_check_costs(osd);
    for (int i = 0; i < osd->code.data_bits; i++) {
        osd->rows[i] = osd->basis.rows[i];
        osd->costs[i] = osd->weights[osd->basis.basis_places[i]];
    }
    osd->best_cost = osd->second_cost = INFINITY;
    consider(osd, no_flips, no_flips);
    float scale = 1;
    double doubt = 1;
    for (int level = effort > 0; level <= hfv_clamp_int(effort, 0, HFV_OSD_MAX_EFFORT); level++) {
        if (level > 0) search(osd, depths[level]);
        doubt = doubt_best(osd, &scale);
        if (doubt < certain_doubt) break;
    }
    apply_best(osd, word);
    return (hfv_osd_result){osd->best_cost, doubt};
}
