#include "link/stanag4197/chain_window.h"

#include "dsp/maths.h"
#include "link/stanag4197/chain_history.h"
#include "link/stanag4197/information.h"

#include <stdlib.h>
#include <string.h>

enum {
    REMEMBERED = 128, /* Superframes: more than the window's frames can touch. */
    /* From a superframe's first bit to the end of its last symbol in the slowest row. */
    SPAN_BITS = (HFV_RS_SYMBOLS + HFV_INTERLEAVER_DELAY) * HFV_RS_SYMBOL_BITS
};

/* The chance that a superframe is wrong. More of the first loses fewer and plays more wrong ones;
 * more of the second feeds errors back to the detector (thresholds.sh). */
static const double likely_doubt = 0.03, certain_doubt = 1e-4;
/* Random data passes less than once in 1e12 tries. A whole clean EOT scores 26.8. Lower hears a
 * fainter EOT, and ends transmissions by chance (thresholds.sh). */
static const double eot_deviations = 7.5;

typedef struct {
    int64_t number;
    double doubt;
    bool assumed;
    uint8_t word[HFV_RS_BITS];
} decision;

struct hfv_chain_window {
    hfv_osd *decoder;
    hfv_eot_pattern eot_patterns[2]; /* After an even and an odd number of superframes. */
    hfv_chain_reading reading;
    hfv_chain_history history;
    int64_t origin;
    bool start_heard;
    int64_t unsearched_bit; /* The earliest to have changed since the last search for the EOT. */
    double eot_score;       /* Zero until it is found. */
    int64_t end;
    decision decisions[REMEMBERED];
};

static int64_t divide_down(int64_t value, int divisor) {
    return (value - hfv_wrap(value, divisor)) / divisor;
}

hfv_chain_window *hfv_chain_window_create(void) {
    hfv_chain_window *window = calloc(1, sizeof *window);
    if (!window) return NULL;
    for (int odd = 0; odd < 2; odd++) hfv_eot_pattern_init(&window->eot_patterns[odd], odd);
    hfv_chain_window_read_as(window, &(hfv_reading){0});
    hfv_chain_window_reset(window);
    window->decoder = hfv_rs_decoder_create();
    if (window->decoder) return window;
    free(window);
    return NULL;
}

void hfv_chain_window_destroy(hfv_chain_window *window) {
    if (!window) return;
    hfv_osd_destroy(window->decoder);
    free(window);
}

void hfv_chain_window_reset(hfv_chain_window *window) {
    window->history.first_bit = window->history.end_bit = 0;
    hfv_chain_window_align(window, 0, false);
}

void hfv_chain_window_read_as(hfv_chain_window *window, const hfv_reading *reading) {
    window->reading = hfv_chain_reading_of(reading);
}

void hfv_chain_window_align(hfv_chain_window *window, int64_t origin, bool start_heard) {
    window->origin = origin;
    window->start_heard = start_heard;
    window->unsearched_bit = INT64_MIN;
    window->eot_score = 0;
    for (int i = 0; i < REMEMBERED; i++) window->decisions[i] = (decision){.doubt = 1};
}

void hfv_chain_window_set(hfv_chain_window *window, int64_t frame,
                          const float log_ratios[HFV_FRAME_BITS]) {
    float reordered[HFV_FRAME_BITS];
    for (int i = 0; window->reading.symbols_reversed && i < HFV_FRAME_BITS; i++)
        reordered[i] = log_ratios[hfv_chain_place(&window->reading, i)];
    hfv_chain_history_set(&window->history, frame,
                          window->reading.symbols_reversed ? reordered : log_ratios);
    if (frame * HFV_FRAME_BITS < window->unsearched_bit)
        window->unsearched_bit = frame * HFV_FRAME_BITS;
}

double hfv_chain_window_start_evidence(const hfv_chain_window *window, int64_t origin) {
    return hfv_chain_history_start_evidence(&window->history, origin, window->reading.fill);
}

static double try_word(hfv_chain_window *window, int64_t origin, int64_t superframe, int effort,
                       uint8_t word[HFV_RS_BITS]) {
    float log_ratios[HFV_RS_BITS];
    hfv_chain_history_gather(&window->history, origin, superframe, log_ratios);
    int heard = 0;
    for (int i = 0; i < HFV_RS_BITS; i++) heard += log_ratios[i] != 0;
    if (heard <= HFV_RS_DATA_BITS) return 1;
    return hfv_osd_decode(window->decoder, log_ratios, effort, word).doubt;
}

double hfv_chain_window_fit_evidence(hfv_chain_window *window, int64_t origin, int effort) {
    const int64_t held = window->history.end_bit - window->history.first_bit;
    const int64_t overhang = held < SPAN_BITS ? (SPAN_BITS - held) / 2 : 0;
    const int64_t latest =
        divide_down(window->history.end_bit + overhang - SPAN_BITS - origin, HFV_RS_BITS);
    double evidence = 0;
    for (int64_t superframe = latest; superframe <= latest + 1; superframe++) {
        uint8_t word[HFV_RS_BITS];
        const double doubt = try_word(window, origin, superframe, effort, word);
        if (doubt < 1 && memchr(word, 1, HFV_RS_DATA_BITS)) evidence -= log(doubt);
    }
    return evidence;
}

int64_t hfv_chain_window_first_frame(const hfv_chain_window *window, int64_t superframe) {
    return divide_down(window->origin + superframe * HFV_RS_BITS, HFV_FRAME_BITS);
}

int64_t hfv_chain_window_last_frame(const hfv_chain_window *window, int64_t superframe) {
    return divide_down(window->origin + superframe * HFV_RS_BITS + SPAN_BITS - 1, HFV_FRAME_BITS);
}

int64_t hfv_chain_window_superframe_at(const hfv_chain_window *window, int64_t frame) {
    return divide_down(frame * HFV_FRAME_BITS - SPAN_BITS - window->origin, HFV_RS_BITS) + 1;
}

float hfv_chain_window_information(const hfv_chain_window *window, int64_t superframe) {
    float log_ratios[HFV_RS_BITS];
    hfv_chain_history_gather(&window->history, window->origin, superframe, log_ratios);
    return hfv_information_bits(log_ratios, HFV_RS_BITS);
}

static hfv_superframe_state state_of(const decision *made, int64_t superframe) {
    if (made->number != superframe || made->doubt > likely_doubt) return HFV_SUPERFRAME_LOST;
    if (made->doubt <= certain_doubt) return HFV_SUPERFRAME_CERTAIN;
    return made->assumed ? HFV_SUPERFRAME_ASSUMED : HFV_SUPERFRAME_LIKELY;
}

hfv_superframe_state hfv_chain_window_decode(hfv_chain_window *window, int64_t superframe,
                                             int effort, uint8_t bits[HFV_FRAME_BITS]) {
    decision *best = &window->decisions[hfv_wrap(superframe, REMEMBERED)];
    if (best->number != superframe) *best = (decision){.number = superframe, .doubt = 1};
    if (state_of(best, superframe) < HFV_SUPERFRAME_ASSUMED)
        best->doubt = try_word(window, window->origin, superframe, effort, best->word);
    const hfv_superframe_state state = state_of(best, superframe);
    if (bits && state != HFV_SUPERFRAME_LOST) memcpy(bits, best->word, HFV_FRAME_BITS);
    return state;
}

bool hfv_chain_window_assume(hfv_chain_window *window, int64_t first, int64_t end) {
    decision *likeliest = NULL;
    for (int64_t superframe = first; superframe < end; superframe++) {
        decision *made = &window->decisions[hfv_wrap(superframe, REMEMBERED)];
        if (state_of(made, superframe) != HFV_SUPERFRAME_LIKELY) continue;
        if (!likeliest || made->doubt < likeliest->doubt) likeliest = made;
    }
    if (likeliest) likeliest->assumed = true;
    return likeliest != NULL;
}

bool hfv_chain_window_find_eot(hfv_chain_window *window, int64_t *end) {
    const hfv_chain_history *history = &window->history;
    const int64_t from =
        window->unsearched_bit > history->first_bit ? window->unsearched_bit : history->first_bit;
    int64_t count = divide_down(from - HFV_EOT_BITS - window->origin, HFV_RS_BITS) + 1;
    if (window->start_heard && count < 0) count = 0;
    for (; window->origin + count * HFV_RS_BITS < history->end_bit; count++) {
        const double score = hfv_chain_history_match(history, window->origin + count * HFV_RS_BITS,
                                                     &window->eot_patterns[hfv_wrap(count, 2)]);
        /* The first EOT ends the transmission: a later one belongs to the next. */
        const bool later =
            window->eot_score > 0 && count > window->end + HFV_EOT_BITS / HFV_RS_BITS;
        if (score < eot_deviations || score <= window->eot_score || later) continue;
        window->eot_score = score;
        window->end = count;
    }
    window->unsearched_bit = history->end_bit;
    if (window->eot_score > 0) *end = window->end;
    return window->eot_score > 0;
}

/* `bit` counts from the origin. */
static int8_t settled_sign(const hfv_chain_window *window, int64_t bit) {
    const int64_t sent = divide_down(bit, HFV_RS_SYMBOL_BITS);
    const int64_t source = bit - hfv_interleaver_delay(sent) * HFV_RS_SYMBOL_BITS;
    if (window->start_heard && source < 0) return (int8_t)(bit >= 0 ? window->reading.fill : 0);
    if (window->eot_score > 0) {
        const int64_t eot_bit = bit - window->end * HFV_RS_BITS;
        if (eot_bit >= HFV_EOT_BITS) return (int8_t)(eot_bit < HFV_EOT_FRAMES * HFV_FRAME_BITS);
        if (source >= window->end * HFV_RS_BITS)
            return (int8_t)window->eot_patterns[hfv_wrap(window->end, 2)].signs[eot_bit];
    }
    const int64_t superframe = divide_down(source, HFV_RS_BITS);
    const decision *known = &window->decisions[hfv_wrap(superframe, REMEMBERED)];
    if (state_of(known, superframe) < HFV_SUPERFRAME_ASSUMED) return 0;
    return known->word[hfv_wrap(source, HFV_RS_BITS)] ? -1 : 1;
}

int hfv_chain_window_settled(const hfv_chain_window *window, int64_t frame,
                             int8_t signs[HFV_FRAME_BITS]) {
    int known = 0;
    for (int i = 0; i < HFV_FRAME_BITS; i++) {
        const int8_t sign = settled_sign(window, frame * HFV_FRAME_BITS + i - window->origin);
        signs[hfv_chain_place(&window->reading, i)] = sign;
        known += sign != 0;
    }
    return known;
}
