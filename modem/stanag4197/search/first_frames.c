#include "modem/stanag4197/search/first_frames.h"

#include "dsp/maths.h"

#include <string.h>

enum { BINS = HFV_MAX_BINS, MOST_DUMMIES = 6, MOST_REFERENCES = 4 };

static const float usual_grid_bonus = 6; /* As ln of odds. */
static const float unchanged = 0.85f;
static const double timing_tolerance = 4; /* Samples. */

double hfv_first_frames_end(const hfv_first_frames *frames, int dummies, int frame) {
    return hfv_tail_sync(&frames->reader->tail, dummies, frame).start + 2 * BINS -
           hfv_span_lead(&hfv_voice_shape) + 1;
}

int hfv_first_frames_count(const hfv_first_frames *frames, int dummies, double now) {
    return (int)floor(1.01 +
                      (now - hfv_first_frames_end(frames, dummies, 0)) / hfv_voice_shape.samples);
}

float hfv_first_frames_read(hfv_first_frames *frames, int dummies, double now) {
    hfv_voice_changes *changes = &frames->changes;
    const int end = hfv_first_frames_count(frames, dummies, now);
    changes->count = hfv_clamp_int(end - 1, 0, HFV_MAX_TRIED_FRAMES);
    frames->dummies = dummies;
    frames->first = end - changes->count;
    hfv_fft_window window;
    hfv_fft_window_start(&window, frames->fft, frames->prefix,
                         hfv_tail_sync(&frames->reader->tail, dummies, frames->first - 1));
    float complex before[BINS], bins[BINS];
    float total = 0, earlier = 0;
    for (int frame = -1; frame < changes->count; frame++) {
        hfv_fft_window_read(&window, frames->reader->baseband);
        hfv_fft_window_tones(&window, bins);
        const float evidence = hfv_prefix_evidence(
            &window.prefix, hfv_prefix_correlate(&window.prefix, window.span), 0);
        hfv_fft_window_advance(&window);
        for (int tone = 0; frame >= 0 && tone < HFV_TONES; tone++) {
            const int bin = BINS / 2 + hfv_voice_shape.first_bin + tone;
            changes->of[frame][tone] = bins[bin] * conjf(before[bin]);
        }
        if (frame >= 0) changes->heard[frame] = evidence > 0 && earlier > 0;
        memcpy(before, bins, sizeof before);
        total += earlier = evidence;
    }
    return total;
}

void hfv_first_frames_find(hfv_first_frames *frames, int usual, double now) {
    int best = usual;
    float most = hfv_first_frames_read(frames, best, now) + usual_grid_bonus;
    for (int dummies = 0; dummies <= MOST_DUMMIES; dummies++) {
        const float evidence = hfv_first_frames_read(frames, dummies, now);
        best = evidence > most ? dummies : best;
        most = hfv_maxf(most, evidence);
    }
    hfv_first_frames_read(frames, best, now);
}

/* With no rotation to count them by, reference frames show only as frames that change nothing. */
static int count_references(const hfv_first_frames *frames, const hfv_reading *usual) {
    if (frames->first > 1) return hfv_reading_value(usual, HFV_POINT_REFERENCE_FRAMES);
    int count = 1;
    for (; count < MOST_REFERENCES && count <= frames->changes.count; count++) {
        float complex sum = 0;
        float size = 0;
        for (int tone = 0; tone < HFV_TONES; tone++) {
            sum += frames->changes.of[count - 1][tone];
            size += cabsf(frames->changes.of[count - 1][tone]);
        }
        if (crealf(sum) < unchanged * size) break;
    }
    return count;
}

bool hfv_first_frames_explain(const hfv_first_frames *frames, const hfv_code_fit *fit, bool fixed,
                              hfv_reading *reading) {
    const hfv_frame_layout layout = hfv_frame_layout_of(&fit->reading);
    const int number = hfv_layout_frame(&layout, fit->rotation);
    if (number < 0) return false;
    const int references = layout.step == 0 ? count_references(frames, reading)
                                            : hfv_wrap(frames->first - number + 8, HFV_TONES) - 8;
    const double start = hfv_tail_sync(&frames->reader->tail, frames->dummies, references).start;
    double least = INFINITY;
    hfv_reading trial = *reading;
    const hfv_reading from = trial;
    do {
        const double error =
            fabs(start - hfv_tail_sync(&frames->reader->tail,
                                       hfv_reading_value(&trial, HFV_POINT_DUMMY_FRAMES),
                                       hfv_reading_value(&trial, HFV_POINT_REFERENCE_FRAMES))
                             .start);
        const double cost = hfv_reading_distance(&trial, &from) + error / 2;
        if (error > timing_tolerance || cost >= least) continue;
        least = cost;
        *reading = trial;
    } while (!fixed &&
             hfv_reading_next(&trial, &from, HFV_POINT_DUMMY_FRAMES, HFV_POINT_REFERENCE_FRAMES));
    return isfinite(least);
}
