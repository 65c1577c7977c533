#include "vocoder/lpc/fit.h"

#include "dsp/lanes.h"
#include "vocoder/lpc/search.h"

/* Loudness grows as this power of a band's power. */
static const float compression = 0.3f;
/* How far each band adapts to its own recent level rather than to the overall one. */
static const float adaptation = 0.7f;
/* Each band masks its neighbours down to this share of its power. */
static const float masking = 0.01f;

static const float shape_stiffness = 0.002f;
static const float level_stiffness = 0.001f;
static const float quiet_stiffness = 0.1f;
static const float descents = 2;
static const float low_tilt = 0.0f;

static const float probe_step = 0.03f;
static const float longest_step = 0.7f;

float hfv_lpc_loudness_ratio(float level_change) {
    return hfv_lane_exp(2 * compression * level_change);
}

HFV_VECTORISED static void set_goal(hfv_lpc_fit *restrict fit, const hfv_lpc_target *target) {
    float overall = 0;
    for (int band = 0; band < HFV_LPC_BANDS; band++) overall += target->context[band];
    const float log_overall = hfv_lane_log(overall / HFV_LPC_BANDS);
    for (int band = 0; band < HFV_LPC_BANDS; band++) {
        const int below = band < 3 ? band : band - 3,
                  above = band + 3 < HFV_LPC_BANDS ? band + 3 : band;
        fit->floors[band] = masking * (target->powers[below] + target->powers[above]) + 1e-6f;
    }
    for (int band = 0; band < HFV_LPC_BANDS; band++) {
        const float log_context =
            adaptation * hfv_lane_log(target->context[band]) + (1 - adaptation) * log_overall;
        fit->log_weights[band] =
            -compression * log_context + low_tilt * (0.5f - (float)band / HFV_LPC_BANDS);
        fit->wanted[band] =
            hfv_lane_exp(compression * hfv_lane_log(target->powers[band] + fit->floors[band]) +
                         fit->log_weights[band]);
    }
    const float loudness = hfv_lane_dot(fit->wanted, fit->wanted, HFV_LPC_BANDS) + quiet_stiffness;
    for (int i = 0; i < HFV_LPC_PARAMETERS; i++) {
        fit->anchor[i] = target->frame.parameters[i];
        fit->stiffness[i] = loudness * (i == HFV_LPC_LEVEL ? level_stiffness : shape_stiffness);
    }
}

void hfv_lpc_fit_init(hfv_lpc_fit *fit, const hfv_lpc_bands *bands,
                      const hfv_lpc_emphasis *emphasis, const hfv_lpc_target *target,
                      float period) {
    hfv_lpc_comb_init(&fit->comb, period, emphasis);
    for (int k = 0; k < fit->comb.count; k++) {
        const int bin = (int)((float)(k + 1) * HFV_LPC_BAND_FFT / period + 0.5f);
        memcpy(fit->responses[k], bands->tone_responses[bin], sizeof fit->responses[k]);
    }
    set_goal(fit, target);
}

/* The loudness in each band of the synthesised frame, on the scale of `fit->wanted`. */
HFV_VECTORISED static void listen(const hfv_lpc_fit *fit, const float *parameters,
                                  float *restrict loudness) {
    const hfv_lpc_filter filter = hfv_lpc_filter_from(parameters);
    float lines[HFV_LPC_MAX_LINES], bands[HFV_LPC_BANDS] = {0};
    hfv_lpc_comb_powers(&fit->comb, &filter, lines);
    for (int k = 0; k < fit->comb.count; k++) {
#pragma GCC unroll 1
        for (int band = 0; band < HFV_LPC_BANDS; band++)
            bands[band] += lines[k] * fit->responses[k][band];
    }
    const float power = hfv_lane_exp(2 * parameters[HFV_LPC_LEVEL]);
    for (int band = 0; band < HFV_LPC_BANDS; band++)
        loudness[band] =
            hfv_lane_exp(compression * hfv_lane_log(power * bands[band] + fit->floors[band]) +
                         fit->log_weights[band]);
}

HFV_VECTORISED static float distance_of(const hfv_lpc_fit *fit, const float *parameters,
                                        const float *loudness) {
    float errors[HFV_LPC_BANDS], strain = 0;
    for (int band = 0; band < HFV_LPC_BANDS; band++)
        errors[band] = loudness[band] - fit->wanted[band];
    for (int i = 0; i < HFV_LPC_PARAMETERS; i++) {
        const float stretch = parameters[i] - fit->anchor[i];
        strain += fit->stiffness[i] * stretch * stretch;
    }
    return hfv_lane_dot(errors, errors, HFV_LPC_BANDS) + strain;
}

float hfv_lpc_fit_distance(const hfv_lpc_fit *fit, const float parameters[HFV_LPC_PARAMETERS]) {
    float loudness[HFV_LPC_BANDS];
    listen(fit, parameters, loudness);
    return distance_of(fit, parameters, loudness);
}

float hfv_lpc_fit_level(const hfv_lpc_fit *fit, float parameters[HFV_LPC_PARAMETERS],
                        float *steepness) {
    float loudness[HFV_LPC_BANDS];
    listen(fit, parameters, loudness);
    const float ratio = hfv_lane_dot(loudness, fit->wanted, HFV_LPC_BANDS) /
                        hfv_lane_dot(loudness, loudness, HFV_LPC_BANDS);
    for (int band = 0; band < HFV_LPC_BANDS; band++) loudness[band] *= ratio;
    parameters[HFV_LPC_LEVEL] += hfv_lane_log(ratio) / (2 * compression);
    *steepness = hfv_lane_dot(loudness, loudness, HFV_LPC_BANDS);
    return distance_of(fit, parameters, loudness);
}

/* The Gauss-Newton model about `parameters`. A parameter that may not move feels only its anchor.
 */
HFV_VECTORISED static void find_bowl(const hfv_lpc_fit *fit, int order, const float *parameters,
                                     hfv_lpc_bowl *bowl) {
    float here[HFV_LPC_BANDS], aim[HFV_LPC_BANDS], slopes[HFV_LPC_PARAMETERS][HFV_LPC_BANDS] = {0};
    listen(fit, parameters, here);
    for (int band = 0; band < HFV_LPC_BANDS; band++) aim[band] = fit->wanted[band] - here[band];
    for (int i = 0; i < HFV_LPC_PARAMETERS; i++) {
        if (i >= order && i != HFV_LPC_LEVEL) continue;
        float probe[HFV_LPC_PARAMETERS];
        memcpy(probe, parameters, sizeof probe);
        probe[i] += probe_step;
        listen(fit, probe, slopes[i]);
        for (int band = 0; band < HFV_LPC_BANDS; band++) {
            slopes[i][band] = (slopes[i][band] - here[band]) / probe_step;
            aim[band] += slopes[i][band] * parameters[i];
        }
    }
    for (int i = 0; i < HFV_LPC_PARAMETERS; i++) {
        for (int j = 0; j <= i; j++)
            bowl->h[i][j] = bowl->h[j][i] = hfv_lane_dot(slopes[i], slopes[j], HFV_LPC_BANDS);
        bowl->h[i][i] += fit->stiffness[i];
        bowl->g[i] =
            hfv_lane_dot(slopes[i], aim, HFV_LPC_BANDS) + fit->stiffness[i] * fit->anchor[i];
    }
}

void hfv_lpc_fit_descend(const hfv_lpc_fit *fit, int order, float parameters[HFV_LPC_PARAMETERS],
                         hfv_lpc_bowl *bowl) {
    for (int pass = 0; pass < (int)descents; pass++) {
        find_bowl(fit, order, parameters, bowl);
        hfv_search_problem problem = {.count = HFV_LPC_PARAMETERS};
        for (int i = 0; i < HFV_LPC_PARAMETERS; i++)
            memcpy(problem.h[i], bowl->h[i], sizeof bowl->h[i]);
        memcpy(problem.g, bowl->g, sizeof bowl->g);
        float bottom[HFV_SEARCH_AXES], longest = longest_step;
        hfv_search_unquantised(&problem, bottom);
        for (int i = 0; i < HFV_LPC_PARAMETERS; i++)
            longest = hfv_maxf(longest, fabsf(bottom[i] - parameters[i]));
        for (int i = 0; i < HFV_LPC_PARAMETERS; i++) {
            if (i < order || i == HFV_LPC_LEVEL)
                parameters[i] += (bottom[i] - parameters[i]) * longest_step / longest;
        }
    }
}
