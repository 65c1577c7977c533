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
    PADDED_BINS = BINS + MOST_SHIFT,
    SHIFTS = 2 * MOST_SHIFT + 1,
    PLACES = FRAMES - HFV_FIRST_SYSTEM_FRAME + 1,
    MOST_READINGS = 18,
    RIVALS_EARLIER = 32 /* Frames. */
};

_Static_assert((int)HFV_PREAMBLE_TONES == (int)HFV_LANES, "the tones fill one vector");

/* Lower fits find fainter preambles, and send more noise on to the BCH decoder (thresholds.sh,
 * message indicators). */
static const float sure_framing_fit = 5, least_framing_fit = 3, sure_opening_fit = 5;
/* Other readings are tried only where the opening tones stand out, at about 0 dB or more. */
static const float strong_signal_share = 0.4f, strong_opening_fit = 8, strong_framing_fit = 11;

struct hfv_framing_search {
    hfv_fft *fft;
    int readings;
    hfv_reading reading[MOST_READINGS]; /* The expected one is first. */
    hfv_framing_signs signs[MOST_READINGS];
    /* Each bin's change since the frame before, and its power. */
    float real[FRAMES][PADDED_BINS], imaginary[FRAMES][PADDED_BINS], power[FRAMES][PADDED_BINS];
};

hfv_framing_search *hfv_framing_search_create(const hfv_expectation *expected) {
    hfv_framing_search *search = calloc(1, sizeof *search);
    if (!search) return NULL;
    hfv_reading reading = expected->reading;
    do {
        search->reading[search->readings] = reading;
        search->signs[search->readings++] = hfv_framing_signs_of(&reading);
    } while (!expected->fixed_reading && search->readings < MOST_READINGS &&
             hfv_reading_next(&reading, &expected->reading, HFV_POINT_FRAMING_SEQUENCE,
                              HFV_POINT_FRAMING_SIGN));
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
                                                    const hfv_framing_signs *signs, int first_frame,
                                                    int first_bin) {
    float real[HFV_LANES] = {0}, imaginary[HFV_LANES] = {0}, energy[HFV_LANES] = {0};
    for (int i = 0; i < HFV_FRAMING_FRAMES; i++) {
        const int frame = first_frame + FIRST_FRAMING_FRAME + i;
        HFV_EACH_LANE(tone) {
            real[tone] += signs->of[i][tone] * search->imaginary[frame][first_bin + tone];
            imaginary[tone] -= signs->of[i][tone] * search->real[frame][first_bin + tone];
            energy[tone] += search->power[frame][first_bin + tone];
        }
    }
    return (correlation){hfv_complex(hfv_lane_total(real), hfv_lane_total(imaginary)),
                         hfv_lane_total(energy)};
}

/* Both kinds of opening tone reverse at every frame. This adds frame `i` of them, or takes it off.
 */
static void add_opening(const hfv_framing_search *search, int first_frame, int i, int first_bin,
                        float weight, correlation *found) {
    const bool doppler = i < HFV_DOPPLER_FRAMES;
    const hfv_fixed_tone *tones = doppler ? hfv_doppler_tones : hfv_sync_tones;
    for (int k = 0; k < (doppler ? HFV_DOPPLER_TONES : HFV_SYNC_TONES); k++) {
        const int frame = first_frame + i;
        const int bin = first_bin + tones[k].bin - HFV_PREAMBLE_FIRST_BIN;
        found->sum -= weight * hfv_complex(search->real[frame][bin], search->imaginary[frame][bin]);
        found->energy += weight * search->power[frame][bin];
    }
}

static correlation correlate_opening(const hfv_framing_search *search, int first_frame,
                                     int first_bin) {
    correlation found = {0};
    for (int i = 1; i < HFV_REFERENCE_FRAME; i++)
        add_opening(search, first_frame, i, first_bin, 1, &found);
    return found;
}

/* Where a preamble may begin among the frames read, and how many tones higher. */
typedef struct {
    int frame, shift;
} place;

static int first_bin_of(place at) {
    return BINS / 2 + hfv_preamble_shape.first_bin + at.shift;
}

/* A tone's spacing is 1.5 turns in a frame. */
static correlation allow_for_shift(correlation found, place at) {
    return (correlation){at.shift % 2 ? -found.sum : found.sum, found.energy};
}

/* `sync` is that of the first frame read. */
static hfv_sync_estimate sync_at(hfv_sync_estimate sync, place at, float complex sum) {
    const hfv_frame_shape *shape = &hfv_preamble_shape;
    const double error_hz = cargf(sum) / HFV_TAU * HFV_BASEBAND_RATE_HZ / shape->samples;
    return (hfv_sync_estimate){sync.start + at.frame * shape->samples,
                               sync.offset_hz + at.shift * hfv_bin_hz(shape) + error_hz,
                               sync.inverted};
}

static void try_place(const hfv_framing_search *search, int reading, hfv_sync_estimate sync,
                      place at, hfv_sighting *best) {
    const correlation framing = allow_for_shift(
        correlate_framing(search, &search->signs[reading], at.frame, first_bin_of(at)), at);
    const float framing_fit = fit_of(framing);
    if (framing_fit < least_framing_fit) return;
    const correlation opening =
        allow_for_shift(correlate_opening(search, at.frame, first_bin_of(at)), at);
    const hfv_sighting found = {sync_at(sync, at, framing.sum), framing_fit,
                                hfv_maxf(fit_of(opening), 0), best->coarse,
                                search->reading[reading]};
    const bool credible =
        found.framing_fit >= sure_framing_fit || found.opening_fit >= sure_opening_fit;
    if (credible && hfv_sighting_weight(&found) > hfv_sighting_weight(best)) *best = found;
}

/* The opening tones' fit at every place, by sliding. Gives the best. */
static place fit_openings(const hfv_framing_search *search, float fits[SHIFTS][PLACES]) {
    place best = {0, -MOST_SHIFT};
    for (place at = best; at.shift <= MOST_SHIFT; at.shift++) {
        const int bin = first_bin_of(at);
        correlation found = correlate_opening(search, 0, bin);
        for (at.frame = 0; at.frame < PLACES; at.frame++) {
            const float fit = fit_of(allow_for_shift(found, at));
            fits[MOST_SHIFT + at.shift][at.frame] = fit;
            if (fit > fits[MOST_SHIFT + best.shift][best.frame]) best = at;
            add_opening(search, at.frame, 1, bin, -1, &found);
            add_opening(search, at.frame, HFV_DOPPLER_FRAMES, bin, -1, &found);
            add_opening(search, at.frame + 1, HFV_DOPPLER_FRAMES - 1, bin, 1, &found);
            add_opening(search, at.frame + 1, HFV_REFERENCE_FRAME - 1, bin, 1, &found);
            found.energy = hfv_maxf(found.energy, 0.01f); /* Rounding, over silence. */
        }
    }
    return best;
}

static void sight_opening(const hfv_framing_search *search, hfv_sync_estimate sync, double earliest,
                          hfv_sighting *sighting) {
    float fits[SHIFTS][PLACES];
    const place at = fit_openings(search, fits);
    const float fit = fits[MOST_SHIFT + at.shift][at.frame];
    sync = sync_at(sync, at, 1);
    if (fit >= strong_opening_fit && sync.start >= earliest)
        *sighting = (hfv_sighting){sync, 0, fit, sighting->coarse, search->reading[0]};
}

static hfv_sync_estimate read_back(hfv_framing_search *search, const hfv_baseband *baseband,
                                   const hfv_coarse_sync *coarse, bool inverted) {
    hfv_fft_window window;
    hfv_fft_window_start_coarse(&window, search->fft, &hfv_preamble_shape, coarse, FRAMES,
                                inverted);
    const hfv_sync_estimate sync = window.sync;
    read_changes(search, baseband, &window);
    return sync;
}

bool hfv_framing_search_run(hfv_framing_search *search, const hfv_baseband *baseband,
                            const hfv_coarse_sync *coarse, double earliest,
                            hfv_sighting *sighting) {
    *sighting = (hfv_sighting){.coarse = *coarse};
    for (int inverted = 0; inverted < 2; inverted++) {
        const hfv_sync_estimate sync = read_back(search, baseband, coarse, inverted);
        for (int first = 0; first < PLACES; first++) {
            if (sync.start + first * hfv_preamble_shape.samples < earliest) continue;
            for (int shift = -MOST_SHIFT; shift <= MOST_SHIFT; shift++)
                try_place(search, 0, sync, (place){first, shift}, sighting);
        }
        /* The opening tones fit in either sense. */
        if (inverted && sighting->framing_fit == 0 && search->readings > 1 &&
            coarse->signal_share >= strong_signal_share)
            sight_opening(search, sync, earliest, sighting);
    }
    return hfv_sighting_weight(sighting) > 0;
}

static int rank(hfv_sighting rivals[HFV_FRAMING_RIVALS], int count, const hfv_sighting *found) {
    int at = count;
    for (; at > 0 && hfv_sighting_weight(found) > hfv_sighting_weight(&rivals[at - 1]); at--)
        if (at < HFV_FRAMING_RIVALS) rivals[at] = rivals[at - 1];
    if (at < HFV_FRAMING_RIVALS) rivals[at] = *found;
    return count + (count < HFV_FRAMING_RIVALS);
}

int hfv_framing_search_rivals(hfv_framing_search *search, const hfv_baseband *baseband,
                              const hfv_sighting *near, hfv_sighting rivals[HFV_FRAMING_RIVALS]) {
    hfv_coarse_sync coarse = near->coarse;
    if (search->readings == 1) return 0;
    coarse.start = near->sync.start + (FRAMES - 1 - RIVALS_EARLIER) * hfv_preamble_shape.samples;
    int count = 0;
    for (int inverted = 0; inverted < 2; inverted++) {
        const hfv_sync_estimate sync = read_back(search, baseband, &coarse, inverted);
        float fits[SHIFTS][PLACES];
        const place best = fit_openings(search, fits);
        const float least =
            hfv_maxf(strong_opening_fit, 0.92f * fits[MOST_SHIFT + best.shift][best.frame]);
        for (int i = 0; i < SHIFTS * PLACES; i++) {
            if (fits[i / PLACES][i % PLACES] < least) continue;
            hfv_sighting found = {.coarse = near->coarse};
            for (int reading = 1; reading < search->readings; reading++)
                try_place(search, reading, sync, (place){i % PLACES, i / PLACES - MOST_SHIFT},
                          &found);
            if (found.framing_fit >= strong_framing_fit) count = rank(rivals, count, &found);
        }
    }
    return count;
}
