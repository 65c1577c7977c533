#include "link/stanag4197/follow/payload_trial.h"

#include "dsp/maths.h"
#include "link/stanag4197/information.h"
#include "vocoder/lpc10_evidence.h"

enum {
    PHASES = HFV_ANY_ORIGIN,
    SYMBOL_BITS = HFV_RS_SYMBOL_BITS,
    SPAN_SYMBOLS = HFV_RS_SYMBOLS + HFV_INTERLEAVER_DELAY,
    TRIED_SUPERFRAMES = 8,
    CHECKS = 10,
    AGREEING_CHECKS = 7 /* Chance gives that less than once in 1e10 tries. */
};

static const float clear_share = 0.75f, superframe_evidence = 30;
static const float spoilt_frame = -7; /* One counts twice, and must not end a trial. */

bool hfv_coded_bits_are_clear(const float coded[HFV_CODED_BITS]) {
    return hfv_information_bits(coded, HFV_CODED_BITS) > clear_share * HFV_CODED_BITS;
}

void hfv_payload_sample_take(hfv_payload_sample *sample, const hfv_progress *progress) {
    const int64_t end = hfv_earlier(progress->confirmed, progress->read);
    sample->first = hfv_later(hfv_oldest_frame(progress), end - HFV_MAX_SAMPLED_FRAMES);
    sample->count = (int)hfv_later(end - sample->first, 0);
    int clear = 0;
    for (int frame = 0; frame < sample->count; frame++) {
        hfv_demodulator_coded(progress->demod, sample->first + frame, sample->coded[frame]);
        clear += hfv_coded_bits_are_clear(sample->coded[frame]);
    }
    sample->clear = 2 * clear > sample->count;
}

/* LPC-10's sync bit does, which rules out most orders for next to no work. */
static bool alternates(const hfv_payload_sample *sample, int place) {
    float sum = 0, size = 0;
    for (int frame = 1; frame < sample->count; frame++) {
        const float product = sample->coded[frame][place] * sample->coded[frame - 1][place];
        sum -= product;
        size += fabsf(product);
    }
    return sum >= size / 2;
}

float hfv_try_as_speech(const hfv_payload_sample *sample, const hfv_frame_layout *layout,
                        unsigned relabellings) {
    float most = HFV_HOPELESS_EVIDENCE;
    for (int relabelling = 0; relabelling < HFV_RELABELLINGS; relabelling++) {
        const int sync = layout->places[HFV_FRAME_BITS - 1] ^ (relabelling >= HFV_SWAP_BITS);
        if (!(relabellings >> relabelling & 1) || !alternates(sample, sync)) continue;
        float sum = 0, frames[2][HFV_FRAME_BITS];
        /* From the newest frame back, as silence tells less than the speech after it. */
        for (int frame = sample->count - 1; frame >= 0 && sum > HFV_HOPELESS_EVIDENCE; frame--) {
            hfv_frame_relabel(layout, sample->coded[frame], relabelling, frames[frame % 2]);
            if (frame < sample->count - 1)
                sum += hfv_maxf(hfv_lpc10_evidence(frames[1 - frame % 2], frames[frame % 2]),
                                spoilt_frame);
        }
        most = hfv_maxf(most, sum);
    }
    return most;
}

void hfv_check_table_init(hfv_check_table *table) {
    for (int i = 0; i < HFV_RS_DATA_SYMBOLS; i++) {
        table->of[i][0] = 0;
        for (int bit = 1; bit < 1 << SYMBOL_BITS; bit *= 2) {
            uint8_t word[HFV_RS_SYMBOLS] = {0};
            word[i] = (uint8_t)bit;
            hfv_rs_encode(word);
            uint64_t checks = 0;
            for (int k = 0; k < CHECKS; k++)
                checks |= (uint64_t)word[HFV_RS_DATA_SYMBOLS + k] << k * SYMBOL_BITS;
            for (int low = 0; low < bit; low++)
                table->of[i][bit + low] = table->of[i][low] ^ checks;
        }
    }
}

typedef struct {
    int count;
    uint8_t of[HFV_MAX_SAMPLED_FRAMES * HFV_FRAME_SYMBOLS];
} symbol_stream;

/* `first` is a superframe's place among the symbols, and `row` that of the interleaver. */
static bool is_superframe(const symbol_stream *symbols, const hfv_check_table *table, int first,
                          int row) {
    uint64_t checks = 0;
    int agreeing = 0;
    for (int i = 0; i < HFV_RS_DATA_SYMBOLS + CHECKS; i++) {
        const uint8_t heard = symbols->of[first + i + hfv_interleaver_delay(row + i)];
        const int check = i - HFV_RS_DATA_SYMBOLS;
        if (check < 0) checks ^= table->of[i][heard];
        /* The zeros that an interleaver starts with would agree anywhere. */
        if (check >= 0) agreeing += heard != 0 && heard == (checks >> check * SYMBOL_BITS) % 64;
        if (check - agreeing >= CHECKS - AGREEING_CHECKS) return false;
    }
    return true;
}

static int count_superframes(const symbol_stream *symbols, const hfv_check_table *table,
                             int phase) {
    int found = 0;
    for (int row = 0, first = phase * HFV_FRAME_SYMBOLS;
         row < TRIED_SUPERFRAMES * HFV_RS_SYMBOLS && first + row + SPAN_SYMBOLS <= symbols->count;
         row += HFV_RS_SYMBOLS)
        found += is_superframe(symbols, table, first + row, row);
    return found;
}

/* `places` are those of the stream's bits among each frame's coded bits. */
static void slice(const float (*coded)[HFV_CODED_BITS], int frames, const uint8_t *places,
                  symbol_stream *symbols) {
    symbols->count = 0;
    for (int frame = 0; frame < frames; frame++) {
        for (const uint8_t *place = places; place < places + HFV_FRAME_BITS; place += SYMBOL_BITS) {
            unsigned symbol = 0;
            for (int bit = 0; bit < SYMBOL_BITS; bit++)
                symbol |= (unsigned)(coded[frame][place[bit]] < 0) << bit;
            symbols->of[symbols->count++] = (uint8_t)symbol;
        }
    }
}

float hfv_try_as_chain(const hfv_payload_sample *sample, const hfv_frame_layout *layout,
                       unsigned relabellings, const hfv_check_table *checks,
                       const hfv_chain_reading *chain, int origin) {
    int most = 0;
    for (int swap = 0; swap < 2; swap++, relabellings >>= HFV_SWAP_BITS) {
        if (relabellings % (1U << HFV_SWAP_BITS) == 0) continue;
        uint8_t places[HFV_FRAME_BITS];
        for (int i = 0; i < HFV_FRAME_BITS; i++)
            places[i] = (uint8_t)(layout->places[hfv_chain_place(chain, i)] ^ swap);
        symbol_stream heard, symbols;
        slice(sample->coded, sample->count, places, &heard);
        for (int inversion = 0; inversion < HFV_SWAP_BITS; inversion++) {
            if (!(relabellings >> inversion & 1)) continue;
            uint8_t flips[HFV_FRAME_SYMBOLS] = {0};
            for (int i = 0; i < HFV_FRAME_BITS; i++) {
                const int side = places[i] % 2 != swap ? HFV_INVERT_LATER : HFV_INVERT_EARLIER;
                if (((inversion & side) != 0) != layout->inverted)
                    flips[i / SYMBOL_BITS] |= (uint8_t)(1 << i % SYMBOL_BITS);
            }
            symbols.count = heard.count;
            for (int first = 0; first < heard.count; first += HFV_FRAME_SYMBOLS)
                for (int i = 0; i < HFV_FRAME_SYMBOLS; i++)
                    symbols.of[first + i] = heard.of[first + i] ^ flips[i];
            for (int phase = 0; phase < PHASES; phase++) {
                const bool possible =
                    origin == HFV_ANY_ORIGIN || hfv_wrap(origin - sample->first, PHASES) == phase;
                const int found = possible ? count_superframes(&symbols, checks, phase) : 0;
                most = found > most ? found : most;
            }
        }
    }
    return most > 0 ? superframe_evidence * (float)most : HFV_HOPELESS_EVIDENCE;
}
