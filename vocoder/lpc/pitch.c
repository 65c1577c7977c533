#include "vocoder/lpc/pitch.h"

#include "dsp/lanes.h"

enum { UNVOICED = 0, COLUMNS = HFV_PITCH_LOOKAHEAD + 2 };
/* The lags that are correlated, in samples of the low band: the periods, and their neighbours. */
enum {
    FIRST_LAG = HFV_LPC_MIN_PERIOD / HFV_PITCH_DECIMATION - 2,
    LAG_GROUP = 6,
    LAGS = HFV_LPC_MAX_PERIOD / HFV_PITCH_DECIMATION + 2
};

_Static_assert(FIRST_LAG % 2 == 0 && (LAGS - FIRST_LAG) % LAG_GROUP == 0, "whole groups of pairs");

/* Costs, in units of correlation. Those for a period are for each unit of its logarithm. */
static const float long_period_cost = 0.08f;
static const float unusual_period_cost = 0.35f;
static const float usual_period_range = 0.35f;
static const float glide_cost = 1.0f;
static const float jump_cost = 0.8f;
static const float voicing_change_cost = 0.2f;

/* The correlation at which voiced and unvoiced cost the same, and what moves it. */
static const float voicing_threshold = 0.37f;
static const float quietness_weight = 0.03f;
static const float hiss_weight = 0.04f;
static const float background_weight = 0.15f;
/* Where it has risen this high, no period is looked for. */
static const float hopeless_threshold = 0.75f;

/* How the powers of the talker's peaks and of the background drift, each half frame. */
static const float peak_decay = 0.99f;
static const float noise_rise = 1.01f;

void hfv_pitch_init(hfv_pitch_tracker *tracker) {
    *tracker = (hfv_pitch_tracker){.noise_power = INFINITY, .last_period = 60};
    for (int n = 0; n < HFV_PITCH_WINDOW; n++)
        tracker->window[n] = (1 - cosf((float)HFV_TAU * ((float)n + 0.5f) / HFV_PITCH_WINDOW)) / 2;
    for (int i = 0; i < COLUMNS; i++) tracker->columns[i].count = 1;
}

HFV_LANE_INLINE float windowed_product(const float *window, const float *a, const float *b) {
    float sums[HFV_LANES] = {0};
    for (int n = 0; n < HFV_PITCH_WINDOW; n += HFV_LANES) {
        HFV_EACH_LANE(i) sums[i] += window[n + i] * a[n + i] * b[n + i];
    }
    return hfv_lane_total(sums);
}

HFV_VECTORISED static float power_at(const float *window, const float *centre) {
    const float *start = centre - HFV_PITCH_WINDOW / 2;
    return windowed_product(window, start, start) + 1e-6f;
}

/* The windowed products of `early` with `late`, and with the stretch one sample later. */
HFV_LANE_INLINE void two_products(const float *window, const float *early, const float *late,
                                  float products[2]) {
    float near[HFV_LANES] = {0}, far[HFV_LANES] = {0};
    for (int n = 0; n < HFV_PITCH_WINDOW; n += HFV_LANES) {
        HFV_EACH_LANE(i) {
            const float windowed = window[n + i] * early[n + i];
            near[i] += windowed * late[n + i];
            far[i] += windowed * late[n + i + 1];
        }
    }
    products[0] = hfv_lane_total(near);
    products[1] = hfv_lane_total(far);
}

/* Each lag compares two stretches that lie evenly about the centre, so that all lags describe the
 * same instant. Their powers change slowly, so each group of lags shares them. */
HFV_VECTORISED static void correlate(const float *window, const float *centre,
                                     float *restrict correlations) {
    const float *start = centre - HFV_PITCH_WINDOW / 2;
    for (int first = FIRST_LAG; first < LAGS; first += LAG_GROUP) {
        const int reach = (first + LAG_GROUP / 2) / 2;
        const float early_power = windowed_product(window, start - reach, start - reach);
        const float late_power = windowed_product(window, start + reach, start + reach);
        const float scale = 1 / (sqrtf(early_power) * sqrtf(late_power) + 1e-3f);
        for (int lag = first; lag < first + LAG_GROUP; lag += 2)
            two_products(window, start - lag / 2, start + lag / 2, correlations + lag);
        for (int lag = first; lag < first + LAG_GROUP; lag++) correlations[lag] *= scale;
    }
}

static float period_cost(const hfv_pitch_tracker *tracker, float log_period) {
    const float strangeness = fabsf(log_period - tracker->usual_log_period) - usual_period_range;
    return long_period_cost * (log_period - 4) +
           unusual_period_cost * tracker->familiarity * hfv_maxf(strangeness, 0);
}

/* Keeps the cheapest peaks as the column's voiced states. */
static void add_peaks(const hfv_pitch_tracker *tracker, const float *correlations,
                      hfv_pitch_column *column) {
    for (int lag = FIRST_LAG + 2; lag < LAGS - 1; lag++) {
        const float left = correlations[lag - 1], top = correlations[lag],
                    right = correlations[lag + 1];
        if (top <= 0 || top <= left || top < right) continue;
        const float shift = (right - left) / (2 * ((top - left) + (top - right)));
        const float correlation = top + (right - left) * shift / 4;
        const float log_period = hfv_lane_log(HFV_PITCH_DECIMATION * ((float)lag + shift));
        const float cost = period_cost(tracker, log_period) - correlation;

        int state = column->count;
        if (state < HFV_PITCH_STATES) {
            column->count++;
        } else {
            state = 1;
            for (int i = 2; i < HFV_PITCH_STATES; i++)
                if (column->costs[i] > column->costs[state]) state = i;
            if (column->costs[state] <= cost) continue;
        }
        column->log_periods[state] = log_period;
        column->correlations[state] = correlation;
        column->costs[state] = cost;
    }
}

/* A sound needs more periodicity to count as voiced if it is faint, hissy, or no louder than the
 * background. */
static float unvoiced_cost(hfv_pitch_tracker *tracker, float low_power, float full_power) {
    tracker->peak_power = hfv_maxf(tracker->peak_power * peak_decay, low_power);
    tracker->noise_power = hfv_minf(tracker->noise_power * noise_rise, low_power);
    tracker->noise_power = hfv_maxf(tracker->noise_power, 1e-6f * tracker->peak_power);
    return -(voicing_threshold + quietness_weight * logf(tracker->peak_power / low_power) +
             hiss_weight * hfv_minf(logf(full_power / low_power), 8) +
             background_weight * hfv_minf(4 * tracker->noise_power / low_power, 1));
}

static float move_cost(const hfv_pitch_column *last, int from, const hfv_pitch_column *next,
                       int to) {
    if (from == UNVOICED || to == UNVOICED) return from == to ? 0 : voicing_change_cost;
    return hfv_minf(glide_cost * fabsf(next->log_periods[to] - last->log_periods[from]), jump_cost);
}

static int cheapest_state(const hfv_pitch_column *column) {
    int best = UNVOICED;
    for (int state = 1; state < column->count; state++)
        if (column->costs[state] < column->costs[best]) best = state;
    return best;
}

static void extend_paths(const hfv_pitch_column *last, hfv_pitch_column *next) {
    const float baseline = last->costs[cheapest_state(last)];
    for (int to = 0; to < next->count; to++) {
        float least = INFINITY;
        for (int from = 0; from < last->count; from++) {
            const float cost = last->costs[from] + move_cost(last, from, next, to);
            if (cost >= least) continue;
            least = cost;
            next->origins[to] = from;
        }
        next->costs[to] += least - baseline;
    }
}

void hfv_pitch_observe(hfv_pitch_tracker *tracker, const float *speech, const float *low_band) {
    hfv_pitch_column *columns = tracker->columns, *next = &columns[COLUMNS - 1];
    memmove(columns, columns + 1, (COLUMNS - 1) * sizeof *columns);
    *next = (hfv_pitch_column){.count = 1, .power = power_at(tracker->window, low_band)};
    next->costs[UNVOICED] = unvoiced_cost(tracker, next->power, power_at(tracker->window, speech));

    if (-next->costs[UNVOICED] < hopeless_threshold) {
        float correlations[LAGS];
        correlate(tracker->window, low_band, correlations);
        add_peaks(tracker, correlations, next);
    }
    extend_paths(next - 1, next);
}

static void learn_talker(hfv_pitch_tracker *tracker, float log_period) {
    const float rate = 0.02f;
    tracker->familiarity += rate * (1 - tracker->familiarity);
    tracker->usual_log_period +=
        rate / tracker->familiarity * (log_period - tracker->usual_log_period);
}

void hfv_pitch_decide(hfv_pitch_tracker *tracker, hfv_lpc_frame *frame) {
    const hfv_pitch_column *columns = tracker->columns;
    int path[COLUMNS];
    path[COLUMNS - 1] = cheapest_state(&columns[COLUMNS - 1]);
    for (int i = COLUMNS - 1; i > 0; i--) path[i - 1] = columns[i].origins[path[i]];

    float weights[2], log_periods[2];
    for (int half = 0; half < 2; half++) {
        frame->voiced[half] = path[half] != UNVOICED;
        weights[half] = frame->voiced[half] ? sqrtf(columns[half].power) : 0;
        log_periods[half] = columns[half].log_periods[path[half]];
    }
    if (hfv_lpc_is_voiced(frame)) {
        const int louder = weights[1] > weights[0];
        const float step = log_periods[1] - log_periods[0];
        const float log_period =
            fabsf(step) > 0.2f ? log_periods[louder]
                               : log_periods[0] + step * weights[1] / (weights[0] + weights[1]);
        tracker->last_period = hfv_clampf(expf(log_period), HFV_LPC_MIN_PERIOD, HFV_LPC_MAX_PERIOD);
        if (columns[louder].correlations[path[louder]] > 0.75f) learn_talker(tracker, log_period);
    }
    frame->period = tracker->last_period;
}
