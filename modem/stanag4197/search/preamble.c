#include "modem/stanag4197/search/preamble.h"

#include "dsp/lanes.h"
#include "dsp/sort.h"
#include "modem/stanag4197/search/preamble_tuning.h"

#include <stdlib.h>

enum { BINS = HFV_PREAMBLE_FFT / HFV_DECIMATION };

/* What a preamble whose word is lost must show. Chance gives it less than once in 1e12 tries. Lower
 * reports fainter preambles, and other modems (bench_receiver alarms). */
static const float lone_framing_fit = 8, helped_framing_fit = 6, helping_opening_fit = 6;

/* Paths further apart than the cyclic prefix are best read midway, which may lie on either side. */
static const double second_tries[] = {-10, 10, 0};

/* Against the median row's noise, and the mean power. Lower limits resist more interference, and
 * cost a little in plain noise (sim --crashes, --carrier). */
static const float noisiest_row = 2.5f, loudest_tone = 5;

/* On the scale of a sighting's weight. */
static const float word_merit = 8, departure_cost = 0.5f;
/* Of the framing's fit to the opening's, which is 1.46 on a clean signal. */
static const float least_fit_ratio = 1.15f, most_fit_ratio = 2.5f;

struct hfv_preamble_reader {
    hfv_expectation expected;
    hfv_fft *fft;
    hfv_word_decoders decoders;
    hfv_framing_search *framing;
    hfv_preamble_tones tones;
};

hfv_preamble_reader *hfv_preamble_reader_create(const hfv_expectation *expected) {
    hfv_preamble_reader *reader = calloc(1, sizeof *reader);
    if (!reader) return NULL;
    reader->expected = *expected;
    reader->fft = hfv_fft_create(BINS, HFV_FFT_FORWARD);
    reader->decoders =
        (hfv_word_decoders){hfv_bch_decoder_create(), hfv_bch_whole_decoder_create()};
    reader->framing = hfv_framing_search_create(expected);
    if (reader->fft && reader->decoders.own && reader->decoders.whole && reader->framing)
        return reader;
    hfv_preamble_reader_destroy(reader);
    return NULL;
}

void hfv_preamble_reader_destroy(hfv_preamble_reader *reader) {
    if (!reader) return;
    hfv_fft_destroy(reader->fft);
    hfv_osd_destroy(reader->decoders.own);
    hfv_osd_destroy(reader->decoders.whole);
    hfv_framing_search_destroy(reader->framing);
    free(reader);
}

static void scale_to_unit_power(hfv_preamble_tones *tones) {
    const int count = HFV_PREAMBLE_ROWS * HFV_PREAMBLE_TONES;
    float complex *all = (float complex *)tones->of;
    const float scale = 1 / sqrtf(hfv_energy(all, count) / (float)count + HFV_SILENT_POWER);
    for (int i = 0; i < count; i++) all[i] *= scale;
}

/* A crash, a carrier or the level's swing must not outvote the rest. */
static void tame(hfv_preamble_tones *tones, const float noise[HFV_PREAMBLE_ROWS]) {
    float sorted[HFV_PREAMBLE_ROWS];
    memcpy(sorted, noise, sizeof sorted);
    hfv_sort(sorted, HFV_PREAMBLE_ROWS);
    const float most_noise = noisiest_row * sorted[HFV_PREAMBLE_ROWS / 2] + HFV_SILENT_POWER;
    for (int row = 0; row < HFV_PREAMBLE_ROWS; row++)
        for (int tone = 0; tone < HFV_PREAMBLE_TONES; tone++)
            tones->of[row][tone] /= sqrtf(hfv_maxf(noise[row] / most_noise, 1));
    for (int round = 0; round < 3; round++) {
        scale_to_unit_power(tones);
        for (int row = 0; row < HFV_PREAMBLE_ROWS; row++)
            for (float complex *z = tones->of[row]; z < tones->of[row] + HFV_PREAMBLE_TONES; z++)
                *z /= sqrtf(hfv_maxf(hfv_power(*z) / loudest_tone, 1));
    }
}

static void read_tones(hfv_fft_window window, const hfv_baseband *baseband,
                       hfv_preamble_tones *tones) {
    const int first_bin = BINS / 2 + hfv_preamble_shape.first_bin;
    float noise[HFV_PREAMBLE_ROWS];
    for (int row = 0; row < HFV_PREAMBLE_ROWS; row++) {
        float complex bins[BINS];
        float bin_noise[BINS];
        hfv_fft_window_read(&window, baseband);
        hfv_fft_window_tones(&window, bins);
        hfv_fft_window_noise(&window, bin_noise);
        hfv_fft_window_advance(&window);
        memcpy(tones->of[row], bins + first_bin, sizeof tones->of[row]);
        /* The floor keeps a clean signal's rounding errors from counting. */
        noise[row] = hfv_lane_sum(bin_noise, BINS) + 0.01f * hfv_energy(bins, BINS);
    }
    tame(tones, noise);
}

static float tone_snr(const hfv_cyclic_prefix *prefix) {
    const float band_ratio = 1.6f; /* Of the baseband to the 16 tones. */
    return band_ratio * prefix->signal_share / (1 - prefix->signal_share) / prefix->noise_gain;
}

static void read_word(hfv_preamble_reader *reader, const hfv_baseband *baseband,
                      const hfv_fft_window *window, const hfv_reading *reading,
                      hfv_system_word *word) {
    hfv_expectation expected = reader->expected;
    expected.reading = *reading;
    reader->tones.framing = hfv_framing_signs_of(reading);
    read_tones(*window, baseband, &reader->tones);
    hfv_system_word_decode(&reader->decoders, &reader->tones,
                           hfv_minf(tone_snr(&window->prefix), 10), &expected, word);
}

static bool is_far_off(const hfv_sighting *sighting) {
    return fabs(sighting->sync.offset_hz) > HFV_MAX_OFFSET_HZ;
}

static float mean_power(const hfv_preamble_tones *tones, int first, int count) {
    float energy = 0;
    for (int row = 0; row < HFV_PREAMBLE_ROWS; row++)
        energy += hfv_energy(tones->of[row] + first, count);
    return energy / (float)(count * HFV_PREAMBLE_ROWS);
}

/* Part of a signal that lies beyond the search fits too, but leaves the tones on one side empty.
 * Far out of tune, our own filter empties those on the far side. */
static bool fills_band(const hfv_preamble_tones *tones, const hfv_sighting *sighting) {
    const int half = HFV_PREAMBLE_TONES / 2, edge = 2;
    if (!is_far_off(sighting))
        return hfv_minf(mean_power(tones, 0, half), mean_power(tones, half, half)) > 0.04f;
    const int near = sighting->sync.offset_hz > 0 ? 0 : HFV_PREAMBLE_TONES - edge;
    return mean_power(tones, near, edge) > 0.3f;
}

/* Any steady tones give such a word, as FreeDV 1600's pilot does, so it proves nothing. */
static bool is_constant(const hfv_system_word *word) {
    for (int dibit = 1; dibit < HFV_SYSTEM_DIBITS; dibit++)
        if (word->changes[dibit] != word->changes[0]) return false;
    return true;
}

static bool is_sure(const hfv_sighting *sighting) {
    if (is_far_off(sighting)) return false;
    return sighting->framing_fit >= lone_framing_fit ||
           (sighting->framing_fit >= helped_framing_fit &&
            sighting->opening_fit >= helping_opening_fit);
}

/* `window` stands at the first of the rows, and `tuning` holds for the middle one. */
static void place(hfv_preamble *preamble, const hfv_fft_window *window,
                  const hfv_preamble_tuning *tuning) {
    const double middle_frame = HFV_REFERENCE_FRAME + HFV_PREAMBLE_ROWS / 2.0;
    const double middle = window->sync.start + HFV_PREAMBLE_ROWS / 2.0 * hfv_preamble_shape.samples;
    const double frame_samples = hfv_preamble_shape.samples / (1 + tuning->clock_error.value);
    hfv_lock *lock = &preamble->lock;
    hfv_tail *tail = &preamble->tail;
    preamble->start = middle - middle_frame * frame_samples;
    const double to_tail = HFV_PREAMBLE_ROWS / 2.0 * frame_samples;
    tail->clock_error = tuning->clock_error.value;
    tail->drift_hz_per_s = tuning->drift_hz_per_s.value;
    tail->prefix = window->prefix;
    tail->sync =
        (hfv_sync_estimate){.start = middle + to_tail,
                            .offset_hz = window->sync.offset_hz + tuning->error_hz.value +
                                         tail->drift_hz_per_s * to_tail / HFV_BASEBAND_RATE_HZ,
                            .inverted = window->sync.inverted};
    hfv_tail_place(tail,
                   hfv_repeated_frames(&lock->reading) +
                       hfv_reading_value(&lock->reading, HFV_POINT_DUMMY_FRAMES),
                   lock);
    const double to_voice_s = (lock->sync.start - middle) / HFV_BASEBAND_RATE_HZ;
    lock->offset_deviation_hz =
        hypot(tuning->error_hz.deviation, tuning->drift_hz_per_s.deviation * to_voice_s);
    lock->drift_hz_per_s = tuning->drift_hz_per_s;
    lock->clock_error = tuning->clock_error;
    lock->spread_hz = tuning->spread_hz;
    hfv_prefix_inherit(&lock->prefix, &hfv_voice_shape, &window->prefix);
}

static bool read_sighting(hfv_preamble_reader *reader, const hfv_baseband *baseband,
                          const hfv_sighting *sighting, hfv_preamble *preamble) {
    hfv_cyclic_prefix prefix;
    hfv_prefix_start(&prefix, &hfv_preamble_shape, sighting->coarse.signal_share);
    hfv_sync_estimate sync = sighting->sync;
    sync.start += HFV_REFERENCE_FRAME * hfv_preamble_shape.samples;
    hfv_fft_window sighted;
    hfv_fft_window_start(&sighted, reader->fft, &prefix, sync);
    hfv_fft_window window = sighted;
    for (int round = 0; round < 2; round++)
        hfv_fft_window_survey(&window, baseband, HFV_PREAMBLE_ROWS);
    window.sync.offset_hz = (2 * window.sync.offset_hz + sync.offset_hz) / 3;

    hfv_system_word word;
    read_word(reader, baseband, &window, &sighting->reading, &word);
    for (size_t i = 0; !word.decoded && is_sure(sighting) && i < HFV_COUNT(second_tries); i++) {
        hfv_fft_window moved = sighted;
        hfv_fft_window_delay(&moved, second_tries[i]);
        read_word(reader, baseband, &moved, &sighting->reading, &word);
        window = word.decoded ? moved : sighted;
    }
    /* Where the stream breaks off in the framing, a shifted copy of it fits best. */
    const bool whole = (double)baseband->end >= hfv_sighting_end(sighting);
    if (!word.decoded && !(whole && is_sure(sighting))) return false;
    if (is_constant(&word) && sighting->framing_fit < helped_framing_fit) return false;
    if (!fills_band(&reader->tones, sighting)) return false;
    *preamble = (hfv_preamble){.has_message = word.decoded,
                               .message = word.message,
                               .lock = {.phase_map = word.phase_map, .reading = word.reading}};
    memcpy(preamble->tail.word, word.changes, sizeof word.changes);
    const hfv_preamble_tuning tuning = hfv_preamble_tuning_measure(&reader->tones, &word);
    place(preamble, &window, &tuning);
    return true;
}

/* One reading of the framing sequence, moved by a tone or mirrored, is much like another. A word
 * settles it, unless it is all zeros: that decodes anywhere, under some map. */
static float merit(const hfv_preamble_reader *reader, const hfv_sighting *sighting,
                   bool has_message, const hfv_phase_map *map) {
    const int departures = hfv_reading_distance(&sighting->reading, &reader->expected.reading);
    const bool other_map = memcmp(map, &reader->expected.phase_map, sizeof *map) != 0;
    /* With no word to show for it, another reading must fit far better. */
    const float word = has_message ? word_merit : departures > 0 ? -word_merit / 2 : 0;
    return hfv_sighting_weight(sighting) + word -
           departure_cost * (float)(departures + 2 * other_map);
}

bool hfv_preamble_read(hfv_preamble_reader *reader, const hfv_baseband *baseband,
                       const hfv_sighting *sighting, hfv_preamble *preamble) {
    bool read = sighting->framing_fit > 0 && read_sighting(reader, baseband, sighting, preamble);
    /* Another sequence may agree with ours in enough places to lead to the word. And the code is
     * cyclic, so a word with few ones in its message is still a word a tone and a frame away. */
    if (read && preamble->has_message && !hfv_bch_message_is_zero(&preamble->message) &&
        sighting->framing_fit > least_fit_ratio * sighting->opening_fit &&
        sighting->framing_fit < most_fit_ratio * sighting->opening_fit)
        return true;
    float most =
        read ? merit(reader, sighting, preamble->has_message, &preamble->lock.phase_map) : 0;
    hfv_sighting rivals[HFV_FRAMING_RIVALS];
    const int count = hfv_framing_search_rivals(reader->framing, baseband, sighting, rivals);
    for (const hfv_sighting *rival = rivals; rival < rivals + count; rival++) {
        hfv_preamble other;
        if (merit(reader, rival, true, &reader->expected.phase_map) <= most ||
            !read_sighting(reader, baseband, rival, &other))
            continue;
        const float found = merit(reader, rival, other.has_message, &other.lock.phase_map);
        if (found <= most) continue;
        most = found;
        *preamble = other;
        read = true;
    }
    return read;
}
