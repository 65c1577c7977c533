#include "modem/stanag4197/voice/frame.h"

/* The trellis's steps are too coarse for a sharper likelihood, and no decision needs one. Higher
 * gains nothing, and lets one spoilt tone outvote its neighbours (sim --crashes). */
static const float most_pull = 30;

HFV_VECTORISED static void find_pull(const hfv_voice_frame *restrict frame,
                                     hfv_complex_row *restrict pull) {
    const float trust = 2 * frame->presence;
    HFV_EACH_TONE(k) {
        const float x = frame->tones.real[k], y = frame->tones.imaginary[k];
        const float weight = trust * sqrtf(frame->signal[k]) / frame->noise[k];
        const float kept = weight / hfv_maxf(weight * sqrtf(x * x + y * y) / most_pull, 1);
        pull->real[k] = kept * x;
        pull->imaginary[k] = kept * y;
    }
}

static void observe(const hfv_voice_frame *frame, hfv_phase_message *message) {
    hfv_complex_row pull;
    find_pull(frame, &pull);
    hfv_trellis_observe(&pull, message);
}

/* The same change in the path turns a weak tone further than a strong one. */
HFV_VECTORISED static void find_phase_noise(const hfv_detection *restrict how,
                                            const hfv_voice_frame *restrict earlier,
                                            const hfv_voice_frame *restrict later,
                                            float *restrict phase_noise) {
    const float floor_share = 0.1f, mean = how->mean_signal + HFV_SILENT_POWER;
    const float scale = how->phase_noise * (1 + floor_share) * mean;
    HFV_EACH_TONE(k) {
        const float signal = (earlier->signal[k] + later->signal[k]) / 2;
        phase_noise[k] = hfv_minf(scale / (signal + floor_share * mean), 2);
    }
}

static void step(const hfv_detection *how, const hfv_voice_frame *earlier, hfv_voice_frame *later,
                 hfv_phase_moves moves, const hfv_phase_message *from,
                 const hfv_phase_message *opposite, hfv_phase_message *to) {
    if (later->is_reference) return;
    hfv_tone_row phase_noise;
    hfv_phase_message predicted;
    hfv_dibit_odds likelihoods, priors;
    find_phase_noise(how, earlier, later, phase_noise);
    hfv_trellis_add_phase_noise(from, phase_noise, &predicted);
    hfv_trellis_compare(&predicted, opposite, moves, &likelihoods);
    hfv_frame_bits_update(&later->bits, &how->layout, later->rotation, &likelihoods, &priors);
    later->is_sure = hfv_frame_bits_are_sure(&later->bits);
    hfv_trellis_cross(&predicted, &priors, moves, to);
}

void hfv_frame_step_in(const hfv_detection *how, const hfv_voice_frame *earlier,
                       hfv_voice_frame *newest) {
    observe(newest, &newest->from_past);
    step(how, earlier, newest, how->forward, &earlier->from_past, &newest->from_past,
         &newest->from_past);
}

void hfv_frame_step_forward(const hfv_detection *how, const hfv_voice_frame *earlier,
                            hfv_voice_frame *later) {
    observe(later, &later->from_past);
    step(how, earlier, later, how->forward, &earlier->from_past, &later->from_future,
         &later->from_past);
}

void hfv_frame_step_back(const hfv_detection *how, hfv_voice_frame *earlier,
                         hfv_voice_frame *later) {
    if (!later->has_future) observe(later, &later->from_future);
    observe(earlier, &earlier->from_future);
    earlier->has_future = later->has_future = true;
    step(how, earlier, later, how->backward, &later->from_future, &earlier->from_past,
         &earlier->from_future);
}

void hfv_frame_innovation(const hfv_voice_frame *frame, hfv_tone_row innovation) {
    hfv_complex_row pull, mean;
    find_pull(frame, &pull);
    hfv_trellis_mean(&frame->from_past, &mean);
    HFV_EACH_TONE(k)
    innovation[k] = pull.imaginary[k] * mean.real[k] - pull.real[k] * mean.imaginary[k];
}
