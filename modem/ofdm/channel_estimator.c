#include "modem/ofdm/channel_estimator.h"

#include "dsp/lanes.h"

enum { TAPS = HFV_OFDM_TAPS, STATES = HFV_OFDM_STATES, PILOTS = HFV_OFDM_PILOTS };

/* Half of what the band resolves, so that two taps can stand for any path between them. */
static const float tap_samples = 1.2f;
static const float pilot_power = HFV_OFDM_AMPLITUDE * HFV_OFDM_AMPLITUDE;

/* Each trades how well a known channel is followed against how soon a change is. bench_neural's
 * profiles show both. Memories are in symbols. */
static const float profile_memory = 120, noise_memory = 30;
/* Taps that the data hardly determine are let go, down to a floor from which a new path can rise.
 */
static const float sparsity = 0.05f, least_tap_share = 0.001f, least_tap_snr = 0.001f;
static const float first_spread = 0.13f, least_spread = 0.015f, most_spread = 1.1f;
static const float spread_gain = 0.035f, damping_over_spread = 1.4f, spread_leak = 0.06f;
static const float least_noise_share = 5e-4f, least_signal_share = 0.1f;
/* A blanked crash moves the pilots by less, and flutter does so all the time. */
static const float least_jump_share = 0.4f, fastest_jumping_spread = 0.35f;
static const float outlier_ratio = 2.5f; /* Chance gives nine innovations this once in 2000. */

static float tap_delay(int tap) {
    return tap_samples * ((float)tap - (TAPS - 1) / 2.0f);
}

void hfv_channel_estimator_start(hfv_channel_estimator *estimator, float signal_share) {
    *estimator = (hfv_channel_estimator){.spread = first_spread, .noise = 1 - signal_share};
    for (int tap = 0; tap < TAPS; tap++) {
        const float delay = tap_delay(tap);
        estimator->tap_power[tap] = 0.15f * signal_share * expf(-delay * delay / 40);
        estimator->tap_certainty[tap] = 0.05f;
        estimator->tap_energy[tap] = 0.05f * estimator->tap_power[tap];
        for (int tone = 0; tone < HFV_OFDM_TONES; tone++) {
            const float complex turn =
                hfv_phasor((double)delay * (HFV_OFDM_MIDDLE_TONE - tone) / HFV_OFDM_FFT);
            estimator->steering[tone][0][tap] = crealf(turn);
            estimator->steering[tone][1][tap] = cimagf(turn);
        }
    }
    hfv_channel_estimator_restart(estimator);
}

void hfv_channel_estimator_restart(hfv_channel_estimator *estimator) {
    estimator->state = (hfv_state_vector){0};
    memset(estimator->covariance, 0, sizeof estimator->covariance);
    memset(estimator->last_correction, 0, sizeof estimator->last_correction);
    for (int tap = 0; tap < TAPS; tap++) {
        estimator->covariance[tap].real[tap] = estimator->tap_power[tap];
        estimator->covariance[TAPS + tap].real[TAPS + tap] =
            estimator->tap_power[tap] * estimator->spread * estimator->spread;
    }
}

/* A damped oscillator: `count` slopes, and then their gains, one symbol on. */
HFV_LANE_INLINE void swing(float *restrict gains, float *restrict slopes, int count, float keep,
                           float pull) {
    for (int i = 0; i < count; i++) {
        slopes[i] = keep * slopes[i] - pull * gains[i];
        gains[i] += slopes[i];
    }
}

HFV_VECTORISED static void predict(hfv_channel_estimator *estimator) {
    const float keep = expf(-damping_over_spread * estimator->spread);
    const float pull = estimator->spread * estimator->spread * (1 + keep) / 2;
    hfv_state_vector *rows = estimator->covariance;
    for (int i = 0; i <= STATES; i++) {
        hfv_state_vector *vector = i < STATES ? &rows[i] : &estimator->state;
        swing(vector->real, vector->real + TAPS, TAPS, keep, pull);
        swing(vector->imaginary, vector->imaginary + TAPS, TAPS, keep, pull);
    }
    for (int tap = 0; tap < TAPS; tap++) {
        swing(rows[tap].real, rows[TAPS + tap].real, STATES, keep, pull);
        swing(rows[tap].imaginary, rows[TAPS + tap].imaginary, STATES, keep, pull);
        const float drive =
            estimator->tap_power[tap] * estimator->spread * estimator->spread * (1 - keep * keep);
        for (int row = tap; row < STATES; row += TAPS) {
            rows[row].real[tap] += drive;
            rows[row].real[TAPS + tap] += drive;
        }
    }
}

/* At a tone, of the gains or, from `first` = TAPS, of their slopes. */
HFV_LANE_INLINE float complex response(const hfv_channel_estimator *estimator,
                                       const hfv_state_vector *vector, int first, int tone) {
    const float(*turn)[TAPS] = estimator->steering[tone];
    const float *x = vector->real + first, *y = vector->imaginary + first;
    float real[TAPS], imaginary[TAPS];
    HFV_EACH_LANE(i) {
        real[i] = turn[0][i] * x[i] - turn[1][i] * y[i];
        imaginary[i] = turn[0][i] * y[i] + turn[1][i] * x[i];
    }
    return hfv_complex(hfv_lane_total(real), hfv_lane_total(imaginary));
}

/* Each state's covariance with the response at a tone, `lag` symbols ago. Gives its variance. */
HFV_VECTORISED static float covariance_with(const hfv_channel_estimator *restrict estimator,
                                            int tone, int lag, hfv_state_vector *restrict out) {
    hfv_state_vector sum = {0};
    for (int row = 0; row < (lag ? STATES : TAPS); row++) {
        const float sign = row < TAPS ? 1 : -1;
        const float x = sign * estimator->steering[tone][0][row % TAPS];
        const float y = sign * estimator->steering[tone][1][row % TAPS];
        const hfv_state_vector *from = &estimator->covariance[row];
        for (int i = 0; i < STATES; i++) {
            sum.real[i] += x * from->real[i] - y * from->imaginary[i];
            sum.imaginary[i] -= x * from->imaginary[i] + y * from->real[i];
        }
    }
    *out = sum;
    const float slope_part = lag ? crealf(response(estimator, &sum, TAPS, tone)) : 0;
    return hfv_maxf(crealf(response(estimator, &sum, 0, tone)) - slope_part, 0);
}

/* Kalman's update for one pilot. Gives the log likelihood of its innovation. */
HFV_VECTORISED static float correct(hfv_channel_estimator *estimator, int tone, float complex seen,
                                    float noise) {
    hfv_state_vector with;
    const float variance = covariance_with(estimator, tone, 0, &with) + noise;
    const float complex innovation = seen - response(estimator, &estimator->state, 0, tone);
    /* Both factors get the same scale, so that the covariance stays exactly Hermitian. */
    const float scale = 1 / sqrtf(variance);
    const float x = scale * crealf(innovation), y = scale * cimagf(innovation);
    for (int i = 0; i < STATES; i++) {
        with.real[i] *= scale;
        with.imaginary[i] *= scale;
        estimator->state.real[i] += x * with.real[i] - y * with.imaginary[i];
        estimator->state.imaginary[i] += x * with.imaginary[i] + y * with.real[i];
    }
    for (int row = 0; row < STATES; row++) {
        hfv_state_vector *to = &estimator->covariance[row];
        const float a = with.real[row], b = with.imaginary[row];
        for (int i = 0; i < STATES; i++) {
            to->real[i] -= a * with.real[i] + b * with.imaginary[i];
            to->imaginary[i] -= b * with.real[i] - a * with.imaginary[i];
        }
    }
    return -logf(variance) - (x * x + y * y);
}

/* Rounding leaves a part that is not Hermitian, and the updates would let it grow. */
static void symmetrise(hfv_state_vector *rows) {
    for (int row = 0; row < STATES; row++) {
        rows[row].imaginary[row] = 0;
        for (int i = 0; i < row; i++) {
            rows[i].real[row] = rows[row].real[i];
            rows[i].imaginary[row] = -rows[row].imaginary[i];
        }
    }
}

static float state_power(const hfv_channel_estimator *estimator, int i) {
    return hfv_power(hfv_complex(estimator->state.real[i], estimator->state.imaginary[i]));
}

/* MacKay's update: a tap's power is its estimate's energy, over how well the data determine it. */
static float learn_profile(hfv_channel_estimator *estimator) {
    const float gain = 1 / hfv_minf(4 + (float)estimator->learned / 2, profile_memory);
    float total = 0;
    for (int tap = 0; tap < TAPS; tap++) {
        const float left = estimator->covariance[tap].real[tap] / estimator->tap_power[tap];
        estimator->tap_energy[tap] +=
            gain * (state_power(estimator, tap) - estimator->tap_energy[tap]);
        estimator->tap_certainty[tap] +=
            gain * (hfv_maxf(1 - left, 0.03f) - estimator->tap_certainty[tap]);
        estimator->tap_power[tap] =
            estimator->tap_energy[tap] / (estimator->tap_certainty[tap] + sparsity);
        total += estimator->tap_power[tap];
    }
    const float least_total = least_signal_share * estimator->noise;
    for (int tap = 0; tap < TAPS; tap++)
        estimator->tap_power[tap] =
            hfv_maxf(estimator->tap_power[tap],
                     least_tap_share * total + least_tap_snr * estimator->noise) +
            hfv_maxf(least_total - total, 0) / TAPS;
    return total;
}

/* Corrections that keep their direction mean that the filter lags, and ones that alternate that it
 * chases noise. */
static void learn_spread(hfv_channel_estimator *estimator, const float complex *corrections) {
    float agreement = 0;
    for (int pilot = 0; pilot < PILOTS; pilot++)
        agreement += crealf(corrections[pilot] * conjf(estimator->last_correction[pilot]));
    const float energy = hfv_energy(corrections, PILOTS);
    estimator->correction_energy += 0.15f * (energy - estimator->correction_energy);
    const float lag = hfv_clampf(agreement / (estimator->correction_energy + 1e-12f), -2, 2);
    const float gain = hfv_maxf(spread_gain, 2.5f / (12 + (float)estimator->learned));
    estimator->spread =
        hfv_clampf(estimator->spread * expf(gain * (lag - spread_leak)), least_spread, most_spread);
    memcpy(estimator->last_correction, corrections, sizeof estimator->last_correction);
}

/* A fast model pulls a steady channel towards zero, and the corrections that undo this keep their
 * direction. So the spread must also fit how much the response really changes. */
static void bound_spread(hfv_channel_estimator *estimator, const float complex *now) {
    float change = 0;
    for (int pilot = 0; pilot < PILOTS; pilot++)
        change += hfv_power(now[pilot] - estimator->last_response[pilot]);
    estimator->change_energy += 0.04f * (change - estimator->change_energy);
    estimator->response_energy += 0.04f * (hfv_energy(now, PILOTS) - estimator->response_energy);
    const float seen = sqrtf(estimator->change_energy / (estimator->response_energy + 1e-12f));
    estimator->spread = hfv_clampf(2 * seen, least_spread, estimator->spread);
    memcpy(estimator->last_response, now, sizeof estimator->last_response);
}

static float mean_error(const hfv_channel_estimator *estimator, int lag) {
    hfv_state_vector unused;
    return (covariance_with(estimator, 13, lag, &unused) +
            covariance_with(estimator, 36, lag, &unused)) /
           2;
}

static void learn_noise(hfv_channel_estimator *estimator, float residual, float signal) {
    const float noise =
        hfv_clampf(residual, least_noise_share * signal + 1e-9f, outlier_ratio * estimator->noise);
    estimator->noise +=
        (noise - estimator->noise) / hfv_minf(1.5f + (float)estimator->learned / 2, noise_memory);
    estimator->learned += estimator->learned < 1000;
}

/* The response's slope in time, as a turn that all tones share and one that grows across them. */
static void measure_motion(const hfv_channel_estimator *estimator, hfv_pilot_reading *reading) {
    const float doubt = mean_error(estimator, 0) + 0.05f * estimator->noise;
    float power = 0, moment = 0, inertia = 0, turning = 0, twisting = 0;
    for (int tone = 1; tone < HFV_OFDM_TONES; tone += 3) {
        const float complex gain = response(estimator, &estimator->state, 0, tone);
        const float turn = cimagf(conjf(gain) * response(estimator, &estimator->state, TAPS, tone));
        const float weight = hfv_power(gain) + doubt, arm = (float)(tone - HFV_OFDM_MIDDLE_TONE);
        power += weight;
        moment += weight * arm;
        inertia += weight * arm * arm;
        turning += turn;
        twisting += turn * arm;
    }
    reading->radians = turning / power;
    reading->delay = -(float)(HFV_OFDM_FFT / HFV_TAU) * (twisting - moment * reading->radians) /
                     (inertia - moment * moment / power);
}

/* Innovations far above their variance are a crash as far as the tones have grown stronger, and for
 * the rest a jump of the channel, which may also have moved to other taps. Gives the symbol's
 * noise. */
static float allow_for_outliers(hfv_channel_estimator *estimator, const float complex *seen,
                                const float complex *predicted, float tone_power, bool *jumped) {
    const float unknown = mean_error(estimator, 0);
    float excess = -outlier_ratio * (estimator->noise / pilot_power + unknown);
    for (int pilot = 0; pilot < PILOTS; pilot++)
        excess += hfv_power(seen[pilot] - predicted[pilot]) / PILOTS;
    if (excess <= 0) return estimator->noise;
    const float expected = HFV_OFDM_MEAN_POWER * (hfv_energy(predicted, PILOTS) / PILOTS + unknown);
    const float crash = hfv_clampf(tone_power - expected - estimator->noise, 0, excess);
    const float total = hfv_lane_sum(estimator->tap_power, TAPS);
    for (int tap = 0; tap < TAPS; tap++)
        estimator->covariance[tap].real[tap] +=
            (excess - crash) * (0.8f * estimator->tap_power[tap] / total + 0.2f / TAPS);
    *jumped =
        excess - crash > least_jump_share * total && estimator->spread < fastest_jumping_spread;
    return estimator->noise + crash;
}

hfv_pilot_reading hfv_channel_estimator_update(hfv_channel_estimator *estimator,
                                               const float complex seen[HFV_OFDM_PILOTS],
                                               float tone_power, bool learning) {
    predict(estimator);
    float complex predicted[PILOTS], now[PILOTS], corrections[PILOTS];
    for (int pilot = 0; pilot < PILOTS; pilot++)
        predicted[pilot] = response(estimator, &estimator->state, 0, hfv_ofdm_pilot_tone(pilot));
    hfv_pilot_reading reading = {0};
    const float noise = allow_for_outliers(estimator, seen, predicted, tone_power, &reading.jumped);
    const float heard = (tone_power + 0.01f * estimator->noise) / pilot_power;

    for (int pilot = 0; pilot < PILOTS; pilot++)
        reading.log_ratio +=
            correct(estimator, hfv_ofdm_pilot_tone(pilot), seen[pilot], noise / pilot_power) +
            logf(heard) + hfv_power(seen[pilot]) / heard;
    symmetrise(estimator->covariance);

    float residual = pilot_power * mean_error(estimator, 0);
    for (int pilot = 0; pilot < PILOTS; pilot++) {
        now[pilot] = response(estimator, &estimator->state, 0, hfv_ofdm_pilot_tone(pilot));
        corrections[pilot] = now[pilot] - predicted[pilot];
        residual += pilot_power * hfv_power(seen[pilot] - now[pilot]) / PILOTS;
    }
    reading.noise = hfv_maxf(noise, 2 * (residual - outlier_ratio * estimator->noise));
    /* Fading too fast for the filter looks like no signal, so the spread is learned regardless. */
    learn_spread(estimator, corrections);
    bound_spread(estimator, now);
    if (learning) learn_noise(estimator, residual, learn_profile(estimator));
    measure_motion(estimator, &reading);
    return reading;
}

void hfv_channel_estimator_read(const hfv_channel_estimator *estimator, int lag,
                                hfv_channel_estimate *estimate) {
    hfv_state_vector then = estimator->state;
    for (int tap = 0; lag && tap < TAPS; tap++) {
        then.real[tap] -= then.real[TAPS + tap];
        then.imaginary[tap] -= then.imaginary[TAPS + tap];
    }
    for (int tone = 0; tone < HFV_OFDM_TONES; tone++)
        estimate->response[tone] = response(estimator, &then, 0, tone);
    estimate->error = mean_error(estimator, lag);
}

void hfv_channel_estimator_retune(hfv_channel_estimator *estimator, float radians) {
    hfv_state_vector *state = &estimator->state;
    for (int tap = 0; tap < TAPS; tap++) {
        state->real[TAPS + tap] += radians * state->imaginary[tap];
        state->imaginary[TAPS + tap] -= radians * state->real[tap];
    }
}

/* Roots of the powers give a weak path its say, and the floor that all taps share has none. */
float hfv_channel_estimator_delay(const hfv_channel_estimator *estimator) {
    const float floor = 0.03f * hfv_lane_sum(estimator->tap_power, TAPS);
    float total = 0, moment = 0;
    for (int tap = 0; tap < TAPS; tap++) {
        const float weight = sqrtf(hfv_maxf(estimator->tap_power[tap] - floor, 0));
        total += weight;
        moment += weight * tap_delay(tap);
    }
    return moment / total;
}
