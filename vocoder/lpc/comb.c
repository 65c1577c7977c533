#include "vocoder/lpc/comb.h"

float hfv_lpc_log_area_ratio(float reflection) {
    return logf((1 + reflection) / (1 - reflection));
}

HFV_VECTORISED static void find_filter(const float *log_area_ratios, float *taps) {
    float reflections[HFV_LANES] = {0};
    memcpy(reflections, log_area_ratios, HFV_LPC_ORDER * sizeof(float));
    HFV_EACH_LANE(i) reflections[i] = hfv_lpc_reflection(reflections[i]);
    float a[HFV_LPC_ORDER + 1] = {1};
#pragma GCC unroll 10
    for (int order = 1; order <= HFV_LPC_ORDER; order++) {
        const float k = reflections[order - 1];
#pragma GCC unroll 6
        for (int i = 0; i <= order / 2; i++) {
            const float low = a[i], high = a[order - i];
            a[i] = low - k * high;
            a[order - i] = high - k * low;
        }
    }
    memcpy(taps, a, sizeof a);
}

hfv_lpc_filter hfv_lpc_filter_from(const float log_area_ratios[HFV_LPC_ORDER]) {
    hfv_lpc_filter filter;
    find_filter(log_area_ratios, filter.taps);
    return filter;
}

HFV_VECTORISED static void place_lines(hfv_lpc_comb *comb, hfv_lpc_emphasis emphasis) {
    const float first = emphasis.taps[0], second = emphasis.taps[1];
    const float emphasised = emphasis.level_is_emphasised;
    const int count = comb->count;
    const int padded = comb->padded = (count + HFV_LANES - 1) / HFV_LANES * HFV_LANES;
    for (int k = 0; k < padded; k++) {
        const float turns = comb->turns[k];
        const float half_sine = hfv_lane_sin(turns / 2); /* Keeps low lines exact. */
        const float cosine = 1 - 2 * half_sine * half_sine, sine = hfv_lane_sin(turns);
        const float real = first + (1 + second) * cosine, imaginary = (1 - second) * sine;
        const float gain = real * real + imaginary * imaginary;
        comb->cosine[k] = cosine;
        comb->sine[k] = sine;
        comb->de_emphasis[k] = k < count ? 1 / gain : 0;
        comb->metered[k] = emphasised * gain + (1 - emphasised);
    }
}

void hfv_lpc_comb_init(hfv_lpc_comb *comb, float period, const hfv_lpc_emphasis *emphasis) {
    const float spacing = 1 / period;
    for (int k = 0; k < HFV_LPC_MAX_LINES; k++) comb->turns[k] = (float)(k + 1) * spacing;
    comb->count = (int)(0.495f * period);
    place_lines(comb, *emphasis);
}

void hfv_lpc_comb_place(hfv_lpc_comb *comb, const float *turns, int count,
                        const hfv_lpc_emphasis *emphasis) {
    *comb = (hfv_lpc_comb){.count = count};
    memcpy(comb->turns, turns, (size_t)count * sizeof *turns);
    place_lines(comb, *emphasis);
}

HFV_VECTORISED static void find_powers(const hfv_lpc_comb *comb, const hfv_lpc_filter *filter,
                                       float *restrict powers) {
    for (int k = 0; k < comb->padded; k++) {
        const hfv_lpc_response response =
            hfv_lpc_respond(filter->taps, 1, comb->cosine[k], comb->sine[k]);
        powers[k] = comb->de_emphasis[k] / hfv_lpc_power_of(response);
    }
    const float scale = 1 / hfv_lane_dot(powers, comb->metered, comb->padded);
    for (int k = 0; k < comb->padded; k++) powers[k] *= scale;
}

void hfv_lpc_comb_powers(const hfv_lpc_comb *comb, const hfv_lpc_filter *filter, float *powers) {
    find_powers(comb, filter, powers);
}

HFV_VECTORISED static void find_phases(const hfv_lpc_comb *comb, const hfv_lpc_filter *filter,
                                       float *restrict turns) {
    for (int k = 0; k < comb->padded; k++) {
        const hfv_lpc_response response =
            hfv_lpc_respond(filter->taps, 1, comb->cosine[k], comb->sine[k]);
        turns[k] = hfv_lane_angle(response.imaginary, response.real);
    }
}

void hfv_lpc_comb_phases(const hfv_lpc_comb *comb, const hfv_lpc_filter *filter, float *turns) {
    find_phases(comb, filter, turns);
}
