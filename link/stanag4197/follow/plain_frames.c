#include "link/stanag4197/follow/plain_frames.h"

#include "dsp/lanes.h"
#include "link/stanag4197/information.h"

/* With less, the bits would be little better than guesses. More conceals frames that the vocoder
 * could still have used (sim --speech). */
static const float least_bits = 2;

/* The errors expected of a doubtful frame: in its protected bits, of which a wrong Golay word has
 * four, or in all. Lower limits miss fewer spoilt frames, and doubt more good ones
 * (bench_stations).
 */
static const float doubtful_protected_errors = 1, doubtful_errors = 0.1f * HFV_FRAME_BITS;

/* Under another station the log-ratios claim too much, but the Golay words do not fit. */
static const float doubtful_code_evidence = -4;

static bool is_doubtful(const hfv_frame_facts *facts, const float log_ratios[HFV_FRAME_BITS]) {
    if (facts->code_evidence < doubtful_code_evidence) return true;
    float chances[HFV_FRAME_BITS], errors = 0, protected_errors = 0;
    for (int i = 0; i < HFV_FRAME_BITS; i++)
        chances[i] = 1 / (1 + hfv_lane_exp(hfv_minf(fabsf(log_ratios[i]), 30)));
    for (int i = 0; i < HFV_FRAME_BITS; i++) errors += chances[i];
    for (int word = 0; word < 2; word++)
        for (int i = 0; i < HFV_WORD_DATA_BITS; i++)
            protected_errors += chances[hfv_word_frame_bits[word][i]];
    return protected_errors > doubtful_protected_errors || errors > doubtful_errors;
}

/* NULL for a lost frame. */
static const float *read_frame(const hfv_progress *progress, int64_t frame,
                               float log_ratios[HFV_FRAME_BITS]) {
    if (frame < hfv_oldest_frame(progress)) return NULL;
    hfv_demodulator_log_ratios(progress->demod, frame, log_ratios);
    return hfv_information_bits(log_ratios, HFV_FRAME_BITS) < least_bits ? NULL : log_ratios;
}

void hfv_plain_frames_give(const hfv_progress *progress, bool signal_gone, hfv_delivery *delivery) {
    float log_ratios[HFV_FRAME_BITS];
    int64_t next = progress->first + (int64_t)delivery->transmission.frames;
    for (; next < hfv_ready_end(progress); next++) {
        const float *heard = read_frame(progress, next, log_ratios);
        hfv_delivery_give(delivery, hfv_frame_time_s(progress, next), heard,
                          heard &&
                              is_doubtful(hfv_demodulator_facts(progress->demod, next), heard));
    }
    if (!progress->live || progress->finishing || next == progress->first) return;
    for (int64_t frame = progress->first + (int64_t)delivery->spoken; frame < progress->due;
         frame++)
        hfv_delivery_speak_ahead(delivery,
                                 signal_gone ? NULL : read_frame(progress, frame, log_ratios));
}
