#include "link/stanag4197/follow/payload.h"

#include "dsp/maths.h"
#include "link/stanag4197/information.h"
#include "vocoder/lpc10_evidence.h"

#include <string.h>

enum {
    EVERY_RELABELLING = (1 << HFV_RELABELLINGS) - 1,
    CHAIN_FRAMES = 33, /* Two superframes' span. */
    LEAST_CHAIN_FRAMES = 12,
    /* Longer intervals save time on opaque payloads, and settle mode 800 later (bench_receiver
     * entry). */
    CHAIN_INTERVAL = 6,
    THOROUGH_INTERVAL = 24, /* For every labelling and place, which takes 24 times as long. */
    OPAQUE_FRAMES = 75,     /* Clear ones: enough for two thorough tries at the chain. */
    CHAIN_EFFORT = 1,
    TRIAL_FRAMES = 36 /* Three superframes' span. */
};

/* Evidence, as ln of odds. Less settles the mode sooner, and wrongly more often (bench_receiver
 * entry). */
static const float sure_speech = 16, no_speech = -30, relabelling_cost = 10, likely_chain = 6;
/* A lower allowance finds a fainter chain, and one in random bits; a lower bar tries more faint
 * starts, for time (thresholds.sh). */
static const double evidence_by_chance = 1.5, unlikely_start = -6;
/* Lower calls a payload opaque at a lower SNR, where it may be mode 800 unread (bench_stations
 * doubles). */
static const float clear_bits = 0.55f * HFV_FRAME_BITS;

hfv_payload_question hfv_payload_question_for(const hfv_rx_config *config, const hfv_lock *lock,
                                              const hfv_preamble *preamble) {
    hfv_payload_question question = {
        .mode = config->mode,
        .start_heard = preamble != NULL,
        .relabellings = EVERY_RELABELLING,
        .unlabelled = memcmp(&lock->phase_map, &config->phase_map, sizeof lock->phase_map) != 0};
    if (!preamble || (!preamble->has_message && !config->fixed_phase_map)) return question;
    /* A word of all zeros, which a sender with nothing to say sends, reads the same with the bits
     * of its dibits swapped. Any other word settles the map. */
    const bool open = !config->fixed_phase_map && hfv_bch_message_is_zero(&preamble->message);
    question.relabellings = open ? 1 | 1 << HFV_SWAP_BITS : 1;
    question.unlabelled &= open;
    return question;
}

void hfv_payload_judge_start(hfv_payload_judge *judge, hfv_chain_window *scratch,
                             hfv_payload_question question, int64_t first) {
    *judge = (hfv_payload_judge){.scratch = scratch, .question = question, .next = first};
}

static bool may_need(const hfv_payload_judge *judge, int relabelling) {
    return judge->question.relabellings >> relabelling & 1;
}

static float cost_of(const hfv_payload_judge *judge, int relabelling) {
    return relabelling == 0 || judge->question.unlabelled ? 0 : relabelling_cost;
}

static void read_frame(const hfv_progress *progress, int64_t frame, int relabelling,
                       float log_ratios[HFV_FRAME_BITS]) {
    float coded[HFV_CODED_BITS];
    hfv_demodulator_coded(progress->demod, frame, coded);
    hfv_frame_relabel(hfv_demodulator_layout(progress->demod), coded, relabelling, log_ratios);
}

static void weigh_as_speech(hfv_payload_judge *judge, const hfv_progress *progress, int64_t frame) {
    for (int relabelling = 0; relabelling < HFV_RELABELLINGS; relabelling++) {
        if (!may_need(judge, relabelling)) continue;
        float now[HFV_FRAME_BITS], before[HFV_FRAME_BITS];
        read_frame(progress, frame, relabelling, now);
        read_frame(progress, frame - 1, relabelling, before);
        float *evidence = &judge->speech_evidence[relabelling];
        *evidence = hfv_maxf(*evidence + hfv_lpc10_evidence(now, before), no_speech);
        if (relabelling == 0)
            judge->clear_frames += hfv_information_bits(now, HFV_FRAME_BITS) > clear_bits &&
                                   hfv_demodulator_facts(progress->demod, frame)->code_evidence > 0;
    }
}

static void fill_scratch(hfv_payload_judge *judge, const hfv_progress *progress, int relabelling) {
    hfv_chain_window_reset(judge->scratch);
    for (int64_t frame = hfv_later(judge->next - CHAIN_FRAMES, hfv_oldest_frame(progress));
         frame < judge->next; frame++) {
        float log_ratios[HFV_FRAME_BITS];
        read_frame(progress, frame, relabelling, log_ratios);
        hfv_chain_window_set(judge->scratch, frame, log_ratios);
    }
}

/* The tone rotation shows a frame's number modulo 3, unless the tuning is out by whole tones. */
static void weigh_as_chain(hfv_payload_judge *judge, const hfv_progress *progress, bool thorough) {
    for (int relabelling = 0; relabelling < (thorough ? HFV_RELABELLINGS : 1); relabelling++) {
        if (!may_need(judge, relabelling)) continue;
        fill_scratch(judge, progress, relabelling);
        const int step = thorough && !judge->question.start_heard ? 1 : HFV_SUPERFRAME_FRAMES;
        for (int phase = 0; phase < HFV_CHAIN_PHASES; phase += step) {
            double *evidence = &judge->chain_evidence[relabelling][phase];
            const double fit =
                hfv_chain_window_fit_evidence(judge->scratch, phase * HFV_FRAME_BITS, CHAIN_EFFORT);
            *evidence = fmax(*evidence + fit - evidence_by_chance, 0);
        }
    }
}

static void weigh_frame(hfv_payload_judge *judge, const hfv_progress *progress) {
    const bool may_be_chain = judge->question.mode != HFV_MODE_2400;
    weigh_as_speech(judge, progress, judge->next++);
    judge->weighed++;
    if (!may_be_chain) return;
    if (judge->question.start_heard && judge->next <= HFV_EOT_FRAMES) {
        fill_scratch(judge, progress, 0);
        judge->start_evidence = hfv_chain_window_start_evidence(judge->scratch, 0);
    }
    const bool last = progress->finishing && judge->next == progress->confirmed;
    if (judge->weighed >= LEAST_CHAIN_FRAMES && (judge->weighed % CHAIN_INTERVAL == 0 || last))
        weigh_as_chain(judge, progress, judge->weighed % THOROUGH_INTERVAL == 0 || last);
}

static hfv_payload_verdict find_chain(const hfv_payload_judge *judge, double least_evidence,
                                      bool finishing) {
    /* The zeros that a chain starts with read the same with their bits swapped. */
    const bool start_counts =
        finishing || (judge->next >= LEAST_CHAIN_FRAMES && !judge->question.unlabelled);
    if (start_counts && judge->start_evidence >= least_evidence)
        return (hfv_payload_verdict){HFV_MODE_800, 0, 0};
    hfv_payload_verdict best = {HFV_MODE_AUTO, 0, 0};
    for (int relabelling = 0; relabelling < HFV_RELABELLINGS; relabelling++) {
        for (int phase = 0; phase < HFV_CHAIN_PHASES; phase++) {
            if (judge->chain_evidence[relabelling][phase] < least_evidence) continue;
            least_evidence = judge->chain_evidence[relabelling][phase];
            best = (hfv_payload_verdict){HFV_MODE_800, relabelling, phase * HFV_FRAME_BITS};
        }
    }
    return best;
}

/* The best labelling must stand `margin` above random bits, and lead the others. */
static hfv_payload_verdict find_speech(const hfv_payload_judge *judge, float margin) {
    float most = -INFINITY, second = -INFINITY;
    int best = 0;
    for (int relabelling = 0; relabelling < HFV_RELABELLINGS; relabelling++) {
        if (!may_need(judge, relabelling)) continue;
        const float evidence = judge->speech_evidence[relabelling] - cost_of(judge, relabelling);
        second = hfv_maxf(second, hfv_minf(most, evidence));
        best = evidence > most ? relabelling : best;
        most = hfv_maxf(most, evidence);
    }
    /* An unvoiced frame with every bit inverted is a valid one too, so a change needs more. */
    const float lead = best == 0 && !judge->question.unlabelled ? margin / 2 : 2 * margin;
    const bool found = most > margin && most >= second + lead && judge->start_evidence < most;
    return (hfv_payload_verdict){found ? HFV_MODE_2400 : HFV_MODE_AUTO, found ? best : 0, 0};
}

static bool is_no_speech(const hfv_payload_judge *judge) {
    for (int relabelling = 0; relabelling < HFV_RELABELLINGS; relabelling++)
        if (may_need(judge, relabelling) && judge->speech_evidence[relabelling] > no_speech / 2)
            return false;
    return true;
}

static bool is_surely_opaque(const hfv_payload_judge *judge) {
    return judge->clear_frames >= OPAQUE_FRAMES && is_no_speech(judge) &&
           judge->start_evidence < HFV_CHAIN_SURE_EVIDENCE;
}

static hfv_payload_verdict decide(const hfv_payload_judge *judge, bool finishing) {
    const hfv_mode wanted = judge->question.mode;
    hfv_payload_verdict verdict = {HFV_MODE_AUTO, 0, 0};
    if (wanted != HFV_MODE_2400)
        verdict = find_chain(judge, finishing ? likely_chain : HFV_CHAIN_SURE_EVIDENCE, finishing);
    if (verdict.mode == HFV_MODE_AUTO && wanted != HFV_MODE_800)
        verdict = find_speech(judge, finishing ? 0 : sure_speech);
    const bool given_up = finishing || (wanted != HFV_MODE_800 && is_surely_opaque(judge));
    if (verdict.mode == HFV_MODE_AUTO && given_up)
        verdict.mode = wanted == HFV_MODE_AUTO ? HFV_MODE_OPAQUE : wanted;
    return verdict;
}

static bool needs_no_evidence(const hfv_payload_question *question) {
    if (question->mode == HFV_MODE_AUTO || question->unlabelled) return false;
    return question->mode != HFV_MODE_800 || question->start_heard;
}

hfv_payload_verdict hfv_payload_judge_run(hfv_payload_judge *judge, const hfv_progress *progress) {
    if (needs_no_evidence(&judge->question))
        return (hfv_payload_verdict){judge->question.mode, 0, 0};
    judge->next = hfv_later(judge->next, hfv_oldest_frame(progress));
    while (judge->next < progress->confirmed) {
        weigh_frame(judge, progress);
        const hfv_payload_verdict verdict = decide(judge, false);
        if (verdict.mode != HFV_MODE_AUTO) return verdict;
    }
    return decide(judge, progress->finishing);
}

hfv_opaque_reason hfv_payload_judge_why(const hfv_payload_judge *judge) {
    if (judge->question.mode == HFV_MODE_OPAQUE && judge->weighed == 0) return HFV_WHY_NONE;
    /* A short transmission will do, if nearly all of it was clear. */
    const bool clear =
        judge->clear_frames >= OPAQUE_FRAMES || (judge->clear_frames >= THOROUGH_INTERVAL &&
                                                 10 * judge->clear_frames >= 9 * judge->weighed);
    return clear && is_no_speech(judge) ? HFV_WHY_RANDOM : HFV_WHY_WEAK;
}

bool hfv_payload_judge_wants_trial(const hfv_payload_judge *judge) {
    const hfv_payload_question *question = &judge->question;
    return question->start_heard && !question->start_tried && question->mode != HFV_MODE_2400 &&
           judge->next >= TRIAL_FRAMES && judge->start_evidence > unlikely_start;
}
