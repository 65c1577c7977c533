#include "link/stanag4197/follow/superframes.h"

#include <string.h>

enum {
    /* More rounds, passes and effort gain a little at the threshold, for time; fewer losses and
     * proofs act sooner, and more often in vain (thresholds.sh). */
    LOSSES_BEFORE_SEARCH = 8,
    MOST_ROUNDS = 16,
    USEFUL_PASSES = 2, /* Of the detector, with no more bits known. */
    QUICK_EFFORT = 1,
    LAST_EFFORT = 3,
    PROVING_SUPERFRAMES = 3
};

static const float decided_log_ratio = 30;
/* With less heard, a try is a waste of time: an early one, and the last. Lower tries more
 * superframes, nearly all in vain (thresholds.sh). */
static const float promising_bits = 52, hopeless_bits = 40;

void hfv_superframes_start(hfv_superframes *chain, hfv_chain_window *window, int64_t origin,
                           bool start_heard, int64_t first_frame) {
    hfv_chain_window_reset(window);
    hfv_chain_window_align(window, origin, start_heard);
    const int64_t first = start_heard ? 0 : hfv_chain_window_superframe_at(window, first_frame);
    *chain = (hfv_superframes){.window = window,
                               .origin = origin,
                               .next_to_decode = first,
                               .next_to_give = first,
                               .proven = first_frame,
                               .giving = start_heard};
}

int64_t hfv_superframes_end_frame(const hfv_superframes *chain) {
    return chain->has_eot ? hfv_chain_window_last_frame(chain->window, chain->end - 1) + 1
                          : INT64_MAX;
}

static int64_t first_open_frame(const hfv_superframes *chain, const hfv_progress *progress) {
    return hfv_later(hfv_chain_window_first_frame(chain->window, chain->next_to_decode),
                     hfv_oldest_frame(progress));
}

static void pass_up(hfv_superframes *chain, const hfv_progress *progress, int64_t first) {
    for (int64_t frame = first; frame < progress->read; frame++) {
        float log_ratios[HFV_FRAME_BITS] = {0};
        if (!progress->finishing || frame < progress->confirmed)
            hfv_demodulator_log_ratios(progress->demod, frame, log_ratios);
        hfv_chain_window_set(chain->window, frame, log_ratios);
    }
}

/* False if the demodulator knew it all already. */
static bool pass_down(const hfv_superframes *chain, const hfv_progress *progress, int64_t first) {
    bool news = false;
    for (int64_t frame = first; frame < progress->read; frame++) {
        int8_t signs[HFV_FRAME_BITS];
        if (hfv_chain_window_settled(chain->window, frame, signs) > 0)
            news |= hfv_demodulator_settle(progress->demod, frame, signs);
    }
    return news;
}

/* Whether all from the next superframe to `end` are now final. */
static bool try_superframes(hfv_superframes *chain, int64_t end) {
    bool all = true;
    for (int64_t number = chain->next_to_decode; number < end; number++)
        all &= hfv_chain_window_information(chain->window, number) >= promising_bits &&
               hfv_chain_window_decode(chain->window, number, QUICK_EFFORT, NULL) >=
                   HFV_SUPERFRAME_ASSUMED;
    return all;
}

static int64_t find_begun_end(const hfv_superframes *chain, const hfv_progress *progress) {
    int64_t end = chain->next_to_decode;
    while (hfv_chain_window_first_frame(chain->window, end) < progress->read &&
           !(chain->has_eot && end >= chain->end))
        end++;
    return end;
}

static void iterate(hfv_superframes *chain, const hfv_progress *progress, int64_t due_end) {
    const int64_t first = first_open_frame(chain, progress);
    const int64_t begun_end = find_begun_end(chain, progress);
    for (int round = 0, passes = 0; round < MOST_ROUNDS; round++) {
        try_superframes(chain, begun_end);
        /* Near the threshold each superframe needs those before it, so a stall loses all after. */
        if (passes == USEFUL_PASSES)
            hfv_chain_window_assume(chain->window, chain->next_to_decode, begun_end);
        if (pass_down(chain, progress, first)) passes = 0;
        if (passes == USEFUL_PASSES) return;
        hfv_demodulator_refine(progress->demod, first, 1);
        passes++;
        pass_up(chain, progress, first);
        if (try_superframes(chain, due_end)) return;
    }
}

/* The zeros that an interleaver starts with also decode as superframes. */
static bool proves_chain(hfv_superframe_state state, const uint8_t bits[HFV_FRAME_BITS]) {
    return state == HFV_SUPERFRAME_CERTAIN && memchr(bits, 1, HFV_FRAME_BITS);
}

bool hfv_superframes_try_start(hfv_superframes *chain, hfv_chain_window *window,
                               const hfv_progress *progress) {
    hfv_superframes_start(chain, window, 0, true, progress->first);
    pass_up(chain, progress, first_open_frame(chain, progress));
    const int64_t begun_end = find_begun_end(chain, progress);
    iterate(chain, progress, begun_end);
    int proofs = 0;
    for (int64_t number = 0; number < begun_end; number++) {
        uint8_t bits[HFV_FRAME_BITS];
        proofs += proves_chain(hfv_chain_window_decode(window, number, QUICK_EFFORT, bits), bits);
    }
    return proofs >= PROVING_SUPERFRAMES;
}

/* Samples dropped by the hundreds of milliseconds can swap odd and even superframes. */
static void check_alignment(hfv_superframes *chain) {
    if (chain->losses_in_a_row < LOSSES_BEFORE_SEARCH) return;
    chain->losses_in_a_row = 0;
    const int64_t other = chain->origin + HFV_RS_BITS;
    if (hfv_chain_window_fit_evidence(chain->window, other, QUICK_EFFORT) < HFV_CHAIN_SURE_EVIDENCE)
        return;
    chain->origin = other;
    hfv_chain_window_align(chain->window, other, false);
}

static void give(hfv_superframes *chain, const hfv_progress *progress, hfv_delivery *delivery,
                 const float *log_ratios) {
    const int64_t frame = hfv_chain_window_first_frame(chain->window, chain->next_to_give++);
    hfv_delivery_give(delivery, hfv_frame_time_s(progress, frame), log_ratios, false);
}

static bool is_confirmed(const hfv_superframes *chain, const hfv_progress *progress,
                         int64_t superframe) {
    if (chain->has_eot) return superframe < chain->end;
    return hfv_chain_window_last_frame(chain->window, superframe) < progress->confirmed;
}

static void decode_next(hfv_superframes *chain, const hfv_progress *progress,
                        hfv_delivery *delivery) {
    const int64_t number = chain->next_to_decode++;
    uint8_t bits[HFV_FRAME_BITS];
    const hfv_superframe_state state =
        hfv_chain_window_information(chain->window, number) < hopeless_bits
            ? HFV_SUPERFRAME_LOST
            : hfv_chain_window_decode(chain->window, number, LAST_EFFORT, bits);
    const bool certain = state == HFV_SUPERFRAME_CERTAIN;
    chain->giving |= proves_chain(state, bits);
    if (!chain->giving) chain->next_to_give = chain->next_to_decode;
    chain->losses_in_a_row = certain ? 0 : chain->losses_in_a_row + 1;
    const bool good =
        certain || (state != HFV_SUPERFRAME_LOST && is_confirmed(chain, progress, number));
    if (!good || !chain->giving) return;

    while (chain->next_to_give < number) give(chain, progress, delivery, NULL);
    float log_ratios[HFV_FRAME_BITS];
    for (int i = 0; i < HFV_FRAME_BITS; i++)
        log_ratios[i] = bits[i] ? -decided_log_ratio : decided_log_ratio;
    give(chain, progress, delivery, log_ratios);
    const int64_t first_frame = hfv_chain_window_first_frame(chain->window, number);
    chain->proven = first_frame + 1;
}

static void give_losses(hfv_superframes *chain, const hfv_progress *progress,
                        hfv_delivery *delivery) {
    while (chain->next_to_give < chain->next_to_decode &&
           is_confirmed(chain, progress, chain->next_to_give))
        give(chain, progress, delivery, NULL);
    const uint64_t given = delivery->transmission.frames;
    const uint64_t held = (uint64_t)(chain->next_to_decode - chain->next_to_give);
    while (progress->live && !progress->finishing && given > 0 && delivery->spoken < given + held)
        hfv_delivery_speak_ahead(delivery, NULL);
}

static int64_t find_due_end(const hfv_superframes *chain, const hfv_progress *progress) {
    int64_t end = hfv_chain_window_superframe_at(chain->window, progress->due);
    while (progress->finishing &&
           hfv_chain_window_first_frame(chain->window, end) < progress->confirmed)
        end++;
    return chain->has_eot ? hfv_earlier(end, chain->end) : end;
}

void hfv_superframes_run(hfv_superframes *chain, const hfv_progress *progress,
                         hfv_delivery *delivery) {
    if (!progress->finishing && find_due_end(chain, progress) <= chain->next_to_decode &&
        progress->due % HFV_SUPERFRAME_FRAMES != 0)
        return;
    pass_up(chain, progress, first_open_frame(chain, progress));
    chain->has_eot = hfv_chain_window_find_eot(chain->window, &chain->end);
    const int64_t due_end = find_due_end(chain, progress);
    if (!try_superframes(chain, due_end)) iterate(chain, progress, due_end);
    while (chain->next_to_decode < due_end) decode_next(chain, progress, delivery);
    give_losses(chain, progress, delivery);
    check_alignment(chain);
}
