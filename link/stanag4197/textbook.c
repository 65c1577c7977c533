/* The receiver that the standard describes, as a baseline: the phase change between two frames,
 * hard decisions, the nearest Golay word, and up to nine wrong Reed-Solomon symbols. */
#include "dsp/fft.h"
#include "dsp/maths.h"
#include "fec/golay.h"
#include "link/stanag4197/chain_layout.h"
#include "link/stanag4197/stanag4197.h"
#include "modem/stanag4197/format.h"
#include "modem/stanag4197/frame_layout.h"

#include <stdlib.h>

typedef struct {
    const hfv_textbook_request *request;
    hfv_fft *fft;
    int64_t first_window;
    float complex turns[4]; /* Each dibit's phase change. */
    float complex previous[HFV_TONES];
} demodulator;

/* Gives each tone's change since the frame that was measured before. */
static void measure_tones(demodulator *d, int64_t frame, float complex changes[HFV_TONES]) {
    for (int64_t i = 0; i < HFV_VOICE_FFT; i++) {
        const int64_t at = d->first_window + frame * HFV_VOICE_SAMPLES + i;
        d->fft->real[i] = at >= 0 && at < (int64_t)d->request->count ? d->request->audio[at] : 0;
    }
    hfv_fft_run(d->fft);
    for (int tone = 0; tone < HFV_TONES; tone++) {
        const float complex now = d->fft->out[HFV_VOICE_FIRST_BIN + tone];
        changes[tone] = now * conjf(d->previous[tone]);
        d->previous[tone] = now;
    }
}

static uint8_t nearest_dibit(const demodulator *d, float complex change) {
    uint8_t best = 0;
    for (uint8_t dibit = 1; dibit < 4; dibit++)
        if (crealf(change * conjf(d->turns[dibit])) > crealf(change * conjf(d->turns[best])))
            best = dibit;
    return best;
}

static void demodulate(demodulator *d, int64_t frame, uint8_t bits[HFV_FRAME_BITS]) {
    float complex changes[HFV_TONES];
    uint8_t dibits[HFV_TONES];
    measure_tones(d, frame, changes);
    for (int dibit = 0; dibit < HFV_TONES; dibit++)
        dibits[dibit] = nearest_dibit(d, changes[hfv_tone_of_dibit(frame, dibit)]);

    for (int i = 0; i < HFV_PLAIN_DIBITS; i++) {
        const hfv_plain_dibit *plain = &hfv_plain_dibits[i];
        bits[plain->frame_bits[0]] = dibits[plain->dibit] >> 1;
        bits[plain->frame_bits[1]] = dibits[plain->dibit] & 1;
    }
    for (int which = 0; which < 2; which++) {
        float signs[HFV_WORD_BITS];
        for (int i = 0; i < HFV_WORD_BITS; i++)
            signs[i] = dibits[hfv_word_dibits[i]] >> (1 - which) & 1 ? -1 : 1;
        uint32_t word;
        hfv_golay_best(signs, &word);
        for (int i = 0; i < HFV_WORD_DATA_BITS; i++)
            bits[hfv_word_frame_bits[which][i]] = word >> (HFV_WORD_BITS - 1 - i) & 1;
    }
}

static bool receive_2400(demodulator *d, const hfv_textbook_request *request) {
    for (size_t frame = 0; frame < request->frames; frame++) {
        uint8_t bits[HFV_FRAME_BITS];
        demodulate(d, (int64_t)frame, bits);
        request->on_frame(request->user, frame, bits);
    }
    return true;
}

static bool receive_800(demodulator *d, const hfv_textbook_request *request) {
    const size_t frames = request->frames * HFV_SUPERFRAME_FRAMES + HFV_EOT_FRAMES;
    uint8_t *symbols = calloc(frames, HFV_FRAME_SYMBOLS), bits[HFV_FRAME_BITS];
    if (!symbols) return false;
    for (size_t frame = 0; frame < frames; frame++) {
        demodulate(d, (int64_t)frame, bits);
        hfv_rs_pack(bits, HFV_FRAME_SYMBOLS, symbols + frame * HFV_FRAME_SYMBOLS);
    }
    for (size_t superframe = 0; superframe < request->frames; superframe++) {
        uint8_t word[HFV_RS_SYMBOLS];
        for (int i = 0; i < HFV_RS_SYMBOLS; i++) {
            const int64_t number = (int64_t)superframe * HFV_RS_SYMBOLS + i;
            word[i] = symbols[number + hfv_interleaver_delay(number)];
        }
        const bool corrected = hfv_rs_correct(word, 0) >= 0;
        hfv_rs_unpack(word, HFV_RS_DATA_SYMBOLS, bits);
        request->on_frame(request->user, superframe, corrected ? bits : NULL);
    }
    free(symbols);
    return true;
}

bool hfv_stanag4197_textbook(const hfv_textbook_request *request) {
    demodulator d = {.request = request,
                     .fft = hfv_fft_create(HFV_VOICE_FFT, HFV_FFT_REAL_FORWARD),
                     .first_window = llround(request->first_frame_s * HFV_MODEM_RATE_HZ) +
                                     HFV_VOICE_PREFIX / 2};
    if (!d.fft) return false;
    for (int dibit = 0; dibit < 4; dibit++)
        d.turns[dibit] = hfv_phasor(HFV_DEFAULT_PHASE_MAP.degrees[dibit] / 360.0);
    float complex unused[HFV_TONES];
    measure_tones(&d, -1, unused);
    const bool received = (request->mode == HFV_MODE_800 ? receive_800 : receive_2400)(&d, request);
    hfv_fft_destroy(d.fft);
    return received;
}
