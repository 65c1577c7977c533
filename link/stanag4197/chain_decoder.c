#include <hfvoice/chain.h>

#include "dsp/config.h"
#include "dsp/maths.h"
#include "link/stanag4197/chain_window.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* More effort decodes deeper, for more time (bench_codes). */
    DECODE_EFFORT = 3,
    SEARCH_EFFORT = 1,
    /* Trying every alignment is costly, and the window keeps all that comes meanwhile. */
    SEARCH_INTERVAL_FRAMES = 12,
    LOSSES_BEFORE_SEARCH = 4
};

struct hfv_chain_decoder {
    hfv_chain_decoder_config config;
    hfv_chain_window *window;
    float frame[HFV_FRAME_BITS];
    size_t filled;
    int64_t frames;
    bool aligned, giving; /* After late entry, nothing is given before a superframe is good. */
    int64_t origin, next_superframe;
    int64_t losses_in_a_row;
};

static void start_stream(hfv_chain_decoder *decoder, bool at_first_bit) {
    hfv_chain_window_reset(decoder->window);
    hfv_chain_window_align(decoder->window, 0, at_first_bit);
    decoder->aligned = decoder->giving = at_first_bit;
    decoder->frames = decoder->origin = decoder->next_superframe = decoder->losses_in_a_row = 0;
}

void hfv_chain_decoder_config_init(hfv_chain_decoder_config *config, size_t size) {
    const hfv_chain_decoder_config defaults = {0};
    hfv_config_fill(config, size, &defaults, sizeof defaults);
}

hfv_status hfv_chain_decoder_create(const hfv_chain_decoder_config *config,
                                    hfv_chain_decoder **out) {
    if (!out) return HFV_ERR_ARGUMENT;
    *out = NULL;
    hfv_chain_decoder_config full = {0};
    if (!hfv_config_overlay(&full, sizeof full, config) || !full.on_superframe)
        return HFV_ERR_ARGUMENT;
    hfv_chain_decoder *decoder = calloc(1, sizeof *decoder);
    if (decoder) decoder->window = hfv_chain_window_create();
    if (!decoder || !decoder->window) {
        free(decoder);
        return HFV_ERR_MEMORY;
    }
    decoder->config = full;
    start_stream(decoder, !full.late_entry);
    *out = decoder;
    return HFV_OK;
}

/* Annex H, for a modem that gives no hint of where symbols or rows begin. */
static void search(hfv_chain_decoder *decoder) {
    double most = HFV_CHAIN_SURE_EVIDENCE;
    int best_shift = 0;
    bool found = false;
    for (int shift = -HFV_RS_BITS; shift < HFV_RS_BITS; shift++) {
        const double evidence =
            hfv_chain_window_fit_evidence(decoder->window, decoder->origin + shift, SEARCH_EFFORT);
        if (evidence <= most) continue;
        most = evidence;
        best_shift = shift;
        found = true;
    }
    if (!found || (decoder->aligned && best_shift == 0)) return;
    decoder->origin += best_shift;
    hfv_chain_window_align(decoder->window, decoder->origin, false);
    const int64_t oldest = decoder->frames - HFV_CHAIN_WINDOW_FRAMES;
    if (!decoder->aligned)
        decoder->next_superframe =
            hfv_chain_window_superframe_at(decoder->window, oldest > 0 ? oldest : 0);
    decoder->aligned = true;
}

static void give_superframe(hfv_chain_decoder *decoder, int64_t superframe) {
    uint8_t bits[HFV_FRAME_BITS];
    const hfv_superframe_state state =
        hfv_chain_window_decode(decoder->window, superframe, DECODE_EFFORT, bits);
    const bool lost = state == HFV_SUPERFRAME_LOST;
    decoder->losses_in_a_row = lost ? decoder->losses_in_a_row + 1 : 0;
    /* The zeros that an interleaver starts with also decode as superframes. */
    if (state == HFV_SUPERFRAME_CERTAIN && memchr(bits, 1, sizeof bits)) decoder->giving = true;
    if (decoder->giving) decoder->config.on_superframe(decoder->config.user, lost ? NULL : bits);
}

/* Gives the superframes before `end`, unless the EOT comes first. */
static void give_superframes(hfv_chain_decoder *decoder, int64_t end) {
    int64_t eot = INT64_MAX;
    hfv_chain_window_find_eot(decoder->window, &eot);
    while (decoder->next_superframe < end && decoder->next_superframe < eot)
        give_superframe(decoder, decoder->next_superframe++);
    if (decoder->next_superframe < eot) return;
    if (decoder->config.on_eot) decoder->config.on_eot(decoder->config.user);
    start_stream(decoder, false);
}

static bool is_adrift(const hfv_chain_decoder *decoder) {
    return !decoder->aligned || decoder->losses_in_a_row >= LOSSES_BEFORE_SEARCH;
}

static void take_frame(hfv_chain_decoder *decoder) {
    hfv_chain_window_set(decoder->window, decoder->frames++, decoder->frame);
    decoder->filled = 0;
    if (is_adrift(decoder) && decoder->frames % SEARCH_INTERVAL_FRAMES == 0) search(decoder);
    if (decoder->aligned)
        give_superframes(decoder, hfv_chain_window_superframe_at(decoder->window, decoder->frames));
}

void hfv_chain_decoder_push(hfv_chain_decoder *decoder, const float *log_ratios, size_t count) {
    for (size_t i = 0; i < count; i++) {
        decoder->frame[decoder->filled++] = log_ratios[i];
        if (decoder->filled == HFV_FRAME_BITS) take_frame(decoder);
    }
}

/* Without an EOT, the stream is taken to end with the last superframe that can be decoded. */
static int64_t end_of_broken_stream(hfv_chain_decoder *decoder) {
    int64_t end = decoder->next_superframe;
    if (hfv_chain_window_find_eot(decoder->window, &end)) return end;
    for (int64_t i = end; hfv_chain_window_first_frame(decoder->window, i) < decoder->frames; i++)
        if (hfv_chain_window_decode(decoder->window, i, DECODE_EFFORT, NULL) != HFV_SUPERFRAME_LOST)
            end = i + 1;
    return end;
}

void hfv_chain_decoder_finish(hfv_chain_decoder *decoder) {
    while (decoder->filled > 0) hfv_chain_decoder_push(decoder, &(float){0}, 1);
    if (!decoder->aligned) search(decoder);
    if (decoder->aligned) give_superframes(decoder, end_of_broken_stream(decoder));
    start_stream(decoder, !decoder->config.late_entry);
}

void hfv_chain_decoder_destroy(hfv_chain_decoder *decoder) {
    if (!decoder) return;
    hfv_chain_window_destroy(decoder->window);
    free(decoder);
}
