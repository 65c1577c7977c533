#include "modem/stanag4197/search/sequel.h"

#include "dsp/maths.h"
#include "modem/stanag4197/phase_map.h"
#include "modem/stanag4197/search/first_frames.h"

#include <stdlib.h>

/* In voice frames. */
enum {
    QUICK_FRAMES = 5, /* Until then each is looked at, and only for what is expected. */
    LOOK_INTERVAL = 4,
    LEAST_HEARD = 6,
    ENOUGH_HEARD = 24,
    GONE_FRAMES = 16,
    LONGEST_SILENCE = 160, /* Less than a fade is given. */
    LONGEST_WAIT = 300     /* The baseband must still hold the first frame. */
};

static const float least_signal_share = 0.55f; /* About 2 dB. */
/* Evidence, as ln of odds. A clean word gives 6. */
static const float quick_evidence = 11, quick_lead = 2, likely_evidence = 7, close_behind = 6;
static const float sure_evidence = 32, sure_lead = 8, last_evidence = 15, no_evidence = -5;
/* At this clarity 7 % of bits are wrong at most, so a known code would show. */
static const float good_clarity = 0.13f;

struct hfv_sequel {
    hfv_expectation expected;
    hfv_tail_reader reader;
    hfv_first_frames frames;
    hfv_code_search *codes;
    hfv_preamble preamble;
    hfv_reading first_reading; /* What the preamble's own lock was placed by. */
    int periods, gap;
    double next_look;
    bool has_clue;
};

hfv_sequel *hfv_sequel_create(const hfv_baseband *baseband, const hfv_expectation *expected) {
    hfv_sequel *sequel = calloc(1, sizeof *sequel);
    if (!sequel) return NULL;
    sequel->expected = *expected;
    sequel->reader.baseband = baseband;
    sequel->reader.fft = hfv_fft_create((size_t)hfv_preamble_shape.fft, HFV_FFT_FORWARD);
    sequel->frames.reader = &sequel->reader;
    sequel->frames.prefix = &sequel->preamble.lock.prefix;
    sequel->frames.fft = hfv_fft_create(HFV_MAX_BINS, HFV_FFT_FORWARD);
    sequel->codes = hfv_code_search_create(&expected->reading, expected->fixed_reading);
    if (sequel->reader.fft && sequel->frames.fft && sequel->codes) return sequel;
    hfv_sequel_destroy(sequel);
    return NULL;
}

void hfv_sequel_destroy(hfv_sequel *sequel) {
    if (!sequel) return;
    hfv_fft_destroy(sequel->reader.fft);
    hfv_fft_destroy(sequel->frames.fft);
    hfv_code_search_destroy(sequel->codes);
    free(sequel);
}

static int expected_value(const hfv_sequel *sequel, hfv_point point) {
    return hfv_reading_value(&sequel->first_reading, point);
}

static void await_first_frame(hfv_sequel *sequel) {
    sequel->next_look =
        hfv_first_frames_end(&sequel->frames, expected_value(sequel, HFV_POINT_DUMMY_FRAMES),
                             expected_value(sequel, HFV_POINT_REFERENCE_FRAMES) + 1);
    sequel->has_clue = true;
}

bool hfv_sequel_start(hfv_sequel *sequel, const hfv_preamble *preamble) {
    hfv_tail *tail = &sequel->reader.tail;
    sequel->preamble = *preamble;
    sequel->first_reading = preamble->lock.reading;
    *tail = preamble->tail;
    sequel->periods = 1;
    sequel->gap = hfv_dummies_between(&sequel->first_reading);
    if (sequel->expected.fixed_reading)
        tail->sync = hfv_tail_sync(tail, hfv_repeated_frames(&sequel->first_reading), 0);
    await_first_frame(sequel);
    return tail->prefix.signal_share >= least_signal_share;
}

bool hfv_sequel_has_clue(const hfv_sequel *sequel) {
    return sequel->has_clue;
}

const hfv_preamble *hfv_sequel_preamble(const hfv_sequel *sequel) {
    return &sequel->preamble;
}

/* Completes the lock from its reading. */
static hfv_sequel_kind conclude(hfv_sequel *sequel, bool changed) {
    hfv_lock *lock = &sequel->preamble.lock;
    hfv_reading *reading = &lock->reading;
    const int dummies = hfv_reading_value(reading, HFV_POINT_DUMMY_FRAMES);
    if (!sequel->expected.fixed_reading) {
        hfv_reading_set(reading, HFV_POINT_PERIODS, sequel->periods);
        if (sequel->periods > 1)
            hfv_reading_set(reading, HFV_POINT_DUMMY_PLACE, sequel->gap == 0 && dummies > 0);
    }
    changed |= hfv_reading_distance(reading, &sequel->first_reading) > 0;
    if (!sequel->expected.fixed_reading && sequel->preamble.has_message)
        hfv_reading_set(reading, HFV_POINT_DUMMY_CONTENT,
                        hfv_tail_dummy_content(&sequel->reader, dummies, &lock->phase_map,
                                               expected_value(sequel, HFV_POINT_DUMMY_CONTENT)));
    if (changed) hfv_tail_place(&sequel->reader.tail, dummies, lock);
    return changed ? HFV_SEQUEL_OTHER : HFV_SEQUEL_EXPECTED;
}

static hfv_sequel_kind give_up(hfv_sequel *sequel) {
    return sequel->periods > 1 ? conclude(sequel, true) : HFV_SEQUEL_EXPECTED;
}

/* With its word lost, the preamble could not tell which grid the sender uses. */
static bool take_grid(hfv_sequel *sequel, const hfv_grid_fit *grid) {
    hfv_phase_map *map = &sequel->preamble.lock.phase_map;
    const bool other = !sequel->preamble.has_message && !sequel->expected.fixed_phase_map &&
                       hfv_grid_is_other(grid);
    if (other) *map = hfv_phase_map_turned(map, 45);
    return other;
}

static hfv_code_verdict try_codes(hfv_sequel *sequel, const hfv_grid_fit *grid, bool mirrored) {
    return hfv_code_search_run(sequel->codes, &sequel->frames.changes,
                               &sequel->preamble.lock.phase_map, grid,
                               expected_value(sequel, HFV_POINT_TONE_ORDER) != mirrored);
}

static hfv_reading with_code(hfv_reading reading, const hfv_code_fit *fit) {
    for (int point = HFV_POINT_ROTATION; point <= HFV_POINT_GOLAY_FIELDS; point++)
        reading.choices[point] = fit->reading.choices[point];
    return reading;
}

/* The words' dibits lie symmetrically, so frames with their tones reversed fit another code too,
 * but at a rotation that no preamble leads to. */
static hfv_sequel_kind take_code(hfv_sequel *sequel, const hfv_grid_fit *grid, hfv_code_fit fit) {
    hfv_reading *reading = &sequel->preamble.lock.reading;
    hfv_reading placed = with_code(*reading, &fit);
    bool explained =
        hfv_first_frames_explain(&sequel->frames, &fit, sequel->expected.fixed_reading, &placed);
    if (!explained && !sequel->expected.fixed_reading) {
        const hfv_code_fit twin = try_codes(sequel, grid, true).best;
        placed = with_code(*reading, &twin);
        explained = hfv_first_frames_explain(&sequel->frames, &twin, false, &placed);
    }
    const bool in_place = explained && hfv_tail_is_in_place(&sequel->reader);
    const hfv_reading unplaced = with_code(*reading, &fit);
    if (!in_place && hfv_reading_distance(&unplaced, reading) == 0) return give_up(sequel);
    *reading = explained ? placed : unplaced;
    return conclude(sequel, take_grid(sequel, grid));
}

static hfv_sequel_kind take_unknown_code(hfv_sequel *sequel, const hfv_grid_fit *grid) {
    hfv_lock *lock = &sequel->preamble.lock;
    take_grid(sequel, grid);
    lock->unknown_code = true;
    hfv_reading_set(&lock->reading, HFV_POINT_DUMMY_FRAMES, sequel->frames.dummies);
    return conclude(sequel, true);
}

/* The evidence for the expected reading at the expected place. */
static float weigh_expected(const hfv_sequel *sequel, const hfv_code_verdict *verdict) {
    if (sequel->frames.dummies != expected_value(sequel, HFV_POINT_DUMMY_FRAMES)) return -INFINITY;
    const hfv_frame_layout layout = hfv_frame_layout_of(&sequel->first_reading);
    return verdict->expected[hfv_layout_rotation(
        &layout, sequel->frames.first - expected_value(sequel, HFV_POINT_REFERENCE_FRAMES))];
}

static bool has_gone(const hfv_voice_changes *changes) {
    for (int age = 1; age <= GONE_FRAMES; age++)
        if (age > changes->count || changes->heard[changes->count - age]) return false;
    return true;
}

static hfv_sequel_kind judge_voice(hfv_sequel *sequel, bool quick, bool last) {
    const hfv_grid_fit grid =
        hfv_voice_changes_grid(&sequel->frames.changes, &sequel->preamble.lock.phase_map);
    sequel->has_clue = quick || grid.heard > 0 || sequel->frames.changes.count < GONE_FRAMES;
    if (grid.heard == 0) return last ? give_up(sequel) : HFV_SEQUEL_PENDING;
    const hfv_code_verdict verdict = try_codes(sequel, &grid, false);
    const float best = verdict.best.evidence, expected = weigh_expected(sequel, &verdict);
    const bool usual = expected >= quick_evidence && expected >= best && verdict.lead >= quick_lead;
    if (usual || (!quick && expected >= likely_evidence && expected > best - close_behind))
        return conclude(sequel, take_grid(sequel, &grid));
    if (quick && !last) return HFV_SEQUEL_PENDING;
    if (best >= sure_evidence && verdict.lead >= sure_lead)
        return take_code(sequel, &grid, verdict.best);

    last |= grid.heard >= LEAST_HEARD && has_gone(&sequel->frames.changes);
    if (last && best >= last_evidence && best - verdict.best_expected >= sure_lead)
        return take_code(sequel, &grid, verdict.best);
    const bool clear = grid.clarity >= good_clarity, enough = grid.heard >= ENOUGH_HEARD;
    if (clear && ((enough && best < no_evidence) ||
                  (last && grid.heard >= LEAST_HEARD && verdict.best_expected < 0)))
        return take_unknown_code(sequel, &grid);
    /* Clear frames that tell nothing yet are silence. Constant ones never will. */
    const bool hopeless = clear ? expected == 0 && best <= 0 : best < last_evidence;
    return last || (enough && hopeless) ? give_up(sequel) : HFV_SEQUEL_PENDING;
}

static hfv_sequel_kind take_data(hfv_sequel *sequel) {
    const int dummies = expected_value(sequel, HFV_POINT_DUMMY_FRAMES);
    conclude(sequel, false);
    hfv_lock *lock = &sequel->preamble.lock;
    /* Where the dummy frames end and the data begins cannot be told. */
    lock->reading.choices[HFV_POINT_DUMMY_CONTENT] =
        sequel->first_reading.choices[HFV_POINT_DUMMY_CONTENT];
    lock->sync = hfv_tail_sync(&sequel->reader.tail, dummies - 1, 0);
    lock->prefix = sequel->reader.tail.prefix;
    return HFV_SEQUEL_DATA;
}

static hfv_sequel_kind look(hfv_sequel *sequel, double now, bool last) {
    const int tail_frames =
        (int)((now - sequel->reader.tail.sync.start) / hfv_preamble_shape.samples) - 1;
    const hfv_tail_kind kind = tail_frames >= HFV_TAIL_LEAST_FRAMES
                                   ? hfv_tail_look(&sequel->reader, tail_frames, &sequel->gap)
                                   : HFV_TAIL_NOTHING;
    if (kind == HFV_TAIL_DATA) return take_data(sequel);
    if (kind == HFV_TAIL_PERIOD) {
        sequel->periods++;
        await_first_frame(sequel);
        return last ? give_up(sequel) : HFV_SEQUEL_PENDING;
    }
    const int dummies = expected_value(sequel, HFV_POINT_DUMMY_FRAMES);
    const int frames = hfv_first_frames_count(&sequel->frames, dummies, now);
    const bool quick = frames <= expected_value(sequel, HFV_POINT_REFERENCE_FRAMES) + QUICK_FRAMES;
    if (quick || sequel->expected.fixed_reading)
        hfv_first_frames_read(&sequel->frames, dummies, now);
    else
        hfv_first_frames_find(&sequel->frames, dummies, now);
    sequel->next_look =
        hfv_first_frames_end(&sequel->frames, dummies, frames - 1 + (quick ? 1 : LOOK_INTERVAL));
    return judge_voice(sequel, quick,
                       last || frames >= (sequel->has_clue ? LONGEST_WAIT : LONGEST_SILENCE));
}

hfv_sequel_kind hfv_sequel_run(hfv_sequel *sequel, double limit) {
    const double now = fmin((double)sequel->reader.baseband->end, limit);
    hfv_sequel_kind kind = HFV_SEQUEL_PENDING;
    while (kind == HFV_SEQUEL_PENDING && sequel->next_look <= now)
        kind = look(sequel, sequel->next_look, false);
    return kind == HFV_SEQUEL_PENDING && isfinite(limit) ? look(sequel, now, true) : kind;
}
