#include "modem/stanag4197/search/tail.h"

#include "dsp/maths.h"
#include "modem/stanag4197/phase_map.h"
#include "modem/stanag4197/search/code_search.h"

#include <string.h>

enum {
    TONES = HFV_PREAMBLE_TONES,
    BINS = HFV_PREAMBLE_FFT / HFV_DECIMATION,
    MOST_GAP = 6,
    LOOKED_FRAMES = HFV_TAIL_LEAST_FRAMES - MOST_GAP - 1,
    LAST_FRAMES = 4
};

/* Of a correlation with what was expected. Over three frames, noise gives 0.1. */
static const float good_fit = 0.55f, sure_fit = 0.75f, fit_margin = 0.2f;
static const float random_clarity = 0.5f;

typedef struct {
    int first, count;
    int heard; /* Frames with a cyclic prefix. */
    float complex of[LOOKED_FRAMES][TONES];
} changes;

hfv_sync_estimate hfv_tail_sync(const hfv_tail *tail, int frame, int voice_frames) {
    const double samples =
        (frame * hfv_preamble_shape.samples + voice_frames * hfv_voice_shape.samples) /
        (1 + tail->clock_error);
    hfv_sync_estimate sync = tail->sync;
    sync.start += samples;
    sync.offset_hz += tail->drift_hz_per_s * samples / HFV_BASEBAND_RATE_HZ;
    return sync;
}

void hfv_tail_place(const hfv_tail *tail, int dummies, hfv_lock *lock) {
    /* With no reference frame, frame 0 serves as one. */
    const int references = hfv_reading_value(&lock->reading, HFV_POINT_REFERENCE_FRAMES);
    lock->rotation = references == 0;
    lock->sync = hfv_tail_sync(tail, dummies, references + lock->rotation - 1);
}

static changes read_changes(const hfv_tail_reader *reader, int first, int count) {
    changes found = {.first = first, .count = count};
    hfv_fft_window window;
    hfv_fft_window_start(&window, reader->fft, &reader->tail.prefix,
                         hfv_tail_sync(&reader->tail, first - 1, 0));
    float complex before[BINS], now[BINS];
    for (int frame = -1; frame < count; frame++) {
        hfv_fft_window_read(&window, reader->baseband);
        hfv_fft_window_tones(&window, now);
        const hfv_prefix_match match = hfv_prefix_correlate(&window.prefix, window.span);
        found.heard += frame >= 0 && hfv_prefix_evidence(&window.prefix, match, 0) > 0;
        hfv_fft_window_advance(&window);
        for (int tone = 0; frame >= 0 && tone < TONES; tone++) {
            const int bin = BINS / 2 + hfv_preamble_shape.first_bin + tone;
            found.of[frame][tone] = now[bin] * conjf(before[bin]);
        }
        memcpy(before, now, sizeof before);
    }
    return found;
}

/* From 0 to 1 in size, for a period that begins at frame `start`; with no `word`, for no change. */
static float complex correlate(const changes *heard, const float complex *word, int start) {
    float complex sum = 0;
    float size = HFV_SILENT_POWER;
    for (int frame = 0; frame < heard->count; frame++) {
        const int place = hfv_wrap(heard->first + frame - start, HFV_SYSTEM_FRAMES);
        for (int tone = 0; tone < TONES; tone++) {
            sum += heard->of[frame][tone] * (word ? conjf(word[hfv_system_dibit(place, tone)]) : 1);
            size += sqrtf(hfv_power(heard->of[frame][tone]));
        }
    }
    return sum / size;
}

bool hfv_tail_is_in_place(const hfv_tail_reader *reader) {
    const changes heard = read_changes(reader, -LAST_FRAMES, LAST_FRAMES);
    return crealf(correlate(&heard, reader->tail.word, 0)) > good_fit;
}

int hfv_tail_dummy_content(const hfv_tail_reader *reader, int dummies, const hfv_phase_map *map,
                           int usual) {
    if (dummies == 0) return usual;
    const changes heard = read_changes(reader, 0, dummies);
    const float complex mean = correlate(&heard, NULL, 0);
    const hfv_phase_changes dibits = hfv_phase_changes_of(map);
    float fits[HFV_DUMMY_RANDOM + 1];
    for (int dibit = 0; dibit < HFV_DIBITS; dibit++)
        fits[dibit] = crealf(mean * conjf(dibits.of[dibit]));
    fits[HFV_DUMMY_WORD] = crealf(correlate(&heard, reader->tail.word, 0));
    fits[HFV_DUMMY_STEADY] = crealf(mean);
    int best = 0;
    for (int content = 1; content < HFV_DUMMY_RANDOM; content++)
        if (fits[content] > fits[best] + fit_margin / 4) best = content;
    const float clarity = cabsf(hfv_grid_of((const float complex *)heard.of, dummies * TONES));
    fits[HFV_DUMMY_RANDOM] = 0;
    if (fits[best] > sure_fit && fits[best] > fits[usual] + fit_margin) return best;
    const bool random = dummies > 1 && fits[best] < good_fit && clarity > random_clarity;
    return random ? HFV_DUMMY_RANDOM : usual;
}

hfv_tail_kind hfv_tail_look(hfv_tail_reader *reader, int end, int *gap) {
    hfv_tail *tail = &reader->tail;
    const changes heard = read_changes(reader, end - LOOKED_FRAMES, LOOKED_FRAMES);
    /* A word of all zeros fits after any gap. */
    float complex best = correlate(&heard, tail->word, *gap);
    int best_gap = *gap;
    for (int other = 0; other <= MOST_GAP; other++) {
        const float complex fit = correlate(&heard, tail->word, other);
        if (crealf(fit) <= crealf(best) + fit_margin / 4) continue;
        best = fit;
        best_gap = other;
    }
    if (crealf(best) < good_fit || end > 2 * HFV_SYSTEM_FRAMES)
        return heard.heard >= LOOKED_FRAMES * 3 / 4 ? HFV_TAIL_DATA : HFV_TAIL_NOTHING;
    *gap = best_gap;
    tail->sync = hfv_tail_sync(tail, best_gap + HFV_SYSTEM_FRAMES, 0);
    tail->sync.offset_hz +=
        cargf(best) / HFV_TAU * HFV_BASEBAND_RATE_HZ / hfv_preamble_shape.samples;
    return HFV_TAIL_PERIOD;
}
