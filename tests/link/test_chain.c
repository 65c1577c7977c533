#include "dsp/maths.h"
#include "dsp/random.h"
#include "link/stanag4197/chain_window.h"
#include "tests/support/bit_text.h"
#include "tests/support/samples.h"

#include <hfvoice/chain.h>

#include <criterion/criterion.h>
#include <string.h>

TestSuite(chain, .timeout = 60);

static const char *const known_superframes[] = {
    "010010111011011010001100110001011111110010000011110010",
    "101111110110100111001110010011101111000010010110000000",
    "111100010111101111101110000001111001010001111001011101",
    "011100110100000100001111000011100001111010000111110001",
    "011110111010101100011100101001010110010011111001010110",
    "111010111100100010111000101100100010101110101010010110",
    "111100001000010101010100101100010010000011110110010111",
};

static const char *const known_frames[] = {
    "010010000000000000000000000000000000110010000000000000",
    "000000000000000000101011000000000000000000000000000000",
    "001011000000000000000000000000000000001100000000000000",
    "000000000000000000001110000000000000000000000000000000",
    "100000000000000000000000000000000000110110000000000000",
    "000000000000000000101010111011000000000000000000000000",
    "111100000011000000000000000000000000010001000101000000",
    "000000000000000000011010111000000000000000000000000000",
    "001011110011000000000000000000000000010010010011000000",
    "000000000000000000001111110111000000000000000000000000",
    "100111001000000000000000000000000000101111010000011010",
    "000000000000000000011001010111110010000000000000000000",
    "011110111001010011000000000000000000010011000001001101",
    "000000000000000000010110010011001011000000000000000000",
    "101010100100101111000000000000000000101010000011001010",
    "000000000000000000111000111111110011000000000000000000",
    "111100000101010111001100000000000000011110111011101111",
    "001010000000000000000100111010011101001110000000000000",
    "111100111001111111101111000000000000000011000101101011",
    "101111000000000000011100111100110010000010000000000000",
    "100100101010100001101100000000000000011011101100010100",
    "100110000000000000001110110100000100110110110001000000",
    "011111011001110100101110010100000000000011011010101100",
    "111001011010000000010011001000010110001000001010000000",
    "001000110110111001101000110110000000011001101001111001",
    "011100010110000000000110111101001100111010100001000000",
    "010110010110100010101101011001000000001101101100011110",
    "001101000011011111011100111011011000100111000001101011",
    "000000100011000000011100101111010001010000110111010101",
    "101100100111001100001010101010010111010111000010100111",
    "011011111111110000011100110100000000000101100111100100",
    "111010000111000010010101110000101000101110101010110100",
    "001111101110010000111110111010010010011110111000001010",
    "100000110010111001000010100000011011010011101001111000",
    "010010110100000101010100001110010011001001101001010101",
    "100010111110001000011000111100001111000011000110000100",
    "000111100100011110010001111100110001010111110010000010",
    "100000101010100000001100101101010010110100011100001010",
    "011101111010001001101001111011111001000001100010011000",
    "111100011101010110010001110110000111100100101100011011",
    "001011101011010111110010010001010000011010111110001100",
    "101101010101010110000100100110011101111010101101100010",
    "010100110001000001100010011000010110001110101111010001",
    "110110000111100010011111111001001011101011010111101101",
    "000011100001011010111110001100001110010011110101000100",
    "100110011101010010001000101000010100110001000001100001",
    "011001111101001110101111010001110110000110100101011111",
    "111001001011011100010110110011000011000000000000000000",
};

enum { MOST = 200, LOST = -1, WRONG = -2 };

typedef struct {
    int count;
    uint8_t superframes[MOST][HFV_FRAME_BITS];
    test_bits bits;
    float *log_ratios;
    int heard[2 * MOST]; /* Which superframe came out, or LOST or WRONG. */
    int heard_count, eots;
} trial;

static void encode(trial *t) {
    const hfv_chain_encoder_config config = {sizeof config, test_keep_bits, &t->bits};
    hfv_chain_encoder *encoder;
    cr_assert_eq(hfv_chain_encoder_create(&config, &encoder), HFV_OK);
    for (int i = 0; i < t->count; i++) hfv_chain_encoder_push(encoder, t->superframes[i]);
    hfv_chain_encoder_finish(encoder);
    hfv_chain_encoder_destroy(encoder);
}

/* `mean` is the mean size of a log-ratio: half the superframes are lost near 1.3. */
static trial *send(int count, double mean, uint64_t seed) {
    hfv_random random = hfv_random_start(seed, 0);
    trial *t = calloc(1, sizeof *t);
    t->count = count;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < HFV_FRAME_BITS; j++)
            t->superframes[i][j] = hfv_random_bits(&random) & 1;
    encode(t);
    t->log_ratios = calloc(t->bits.count, sizeof *t->log_ratios);
    for (size_t i = 0; i < t->bits.count; i++)
        t->log_ratios[i] = (float)((t->bits.data[i] ? -mean : mean) +
                                   sqrt(2 * mean) * hfv_random_gaussian(&random));
    return t;
}

static void discard(trial *t) {
    free(t->bits.data);
    free(t->log_ratios);
    free(t);
}

static void on_superframe(void *user, const uint8_t *bits) {
    trial *t = user;
    int which = bits ? WRONG : LOST;
    for (int i = 0; bits && i < t->count; i++)
        if (memcmp(bits, t->superframes[i], HFV_FRAME_BITS) == 0) which = i;
    t->heard[t->heard_count++] = which;
}

static void on_eot(void *user) {
    ((trial *)user)->eots++;
}

static hfv_chain_decoder *make_decoder(trial *t, bool late_entry) {
    const hfv_chain_decoder_config config = {sizeof config, late_entry, on_superframe, on_eot, t};
    hfv_chain_decoder *decoder;
    cr_assert_eq(hfv_chain_decoder_create(&config, &decoder), HFV_OK);
    return decoder;
}

static void receive(trial *t, bool late_entry, size_t first, size_t end) {
    hfv_chain_decoder *decoder = make_decoder(t, late_entry);
    for (size_t i = first; i < end; i += 37)
        hfv_chain_decoder_push(decoder, t->log_ratios + i, hfv_min_size(37, end - i));
    hfv_chain_decoder_finish(decoder);
    hfv_chain_decoder_destroy(decoder);
}

static void expect_run(const trial *t, int first, int end) {
    cr_assert_eq(t->heard_count, end - first);
    for (int i = first; i < end; i++) cr_assert_eq(t->heard[i - first], i);
}

Test(chain, encodes_the_known_answer) {
    trial *t = calloc(1, sizeof *t);
    t->count = HFV_COUNT(known_superframes);
    for (int i = 0; i < t->count; i++) test_bits_from_text(known_superframes[i], t->superframes[i]);
    encode(t);
    cr_assert_eq(t->bits.count, HFV_COUNT(known_frames) * HFV_FRAME_BITS);
    for (size_t i = 0; i < HFV_COUNT(known_frames); i++)
        cr_expect(test_bits_spell(t->bits.data + i * HFV_FRAME_BITS, known_frames[i]), "%zu", i);
    discard(t);
}

Test(chain, any_number_of_superframes_ends_on_the_eot) {
    const int counts[] = {0, 1, 2, 7, 8, 101, 200};
    for (size_t i = 0; i < HFV_COUNT(counts); i++) {
        trial *t = send(counts[i], 30, i);
        receive(t, false, 0, t->bits.count);
        expect_run(t, 0, counts[i]);
        cr_expect_eq(t->eots, 1);
        discard(t);
    }
}

Test(chain, the_eot_gives_the_exact_count_where_most_superframes_are_lost) {
    int lost = 0, wrong = 0, total = 0;
    for (int count = 1; count <= 24; count++) {
        trial *t = send(count, 1, count);
        receive(t, false, 0, t->bits.count);
        cr_expect_eq(t->eots, 1);
        cr_expect_eq(t->heard_count, count);
        for (int i = 0; i < count; i++, total++) {
            lost += t->heard[i] == LOST;
            wrong += t->heard[i] == WRONG;
        }
        discard(t);
    }
    cr_expect_gt(lost, total / 2);
    cr_expect_leq(wrong, 1);
}

Test(chain, rides_through_a_gap_of_a_third_of_a_second) {
    trial *t = send(30, 30, 1);
    for (int i = 0; i < 800; i++) t->log_ratios[2000 + i] = i % 2 ? 0 : NAN;
    receive(t, false, 0, t->bits.count);
    expect_run(t, 0, 30);
    discard(t);
}

Test(chain, enters_late_at_any_bit) {
    for (size_t skipped = 1620; skipped < 1620 + HFV_CHAIN_PERIOD_BITS; skipped += 67) {
        trial *t = send(20, 30, skipped);
        receive(t, true, skipped, t->bits.count);
        cr_assert_gt(t->heard_count, 0);
        /* Superframes that began well before the entry are still made good. */
        cr_expect_leq(t->heard[0], (int)skipped / HFV_RS_BITS - 3, "%d at bit %zu", t->heard[0],
                      skipped);
        expect_run(t, t->heard[0], 20);
        cr_expect_eq(t->eots, 1);
        discard(t);
    }
}

Test(chain, a_second_stream_may_follow_the_eot) {
    trial *t = send(5, 30, 2);
    hfv_chain_decoder *decoder = make_decoder(t, false);
    for (int stream = 1; stream <= 2; stream++) {
        t->heard_count = 0;
        hfv_chain_decoder_push(decoder, t->log_ratios, t->bits.count);
        expect_run(t, 0, 5);
        cr_expect_eq(t->eots, stream);
    }
    hfv_chain_decoder_destroy(decoder);
    discard(t);
}

Test(chain, keeps_its_count_through_a_slip) {
    trial *t = send(50, 30, 3);
    memmove(t->log_ratios + 3000, t->log_ratios + 3005, (t->bits.count - 3005) * sizeof(float));
    receive(t, false, 0, t->bits.count - 5);
    cr_assert_eq(t->heard_count, 50);
    for (int i = 0; i < 50; i++)
        cr_expect(t->heard[i] == i || (t->heard[i] == LOST && i > 8 && i < 23), "%d", i);
    cr_expect_eq(t->eots, 1);
    discard(t);
}

Test(chain, a_stream_that_breaks_off_gives_what_it_holds) {
    trial *t = send(30, 30, 4);
    receive(t, false, 0, 20 * HFV_RS_BITS);
    cr_expect_geq(t->heard_count, 15);
    expect_run(t, 0, t->heard_count);
    cr_expect_eq(t->eots, 0);
    discard(t);
}

Test(chain, finds_nothing_in_noise_or_zeros) {
    trial *t = send(20, 1, 5);
    hfv_random random = hfv_random_start(5, 1);
    for (size_t i = 0; i < t->bits.count; i++)
        t->log_ratios[i] = i < 2000 ? 9 : 9 * (float)hfv_random_gaussian(&random);
    receive(t, true, 0, t->bits.count);
    cr_expect_eq(t->heard_count + t->eots, 0);
    discard(t);
}

static hfv_chain_window *fill_window(const trial *t, int first_frame, int end_frame, int renumber) {
    hfv_chain_window *window = hfv_chain_window_create();
    for (int frame = first_frame; frame < end_frame; frame++)
        hfv_chain_window_set(window, frame + renumber, t->log_ratios + frame * HFV_FRAME_BITS);
    return window;
}

Test(chain, only_a_likely_superframe_is_assumed_and_it_is_then_settled) {
    trial *t = send(60, 1.5, 1);
    hfv_chain_window *window = fill_window(t, 0, 3 * t->count + 27, 0);
    int likely = 0;
    for (int i = 0; i < t->count; i++) {
        const hfv_superframe_state state = hfv_chain_window_decode(window, i, 1, NULL);
        int8_t signs[HFV_FRAME_BITS];
        const int before = hfv_chain_window_settled(window, 3 * i + 6, signs);
        const bool assumed = hfv_chain_window_assume(window, i, i + 1);
        cr_assert_eq(assumed, state == HFV_SUPERFRAME_LIKELY);
        cr_assert_eq(hfv_chain_window_settled(window, 3 * i + 6, signs) > before, assumed);
        cr_assert_eq(hfv_chain_window_decode(window, i, 1, NULL),
                     assumed ? HFV_SUPERFRAME_ASSUMED : state);
        likely += assumed;
    }
    cr_expect_geq(likely, 3);
    hfv_chain_window_destroy(window);
    discard(t);
}

Test(chain, settled_bits_are_the_bits_sent) {
    for (int count = 6; count <= 7; count++) {
        trial *t = send(count, 8, 6);
        const int frames = (int)t->bits.count / HFV_FRAME_BITS, first = -10;
        hfv_chain_window *window = fill_window(t, 0, frames, first);
        hfv_chain_window_align(window, first * HFV_FRAME_BITS, true);
        int8_t signs[HFV_FRAME_BITS];
        cr_expect_eq(hfv_chain_window_settled(window, first, signs), 7 * HFV_RS_SYMBOL_BITS);
        int64_t end;
        cr_assert(hfv_chain_window_find_eot(window, &end));
        cr_assert_eq(end, count);
        cr_expect_eq(hfv_chain_window_last_frame(window, end - 1), first + frames - 1);
        for (int i = 0; i < count; i++)
            cr_assert_eq(hfv_chain_window_decode(window, i, 2, NULL), HFV_SUPERFRAME_CERTAIN);
        for (int frame = 0; frame < frames; frame++) {
            hfv_chain_window_settled(window, first + frame, signs);
            for (int i = 0; i < HFV_FRAME_BITS; i++)
                cr_assert_eq(signs[i], t->bits.data[frame * HFV_FRAME_BITS + i] ? -1 : 1);
        }
        hfv_chain_window_destroy(window);
        discard(t);
    }
}

Test(chain, the_zeros_mark_the_start_and_only_the_start) {
    trial *t = send(30, 2, 7);
    hfv_chain_window *start = fill_window(t, 0, 20, 0), *middle = fill_window(t, 30, 33, -30);
    cr_expect_gt(hfv_chain_window_start_evidence(start, 0), HFV_CHAIN_SURE_EVIDENCE);
    cr_expect_lt(hfv_chain_window_start_evidence(middle, 0), -HFV_CHAIN_SURE_EVIDENCE);
    hfv_chain_window_destroy(start);
    hfv_chain_window_destroy(middle);
    discard(t);
}

Test(chain, fourteen_clean_frames_fit_only_the_true_alignment) {
    trial *t = send(30, 30, 8);
    for (int entry = 40; entry < 46; entry++) {
        hfv_chain_window *window = fill_window(t, entry, entry + 14, 0);
        for (int frame = 0; frame < 6; frame++) {
            const double evidence =
                hfv_chain_window_fit_evidence(window, frame * HFV_FRAME_BITS, 1);
            cr_expect_eq(evidence > HFV_CHAIN_SURE_EVIDENCE, frame == 0, "%d: %g", frame, evidence);
        }
        hfv_chain_window_destroy(window);
    }
    discard(t);
}
