#include "link/neural/follower.h"

#include "dsp/maths.h"
#include "link/channeliser.h"
#include "link/delivery.h"
#include "link/modes.h"
#include "link/neural/doubles.h"
#include "link/neural/meter.h"
#include "link/neural/presence.h"
#include "link/neural/side_channel.h"
#include "link/neural/speech_decoder.h"

#include <stdlib.h>

enum {
    SAMPLES = HFV_OFDM_SAMPLES,
    QUEUE = HFV_NEURAL_LONGEST_FADE + 2,
    LOOK_BACK = 125 * SAMPLES,
    LONGEST_HANDOVER = 12 * SAMPLES,
    LEAST_RUN = 4 * SAMPLES /* Another station must have been gone this long. */
};

/* After a slip the signal is the same sender's if it is this near, and either back this soon or
 * still in step. More lets a quick reply pass for it; less splits a transmission at a dropout. */
static const double same_tuning_hz = 30, longest_slip_s = 0.8, same_timing_samples = 27;
static const double in_step_samples = 4, in_tune_hz = 3; /* Near enough for the loops. */
static const double alias_samples = (double)HFV_OFDM_FFT / HFV_OFDM_PATTERN;
static const double out_of_step_samples = 11; /* Half of that, which the pilots cannot tell. */
/* A station 5 dB under another has this share of its prefix's correlation. Less holds a station
 * that can no longer be read; more gives the speaker to an intruder no stronger. */
static const float own_prefix_share = 0.3f;

typedef struct {
    hfv_ofdm_symbol symbol;
    bool is_lost;
} held_symbol;

/* The symbols given come first, then those held, then the one that the demodulator reads next.
 * Only after a slip can that one lie among those given, and it is then passed over. */
struct hfv_neural_follower {
    const hfv_baseband *baseband;
    bool is_live;
    hfv_ofdm_demodulator *demodulator;
    hfv_speech_decoder *decoder; /* NULL if no speech is wanted. */
    hfv_delivery delivery;
    double start_s;

    bool is_following;
    double earliest; /* Samples before this belong to a transmission already heard. */
    hfv_neural_presence presence;
    hfv_ofdm_sync last_sure;
    hfv_neural_level level;
    hfv_neural_waiting waiting;
    hfv_side_reader side;
    int64_t next_given, next_held;
    held_symbol queue[QUEUE];
    hfv_neural_meter meter;
};

static double time_of(const hfv_neural_follower *follower, double sample) {
    return follower->start_s + sample / HFV_BASEBAND_RATE_HZ;
}

static double sample_at(const hfv_neural_follower *follower, double time_s) {
    return (time_s - follower->start_s) * HFV_BASEBAND_RATE_HZ;
}

static void speak(void *user, const float *speech, size_t count) {
    hfv_delivery_speak(&((hfv_neural_follower *)user)->delivery, speech, count);
}

static void diagnose(hfv_neural_follower *follower, const hfv_ofdm_symbol *symbol) {
    hfv_rx_diagnostics view = {.number = follower->delivery.transmission.frames,
                               .time_s = time_of(follower, symbol->sync.start)};
    hfv_neural_meter_show(&follower->meter, symbol, &view);
    hfv_delivery_diagnose(&follower->delivery, &view);
}

/* `held` is NULL for a symbol that never came. */
static void give(hfv_neural_follower *follower, const held_symbol *held) {
    hfv_transmission *transmission = &follower->delivery.transmission;
    const bool is_lost = held && held->is_lost;
    if (held) diagnose(follower, &held->symbol);
    if (held && !is_lost)
        transmission->end_s = time_of(follower, held->symbol.sync.start + SAMPLES);
    transmission->frames++;
    transmission->lost += !held || is_lost;
    follower->next_given++;
    if (follower->decoder)
        hfv_speech_decoder_push(follower->decoder, held ? &held->symbol : NULL, is_lost);
}

static void give_all_but(hfv_neural_follower *follower, int newest) {
    while (follower->next_given < follower->next_held - newest)
        give(follower, &follower->queue[hfv_wrap(follower->next_given, QUEUE)]);
}

static void end(hfv_neural_follower *follower, bool is_marked) {
    hfv_transmission *transmission = &follower->delivery.transmission;
    hfv_side_finish(&follower->side, transmission->call);
    if (follower->decoder) hfv_speech_decoder_finish(follower->decoder, !is_marked);
    transmission->eot = is_marked;
    follower->is_following = false;
    hfv_delivery_end(&follower->delivery);
}

static void remember(hfv_neural_follower *follower) {
    hfv_neural_remember(
        &follower->waiting, follower->baseband, &follower->level,
        (hfv_neural_waiting){follower->delivery.transmission.id, follower->last_sure});
}

/* Nothing is given from after the sample `limit`. */
static void end_unmarked(hfv_neural_follower *follower, double limit) {
    remember(follower);
    give_all_but(follower, hfv_neural_presence_is_shaken(&follower->presence)
                               ? follower->presence.unsure
                               : 0);
    const double last = fmin(follower->last_sure.start + SAMPLES, limit);
    follower->earliest = last;
    if (hfv_neural_presence_is_shaken(&follower->presence))
        follower->delivery.transmission.end_s = time_of(follower, last);
    end(follower, false);
}

static void end_on_mark(hfv_neural_follower *follower, const hfv_ofdm_symbol *newest) {
    const int marks = follower->presence.marks;
    /* The mark may be that of a stronger station on the same grid. */
    if (follower->level.doubled > 0) remember(follower);
    give_all_but(follower, marks);
    follower->earliest = newest->sync.start + (HFV_OFDM_END_SYMBOLS - marks + 1) * SAMPLES;
    follower->delivery.transmission.end_s = time_of(follower, newest->sync.start + SAMPLES);
    end(follower, true);
}

static bool is_heard(const void *owner, double since_s) {
    const hfv_neural_follower *follower = owner;
    return !hfv_neural_presence_is_shaken(&follower->presence) ||
           time_of(follower, follower->last_sure.start - LEAST_RUN) > since_s;
}

static void yield(void *owner, double at_s) {
    hfv_neural_follower *follower = owner;
    end_unmarked(follower, sample_at(follower, at_s));
}

hfv_neural_follower *hfv_neural_follower_create(const hfv_waveform_rx_setup *setup) {
    hfv_neural_follower *follower = calloc(1, sizeof *follower);
    if (!follower) return NULL;
    follower->baseband = setup->baseband;
    follower->is_live = hfv_rx_is_live(setup->config);
    follower->delivery.outlet = setup->outlet;
    follower->delivery.contender = (hfv_contender){is_heard, yield, follower};
    follower->demodulator = hfv_ofdm_demodulator_create(setup->baseband);
    if (setup->config->on_speech) follower->decoder = hfv_speech_decoder_create(speak, follower);
    if (follower->demodulator && (follower->decoder || !setup->config->on_speech)) return follower;
    hfv_neural_follower_destroy(follower);
    return NULL;
}

void hfv_neural_follower_destroy(hfv_neural_follower *follower) {
    if (!follower) return;
    hfv_ofdm_demodulator_destroy(follower->demodulator);
    hfv_speech_decoder_destroy(follower->decoder);
    free(follower);
}

void hfv_neural_follower_start(hfv_neural_follower *follower, double start_s) {
    follower->start_s = start_s;
    follower->earliest = 0;
    follower->waiting.id = 0;
    follower->level = (hfv_neural_level){0};
}

bool hfv_neural_follower_is_busy(const hfv_neural_follower *follower) {
    return follower->is_following;
}

bool hfv_neural_follower_is_locked(const hfv_neural_follower *follower) {
    return follower->is_following && !hfv_neural_presence_is_shaken(&follower->presence);
}

bool hfv_neural_follower_is_out_of_step(const hfv_neural_follower *follower,
                                        const hfv_ofdm_sync *peak) {
    const double next = hfv_ofdm_demodulator_next(follower->demodulator)->start;
    return fabs(remainder(peak->start - next, SAMPLES)) > out_of_step_samples;
}

/* A symbol may be read although its prefix lies before the boundary. */
static double earliest_start(const hfv_neural_follower *follower) {
    const double vacated = sample_at(follower, hfv_delivery_free_from_s(&follower->delivery));
    if (!follower->is_following || hfv_neural_follower_is_locked(follower))
        return fmax(follower->earliest, vacated) - HFV_OFDM_PREFIX;
    return follower->last_sure.start + SAMPLES / 2.0 - HFV_OFDM_PREFIX;
}

bool hfv_neural_follower_wants_search(const hfv_neural_follower *follower, double *earliest) {
    const double lately = (double)follower->baseband->end - LEAST_RUN;
    *earliest = earliest_start(follower);
    return follower->is_following ||
           hfv_delivery_is_open(&follower->delivery, time_of(follower, lately));
}

static double slip_between(const hfv_ofdm_sync *a, const hfv_ofdm_sync *b) {
    return fabs(a->start - b->start - (double)(a->symbol - b->symbol) * SAMPLES);
}

/* Renumbers `found` to follow on, and tells whether it is the same sender's. Samples are dropped
 * far more often than added, so the pattern is read as a jump forward. */
static bool follows_on(const hfv_neural_follower *follower, hfv_ofdm_sync *found) {
    const hfv_ofdm_sync *coasted = hfv_ofdm_demodulator_next(follower->demodulator);
    const double implied = (double)coasted->symbol + (found->start - coasted->start) / SAMPLES;
    const int64_t least = (int64_t)ceil(implied - 1.25);
    found->symbol = least + hfv_wrap(found->symbol - least, HFV_OFDM_PATTERN);

    if (found->inverted != coasted->inverted ||
        fabs(found->tone_hz - coasted->tone_hz) >= same_tuning_hz)
        return false;
    const double slip = slip_between(coasted, found);
    /* Under another signal a search may miss the timing by just what the pilots cannot tell. */
    const bool is_alias = slip < SAMPLES / 2.0 && fabs(remainder(slip, alias_samples)) < 1.5;
    if (follower->level.doubled > 0) return slip < out_of_step_samples || is_alias;
    return slip < same_timing_samples ||
           follower->presence.unsure * HFV_OFDM_SYMBOL_S < longest_slip_s;
}

static void resume(hfv_neural_follower *follower, const hfv_ofdm_find *found) {
    const hfv_ofdm_sync *coasted = hfv_ofdm_demodulator_next(follower->demodulator);
    /* A fade: the loops have kept their place, and know more than the search. */
    if (follower->presence.rechecks == 0 && slip_between(coasted, &found->sync) < in_step_samples &&
        fabs(found->sync.tone_hz - coasted->tone_hz) < in_tune_hz) {
        follower->presence.doubt = 0;
        return;
    }
    /* What passes for dropped samples may yet prove to be a double. */
    if (follower->level.louder > 0) remember(follower);
    const int look_back = hfv_neural_follower_is_locked(follower) ? LEAST_RUN : LOOK_BACK;
    const double earliest = fmax(earliest_start(follower), found->sync.start - look_back);
    give_all_but(follower, follower->presence.unsure);
    hfv_ofdm_demodulator_lock(follower->demodulator, found, earliest, true);
    const hfv_ofdm_sync *first = hfv_ofdm_demodulator_next(follower->demodulator);
    const int64_t gap = first->symbol - follower->next_given;
    for (int64_t i = 0; i < gap; i++)
        give(follower,
             i < HFV_OFDM_PATTERN ? NULL : &(held_symbol){{.sync = *first, .noise = 1}, true});
    follower->next_held = follower->next_given;
    follower->presence = (hfv_neural_presence){0};
    follower->last_sure = *first;
    if (!follower->side.is_read && follower->side.symbols > 2 * HFV_SIDE_SYMBOLS)
        follower->side = (hfv_side_reader){0};
}

static void begin(hfv_neural_follower *follower, const hfv_ofdm_find *found, unsigned resumes) {
    double earliest = fmax(earliest_start(follower), found->sync.start - LOOK_BACK);
    while (earliest < found->sync.start &&
           !hfv_delivery_is_open(&follower->delivery, time_of(follower, earliest)))
        earliest += SAMPLES;
    hfv_ofdm_demodulator_lock(follower->demodulator, found, earliest, false);
    const hfv_ofdm_sync *first = hfv_ofdm_demodulator_next(follower->demodulator);
    const double start_s = time_of(follower, fmax(first->start, follower->earliest));
    if (!hfv_delivery_request(&follower->delivery, start_s)) return;
    follower->delivery.transmission = (hfv_transmission){
        .start_s = start_s,
        .end_s = start_s,
        .mode = HFV_MODE_NEURAL,
        .resumes = resumes,
        .phase_map = hfv_default_phase_map(),
        .offset_hz = hfv_ofdm_offset_hz(first),
        .inverted = first->inverted,
        .snr_db = hfv_neural_snr_db(found->signal_share / (1 - found->signal_share))};
    /* One who takes over in a double is not alone either. */
    if (first->start > follower->last_sure.start + LONGEST_HANDOVER)
        follower->level = (hfv_neural_level){0};
    if (resumes) follower->waiting.id = 0;
    follower->is_following = true;
    follower->presence = (hfv_neural_presence){0};
    follower->side = (hfv_side_reader){0};
    follower->last_sure = *first;
    follower->next_given = follower->next_held = first->symbol;
    follower->meter = (hfv_neural_meter){0};
    hfv_delivery_begin(&follower->delivery);
}

/* A slip moves the prefix and leaves the level, but a second station adds to both. */
bool hfv_neural_follower_holds_out(const hfv_neural_follower *follower,
                                   const hfv_prefix_correlator *correlator,
                                   const hfv_ofdm_sync *peak) {
    if (!follower->is_following || follower->level.doubled == 0 ||
        hfv_neural_presence_is_lost(&follower->presence) ||
        !hfv_neural_follower_is_out_of_step(follower, peak))
        return false;
    const double next = hfv_ofdm_demodulator_next(follower->demodulator)->start;
    return hfv_prefix_correlator_share(correlator, next) > own_prefix_share;
}

void hfv_neural_follower_take(hfv_neural_follower *follower, hfv_ofdm_find found) {
    const unsigned resumes = hfv_neural_resumed(&follower->waiting, &found.sync);
    const bool is_other = resumes && resumes != follower->delivery.transmission.id;
    if (follower->is_following && !is_other && follows_on(follower, &found.sync)) {
        resume(follower, &found);
    } else if (!hfv_neural_follower_is_locked(follower)) {
        if (follower->is_following) end_unmarked(follower, INFINITY);
        begin(follower, &found, resumes);
    }
}

static void read_symbol(hfv_neural_follower *follower) {
    hfv_neural_presence *presence = &follower->presence;
    held_symbol read;
    hfv_ofdm_demodulator_read(follower->demodulator, hfv_neural_presence_is_shaken(presence),
                              &read.symbol);
    const hfv_ofdm_symbol *symbol = &read.symbol;
    hfv_neural_presence_update(presence, symbol);
    hfv_neural_level_update(&follower->level, follower->baseband, symbol->sync.start);
    read.is_lost = hfv_neural_presence_is_lost(presence);
    if (presence->unsure == 0) follower->last_sure = symbol->sync;
    if (!hfv_neural_presence_is_shaken(presence)) {
        hfv_neural_meter_add(&follower->meter, symbol, &follower->delivery.transmission);
        hfv_side_read(&follower->side, symbol->sync.symbol, symbol->side,
                      follower->delivery.transmission.call);
    }
    if (symbol->sync.symbol == follower->next_held)
        follower->queue[hfv_wrap(follower->next_held++, QUEUE)] = read;
    if (hfv_neural_presence_is_ended(presence))
        end_on_mark(follower, symbol);
    else if (presence->unsure >= HFV_NEURAL_LONGEST_FADE)
        end_unmarked(follower, INFINITY);
    else
        give_all_but(follower, hfv_neural_presence_held(presence, follower->is_live));
}

void hfv_neural_follower_run(hfv_neural_follower *follower, double end) {
    while (follower->is_following &&
           (double)hfv_ofdm_window_end(hfv_ofdm_demodulator_next(follower->demodulator)) <= end)
        read_symbol(follower);
}

void hfv_neural_follower_finish(hfv_neural_follower *follower) {
    if (follower->is_following) end_unmarked(follower, INFINITY);
}
