#include "vocoder/lpc800/reader.h"

#include "dsp/lanes.h"
#include "vocoder/lpc800/spectrum.h"

enum { FRAMES = HFV_LPC800_FRAMES };

/* With more wrong bits than this to be expected, concealment sounds better than the superframe. */
static const float most_expected_errors = 7;

/* Each lost frame moves this far toward the talker's usual sound. */
static const float shape_drift = 0.15f;
static const float level_drift = 0.1f;
static const float usual_rate = 0.02f; /* How fast that is learnt. */
/* And after this many frames it fades, ever faster. */
static const float held_frames = 6;
static const float fade_growth = 0.015f;
/* The last frame of a gap moves this far toward the first good one. */
static const float bridge_share = 0.8f;

void hfv_lpc800_reader_init(void *state) {
    *(hfv_lpc800_reader *)state = (hfv_lpc800_reader){.usual = hfv_lpc_silent_frame()};
}

static float expected_errors(const float *log_ratios) {
    float sum = 0;
    for (int i = 0; i < HFV_LPC_CODED_BITS; i++)
        sum += 1 / (1 + hfv_lane_exp(fabsf(log_ratios[i])));
    return sum;
}

static void blend(hfv_lpc_frame *frame, const hfv_lpc_frame *toward, float shape_share,
                  float level_share) {
    for (int i = 0; i < HFV_LPC_PARAMETERS; i++)
        frame->parameters[i] += (i == HFV_LPC_LEVEL ? level_share : shape_share) *
                                (toward->parameters[i] - frame->parameters[i]);
}

/* Annex J repeats the last frame and lets it fade. This also blurs it, as it grows stale. */
static void conceal(hfv_lpc800_reader *reader, hfv_lpc_frame *frames) {
    for (int i = 0; i < FRAMES; i++) {
        frames[i] = frames[i - 1];
        frames[i].voiced[0] = frames[i].voiced[1];
        if (reader->lost_frames < 1000) reader->lost_frames++;
        float *level = &frames[i].parameters[HFV_LPC_LEVEL];
        const bool louder = *level > reader->usual.parameters[HFV_LPC_LEVEL];
        blend(&frames[i], &reader->usual, shape_drift, louder ? level_drift : 0);
        *level =
            hfv_maxf(*level - fade_growth * hfv_maxf((float)reader->lost_frames - held_frames, 0),
                     HFV_LPC_SILENCE);
    }
}

static void decode(const float *log_ratios, hfv_lpc_frame *frames) {
    uint8_t bits[HFV_LPC_CODED_BITS];
    for (int i = 0; i < HFV_LPC_CODED_BITS; i++) bits[i] = log_ratios[i] < 0;
    const hfv_lpc800_superframe superframe = hfv_lpc800_unpack(bits);
    for (int i = 0; i < FRAMES; i++) {
        frames[i].period = frames[-1].period;
        frames[i].parameters[HFV_LPC_LEVEL] =
            hfv_lpc800_level(superframe.level, superframe.contour, i);
    }
    hfv_lpc800_read_pitch(superframe.pitch, frames);
    const hfv_lpc800_scheme *scheme = &hfv_lpc800_schemes[superframe.scheme];
    const hfv_lpc800_indexes indexes = hfv_lpc800_spectrum_indexes(scheme, superframe.spectrum);
    hfv_lpc800_read_spectra(scheme, &indexes, frames);
}

void hfv_lpc800_read(void *state, const float *log_ratios, bool soft, hfv_lpc_frame *frames) {
    hfv_lpc800_reader *reader = state;
    if (!log_ratios || (soft && expected_errors(log_ratios) > most_expected_errors)) {
        conceal(reader, frames);
        return;
    }
    decode(log_ratios, frames);
    if (reader->lost_frames > 0) { /* The last frame of the gap can still lead into this one. */
        blend(&frames[-1], &frames[0], bridge_share, bridge_share);
        frames[-1].period = frames[0].period;
        frames[-1].voiced[0] = frames[-1].voiced[1] = frames[0].voiced[0];
    }
    reader->lost_frames = 0;
    for (int i = 0; i < FRAMES; i++) {
        const bool first = reader->usual.parameters[HFV_LPC_LEVEL] <= HFV_LPC_SILENCE;
        if (frames[i].voiced[0])
            blend(&reader->usual, &frames[i], first ? 1 : usual_rate, first ? 1 : usual_rate);
    }
}
