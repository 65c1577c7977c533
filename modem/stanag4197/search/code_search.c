#include "modem/stanag4197/search/code_search.h"

#include "dsp/maths.h"
#include "fec/golay.h"
#include "modem/stanag4197/frame_code.h"
#include "modem/stanag4197/phase_map.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_CODES = 48, /* Every set of words has two readings or more. */
    MOST_ROTATIONS = 3,
    WORD_BYTES = HFV_WORD_BITS / 8,
    SYNDROMES = 1 << HFV_WORD_DATA_BITS,
    /* Silence and idle patterns repeat a few words, and one of so many codes will hold those. */
    REMEMBERED_FRAMES = 4,
    SAME_WORD_ERRORS = 3,
    CONSTANT_WORD_ERRORS = 4
};

/* Of a word that is 0 to 4 bits from the code, at a bit error rate of 9 %. */
static const float evidence_by_errors[] = {6.05f, 3.74f, 1.43f, -0.89f, -1.41f};
/* The second is over the root of the number of frames, where noise gives 0.16. */
static const float telling_clarity = 0.12f, telling_one_frame = 0.5f;

typedef uint32_t frame_words[2][HFV_TONES]; /* Both words, under each rotation. */

struct hfv_code_search {
    int codes, rotations;
    hfv_reading readings[MOST_CODES]; /* The expected one is first, */
    int steps[MOST_ROTATIONS];        /* as here. */
    uint16_t syndromes[WORD_BYTES][256][MOST_CODES];
    float evidence[SYNDROMES];
    frame_words words[HFV_MAX_TRIED_FRAMES];
    float sums[MOST_ROTATIONS][HFV_TONES][MOST_CODES];
};

float complex hfv_grid_of(const float complex *changes, int count) {
    float complex sum = 0;
    for (int i = 0; i < count; i++) {
        const float complex square =
            changes[i] * changes[i] / (hfv_power(changes[i]) + HFV_SILENT_POWER);
        sum += square * square;
    }
    return sum / (float)count;
}

hfv_grid_fit hfv_voice_changes_grid(const hfv_voice_changes *changes, const hfv_phase_map *map) {
    hfv_grid_fit fit = {0};
    float complex sum = 0;
    for (int frame = 0; frame < changes->count; frame++) {
        if (changes->heard[frame]) sum += hfv_grid_of(changes->of[frame], HFV_TONES);
        fit.heard += changes->heard[frame];
    }
    if (fit.heard > 0) fit.clarity = cabsf(sum) / (float)fit.heard;
    fit.turns = remainder(cargf(sum) / HFV_TAU / 4 - map->degrees[0] / 360.0, 0.25);
    fit.telling = fit.clarity >= telling_clarity &&
                  fit.clarity * sqrtf((float)fit.heard) >= telling_one_frame;
    return fit;
}

bool hfv_grid_is_other(const hfv_grid_fit *grid) {
    return grid->telling && fabs(grid->turns) > 1.0 / 16;
}

static void list_codes(hfv_code_search *search, const hfv_reading *expected, bool fixed) {
    hfv_frame_layout layouts[MOST_CODES];
    hfv_reading reading = *expected;
    do {
        const hfv_frame_layout layout = hfv_frame_layout_of(&reading);
        int code = 0;
        while (code < search->codes && !hfv_frame_codes_match(&layout, &layouts[code])) code++;
        const bool is_new = code == search->codes;
        if (is_new ? code == MOST_CODES
                   : hfv_reading_distance(&reading, expected) >=
                         hfv_reading_distance(&search->readings[code], expected))
            continue;
        search->codes += is_new;
        search->readings[code] = reading;
        layouts[code] = layout;
    } while (!fixed && hfv_reading_next(&reading, expected, HFV_POINT_GOLAY_GENERATOR,
                                        HFV_POINT_GOLAY_FIELDS));
    reading = *expected;
    do search->steps[search->rotations++] = hfv_reading_value(&reading, HFV_POINT_ROTATION);
    while (!fixed && search->rotations < MOST_ROTATIONS &&
           hfv_reading_next(&reading, expected, HFV_POINT_ROTATION, HFV_POINT_ROTATION));
}

/* Bit i of a word as it is heard lies on dibit hfv_word_dibits[i]. */
static void tabulate_syndromes(hfv_code_search *search, int code) {
    const hfv_frame_layout layout = hfv_frame_layout_of(&search->readings[code]);
    uint16_t by_dibit[HFV_TONES] = {0};
    for (int i = 0; i < HFV_WORD_BITS; i++)
        by_dibit[layout.word_dibits[i]] =
            (uint16_t)hfv_golay_syndrome(1U << (HFV_WORD_BITS - 1 - i));
    search->syndromes[0][0][code] = (uint16_t)hfv_golay_syndrome(layout.word_flips);
    for (int i = 0; i < HFV_WORD_BITS; i++) {
        uint16_t(*table)[MOST_CODES] = search->syndromes[i / 8];
        for (int known = 1 << i % 8, byte = 0; byte < known; byte++)
            table[known + byte][code] = table[byte][code] ^ by_dibit[hfv_word_dibits[i]];
    }
}

static void tabulate_evidence(hfv_code_search *search) {
    uint32_t of_bit[HFV_WORD_BITS];
    for (int i = 0; i < HFV_WORD_BITS; i++) of_bit[i] = hfv_golay_syndrome(1U << i);
    for (int i = 0; i < SYNDROMES; i++) search->evidence[i] = evidence_by_errors[i ? 4 : 0];
    for (int i = 0; i < HFV_WORD_BITS; i++) {
        search->evidence[of_bit[i]] = evidence_by_errors[1];
        for (int j = 0; j < i; j++) {
            search->evidence[of_bit[i] ^ of_bit[j]] = evidence_by_errors[2];
            for (int k = 0; k < j; k++)
                search->evidence[of_bit[i] ^ of_bit[j] ^ of_bit[k]] = evidence_by_errors[3];
        }
    }
}

hfv_code_search *hfv_code_search_create(const hfv_reading *expected, bool fixed) {
    hfv_code_search *search = calloc(1, sizeof *search);
    if (!search) return NULL;
    list_codes(search, expected, fixed);
    for (int code = 0; code < search->codes; code++) tabulate_syndromes(search, code);
    tabulate_evidence(search);
    return search;
}

void hfv_code_search_destroy(hfv_code_search *search) {
    free(search);
}

static void slice(const float complex changes[HFV_TONES], const hfv_phase_changes *map,
                  float complex correction, bool tones_reversed, frame_words words) {
    uint8_t bits[2][2 * HFV_TONES];
    for (int tone = 0; tone < HFV_TONES; tone++) {
        const int place = tones_reversed ? HFV_TONES - 1 - tone : tone;
        float both[2];
        hfv_dibit_log_ratios(map, correction * changes[tone], &both[0], &both[1]);
        for (int side = 0; side < 2; side++)
            bits[side][place] = bits[side][HFV_TONES + place] = both[side] < 0;
    }
    memset(words, 0, sizeof(frame_words));
    for (int side = 0; side < 2; side++)
        for (int i = 0; i < HFV_WORD_BITS; i++)
            for (int rotation = 0; rotation < HFV_TONES; rotation++)
                words[side][rotation] |= (uint32_t)bits[side][rotation + hfv_word_dibits[i]] << i;
}

static bool is_repeated(const hfv_code_search *search, int frame, int side, int rotation,
                        int step) {
    const uint32_t word = search->words[frame][side][rotation];
    for (int age = 1; age <= REMEMBERED_FRAMES && age <= frame; age++) {
        rotation = (rotation + HFV_TONES - step) % HFV_TONES;
        if (__builtin_popcount(word ^ search->words[frame - age][side][rotation]) <=
            SAME_WORD_ERRORS)
            return true;
    }
    return false;
}

HFV_VECTORISED static void weigh_word(hfv_code_search *search, int frame, int side, int rotation) {
    const uint32_t word = search->words[frame][side][rotation];
    const int ones = __builtin_popcount(word);
    if (ones <= CONSTANT_WORD_ERRORS || ones >= HFV_WORD_BITS - CONSTANT_WORD_ERRORS) return;
    float evidence[MOST_CODES];
    for (int code = 0; code < MOST_CODES; code++)
        evidence[code] = search->evidence[search->syndromes[0][word & 0xFF][code] ^
                                          search->syndromes[1][word >> 8 & 0xFF][code] ^
                                          search->syndromes[2][word >> 16][code]];
    for (int way = 0; way < search->rotations; way++) {
        const int step = search->steps[way];
        if (is_repeated(search, frame, side, rotation, step)) continue;
        float *sums = search->sums[way][hfv_wrap(rotation - step * frame, HFV_TONES)];
        for (int code = 0; code < MOST_CODES; code++) sums[code] += evidence[code];
    }
}

static hfv_code_verdict find_best(const hfv_code_search *search) {
    hfv_code_verdict verdict = {.best.evidence = -INFINITY, .best_expected = -INFINITY};
    float second = -INFINITY;
    for (int way = 0; way < search->rotations; way++) {
        for (int code = 0; code < search->codes; code++) {
            for (int rotation = 0; rotation < HFV_TONES; rotation++) {
                const float sum = search->sums[way][rotation][code];
                second = hfv_maxf(second, hfv_minf(sum, verdict.best.evidence));
                if (sum <= verdict.best.evidence) continue;
                verdict.best = (hfv_code_fit){search->readings[code], rotation, sum};
                hfv_reading_set(&verdict.best.reading, HFV_POINT_ROTATION, search->steps[way]);
            }
        }
    }
    verdict.lead = verdict.best.evidence - second;
    for (int rotation = 0; rotation < HFV_TONES; rotation++) {
        verdict.expected[rotation] = search->sums[0][rotation][0];
        verdict.best_expected = hfv_maxf(verdict.best_expected, verdict.expected[rotation]);
    }
    return verdict;
}

hfv_code_verdict hfv_code_search_run(hfv_code_search *search, const hfv_voice_changes *changes,
                                     const hfv_phase_map *map, const hfv_grid_fit *grid,
                                     bool tones_reversed) {
    const hfv_phase_changes dibits = hfv_phase_changes_of(map);
    const float complex correction = hfv_phasor(grid->telling ? -grid->turns : 0);
    memset(search->sums, 0, sizeof search->sums);
    for (int frame = 0; frame < changes->count; frame++) {
        slice(changes->of[frame], &dibits, correction, tones_reversed, search->words[frame]);
        for (int side = 0; side < 2 && changes->heard[frame]; side++)
            for (int rotation = 0; rotation < HFV_TONES; rotation++)
                weigh_word(search, frame, side, rotation);
    }
    hfv_code_verdict verdict = find_best(search);
    hfv_reading_set(&verdict.best.reading, HFV_POINT_TONE_ORDER, tones_reversed);
    return verdict;
}
