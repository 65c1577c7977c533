#include "link/scanner/candidates.h"

#include "dsp/lanes.h"
#include "modem/passband.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* A tone is compared with the bins from 3 to 10 away, on its noisier side. */
    NEAREST_FLOOR_BIN = 3,
    FLOOR_BINS = 8,
    MOST_PEAKS_IN_COMB = 7, /* Speech has a harmonic near each tone, but many more between. */
    /* Bands are judged in cells of about one tone's width, on both sides of each edge. */
    CELL_BINS = 4,
    INSIDE_CELLS = 7,
    OUTSIDE_CELLS = 4,
    RIVAL_CELLS = 16
};

/* Longer averages, and lower bars, find fainter signals; the first later, and the second with more
 * false candidates (bench_scanner). */
static const double recent_s = 0.2, settled_s = 1;
static const float least_prominence = 3; /* An opening tone reaches this at -10 dB SNR. */
static const float least_novelty = 1.7f; /* Recent over settled power: a carrier stays near 1. */
static const float least_edge = 0.27f;   /* In natural logarithms: 4.5 deviations, or -6 dB SNR. */
static const float most_over_newest =
    15; /* Noise alone is held back once in thousands of blocks. */
static const float dynamic_range = 1e-13f; /* Below it lie only the ghosts that resamplers leave. */
static const float silence = 1e-30f;

struct hfv_candidate_finder {
    const hfv_spectrogram *spectrogram;
    hfv_waveform_list waveforms;
    float *recent, *settled; /* Each bin's average power. */
    float *peaks;            /* The recent power of each new tone, and zero in other bins. */
    float *level_sums;       /* Of the logarithms of the cells before each. */
    float *edges;            /* How well a band that begins at each cell stands out. */
    float storage[];
};

hfv_candidate_finder *hfv_candidate_finder_create(const hfv_spectrogram *spectrogram,
                                                  const hfv_waveform_list *waveforms) {
    const size_t bins = (size_t)spectrogram->bins, cells = bins / CELL_BINS + 1;
    hfv_candidate_finder *finder =
        calloc(1, sizeof *finder + (3 * bins + 2 * cells) * sizeof(float));
    if (!finder) return NULL;
    finder->spectrogram = spectrogram;
    finder->waveforms = *waveforms;
    finder->recent = finder->storage;
    finder->settled = finder->recent + bins;
    finder->peaks = finder->settled + bins;
    finder->level_sums = finder->peaks + bins;
    finder->edges = finder->level_sums + cells;
    return finder;
}

void hfv_candidate_finder_destroy(hfv_candidate_finder *finder) {
    free(finder);
}

void hfv_candidate_finder_reset(hfv_candidate_finder *finder) {
    memset(finder->recent, 0, (size_t)finder->spectrogram->bins * sizeof *finder->recent);
    memset(finder->settled, 0, (size_t)finder->spectrogram->bins * sizeof *finder->settled);
}

/* An average falls at once when its bin goes quiet, or a strong signal or a static crash would hide
 * what follows it for seconds. */
HFV_VECTORISED static void average(const hfv_spectrogram *spectrogram, double memory_s, float least,
                                   float *restrict averages) {
    const float share = (float)(spectrogram->hop_s / memory_s);
    const float *power = spectrogram->power;
    const int last = spectrogram->bins - 1;
    for (int i = 1; i < last; i++) {
        const float ceiling = most_over_newest * (power[i - 1] + power[i] + power[i + 1]) + least;
        averages[i] = hfv_minf(averages[i] + share * (power[i] + least - averages[i]), ceiling);
    }
    averages[0] = averages[1];
    averages[last] = averages[last - 1];
}

HFV_VECTORISED static float total_power(const hfv_spectrogram *spectrogram) {
    return hfv_lane_sum(spectrogram->power, spectrogram->bins / HFV_LANES * HFV_LANES);
}

void hfv_candidate_finder_update(hfv_candidate_finder *finder) {
    const float least = dynamic_range * total_power(finder->spectrogram) + silence;
    average(finder->spectrogram, recent_s, least, finder->recent);
    average(finder->spectrogram, settled_s, least, finder->settled);
}

static void add_candidate(hfv_candidate_list *candidates, hfv_candidate candidate) {
    int place = candidates->count;
    for (; place > 0 && candidates->of[place - 1].strength < candidate.strength; place--)
        if (place < HFV_MAX_CANDIDATES) candidates->of[place] = candidates->of[place - 1];
    if (place < HFV_MAX_CANDIDATES) candidates->of[place] = candidate;
    if (candidates->count < HFV_MAX_CANDIDATES) candidates->count++;
}

/* The middle of the audio channel for a signal whose own middle is at `bin`. */
static double channel_hz(const hfv_candidate_finder *finder, const hfv_waveform *waveform,
                         double bin) {
    return (finder->spectrogram->first_bin + bin) * finder->spectrogram->bin_hz +
           (HFV_CENTER_HZ - waveform->center_hz);
}

HFV_VECTORISED static void mark_peaks(const float *restrict recent, const float *restrict settled,
                                      int bins, float *restrict peaks) {
    const int reach = NEAREST_FLOOR_BIN + FLOOR_BINS;
    for (int i = reach; i < bins - reach; i++) {
        float below = 0, above = 0;
        for (int away = NEAREST_FLOOR_BIN; away < reach; away++) {
            below += recent[i - away];
            above += recent[i + away];
        }
        const float noise = hfv_maxf(below, above) / FLOOR_BINS;
        const float bar = hfv_maxf(hfv_maxf(recent[i - 1], recent[i + 1]),
                                   hfv_maxf(least_prominence * noise, least_novelty * settled[i]));
        peaks[i] = recent[i] >= bar ? recent[i] : 0;
    }
}

static float peak_near(const hfv_candidate_finder *finder, double bin) {
    const long middle = lround(bin);
    if (middle < 1 || middle >= finder->spectrogram->bins - 1) return 0;
    const float *peaks = finder->peaks + middle;
    return hfv_maxf(peaks[0], hfv_maxf(peaks[-1], peaks[1]));
}

static void try_comb(const hfv_candidate_finder *finder, const hfv_waveform *waveform,
                     double lowest, double step, hfv_candidate_list *candidates) {
    const double highest = lowest + (waveform->opening.count - 1) * step;
    if (lowest < 1 || highest >= finder->spectrogram->bins - 2) return;
    int tones = 0, peaks = 0;
    float power = 0;
    for (int i = 0; i < waveform->opening.count; i++) {
        const float tone = peak_near(finder, lowest + i * step);
        tones += tone > 0;
        power += tone;
    }
    if (tones < waveform->opening.count - 1) return;
    const bool better_below = peak_near(finder, lowest - step) > peak_near(finder, highest);
    const bool better_above = peak_near(finder, highest + step) > peak_near(finder, lowest);
    for (int bin = (int)lowest - 1; bin <= (int)highest + 2; bin++) peaks += finder->peaks[bin] > 0;
    if (better_below || better_above || peaks > MOST_PEAKS_IN_COMB) return;
    add_candidate(candidates,
                  (hfv_candidate){channel_hz(finder, waveform, (lowest + highest) / 2), power,
                                  tones == waveform->opening.count ? HFV_CANDIDATE_ALL_TONES
                                                                   : HFV_CANDIDATE_SOME_TONES});
}

static void find_combs(const hfv_candidate_finder *finder, const hfv_waveform *waveform,
                       hfv_candidate_list *candidates) {
    const int bins = finder->spectrogram->bins;
    const double step = waveform->opening.spacing_hz / finder->spectrogram->bin_hz;
    for (int bin = 0; bin < bins; bin++) {
        if (finder->peaks[bin] == 0) continue;
        try_comb(finder, waveform, bin, step, candidates);
        if (peak_near(finder, bin - step) == 0)
            try_comb(finder, waveform, bin - step, step, candidates);
    }
}

void hfv_find_opening_tones(hfv_candidate_finder *finder, hfv_candidate_list *candidates) {
    candidates->count = 0;
    mark_peaks(finder->recent, finder->settled, finder->spectrogram->bins, finder->peaks);
    for (int i = 0; i < finder->waveforms.count; i++)
        if (finder->waveforms.of[i]->opening.count > 0)
            find_combs(finder, finder->waveforms.of[i], candidates);
}

/* Levels are logarithms, so that a carrier in or beside the band shifts them little. */
static void sum_levels(hfv_candidate_finder *finder, int cells) {
    float first_level = 0;
    for (int cell = 0; cell < cells; cell++) {
        float power = 0;
        for (int i = 0; i < CELL_BINS; i++) power += finder->settled[cell * CELL_BINS + i];
        const float level = logf(power);
        if (cell == 0) first_level = level; /* Keeps the sums small, and so precise. */
        finder->level_sums[cell + 1] = finder->level_sums[cell] + (level - first_level);
    }
}

static float mean_level(const hfv_candidate_finder *finder, int first, int count) {
    return (finder->level_sums[first + count] - finder->level_sums[first]) / (float)count;
}

/* The two steps at the edges of a band, or zero if either is missing or the band is hollow. */
static float edge_steps(const hfv_candidate_finder *finder, int first, int width) {
    const float below = mean_level(finder, first - OUTSIDE_CELLS, OUTSIDE_CELLS);
    const float above = mean_level(finder, first + width, OUTSIDE_CELLS);
    const float rise = mean_level(finder, first, INSIDE_CELLS) - below;
    const float fall = mean_level(finder, first + width - INSIDE_CELLS, INSIDE_CELLS) - above;
    const float height = mean_level(finder, first, width) - hfv_maxf(below, above);
    return hfv_minf(height, hfv_minf(rise, fall)) > least_edge ? rise + fall : 0;
}

/* OFDM makes a flat band with steep sides. Speech and most other modems do not. */
static float flatness(const hfv_candidate_finder *finder, int first, int width) {
    const int last = first + width - 1;
    float roughness = 0;
    for (int cell = first + 1; cell < last - 1; cell++)
        roughness += fabsf(mean_level(finder, cell + 1, 1) - mean_level(finder, cell, 1));
    const float rise = mean_level(finder, first + 1, 2) - mean_level(finder, first - 3, 2);
    const float fall = mean_level(finder, last - 2, 2) - mean_level(finder, last + 2, 2);
    return hfv_minf(rise, fall) * (float)width / (roughness + 1);
}

static void find_bands(hfv_candidate_finder *finder, const hfv_waveform *waveform,
                       hfv_candidate_list *candidates) {
    const hfv_spectrogram *spectrogram = finder->spectrogram;
    const int cells = spectrogram->bins / CELL_BINS;
    const int width = (int)lround(waveform->width_hz / spectrogram->bin_hz / CELL_BINS);
    const int end = cells - width - OUTSIDE_CELLS;
    for (int cell = OUTSIDE_CELLS; cell < end; cell++)
        finder->edges[cell] = edge_steps(finder, cell, width);
    for (int cell = OUTSIDE_CELLS; cell < end; cell++) {
        bool best = finder->edges[cell] > 0;
        for (int rival = cell - RIVAL_CELLS; best && rival <= cell + RIVAL_CELLS; rival++)
            best = rival < 0 || rival >= end || finder->edges[rival] <= finder->edges[cell];
        const double middle = (cell + width / 2.0) * CELL_BINS - 0.5;
        if (best)
            add_candidate(candidates,
                          (hfv_candidate){channel_hz(finder, waveform, middle),
                                          flatness(finder, cell, width), HFV_CANDIDATE_BAND});
    }
}

void hfv_find_voice_bands(hfv_candidate_finder *finder, hfv_candidate_list *candidates) {
    const hfv_spectrogram *spectrogram = finder->spectrogram;
    candidates->count = 0;
    if ((double)spectrogram->blocks * spectrogram->hop_s < settled_s / 2) return;
    sum_levels(finder, spectrogram->bins / CELL_BINS);
    for (int i = 0; i < finder->waveforms.count; i++)
        find_bands(finder, finder->waveforms.of[i], candidates);
}
