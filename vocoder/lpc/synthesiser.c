#include "vocoder/lpc/synthesiser.h"

#include "dsp/lanes.h"

#include <hfvoice/vocoder.h>

/* Noise's share of a voiced sound's power, which takes the buzz out of it. */
static const float breath_floor = 0.003f;
static const float breath_start_hz = 2000;
static const float breath_at_top = 0.4f;

/* Between frames, the mean is taken of this power of their RMS. */
static const float level_blend = 0.5f;
static const float shape_blend = 0.5f;
static const float dispersion = 0.0f;
static const float noise_wander = 1.0f;
static const float filter_phase = 1.0f;

/* The sound at one instant. */
typedef struct {
    float parameters[HFV_LPC_PARAMETERS];
    float period;
    float voicing; /* 0 to 1. */
} instant;

void hfv_lpc_synthesiser_init(hfv_lpc_synthesiser *synthesiser, const hfv_lpc_emphasis *emphasis) {
    *synthesiser = (hfv_lpc_synthesiser){.emphasis = *emphasis, .random = hfv_random_start(1, 0)};
    hfv_lpc_comb_init(&synthesiser->noise_comb, HFV_LPC_NOISE_PERIOD, emphasis);
}

static instant centre_of(const hfv_lpc_frame *frame) {
    instant centre = {.period = frame->period,
                      .voicing = (float)(frame->voiced[0] + frame->voiced[1]) / 2};
    memcpy(centre.parameters, frame->parameters, sizeof centre.parameters);
    return centre;
}

/* The louder frame has more say in the spectrum, which keeps onsets crisp. */
static instant between(const hfv_lpc_frame *before, const hfv_lpc_frame *after) {
    const float rise = after->parameters[HFV_LPC_LEVEL] - before->parameters[HFV_LPC_LEVEL];
    const float share = 1 / (1 + hfv_lane_exp(-shape_blend * rise));
    const bool from_voice = before->voiced[1], to_voice = after->voiced[0];
    instant middle = {.voicing = (1 - share) * (float)from_voice + share * (float)to_voice};
    for (int i = 0; i < HFV_LPC_ORDER; i++)
        middle.parameters[i] = (1 - share) * before->parameters[i] + share * after->parameters[i];
    middle.parameters[HFV_LPC_LEVEL] =
        before->parameters[HFV_LPC_LEVEL] +
        hfv_lane_log((1 + hfv_lane_exp(level_blend * rise)) / 2) / level_blend;

    const float step = after->period / before->period;
    if (from_voice && to_voice && step > 0.75f && step < 1 / 0.75f)
        middle.period = before->period + share * (after->period - before->period);
    else
        middle.period =
            (from_voice == to_voice ? rise > 0 : to_voice) ? after->period : before->period;
    return middle;
}

/* Gives each line `voiced` of the power that is not breath, and `unvoiced` of all of it. */
HFV_VECTORISED static void set_amplitudes(const hfv_lpc_comb *comb, const float *powers,
                                          float voiced, float unvoiced, float rms,
                                          hfv_lpc_lines *restrict lines) {
    const float spacing_hz = HFV_SPEECH_RATE_HZ / comb->period;
    const float slope = breath_at_top / (HFV_SPEECH_RATE_HZ / 2.0f - breath_start_hz);
    for (int k = 0; k < comb->padded; k++) {
        const float above_hz = hfv_maxf((float)(k + 1) * spacing_hz - breath_start_hz, 0);
        const float breath = breath_floor + slope * above_hz;
        lines->amplitudes[k] = rms * sqrtf(2 * powers[k] * (voiced * (1 - breath) + unvoiced));
    }
    lines->count = comb->count;
}

static void sound(hfv_lpc_synthesiser *synthesiser, const instant *now, float *speech) {
    const hfv_lpc_filter filter = hfv_lpc_filter_from(now->parameters);
    const float rms = hfv_lane_exp(now->parameters[HFV_LPC_LEVEL]);
    float powers[HFV_LPC_MAX_LINES], step[HFV_LPC_STEP_ROOM] = {0};

    hfv_lpc_lines voice = {.period = now->period};
    if (now->voicing > 0) {
        hfv_lpc_comb comb;
        hfv_lpc_comb_init(&comb, now->period, &synthesiser->emphasis);
        hfv_lpc_comb_powers(&comb, &filter, powers);
        hfv_lpc_comb_phases(&comb, &filter, voice.offsets);
        for (int k = 0; k < comb.padded; k++)
            voice.offsets[k] = filter_phase * voice.offsets[k] -
                               dispersion * (float)((k + 1) * (k + 1)) / now->period;
        set_amplitudes(&comb, powers, now->voicing, 0, rms, &voice);
    }
    hfv_lpc_oscillators_run(&synthesiser->voice, &voice, step);

    hfv_lpc_lines noise = {.period = HFV_LPC_NOISE_PERIOD};
    hfv_lpc_comb_powers(&synthesiser->noise_comb, &filter, powers);
    set_amplitudes(&synthesiser->noise_comb, powers, -now->voicing, 1, rms, &noise);
    for (int k = 0; k < noise.count; k += 8) {
        const uint64_t bits = hfv_random_bits(&synthesiser->random);
        for (int i = 0; i < 8; i++) {
            const float offset = synthesiser->noise.lines.offsets[k + i] +
                                 noise_wander * ((float)(bits >> 8 * i & 0xff) / 256 - 0.5f);
            noise.offsets[k + i] = offset - hfv_lane_round(offset);
        }
    }
    hfv_lpc_oscillators_run(&synthesiser->noise, &noise, step);
    memcpy(speech, step, HFV_LPC_HALF_FRAME * sizeof *speech);
}

void hfv_lpc_synthesise(hfv_lpc_synthesiser *synthesiser, const hfv_lpc_frame frames[3],
                        float speech[HFV_LPC_FRAME]) {
    const instant boundary = between(&frames[0], &frames[1]), centre = centre_of(&frames[1]);
    sound(synthesiser, &boundary, speech);
    sound(synthesiser, &centre, speech + HFV_LPC_HALF_FRAME);
}
