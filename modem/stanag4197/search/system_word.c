/* The copies first vote by their plain phase changes. Once the votes lean, a tone's other frames
 * can be turned to agree with the two around a change, which makes both of them less noisy. */
#include "modem/stanag4197/search/system_word.h"

#include "dsp/maths.h"
#include "modem/stanag4197/phase_map.h"

enum { ROUNDS = 5, QUICK_EFFORT = 1, OTHER_READINGS_ROUND = 2 };

/* Another reading is tried on tones this strong, if its 16 zeros look like zeros. */
static const float other_readings_snr = 0.7f, likely_zeros = 0.7f;

/* How much of a tone's phase is trusted from one frame to the next. The last suits a steady path.
 * Longer ones gain in noise, and fail in fading, so each is tried (thresholds.sh, message
 * indicators). */
static const float memories[ROUNDS] = {0, 0.7f, 0.8f, 0.88f, 0.92f};

typedef struct {
    /* A change c has the likelihood exp(Re(vote conj(c))). */
    float complex votes[HFV_PREAMBLE_ROWS][HFV_PREAMBLE_TONES];
    float complex totals[HFV_SYSTEM_DIBITS];
    float complex grid; /* One of the four changes in use. */
} ballot;

float complex hfv_preamble_change(const hfv_preamble_tones *tones,
                                  const float complex changes[HFV_SYSTEM_DIBITS], int row,
                                  int tone) {
    if (row >= HFV_FIRST_WORD_ROW) return changes[hfv_system_dibit(row - HFV_FIRST_WORD_ROW, tone)];
    return hfv_complex(0, tones->framing.of[row - 1][tone]);
}

/* The mean of the four changes, weighted by their likelihoods. */
static float complex expected_change(float complex vote, float complex grid) {
    const float complex diagonal = grid * hfv_phasor(-1.0 / 8), turned = vote * conjf(diagonal);
    const float half_root = 0.70710678f;
    return diagonal * half_root *
           hfv_complex(tanhf(half_root * crealf(turned)), tanhf(half_root * cimagf(turned)));
}

static void vote_on_tone(ballot *poll, const hfv_preamble_tones *tones, int tone,
                         const float complex expected[HFV_SYSTEM_DIBITS], float memory, float snr) {
    /* A tone as the frames up to a row show it, and how many frames' worth of it that holds. */
    float complex before[HFV_PREAMBLE_ROWS], carried[HFV_PREAMBLE_ROWS];
    float before_frames[HFV_PREAMBLE_ROWS];
    before[0] = tones->of[0][tone];
    before_frames[0] = 1;
    for (int row = 1; row < HFV_PREAMBLE_ROWS; row++) {
        carried[row] = memory * hfv_preamble_change(tones, expected, row, tone);
        before[row] = tones->of[row][tone] + carried[row] * before[row - 1];
        before_frames[row] = 1 + hfv_power(carried[row]) * before_frames[row - 1];
    }
    float complex after = 0;
    float after_frames = 0;
    for (int row = HFV_PREAMBLE_ROWS - 1; row >= HFV_FIRST_WORD_ROW; row--) {
        after += tones->of[row][tone];
        after_frames += 1;
        poll->votes[row][tone] = 2 * (1 + snr) * after * conjf(before[row - 1]) /
                                 (after_frames + before_frames[row - 1] + 1 / snr);
        after *= conjf(carried[row]);
        after_frames *= hfv_power(carried[row]);
    }
}

/* The fourth power of the totals shows the grid, and what is left of the tuning error. */
static float complex find_grid(const ballot *poll) {
    float complex sum = 0;
    for (int dibit = 0; dibit < HFV_SYSTEM_DIBITS; dibit++) {
        const float complex square = poll->totals[dibit] * poll->totals[dibit];
        sum += square * square / (hfv_power(poll->totals[dibit]) + HFV_SILENT_POWER);
    }
    return hfv_phasor(cargf(sum) / HFV_TAU / 4);
}

static void hold_vote(ballot *poll, const hfv_preamble_tones *tones, float memory, float snr) {
    float complex expected[HFV_SYSTEM_DIBITS];
    for (int dibit = 0; dibit < HFV_SYSTEM_DIBITS; dibit++) {
        expected[dibit] = expected_change(0.7f * poll->totals[dibit], poll->grid);
        poll->totals[dibit] = 0;
    }
    for (int tone = 0; tone < HFV_PREAMBLE_TONES; tone++) {
        vote_on_tone(poll, tones, tone, expected, memory, snr);
        for (int frame = 0; frame < HFV_SYSTEM_FRAMES; frame++)
            poll->totals[hfv_system_dibit(frame, tone)] +=
                poll->votes[HFV_FIRST_WORD_ROW + frame][tone];
    }
    if (memory == 0) poll->grid = find_grid(poll);
}

/* False if the votes lie on the other grid. */
static bool read_votes(const ballot *poll, const hfv_phase_map *map,
                       float log_ratios[HFV_BCH_BITS]) {
    const hfv_phase_changes changes = hfv_phase_changes_of(map);
    const double error_turns = remainder(cargf(poll->grid * conjf(changes.of[0])) / HFV_TAU, 0.25);
    if (fabs(error_turns) > 0.08) return false;
    const float complex correction = hfv_phasor(-error_turns);
    for (int dibit = 0; dibit < HFV_SYSTEM_DIBITS; dibit++)
        hfv_dibit_log_ratios(&changes, poll->totals[dibit] * correction, &log_ratios[2 * dibit],
                             &log_ratios[2 * dibit + 1]);
    return true;
}

static bool is_our_word(const hfv_reading *reading) {
    for (int point = HFV_POINT_BCH_GENERATOR; point <= HFV_POINT_BCH_SIGN; point++)
        if (reading->choices[point]) return false;
    return true;
}

/* One way to read the votes. */
typedef struct {
    const hfv_word_decoders *decoders;
    const ballot *poll;
    hfv_phase_map map;
    hfv_reading reading;
    int effort;
    bool other_readings; /* Try those, in place of `reading`. */
} trial;

static bool decode(const trial *how, const hfv_reading *reading, const float *log_ratios,
                   hfv_system_word *word) {
    if (is_our_word(reading)
            ? !hfv_bch_decode(how->decoders->own, log_ratios, how->effort, &word->message)
            : !hfv_system_word_read(how->decoders->whole, reading, log_ratios, how->effort,
                                    &word->message))
        return false;
    const hfv_phase_changes changes = hfv_phase_changes_of(&how->map);
    uint8_t bits[HFV_BCH_BITS];
    hfv_system_word_encode(reading, &word->message, bits);
    for (int dibit = 0; dibit < HFV_SYSTEM_DIBITS; dibit++)
        word->changes[dibit] = changes.of[2 * bits[2 * dibit] + bits[2 * dibit + 1]];
    word->phase_map = how->map;
    word->reading = *reading;
    return true;
}

static bool try_map(const trial *how, hfv_system_word *word) {
    float log_ratios[HFV_BCH_BITS];
    if (!read_votes(how->poll, &how->map, log_ratios)) return false;
    if (!how->other_readings) return decode(how, &how->reading, log_ratios, word);
    hfv_reading other = how->reading;
    while (hfv_reading_next(&other, &how->reading, HFV_POINT_BCH_GENERATOR, HFV_POINT_BCH_SIGN))
        if (hfv_system_word_zeros(&other, log_ratios) > likely_zeros &&
            decode(how, &other, log_ratios, word))
            return true;
    return false;
}

static bool try_other_maps(trial how, hfv_system_word *word) {
    how.effort = QUICK_EFFORT;
    for (int degrees = 0; degrees <= 45; degrees += 45) {
        const hfv_phase_map grid = hfv_phase_map_turned(&HFV_DEFAULT_PHASE_MAP, degrees);
        for (int relabelling = 0; relabelling < HFV_RELABELLINGS; relabelling++) {
            how.map = hfv_phase_map_relabelled(&grid, relabelling);
            if (try_map(&how, word)) return true;
        }
    }
    return false;
}

void hfv_system_word_decode(const hfv_word_decoders *decoders, const hfv_preamble_tones *tones,
                            float snr, const hfv_expectation *expected, hfv_system_word *word) {
    const hfv_phase_map *phase_map = &expected->phase_map;
    ballot poll = {.grid = 1};
    *word = (hfv_system_word){.phase_map = *phase_map, .reading = expected->reading};
    for (int round = 0; round < ROUNDS && !word->decoded; round++) {
        hold_vote(&poll, tones, memories[round], snr);
        const int effort = round == ROUNDS - 1 ? HFV_OSD_MAX_EFFORT - 1 : QUICK_EFFORT;
        const bool any_map = !expected->fixed_phase_map && round % 2 == 0;
        trial how = {decoders, &poll, *phase_map, expected->reading, effort, false};
        word->decoded = try_map(&how, word) || (any_map && try_other_maps(how, word));
        how.other_readings = !word->decoded && round == OTHER_READINGS_ROUND &&
                             !expected->fixed_reading && snr >= other_readings_snr;
        if (how.other_readings)
            word->decoded = try_map(&how, word) || (any_map && try_other_maps(how, word));
    }
    if (word->decoded) return;
    const float complex grid = hfv_phasor(phase_map->degrees[0] / 360.0);
    for (int dibit = 0; dibit < HFV_SYSTEM_DIBITS; dibit++)
        word->changes[dibit] = expected_change(poll.totals[dibit], grid);
}
