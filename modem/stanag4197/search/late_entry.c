#include "modem/stanag4197/search/late_entry.h"

#include "dsp/lanes.h"
#include "fec/golay.h"
#include "modem/stanag4197/phase_map.h"
#include "modem/stanag4197/search/band_edges.h"
#include "modem/stanag4197/search/entry_reading.h"

#include <stdlib.h>

enum { BINS = HFV_MAX_BINS, LEAST_FRAMES = 5 };

/* Evidence, as ln of odds. Random dibits reach the first less than once in 4e8 tries. Less enters
 * sooner, and falsely more often; a nearer floor saves time, and drops a faint signal
 * (bench_receiver entry, alarms). */
static const float sure_evidence = 20, hopeless_evidence = -9, other_grid_penalty = 5;
/* Lower rejects more patterns of other modems, and more real signals (bench_receiver alarms). */
static const float runner_up_by_chance = 6;
static const float strong_signal_share = 0.55f; /* Other readings are tried from about 2 dB. */
/* Some fit with the spectrum either way up. These are their costs, as ln of odds. */
static const float departure_cost = 3, inversion_cost = 4.5f, most_stray_cost = 15;
static const double least_stray_radians = 0.025;
static const double pulled_hz = 1.5; /* The other grid is 5.6 Hz away. */
static const float least_log_ratio = 0.6f, most_log_ratio = 5;

struct hfv_entry_search {
    hfv_expectation expected;
    hfv_fft *fft;
    hfv_code_search *codes;
    int count;
    hfv_heard_frame frames[HFV_MAX_ENTRY_FRAMES];
};

typedef struct {
    int shift;
    hfv_phase_changes changes;
    hfv_frame_layout layout;
    float snr;
} hypothesis;

typedef struct {
    float evidence;
    int rotation; /* Of the newest frame, in tones. */
} verdict;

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

/* One bit of each tone's dibit, as log-ratios: twice over, so that a rotation needs no wrapping. */
typedef struct {
    float of[2 * HFV_TONES];
    bool telling;
} tone_bits;

/* Half of a word's bits must be heard before the rest can agree with them. Constant bits make a
 * valid word under every rotation, and other modems idle so. */
static bool is_telling(const float log_ratios[HFV_TONES]) {
    float sum = 0, size = 0;
    int heard = 0;
    for (int tone = 0; tone < HFV_TONES; tone++) {
        sum += log_ratios[tone];
        size += fabsf(log_ratios[tone]);
        heard += fabsf(log_ratios[tone]) > least_log_ratio;
    }
    return heard > HFV_TONES / 2 && fabsf(sum) < 0.65f * size;
}

static void read_changes(const hfv_heard_frame *frame, int shift, float weight,
                         float complex changes[HFV_TONES]) {
    const int first = BINS / 2 + hfv_voice_shape.first_bin + shift;
    const float complex scale =
        weight * hfv_phasor(-(double)shift * hfv_voice_shape.samples / BINS);
    for (int tone = 0; tone < HFV_TONES; tone++)
        changes[tone] = scale * (frame->bins[first + tone] * conjf(frame[-1].bins[first + tone]));
}

static void read_bits(const hfv_heard_frame *frame, const hypothesis *how, tone_bits bits[2]) {
    const float weight = 2 * how->snr * (1 + how->snr) / (1 + 2 * how->snr) /
                         hfv_maxf(frame[0].power, frame[-1].power);
    float complex changes[HFV_TONES];
    read_changes(frame, how->shift, weight, changes);
    for (int tone = 0; tone < HFV_TONES; tone++) {
        const int place = hfv_layout_tone(&how->layout, tone);
        float both[2];
        hfv_dibit_log_ratios(&how->changes, changes[tone], &both[0], &both[1]);
        for (int side = 0; side < 2; side++)
            bits[side].of[place] = bits[side].of[HFV_TONES + place] =
                hfv_clampf(both[side], -most_log_ratio, most_log_ratio);
    }
    for (int side = 0; side < 2; side++) bits[side].telling = is_telling(bits[side].of);
}

static float words_evidence(const tone_bits bits[2], const hfv_frame_layout *layout, int rotation,
                            int age) {
    float evidence = 0;
    for (const tone_bits *side = bits; side < bits + 2; side++) {
        if (!side->telling) continue;
        const float *by_dibit = side->of + hfv_wrap(rotation - layout->step * age, HFV_TONES);
        float word[HFV_WORD_BITS];
        for (int i = 0; i < HFV_WORD_BITS; i++) word[i] = by_dibit[layout->word_dibits[i]];
        for (int i = 0; layout->word_flips && i < HFV_WORD_BITS; i++)
            word[i] *= hfv_layout_word_sign(layout, i);
        evidence += hfv_golay_evidence(word);
    }
    return evidence;
}

/* Goes back in time, dropping rotations as they fail. A runner-up that also fits shows some other
 * pattern than the code's. */
static verdict weigh_rotations(const hfv_entry_search *search, const hypothesis *how) {
    float sums[HFV_TONES] = {0};
    bool dropped[HFV_TONES] = {0};
    verdict best = {0};
    for (int age = 0, alive = HFV_TONES; age < search->count - 1 && alive > 0; age++) {
        tone_bits bits[2];
        read_bits(&search->frames[search->count - 1 - age], how, bits);
        verdict first = {-INFINITY, 0};
        float second = 0;
        for (int rotation = 0; rotation < HFV_TONES; rotation++) {
            if (dropped[rotation]) continue;
            sums[rotation] += words_evidence(bits, &how->layout, rotation, age);
            dropped[rotation] = sums[rotation] < hopeless_evidence;
            alive -= dropped[rotation];
            second = hfv_maxf(second, hfv_minf(first.evidence, sums[rotation]));
            if (sums[rotation] > first.evidence) first = (verdict){sums[rotation], rotation};
        }
        first.evidence -= 2 * hfv_maxf(second - runner_up_by_chance, 0);
        if (first.evidence > best.evidence) best = first;
    }
    return best;
}

/* How many of the frames read, back from the newest, hold the signal. */
static int count_frames_heard(const hfv_entry_search *search, const hypothesis *how, int rotation) {
    float sum = 0, most = 0;
    int count = 1;
    for (int age = 0; age < search->count - 1; age++) {
        const hfv_heard_frame *frame = &search->frames[search->count - 1 - age];
        tone_bits bits[2];
        read_bits(frame, how, bits);
        sum += words_evidence(bits, &how->layout, rotation, age) +
               hfv_minf(hfv_minf(frame[0].prefix_evidence, frame[-1].prefix_evidence), 3);
        if (sum <= most) continue;
        most = sum;
        count = age + 1;
    }
    return count;
}

typedef struct {
    hfv_fft_window window; /* At the newest frame. */
    hfv_band_edges edges;
    hfv_phase_map phase_map;
    hfv_reading reading;
    hypothesis how;
    verdict found;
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
        read_changes(frame, trial->how.shift, 1 / frame->power, changes.of[i]);
    }
    const hfv_entry_reading other =
        hfv_entry_reading_find(search->codes, &changes, &trial->phase_map, &request->reading,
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
    if (other.other_grid) trial->phase_map = hfv_phase_map_turned(&trial->phase_map, 45);
    trial->how.changes = hfv_phase_changes_of(&trial->phase_map);
    trial->how.layout = hfv_frame_layout_of(&other.reading);
    trial->found = (verdict){sure_evidence, other.rotation};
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

static float cost_of(const attempt *trial, const hfv_reading *usual) {
    if (trial->found.evidence < sure_evidence && !trial->in_doubt) return INFINITY;
    return departure_cost * (float)hfv_reading_distance(&trial->reading, usual) +
           (trial->window.sync.inverted ? inversion_cost : 0) + trial->stray_cost;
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
        trial.found = weigh_rotations(search, &trial.how);
        trial.found.evidence -= other_grid_penalty * (float)grid;
        if (grid == 0 || trial.found.evidence > best.found.evidence) best = trial;
    }
    if (share >= strong_signal_share && !search->expected.fixed_reading)
        try_other_readings(search, request, &best);
    if (best.how.layout.step == 0) unrotate(&best);
    return best;
}

/* If neither is sure, it gives the one with more evidence. */
static attempt try_both_senses(hfv_entry_search *search, const hfv_baseband *baseband,
                               const hfv_entry_request *request, int frames,
                               const hfv_reading *usual) {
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

bool hfv_entry_search_run(hfv_entry_search *search, const hfv_baseband *baseband,
                          const hfv_entry_request *request, hfv_entry *entry) {
    const int available =
        (int)fmin(1.5 + (request->coarse.start - request->earliest) / hfv_voice_shape.samples,
                  HFV_MAX_ENTRY_FRAMES);
    int frames = request->frames < available ? request->frames : available;
    if (frames < LEAST_FRAMES) return false;
    attempt best = try_both_senses(search, baseband, request, frames, &request->reading);
    if (best.found.evidence < sure_evidence) return false;

    read_frames(search, baseband, frames_earlier(best.window, available - 1), available);
    const int heard = count_frames_heard(search, &best.how, best.found.rotation);
    /* So few frames cannot show how a stranger reads the standard. */
    if (heard < LEAST_FRAMES && heard < frames - 1 && !request->earlier) return false;
    if (heard < frames - 1 && heard >= LEAST_FRAMES - 1) {
        /* The noise before a signal blurs its edges, and may have put it whole tones out. The
         * steady tones of a preamble pull its fine tuning, and may have put it on the other grid.
         */
        hfv_entry_request again = *request;
        again.reading = best.reading;
        const attempt clean = try_both_senses(search, baseband, &again, heard, &request->reading);
        if (clean.in_doubt) return false;
        if (clean.found.evidence > sure_evidence / 2 &&
            (clean.found.rotation != best.found.rotation ||
             clean.window.sync.inverted != best.window.sync.inverted ||
             fabs(clean.window.sync.offset_hz - best.window.sync.offset_hz) > pulled_hz ||
             hfv_reading_distance(&clean.reading, &best.reading) > 0)) {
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
