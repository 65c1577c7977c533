#include "modem/stanag4197/voice/demodulator.h"

#include "modem/stanag4197/voice/levels.h"
#include "modem/stanag4197/voice/tracker.h"
#include "modem/stanag4197/voice/tuning_step.h"

#include <stdlib.h>

enum { CENTRING_INTERVAL = 4, SURE_MARGIN = 3 /* Sure frames refined beside an unsure one. */ };

/* How much likelier the signal is there than not, before a frame's own evidence. More keeps a deep
 * fade's bits, and lets more noise through after the end (thresholds.sh, `poor`). */
static const float presence_prior = 6, absence_weight = 0.8f;
/* The trellis does best a little looser than the tracker's one-sided test would have it. More suits
 * fading, and less a steady path (thresholds.sh). */
static const float smoothing_phase_noise = 1.5f;
/* The frames that the cyclic prefix is averaged over: for a strong signal, and more for a faint
 * one. More is steadier, and slower to follow the paths (thresholds.sh, `poor`). */
static const float prefix_frames = 24, faint_prefix_frames = 250;

struct hfv_demodulator {
    hfv_fft *fft;
    hfv_fft_window window;
    hfv_tracker tracker;
    hfv_step_detector steps;
    bool retuned; /* The next frame's phases do not follow from the last one's. */
    hfv_levels levels;
    hfv_detection how;
    int64_t reference, end; /* Frames from `reference` on belong to the present lock. */
    float run_evidence;     /* That the signal is there, from the frames so far. */
    hfv_voice_frame frames[HFV_HELD_FRAMES];
};

static hfv_voice_frame *frame_at(hfv_demodulator *demod, int64_t number) {
    return &demod->frames[(uint64_t)number % HFV_HELD_FRAMES];
}

static const hfv_voice_frame *read_only(const hfv_demodulator *demod, int64_t number) {
    return &demod->frames[(uint64_t)number % HFV_HELD_FRAMES];
}

hfv_demodulator *hfv_demodulator_create(void) {
    hfv_demodulator *demod = calloc(1, sizeof *demod);
    if (demod) demod->fft = hfv_fft_create((size_t)hfv_voice_shape.fft, HFV_FFT_FORWARD);
    if (demod && demod->fft) return demod;
    free(demod);
    return NULL;
}

void hfv_demodulator_destroy(hfv_demodulator *demod) {
    if (!demod) return;
    hfv_fft_destroy(demod->fft);
    free(demod);
}

void hfv_demodulator_start(hfv_demodulator *demod, const hfv_lock *lock, int64_t first) {
    hfv_fft_window_start(&demod->window, demod->fft, &lock->prefix, lock->sync);
    hfv_tracker_start(&demod->tracker, lock, &demod->window);
    hfv_levels_start(&demod->levels, &lock->prefix);
    demod->how = (hfv_detection){.forward = hfv_phase_moves_of(&lock->phase_map, false),
                                 .backward = hfv_phase_moves_of(&lock->phase_map, true),
                                 .layout = hfv_frame_layout_of(&lock->reading)};
    demod->how.layout.unknown_code = lock->unknown_code;
    demod->reference = demod->end = first - 1;
    demod->run_evidence = 0;
    demod->retuned = false;
    hfv_step_detector_start(&demod->steps);
}

static void erase(hfv_voice_frame *frame, double start, double offset_hz) {
    memset(frame, 0, offsetof(hfv_voice_frame, from_past));
    frame->facts = (hfv_frame_facts){.start = start, .offset_hz = offset_hz};
    frame->is_reference = frame->is_sure = true;
    frame->power.weight = 1;
    HFV_EACH_TONE(k) frame->noise[k] = 1;
}

void hfv_demodulator_resume(hfv_demodulator *demod, const hfv_lock *lock, int64_t first) {
    for (int64_t number = demod->end; number < first - 1; number++)
        erase(frame_at(demod, number),
              lock->sync.start - (double)(first - 1 - number) * hfv_voice_shape.samples,
              lock->sync.offset_hz);
    const float phase_noise = demod->tracker.phase_noise;
    hfv_demodulator_start(demod, lock, first);
    demod->tracker.phase_noise = hfv_maxf(demod->tracker.phase_noise, phase_noise);
}

static float chance_of(float log_odds) {
    return 1 / (1 + expf(-hfv_clampf(log_odds, -15, 15)));
}

static void track(hfv_demodulator *demod, const hfv_voice_frame *frame, hfv_prefix_match match,
                  bool mistuned) {
    /* The loops need more proof than the bits do, as they must coast through a long fade. */
    demod->run_evidence = hfv_clampf(demod->run_evidence + frame->facts.prefix_evidence +
                                         hfv_maxf(frame->facts.code_evidence, 0),
                                     -presence_prior, presence_prior);
    const float presence = (mistuned ? 0 : frame->power.weight) *
                           hfv_minf(chance_of(demod->run_evidence),
                                    chance_of(frame->facts.prefix_evidence + presence_prior));
    hfv_tone_row innovation = {0};
    if (!frame->is_reference) hfv_frame_innovation(frame, innovation);
    hfv_fft_window *window = &demod->window;
    const float noise_share = 1 - window->prefix.signal_share;
    hfv_prefix_learn(&window->prefix, window->span, presence,
                     prefix_frames + faint_prefix_frames * noise_share * noise_share);
    hfv_tracker_push(&demod->tracker, innovation, match, presence, window);
    hfv_fft_window_advance(window);
    if (demod->end % CENTRING_INTERVAL == 0) hfv_fft_window_centre(window);
}

bool hfv_demodulator_advance(hfv_demodulator *demod, const hfv_baseband *baseband) {
    hfv_fft_window *window = &demod->window;
    if (!hfv_fft_window_is_ready(window, baseband)) return false;
    hfv_fft_window_read(window, baseband);
    const bool first = demod->end == demod->reference;
    hfv_voice_frame *frame = frame_at(demod, demod->end);
    erase(frame, window->sync.start, window->sync.offset_hz);
    frame->facts.clock_error = window->clock_error;
    frame->is_reference = first;
    frame->rotation = hfv_wrap(demod->end, HFV_TONES);
    const hfv_voice_frame *before = frame_at(demod, demod->end - 1);
    hfv_levels_measure(&demod->levels, window, first ? NULL : before, frame);
    demod->how.mean_signal = demod->levels.mean_signal;
    demod->how.phase_noise = demod->tracker.phase_noise * smoothing_phase_noise;

    const hfv_prefix_match match = hfv_prefix_correlate(&window->prefix, window->span);
    frame->facts.prefix_evidence =
        hfv_prefix_evidence(&window->prefix, match, hfv_levels_faintest(&demod->levels));
    double step_hz = 0;
    const hfv_tuning_verdict tuning =
        hfv_step_detector_push(&demod->steps, window, match, demod->run_evidence > 0, &step_hz);
    frame->is_reference |= tuning != HFV_TUNING_STEADY || demod->retuned;
    frame->presence = 1;
    hfv_frame_step_in(&demod->how, before, frame);
    frame->facts.code_evidence = frame->bits.evidence;
    frame->presence = chance_of(frame->facts.prefix_evidence + frame->facts.code_evidence +
                                presence_prior + absence_weight * hfv_minf(demod->run_evidence, 0));
    track(demod, frame, match, tuning != HFV_TUNING_STEADY);
    demod->retuned = tuning == HFV_TUNING_STEPPED;
    if (demod->retuned) hfv_tracker_retune(&demod->tracker, step_hz, window);
    demod->end++;
    return true;
}

int64_t hfv_demodulator_end(const hfv_demodulator *demod) {
    return demod->end;
}

hfv_sync_estimate hfv_demodulator_sync(const hfv_demodulator *demod) {
    return demod->window.sync;
}

float hfv_demodulator_phase_noise(const hfv_demodulator *demod) {
    return demod->tracker.phase_noise;
}

static void sweep(hfv_demodulator *demod, int64_t first, int64_t last) {
    for (int64_t number = last; number >= first; number--)
        hfv_frame_step_back(&demod->how, frame_at(demod, number - 1), frame_at(demod, number));
    for (int64_t number = first; number <= last; number++)
        hfv_frame_step_forward(&demod->how, frame_at(demod, number - 1), frame_at(demod, number));
}

/* Sweeps each stretch of unsure frames, and gives their count. */
static int sweep_unsure(hfv_demodulator *demod, int64_t first) {
    int unsure = 0;
    for (int64_t number = first; number < demod->end; number++) {
        if (frame_at(demod, number)->is_sure) continue;
        int64_t last = number;
        for (int64_t next = number; next < demod->end && next <= last + SURE_MARGIN; next++)
            if (!frame_at(demod, next)->is_sure) last = next;
        unsure += (int)(last - number + 1);
        sweep(demod, number, last + SURE_MARGIN < demod->end ? last + SURE_MARGIN : demod->end - 1);
        number = last + SURE_MARGIN;
    }
    return unsure;
}

void hfv_demodulator_refine(hfv_demodulator *demod, int64_t first, int passes) {
    if (first <= demod->reference) first = demod->reference + 1;
    while (first < demod->end && frame_at(demod, first)->is_sure) first++;
    if (first >= demod->end) return;
    hfv_power_sum future = {0};
    for (int64_t number = demod->end - 1; number >= first - 1; number--) {
        hfv_voice_frame *frame = frame_at(demod, number);
        hfv_strength_estimate(&demod->levels.strength, &frame->power, &future, frame->white_noise,
                              frame->signal);
        hfv_strength_look_back(&demod->levels.strength, &frame->power, &future);
    }
    for (int pass = 0; pass < passes && sweep_unsure(demod, first) > 0; pass++) continue;
}

bool hfv_demodulator_settle(hfv_demodulator *demod, int64_t frame,
                            const int8_t signs[HFV_FRAME_BITS]) {
    return hfv_frame_bits_settle(&frame_at(demod, frame)->bits, &demod->how.layout, signs);
}

const hfv_frame_facts *hfv_demodulator_facts(const hfv_demodulator *demod, int64_t frame) {
    return &read_only(demod, frame)->facts;
}

void hfv_demodulator_coded(const hfv_demodulator *demod, int64_t number,
                           float log_ratios[HFV_CODED_BITS]) {
    const hfv_voice_frame *frame = read_only(demod, number);
    hfv_frame_bits_read(&frame->bits, log_ratios);
    for (int i = 0; i < HFV_CODED_BITS; i++) log_ratios[i] *= frame->presence;
}

const hfv_frame_layout *hfv_demodulator_layout(const hfv_demodulator *demod) {
    return &demod->how.layout;
}

void hfv_demodulator_log_ratios(const hfv_demodulator *demod, int64_t number,
                                float log_ratios[HFV_FRAME_BITS]) {
    const hfv_frame_layout *layout = &demod->how.layout;
    const hfv_voice_frame *frame = read_only(demod, number);
    const float scale = layout->inverted ? -frame->presence : frame->presence;
    float coded[HFV_CODED_BITS];
    hfv_frame_bits_read(&frame->bits, coded);
    for (int i = 0; i < HFV_FRAME_BITS; i++) log_ratios[i] = scale * coded[layout->places[i]];
}

void hfv_demodulator_detail(const hfv_demodulator *demod, int64_t number,
                            hfv_frame_detail *detail) {
    const hfv_voice_frame *frame = read_only(demod, number), *before = read_only(demod, number - 1);
    const float power = hfv_row_sum(frame->power.power) / HFV_TONES + HFV_SILENT_POWER;
    for (int k = 0; k < HFV_TONES; k++) {
        const float complex now = hfv_complex(frame->tones.real[k], frame->tones.imaginary[k]);
        const float complex then = hfv_complex(before->tones.real[k], before->tones.imaginary[k]);
        detail->snr[k] = frame->signal[k] / frame->noise[k];
        detail->change[k] = frame->is_reference ? 0 : now * conjf(then) / power;
        for (int side = 0; side < 2; side++)
            detail->log_ratios[2 * k + side] = frame->presence * frame->bits.heard[side][k];
    }
}
