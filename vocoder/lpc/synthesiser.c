#include "vocoder/lpc/synthesiser.h"

#include <hfvoice/vocoder.h>

/* The upper harmonics' phases wander, which spreads them into noise and takes out the buzz. */
static const float breath_start_hz = 2000;
static const float top_wander_turns = 0.6f;

/* A quick change of phase is a wobble in frequency, so each harmonic moves only this share of the
 * way to the filter's phase in half a frame. */
static const float phase_pull = 0.2f;

/* Between frames, each one's say in the spectrum grows as this power of its RMS, which keeps onsets
 * crisp. */
static const float loudness_say = 0.8f;

/* Periods further apart than this belong to different sounds, and are not averaged. */
static const float widest_period_ratio = 1.33f;

/* A broken frame must never be a loud chirp, so no instant may have more than this times the power
 * of the talker's peaks. They start at -18 dBFS, and move by these factors in half a frame. */
static const float largest_surge = 3;
static const float first_peak_power = 66000;
static const float least_peak_power = 4000;
static const float peak_rise = 1.1f;
static const float peak_fall = 0.998f;

void hfv_lpc_synthesiser_init(hfv_lpc_synthesiser *synthesiser, const hfv_lpc_emphasis *emphasis) {
    *synthesiser = (hfv_lpc_synthesiser){
        .emphasis = *emphasis, .random = hfv_random_start(1, 0), .peak_power = first_peak_power};
    hfv_lpc_comb_init(&synthesiser->noise_comb, HFV_LPC_NOISE_PERIOD, emphasis);
}

static hfv_lpc_instant centre_of(const hfv_lpc_frame *frame) {
    hfv_lpc_instant centre = {.period = frame->period,
                              .voicing = (float)(frame->voiced[0] + frame->voiced[1]) / 2};
    memcpy(centre.parameters, frame->parameters, sizeof centre.parameters);
    return centre;
}

static hfv_lpc_instant between(const hfv_lpc_frame *before, const hfv_lpc_frame *after) {
    const float rise = after->parameters[HFV_LPC_LEVEL] - before->parameters[HFV_LPC_LEVEL];
    const float share = 1 / (1 + hfv_lane_exp(-loudness_say * rise));
    const bool from_voice = before->voiced[1], to_voice = after->voiced[0];
    hfv_lpc_instant middle = {.voicing =
                                  (float)from_voice + share * (float)(to_voice - from_voice)};
    for (int i = 0; i < HFV_LPC_ORDER; i++)
        middle.parameters[i] = (1 - share) * before->parameters[i] + share * after->parameters[i];
    middle.parameters[HFV_LPC_LEVEL] = before->parameters[HFV_LPC_LEVEL] + rise / 2;

    const float ratio = after->period / before->period;
    if (from_voice && to_voice && hfv_maxf(ratio, 1 / ratio) < widest_period_ratio)
        middle.period = before->period + share * (after->period - before->period);
    else
        middle.period =
            (from_voice == to_voice ? rise > 0 : to_voice) ? after->period : before->period;
    return middle;
}

void hfv_lpc_find_instants(const hfv_lpc_frame frames[2], hfv_lpc_instant instants[2]) {
    instants[0] = between(&frames[0], &frames[1]);
    instants[1] = centre_of(&frames[1]);
}

HFV_VECTORISED static void set_amplitudes(const hfv_lpc_comb *comb, const hfv_lpc_filter *filter,
                                          const hfv_lpc_gains *gains, float power,
                                          hfv_lpc_lines *restrict lines) {
    float powers[HFV_LPC_MAX_LINES], log_gains[HFV_LPC_MAX_LINES];
    hfv_lpc_comb_powers(comb, filter, powers);
    hfv_lpc_gains_at(gains, comb, log_gains);
    for (int k = 0; k < comb->padded; k++)
        lines->amplitudes[k] = sqrtf(2 * power * powers[k]) * hfv_lane_exp(log_gains[k]);
    lines->count = comb->count;
}

/* Fills whole vectors with values that are uniform between -1/2 and 1/2. */
HFV_LANE_INLINE void draw(hfv_random *random, int padded, float *values) {
    uint8_t bytes[HFV_LPC_MAX_LINES];
    for (int k = 0; k < padded; k += 8) {
        const uint64_t bits = hfv_random_bits(random);
        for (int i = 0; i < 8; i++) bytes[k + i] = (uint8_t)(bits >> 8 * i);
    }
    for (int k = 0; k < padded; k++) values[k] = (float)bytes[k] / 256 - 0.5f;
}

HFV_VECTORISED static void set_voice_phases(hfv_lpc_synthesiser *synthesiser,
                                            const hfv_lpc_comb *comb, const hfv_lpc_filter *filter,
                                            float *restrict offsets) {
    const hfv_lpc_lines *last = &synthesiser->voice.lines;
    const float start = breath_start_hz / HFV_SPEECH_RATE_HZ;
    float wanted[HFV_LPC_MAX_LINES], wander[HFV_LPC_MAX_LINES];
    hfv_lpc_comb_phases(comb, filter, wanted);
    draw(&synthesiser->random, comb->padded, wander);
    for (int k = 0; k < comb->padded; k++) {
        const float change = wanted[k] - last->offsets[k], pull = k < last->count ? phase_pull : 1;
        const float breath = hfv_maxf(comb->turns[k] - start, 0) / (0.5f - start);
        const float offset = last->offsets[k] + pull * (change - hfv_lane_round(change)) +
                             top_wander_turns * breath * wander[k];
        offsets[k] = offset - hfv_lane_round(offset);
    }
}

HFV_VECTORISED static void hold_surge(hfv_lpc_synthesiser *synthesiser, hfv_lpc_lines *voice,
                                      hfv_lpc_lines *noise) {
    const float power = (hfv_lane_dot(voice->amplitudes, voice->amplitudes, HFV_LPC_MAX_LINES) +
                         hfv_lane_dot(noise->amplitudes, noise->amplitudes, HFV_LPC_MAX_LINES)) /
                        2;
    const float peak = synthesiser->peak_power;
    if (voice->count > 0 || power > peak) /* So that pauses do not bring the peaks down. */
        synthesiser->peak_power =
            hfv_maxf(hfv_clampf(power, peak_fall * peak, peak_rise * peak), least_peak_power);
    if (power <= largest_surge * peak) return;
    const float gain = sqrtf(largest_surge * peak / power);
    for (int k = 0; k < HFV_LPC_MAX_LINES; k++) {
        voice->amplitudes[k] *= gain;
        noise->amplitudes[k] *= gain;
    }
}

static void sound(hfv_lpc_synthesiser *synthesiser, const hfv_lpc_instant *now,
                  const hfv_lpc_gains *gains, float *speech) {
    const hfv_lpc_filter filter = hfv_lpc_filter_from(now->parameters);
    const float power = hfv_lane_exp(2 * now->parameters[HFV_LPC_LEVEL]);
    memset(speech, 0, HFV_LPC_HALF_FRAME * sizeof *speech);

    hfv_lpc_lines voice = {.period = now->period};
    if (now->voicing > 0) {
        hfv_lpc_comb comb;
        hfv_lpc_comb_init(&comb, now->period, &synthesiser->emphasis);
        set_amplitudes(&comb, &filter, gains, now->voicing * power, &voice);
        set_voice_phases(synthesiser, &comb, &filter, voice.offsets);
    }
    hfv_lpc_lines noise = {.period = HFV_LPC_NOISE_PERIOD};
    if (now->voicing < 1) {
        const hfv_lpc_comb *comb = &synthesiser->noise_comb;
        set_amplitudes(comb, &filter, gains, (1 - now->voicing) * power, &noise);
        draw(&synthesiser->random, comb->padded, noise.offsets);
    }
    hold_surge(synthesiser, &voice, &noise);
    hfv_lpc_oscillators_run(&synthesiser->voice, &voice, speech);
    hfv_lpc_oscillators_run(&synthesiser->noise, &noise, speech);
}

void hfv_lpc_synthesise(hfv_lpc_synthesiser *synthesiser, const hfv_lpc_frame frames[2],
                        const hfv_lpc_gains gains[2], float speech[HFV_LPC_FRAME]) {
    hfv_lpc_instant instants[2];
    hfv_lpc_find_instants(frames, instants);
    for (int i = 0; i < 2; i++)
        sound(synthesiser, &instants[i], &gains[i], speech + i * HFV_LPC_HALF_FRAME);
}
