#include "vocoder/lpc/fit.h"

enum { BANDS = HFV_LPC_BANDS, ORDER = HFV_LPC_ORDER };

/* How far each band adapts to its own recent level rather than to the overall one. */
static const float adaptation = 0.45f;
/* Each band masks those two away down to this share of its power. */
static const float masking = 0.015f;
/* How much more the highest band counts than the lowest, as a logarithm. */
static const float treble_weight = 0.4f;

/* The pull of the anchor, for each unit of the frame's loudness squared, and in silence. */
static const float shape_stiffness = 0.006f;
static const float level_stiffness = 0.001f;
static const float quiet_stiffness = 0.1f;

static const float probe_step = 0.03f;

HFV_VECTORISED static void set_goal(hfv_lpc_fit *restrict fit, const hfv_lpc_target *target) {
    float overall = 0;
    for (int band = 0; band < BANDS; band++) overall += target->context[band];
    const float log_overall = hfv_lane_log(overall / BANDS);
    for (int band = 0; band < BANDS; band++) {
        const int below = band < 2 ? band : band - 2, above = band + 2 < BANDS ? band + 2 : band;
        fit->floors[band] = masking * (target->powers[below] + target->powers[above]) + 1e-6f;
    }
    float loudness = quiet_stiffness;
    for (int band = 0; band < BANDS; band++) {
        const float log_context =
            adaptation * hfv_lane_log(target->context[band]) + (1 - adaptation) * log_overall;
        fit->log_weights[band] =
            -HFV_LPC_COMPRESSION * log_context + treble_weight * ((float)band / BANDS - 0.5f);
        fit->wanted[band] = hfv_lane_exp(
            HFV_LPC_COMPRESSION * hfv_lane_log(target->powers[band] + fit->floors[band]) +
            fit->log_weights[band]);
    }
    for (int band = 0; band < BANDS; band++) loudness += fit->wanted[band] * fit->wanted[band];
    for (int i = 0; i < HFV_LPC_PARAMETERS; i++) {
        fit->anchor[i] = target->frame.parameters[i];
        fit->stiffness[i] = loudness * (i == HFV_LPC_LEVEL ? level_stiffness : shape_stiffness);
    }
}

void hfv_lpc_fit_init(hfv_lpc_fit *fit, const hfv_lpc_bands *bands,
                      const hfv_lpc_emphasis *emphasis, const hfv_lpc_target *target,
                      float period) {
    hfv_lpc_comb_init(&fit->comb, period, emphasis);
    const float bins_apart = HFV_LPC_BAND_FFT / period;
    for (int k = 0; k < fit->comb.count; k++)
        fit->responses[k] = bands->tone_responses[(int)((float)(k + 1) * bins_apart + 0.5f)];
    for (int band = 0; band < BANDS; band++) {
        fit->first_lines[band] = (int)((float)bands->first_bins[band] / bins_apart);
        fit->end_lines[band] =
            hfv_clamp_int((int)((float)bands->end_bins[band] / bins_apart), 0, fit->comb.count);
    }
    set_goal(fit, target);
}

/* The filter A(z) of each trial, by the step-up recursion. */
HFV_LANE_INLINE void find_taps(const hfv_lpc_trials *trials, float taps[ORDER + 1][HFV_LANES]) {
    HFV_EACH_LANE(i) taps[0][i] = 1;
    for (int order = 1; order <= ORDER; order++) {
        float reflections[HFV_LANES], before[ORDER][HFV_LANES];
        memcpy(before, taps, (size_t)order * sizeof before[0]);
        HFV_EACH_LANE(i) reflections[i] = hfv_lpc_reflection(trials->of[order - 1][i]);
        HFV_EACH_LANE(i) taps[order][i] = -reflections[i];
        for (int tap = 1; tap < order; tap++) {
            HFV_EACH_LANE(i) taps[tap][i] -= reflections[i] * before[order - tap][i];
        }
    }
}

/* The loudness in each band of each trial's sound, on the scale of `fit->wanted`. */
HFV_VECTORISED static void listen(const hfv_lpc_fit *fit, const hfv_lpc_trials *trials,
                                  float loudness[restrict BANDS][HFV_LANES]) {
    const hfv_lpc_comb *comb = &fit->comb;
    float taps[ORDER + 1][HFV_LANES], lines[HFV_LPC_MAX_LINES][HFV_LANES], scales[HFV_LANES] = {0};
    find_taps(trials, taps);
    for (int k = 0; k < comb->count; k++) {
        HFV_EACH_LANE(i) {
            const hfv_lpc_response response =
                hfv_lpc_respond(&taps[0][i], HFV_LANES, comb->cosine[k], comb->sine[k]);
            lines[k][i] = comb->de_emphasis[k] / hfv_lpc_power_of(response);
            scales[i] += comb->metered[k] * lines[k][i];
        }
    }
    HFV_EACH_LANE(i) scales[i] = hfv_lane_exp(2 * trials->of[HFV_LPC_LEVEL][i]) / scales[i];
    for (int band = 0; band < BANDS; band++) {
        float sums[HFV_LANES] = {0};
        for (int k = fit->first_lines[band]; k < fit->end_lines[band]; k++) {
            const float response = fit->responses[k][band];
            HFV_EACH_LANE(i) sums[i] += response * lines[k][i];
        }
        HFV_EACH_LANE(i) loudness[band][i] = hfv_lane_log(scales[i] * sums[i] + fit->floors[band]);
    }
    for (int band = 0; band < BANDS; band++) {
        HFV_EACH_LANE(i)
        loudness[band][i] =
            hfv_lane_exp(HFV_LPC_COMPRESSION * loudness[band][i] + fit->log_weights[band]);
    }
}

HFV_VECTORISED static void judge(const hfv_lpc_fit *fit, const hfv_lpc_trials *trials,
                                 hfv_lpc_verdicts *restrict verdicts) {
    float loudness[BANDS][HFV_LANES], own[HFV_LANES] = {0}, ratios[HFV_LANES] = {0};
    listen(fit, trials, loudness);
    for (int band = 0; band < BANDS; band++) {
        HFV_EACH_LANE(i) {
            own[i] += loudness[band][i] * loudness[band][i];
            ratios[i] += loudness[band][i] * fit->wanted[band];
        }
    }
    HFV_EACH_LANE(i) {
        ratios[i] /= own[i];
        verdicts->least[i] = 0;
        verdicts->steepness[i] = own[i] * ratios[i] * ratios[i];
        verdicts->best_loudness[i] = ratios[i] * hfv_lpc_loudness(trials->of[HFV_LPC_LEVEL][i]);
    }
    for (int band = 0; band < BANDS; band++) {
        HFV_EACH_LANE(i) {
            const float error = ratios[i] * loudness[band][i] - fit->wanted[band];
            verdicts->least[i] += error * error;
        }
    }
    for (int parameter = 0; parameter < ORDER; parameter++) {
        HFV_EACH_LANE(i) {
            const float stretch = trials->of[parameter][i] - fit->anchor[parameter];
            verdicts->least[i] += fit->stiffness[parameter] * stretch * stretch;
        }
    }
}

void hfv_lpc_fit_judge(const hfv_lpc_fit *fit, const hfv_lpc_trials *trials,
                       hfv_lpc_verdicts *verdicts) {
    judge(fit, trials, verdicts);
}

/* The Gauss-Newton model about the anchor. Lane i probes parameter i, and the last none. A
 * parameter that may not move feels only its anchor. */
HFV_VECTORISED static void find_bowl(const hfv_lpc_fit *fit, int order,
                                     hfv_lpc_bowl *restrict bowl) {
    float centre[HFV_LANES] = {0};
    memcpy(centre, fit->anchor, sizeof fit->anchor);
    hfv_lpc_trials probes;
    for (int parameter = 0; parameter < HFV_LPC_PARAMETERS; parameter++) {
        const float step = parameter < order || parameter == HFV_LPC_LEVEL ? probe_step : 0;
        HFV_EACH_LANE(i) probes.of[parameter][i] = centre[parameter] + (i == parameter ? step : 0);
    }
    float loudness[BANDS][HFV_LANES];
    listen(fit, &probes, loudness);
    *bowl = (hfv_lpc_bowl){0};
    for (int band = 0; band < BANDS; band++) {
        const float here = loudness[band][HFV_LANES - 1];
        float slopes[HFV_LANES];
        HFV_EACH_LANE(i) slopes[i] = (loudness[band][i] - here) * (1 / probe_step);
        const float aim = fit->wanted[band] - here + hfv_lane_dot(slopes, centre, HFV_LANES);
        HFV_EACH_LANE(i) bowl->g[i] += aim * slopes[i];
        for (int parameter = 0; parameter < HFV_LPC_PARAMETERS; parameter++) {
            HFV_EACH_LANE(i) bowl->h[parameter][i] += slopes[parameter] * slopes[i];
        }
    }
    for (int i = 0; i < HFV_LPC_PARAMETERS; i++) {
        bowl->h[i][i] += fit->stiffness[i];
        bowl->g[i] += fit->stiffness[i] * fit->anchor[i];
    }
}

void hfv_lpc_fit_bowl(const hfv_lpc_fit *fit, int order, hfv_lpc_bowl *bowl) {
    find_bowl(fit, order, bowl);
}
