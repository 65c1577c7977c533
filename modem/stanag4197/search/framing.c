/* The framing sequence moved by one tone looks like itself moved by one frame. The opening tones
 * and the sequence's edges settle which it is. */
#include "modem/stanag4197/search/framing.h"

#include "dsp/lanes.h"

#include <stdlib.h>

enum {
    BINS = HFV_PREAMBLE_FFT / HFV_DECIMATION,
    FRAMES = HFV_PREAMBLE_FRAMES + 14,
    FIRST_FRAMING_FRAME = HFV_REFERENCE_FRAME + 1,
    /* In tones. It reaches far past HFV_MAX_OFFSET_HZ, or a signal out there would be taken for a
     * nearer one. */
    MOST_SHIFT = 8,
    PADDED_BINS = BINS + MOST_SHIFT
};

_Static_assert((int)HFV_PREAMBLE_TONES == (int)HFV_LANES, "the tones fill one vector");

static const float sure_framing_fit = 5, least_framing_fit = 3, sure_opening_fit = 5;

struct hfv_framing_search {
    hfv_fft *fft;
    float signs[HFV_FRAMING_FRAMES][HFV_PREAMBLE_TONES];
    /* Each bin's change since the frame before, and its power. */
    float real[FRAMES][PADDED_BINS], imaginary[FRAMES][PADDED_BINS], power[FRAMES][PADDED_BINS];
};

hfv_framing_search *hfv_framing_search_create(void) {
    hfv_framing_search *search = calloc(1, sizeof *search);
    if (!search) return NULL;
    for (int frame = 0; frame < HFV_FRAMING_FRAMES; frame++)
        for (int tone = 0; tone < HFV_PREAMBLE_TONES; tone++)
            search->signs[frame][tone] = (float)hfv_framing_sign(frame, tone);
    search->fft = hfv_fft_create(BINS, HFV_FFT_FORWARD);
    if (search->fft) return search;
    free(search);
    return NULL;
}

void hfv_framing_search_destroy(hfv_framing_search *search) {
    if (!search) return;
    hfv_fft_destroy(search->fft);
    free(search);
}

/* Scales a frame to a mean power of 1, and tames any bin that a carrier has taken. */
HFV_LANE_INLINE void level(float complex bins[BINS]) {
    float power[BINS], tamed[BINS];
    for (int bin = 0; bin < BINS; bin++) power[bin] = hfv_power(bins[bin]);
    float mean = hfv_lane_sum(power, BINS) / BINS;
    for (int round = 0; round < 3; round++) {
        for (int bin = 0; bin < BINS; bin++) tamed[bin] = hfv_minf(power[bin], 5 * mean);
        mean = hfv_lane_sum(tamed, BINS) / BINS;
    }
    for (int bin = 0; bin < BINS; bin++)
        bins[bin] *= 1 / sqrtf(mean + power[bin] / 6 + HFV_SILENT_POWER);
}

HFV_VECTORISED static void read_changes(hfv_framing_search *search, const hfv_baseband *baseband,
                                        hfv_fft_window *window) {
    float complex before[BINS] = {0}, now[BINS];
    for (int frame = 0; frame < FRAMES; frame++) {
        hfv_fft_window_read(window, baseband);
        hfv_fft_window_tones(window, now);
        hfv_fft_window_advance(window);
        level(now);
        for (int bin = 0; bin < BINS; bin++) {
            const float complex change = now[bin] * conjf(before[bin]);
            search->real[frame][bin] = crealf(change);
            search->imaginary[frame][bin] = cimagf(change);
            search->power[frame][bin] = hfv_power(change);
            before[bin] = now[bin];
        }
    }
}

typedef struct {
    float complex sum; /* Real and positive where the signal is as expected. */
    float energy;
} correlation;

/* Allows for what is left of the tuning error. */
static float fit_of(correlation found) {
    const float size = hfv_minf(sqrtf(hfv_power(found.sum)), 1.25f * crealf(found.sum));
    return size / sqrtf(found.energy / 2 + 1e-6f);
}

HFV_VECTORISED static correlation correlate_framing(const hfv_framing_search *search,
                                                    int first_frame, int first_bin) {
    float real[HFV_LANES] = {0}, imaginary[HFV_LANES] = {0}, energy[HFV_LANES] = {0};
    for (int i = 0; i < HFV_FRAMING_FRAMES; i++) {
        const int frame = first_frame + FIRST_FRAMING_FRAME + i;
        HFV_EACH_LANE(tone) {
            real[tone] += search->signs[i][tone] * search->imaginary[frame][first_bin + tone];
            imaginary[tone] -= search->signs[i][tone] * search->real[frame][first_bin + tone];
            energy[tone] += search->power[frame][first_bin + tone];
        }
    }
    return (correlation){hfv_complex(hfv_lane_total(real), hfv_lane_total(imaginary)),
                         hfv_lane_total(energy)};
}

/* Both kinds of opening tone reverse at every frame. */
static correlation correlate_opening(const hfv_framing_search *search, int first_frame,
                                     int first_bin) {
    correlation found = {0};
    for (int i = 1; i < HFV_REFERENCE_FRAME; i++) {
        const bool doppler = i < HFV_DOPPLER_FRAMES;
        const hfv_fixed_tone *tones = doppler ? hfv_doppler_tones : hfv_sync_tones;
        for (int k = 0; k < (doppler ? HFV_DOPPLER_TONES : HFV_SYNC_TONES); k++) {
            const int frame = first_frame + i;
            const int bin = first_bin + tones[k].bin - HFV_PREAMBLE_FIRST_BIN;
            found.sum -= hfv_complex(search->real[frame][bin], search->imaginary[frame][bin]);
            found.energy += search->power[frame][bin];
        }
    }
    return found;
}

/* `bearing` is that of the first frame read. */
static void try_place(const hfv_framing_search *search, hfv_sync_estimate sync, int first_frame,
                      int shift, hfv_sighting *best) {
    const hfv_frame_shape *shape = &hfv_preamble_shape;
    const int first_bin = BINS / 2 + shape->first_bin + shift;
    const float sign = shift % 2 ? -1 : 1; /* A tone's spacing is 1.5 turns in a frame. */
    correlation framing = correlate_framing(search, first_frame, first_bin);
    framing.sum *= sign;
    hfv_sighting found = {.framing_fit = fit_of(framing), .signal_share = best->signal_share};
    if (found.framing_fit < least_framing_fit) return;
    correlation opening = correlate_opening(search, first_frame, first_bin);
    opening.sum *= sign;
    found.opening_fit = hfv_maxf(fit_of(opening), 0);
    const bool credible =
        found.framing_fit >= sure_framing_fit || found.opening_fit >= sure_opening_fit;
    if (!credible || hfv_sighting_weight(&found) <= hfv_sighting_weight(best)) return;
    const double error_hz = cargf(framing.sum) / HFV_TAU * HFV_BASEBAND_RATE_HZ / shape->samples;
    found.sync =
        (hfv_sync_estimate){sync.start + first_frame * shape->samples,
                            sync.offset_hz + shift * hfv_bin_hz(shape) + error_hz, sync.inverted};
    *best = found;
}

bool hfv_framing_search_run(hfv_framing_search *search, const hfv_baseband *baseband,
                            const hfv_coarse_sync *coarse, double earliest,
                            hfv_sighting *sighting) {
    *sighting = (hfv_sighting){.signal_share = coarse->signal_share};
    for (int inverted = 0; inverted < 2; inverted++) {
        hfv_fft_window window;
        hfv_fft_window_start_coarse(&window, search->fft, &hfv_preamble_shape, coarse, FRAMES,
                                    inverted);
        const hfv_sync_estimate sync = window.sync;
        read_changes(search, baseband, &window);
        for (int first = 0; first <= FRAMES - HFV_FIRST_SYSTEM_FRAME; first++) {
            if (sync.start + first * hfv_preamble_shape.samples < earliest) continue;
            for (int shift = -MOST_SHIFT; shift <= MOST_SHIFT; shift++)
                try_place(search, sync, first, shift, sighting);
        }
    }
    return sighting->framing_fit > 0;
}
