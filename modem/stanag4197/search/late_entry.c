#include "modem/stanag4197/search/late_entry.h"

#include "dsp/lanes.h"
#include "modem/stanag4197/search/entry_reading.h"
#include "modem/stanag4197/search/entry_words.h"

#include <stdlib.h>

enum { BINS = HFV_MAX_BINS, LEAST_FRAMES = 5 };

/* Evidence, as ln of odds. Random dibits reach the first less than once in 4e8 tries. Less enters
 * sooner, and falsely more often (bench_receiver entry, alarms). */
static const float sure_evidence = 20, other_grid_penalty = 5;
static const float strong_signal_share = 0.55f; /* Other readings are tried from about 2 dB. */
/* Some fit with the spectrum either way up. These are their costs, as ln of odds. */
static const float departure_cost = 3, inversion_cost = 4.5f, most_stray_cost = 15;
static const double least_stray_radians = 0.025;
static const float diluted_share = 0.2f;
static const double pulled_hz = 1.5; /* The other grid is 5.6 Hz away. */

struct hfv_entry_search {
    hfv_expectation expected;
    hfv_fft *fft;
    hfv_code_search *codes;
    int count;
    hfv_heard_frame frames[HFV_MAX_ENTRY_FRAMES];
};

hfv_entry_search *hfv_entry_search_create(const hfv_expectation *expected) {
    hfv_entry_search *search = calloc(1, sizeof *search);
    if (!search) return NULL;
    search->expected = *expected;
    search->fft = hfv_fft_create(BINS, HFV_FFT_FORWARD);
    search->codes = hfv_code_search_create(&expected->reading, expected->fixed_reading);
    if (search->fft && search->codes) return search;
    hfv_entry_search_destroy(search);
    return NULL;
}

void hfv_entry_search_destroy(hfv_entry_search *search) {
    if (!search) return;
    hfv_fft_destroy(search->fft);
    hfv_code_search_destroy(search->codes);
    free(search);
}

static void read_frames(hfv_entry_search *search, const hfv_baseband *baseband,
                        hfv_fft_window window, int count) {
    search->count = count;
    for (hfv_heard_frame *frame = search->frames; frame < search->frames + count; frame++) {
        hfv_fft_window_read(&window, baseband);
        hfv_fft_window_tones(&window, frame->bins);
        frame->power = hfv_energy(frame->bins + BINS / 2 - 20, 40) / 40 + HFV_SILENT_POWER;
        frame->prefix_evidence = hfv_prefix_evidence(
            &window.prefix, hfv_prefix_correlate(&window.prefix, window.span), 0);
        hfv_fft_window_advance(&window);
    }
}

typedef struct {
    hfv_fft_window window; /* At the newest frame. */
    hfv_band_edges edges;
    hfv_phase_map phase_map;
    hfv_reading reading;
    hfv_entry_hypothesis how;
    hfv_entry_verdict found;
    bool in_doubt; /* `reading` fits better than the one asked for, but not yet surely. */
    float stray_cost;
} attempt;

static hfv_fft_window frames_earlier(hfv_fft_window window, int frames) {
    window.sync.start -= frames * hfv_voice_shape.samples;
    return window;
}

static void try_other_readings(hfv_entry_search *search, const hfv_entry_request *request,
                               attempt *trial) {
    hfv_voice_changes changes = {.count =
                                     hfv_clamp_int(search->count - 1, 0, HFV_MAX_TRIED_FRAMES)};
    for (int i = 0; i < changes.count; i++) {
        const hfv_heard_frame *frame = &search->frames[search->count - changes.count + i];
        changes.heard[i] = frame[0].prefix_evidence > 0 && frame[-1].prefix_evidence > 0;
        hfv_entry_read_changes(frame, trial->how.shift, 1 / frame->power, changes.of[i]);
    }
    const hfv_entry_reading other =
        hfv_entry_reading_find(search->codes, &changes, &request->phase_map, &request->reading,
                               hfv_reading_value(&search->expected.reading, HFV_POINT_TONE_ORDER));
    trial->in_doubt = other.likely && !other.sure;
    /* The wrong way up, every phase change lies 11 degrees from where the cyclic prefix puts it. */
    const double deviations =
        HFV_TAU * other.stray_turns /
        hypot(hfv_prefix_deviation_radians(trial->window.prefix.signal_share, search->count) *
                  hfv_voice_shape.samples / BINS,
              least_stray_radians);
    trial->stray_cost = hfv_minf((float)(deviations * deviations / 2), most_stray_cost);
    if (!other.likely) return;
    trial->found.evidence = 0;
    trial->reading = other.reading;
    if (!other.sure || (other.other_grid && search->expected.fixed_phase_map)) return;
    trial->phase_map = hfv_phase_map_turned(&request->phase_map, other.other_grid ? 45 : 0);
    trial->how.changes = hfv_phase_changes_of(&trial->phase_map);
    trial->how.layout = hfv_frame_layout_of(&other.reading);
    trial->found = (hfv_entry_verdict){sure_evidence, other.rotation};
}

/* With no rotation, frames that seem to have one are out of tune by that many tones. */
static void unrotate(attempt *trial) {
    const int half = HFV_TONES / 2,
              places = hfv_wrap(trial->found.rotation + half, HFV_TONES) - half;
    trial->how.shift += trial->how.layout.tones_reversed ? -places : places;
    trial->found.rotation = 0;
    if (abs(places) > HFV_MAX_RIVAL_SHIFT || abs(trial->how.shift) > HFV_MAX_TONE_SHIFT)
        trial->found.evidence = 0;
}

static float cost_of(const attempt *trial, const hfv_entry_request *usual) {
    const bool was_inverted = usual->earlier && usual->earlier->inverted;
    if (trial->found.evidence < sure_evidence && !trial->in_doubt) return INFINITY;
    return departure_cost * (float)hfv_reading_distance(&trial->reading, &usual->reading) +
           (trial->window.sync.inverted != was_inverted ? inversion_cost : 0) + trial->stray_cost;
}

static attempt try_sense(hfv_entry_search *search, const hfv_baseband *baseband,
                         const hfv_entry_request *request, int frames, bool inverted) {
    hfv_fft_window window;
    hfv_fft_window_start_coarse(&window, search->fft, &hfv_voice_shape, &request->coarse, frames,
                                inverted);
    hfv_fft_window_survey(&window, baseband, frames);
    read_frames(search, baseband, window, frames);
    const bool same_sense = request->earlier && request->earlier->inverted == inverted;
    const float share = window.prefix.signal_share;
    attempt trial = {.window = frames_earlier(window, 1 - frames),
                     .edges = hfv_band_edges_find(search->frames, search->count, share,
                                                  window.sync.offset_hz,
                                                  same_sense ? request->earlier->offset_hz : NAN),
                     .how.snr = hfv_clampf(1.4f * share / (1 - share), 0.8f, 4)};
    trial.how.shift = trial.edges.shift;
    trial.reading = request->reading;
    trial.how.layout = hfv_frame_layout_of(&trial.reading);
    attempt best = trial;
    for (int grid = 0; grid < (request->fixed_phase_map ? 1 : 2); grid++) {
        trial.phase_map = hfv_phase_map_turned(&request->phase_map, 45 * grid);
        trial.how.changes = hfv_phase_changes_of(&trial.phase_map);
        trial.found = hfv_entry_weigh_rotations(search->frames, search->count, &trial.how);
        trial.found.evidence -= other_grid_penalty * (float)grid;
        if (grid == 0 || trial.found.evidence > best.found.evidence) best = trial;
    }
    if (share >= strong_signal_share && !search->expected.fixed_reading && !request->fixed_reading)
        try_other_readings(search, request, &best);
    if (best.how.layout.step == 0) unrotate(&best);
    return best;
}

/* If neither is sure, it gives the one with more evidence. */
static attempt try_both_senses(hfv_entry_search *search, const hfv_baseband *baseband,
                               const hfv_entry_request *request, int frames,
                               const hfv_entry_request *usual) {
    const attempt upright = try_sense(search, baseband, request, frames, false);
    const float cost = cost_of(&upright, usual);
    if (cost <= inversion_cost) return upright;
    const attempt inverted = try_sense(search, baseband, request, frames, true);
    const float other = cost_of(&inverted, usual);
    const bool better = isinf(cost) && isinf(other)
                            ? inverted.found.evidence > upright.found.evidence
                            : other < cost;
    return better ? inverted : upright;
}

static bool disagree(const attempt *a, const attempt *b) {
    return a->found.rotation != b->found.rotation ||
           a->window.sync.inverted != b->window.sync.inverted ||
           fabs(a->window.sync.offset_hz - b->window.sync.offset_hz) > pulled_hz ||
           fabsf(a->window.prefix.signal_share - b->window.prefix.signal_share) > diluted_share ||
           hfv_reading_distance(&a->reading, &b->reading) > 0;
}

bool hfv_entry_search_run(hfv_entry_search *search, const hfv_baseband *baseband,
                          const hfv_entry_request *request, hfv_entry *entry) {
    const int available =
        (int)fmin(1.5 + (request->coarse.start - request->earliest) / hfv_voice_shape.samples,
                  HFV_MAX_ENTRY_FRAMES);
    int frames = request->frames < available ? request->frames : available;
    if (frames < LEAST_FRAMES) return false;
    attempt best = try_both_senses(search, baseband, request, frames, request);
    if (best.found.evidence < sure_evidence) return false;

    read_frames(search, baseband, frames_earlier(best.window, available - 1), available);
    const int heard =
        hfv_entry_count_heard(search->frames, search->count, &best.how, best.found.rotation);
    /* So few frames cannot show how a stranger reads the standard. */
    if (heard < LEAST_FRAMES && heard < frames - 1 && !request->earlier) return false;
    if (heard < frames - 1 && heard >= LEAST_FRAMES - 1) {
        /* The noise before a signal blurs its edges, and may have put it whole tones out. The
         * steady tones of a preamble pull its fine tuning, and may have put it on the other grid.
         */
        hfv_entry_request again = *request;
        again.reading = best.reading;
        const attempt clean = try_both_senses(search, baseband, &again, heard, request);
        if (clean.in_doubt) return false;
        if (clean.found.evidence > sure_evidence / 2 && disagree(&clean, &best)) {
            best = clean;
            frames = heard;
        }
    }
    const float share = best.window.prefix.signal_share;
    const hfv_frame_layout *layout = &best.how.layout;
    const double prefix_radians = hfv_prefix_deviation_radians(share, frames);
    const double drift_hz_per_s = 1.5, bin_hz = hfv_bin_hz(&hfv_voice_shape);
    *entry =
        (hfv_entry){.lock = {.sync = frames_earlier(best.window, heard).sync,
                             .rotation = hfv_layout_frame(layout, best.found.rotation -
                                                                      layout->step * (heard - 1)),
                             .reading = best.reading,
                             .phase_map = best.phase_map,
                             .prefix = best.window.prefix,
                             .offset_deviation_hz = hypot(prefix_radians / HFV_TAU * bin_hz, 0.3),
                             .drift_hz_per_s = {0, drift_hz_per_s},
                             .clock_error = {0, 300e-6},
                             .spread_hz = 1}};
    entry->frames = heard;
    entry->lock.sync.offset_hz += best.how.shift * bin_hz;
    for (int shift = -HFV_MAX_RIVAL_SHIFT; shift <= HFV_MAX_RIVAL_SHIFT; shift++)
        entry->rival_shifts[HFV_MAX_RIVAL_SHIFT + shift] =
            layout->step != 0 && hfv_band_edges_allow(&best.edges, best.edges.shift + shift);
    return true;
}
