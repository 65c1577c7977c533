#include "modem/stanag4197/reading.h"

#include "modem/stanag4197/format.h"
#include "modem/stanag4197/phase_map.h"

#include <stdio.h>
#include <string.h>

enum { MOST_DEPARTURES = 7 };

typedef struct {
    const char *name;
    int value;
} departure;

typedef struct {
    const char *name;
    unsigned shown_by;
    int ours;
    departure others[MOST_DEPARTURES + 1];
} point_row;

_Static_assert(HFV_POINTS <= sizeof(hfv_reading), "a reading holds every point");

enum {
    PREAMBLE = HFV_SHOWN_BY_PREAMBLE,
    WORD = HFV_SHOWN_BY_WORD,
    MESSAGE = HFV_SHOWN_BY_MESSAGE,
    GOLAY = HFV_SHOWN_BY_GOLAY,
    FIRST_FRAMES = HFV_SHOWN_BY_FIRST_FRAMES,
    PAYLOAD = HFV_SHOWN_BY_PAYLOAD,
    FIRST_PAYLOAD = HFV_SHOWN_BY_FIRST_PAYLOAD,
    CHAIN = HFV_SHOWN_BY_CHAIN,
    CHAIN_START = HFV_SHOWN_BY_CHAIN_START
};

/* clang-format off */
static const point_row points[HFV_POINTS] = {
    /* Annex A, Figure 1. */
    [HFV_POINT_MAP_GRID] = {"map-grid", WORD | GOLAY, 0, {{"map-on-axes", -45}}},
    [HFV_POINT_MAP_ORDER] = {"map-order", MESSAGE | PAYLOAD, 0,
        {{"map-bits-swapped", HFV_SWAP_BITS}}},
    [HFV_POINT_MAP_FIRST_BIT] = {"map-first-bit", WORD | PAYLOAD, 0,
        {{"map-first-inverted", HFV_INVERT_EARLIER}}},
    [HFV_POINT_MAP_SECOND_BIT] = {"map-second-bit", WORD | PAYLOAD, 0,
        {{"map-second-inverted", HFV_INVERT_LATER}}},

    /* Annex A, 6 and 7. A sequence is its 15 bits, with the first on top. */
    [HFV_POINT_FRAMING_SEQUENCE] = {"framing-sequence", PREAMBLE, 0x789A,
        {{"framing-reciprocal", 0x7AC8}, {"framing-reversed", 0x2C8F}}},
    [HFV_POINT_FRAMING_STAGGER] = {"framing-stagger", PREAMBLE, 1,
        {{"framing-delayed", -1}, {"framing-aligned", 0}}},
    [HFV_POINT_FRAMING_SIGN] = {"framing-sign", PREAMBLE, 1, {{"framing-inverted", -1}}},

    /* Annex A, 8, 9 and Figure 3. */
    [HFV_POINT_BCH_GENERATOR] = {"bch-generator", MESSAGE, false, {{"bch-reciprocal", true}}},
    [HFV_POINT_BCH_POWERS] = {"bch-powers", MESSAGE, false, {{"bch-powers-falling", true}}},
    [HFV_POINT_BCH_MESSAGE] = {"bch-message", MESSAGE, false, {{"bch-message-reversed", true}}},
    [HFV_POINT_BCH_CHECKS] = {"bch-checks", MESSAGE, false, {{"bch-checks-reversed", true}}},
    [HFV_POINT_BCH_FIELDS] = {"bch-fields", MESSAGE, false, {{"bch-checks-first", true}}},
    [HFV_POINT_BCH_SIGN] = {"bch-sign", WORD, false, {{"bch-checks-inverted", true}}},

    /* Annex A, 10 and Figure 2. */
    [HFV_POINT_PERIODS] = {"system-preambles", PREAMBLE, 1,
        {{"system-preambles-2", 2}, {"system-preambles-3", 3}, {"system-preambles-4", 4},
         {"system-preambles-5", 5}, {"system-preambles-6", 6}, {"system-preambles-7", 7},
         {"system-preambles-8", 8}}},
    [HFV_POINT_DUMMY_PLACE] = {"dummy-place", PREAMBLE, false, {{"dummy-last-only", true}}},
    [HFV_POINT_DUMMY_CONTENT] = {"dummy-content", WORD, 0,
        {{"dummy-01", 1}, {"dummy-10", 2}, {"dummy-11", 3}, {"dummy-word", HFV_DUMMY_WORD},
         {"dummy-steady", HFV_DUMMY_STEADY}, {"dummy-random", HFV_DUMMY_RANDOM}}},
    [HFV_POINT_DUMMY_FRAMES] = {"dummy-frames", FIRST_FRAMES, HFV_DUMMY_FRAMES,
        {{"dummy-frames-0", 0}, {"dummy-frames-1", 1}, {"dummy-frames-2", 2},
         {"dummy-frames-4", 4}, {"dummy-frames-5", 5}, {"dummy-frames-6", 6}}},
    [HFV_POINT_REFERENCE_FRAMES] = {"reference-frames", FIRST_FRAMES, HFV_VOICE_REFERENCE_FRAMES,
        {{"reference-frames-0", 0}, {"reference-frames-2", 2}, {"reference-frames-3", 3},
         {"reference-frames-4", 4}}},

    /* Annex B, 4 and Table 3. */
    [HFV_POINT_ROTATION_START] = {"rotation-start", FIRST_PAYLOAD, 0,
        {{"rotation-from-reference", 1}}},
    [HFV_POINT_ROTATION] = {"rotation", GOLAY, HFV_ROTATION_STEP,
        {{"rotation-reversed", HFV_TONES - HFV_ROTATION_STEP}, {"rotation-none", 0}}},
    [HFV_POINT_TONE_ORDER] = {"tone-order", FIRST_FRAMES, false, {{"tones-reversed", true}}},

    /* Annex B, 1, 2 and Figure 1. */
    [HFV_POINT_GOLAY_GENERATOR] = {"golay-generator", PAYLOAD, false, {{"golay-reciprocal", true}}},
    [HFV_POINT_GOLAY_CHECKS] = {"golay-checks", PAYLOAD, false, {{"golay-checks-reversed", true}}},
    [HFV_POINT_GOLAY_PARITY_PLACE] = {"golay-parity-place", GOLAY, HFV_PARITY_BETWEEN,
        {{"golay-parity-last", HFV_PARITY_LAST}, {"golay-parity-first", HFV_PARITY_FIRST}}},
    [HFV_POINT_GOLAY_PARITY_SIGN] = {"golay-parity-sign", GOLAY, false, {{"golay-parity-odd", true}}},
    [HFV_POINT_GOLAY_DATA] = {"golay-data", PAYLOAD, false, {{"golay-data-reversed", true}}},
    [HFV_POINT_GOLAY_FIELDS] = {"golay-fields", PAYLOAD, false, {{"golay-checks-first", true}}},

    /* Annex B, Tables 1 and 2. */
    [HFV_POINT_GOLAY_WORDS] = {"golay-words", PAYLOAD, false, {{"golay-words-swapped", true}}},
    [HFV_POINT_FRAME_ORDER] = {"frame-order", PAYLOAD, false, {{"frame-reversed", true}}},
    [HFV_POINT_FRAME_SIGN] = {"frame-sign", FIRST_PAYLOAD, false, {{"frame-inverted", true}}},

    /* STANAG 4479, Annex F. */
    [HFV_POINT_SYMBOL_ORDER] = {"symbol-order", CHAIN, false, {{"symbols-reversed", true}}},
    [HFV_POINT_INTERLEAVER_FILL] = {"interleaver-fill", CHAIN_START, HFV_FILL_ZEROS,
        {{"interleaver-ones", HFV_FILL_ONES}, {"interleaver-random", HFV_FILL_RANDOM}}}};
/* clang-format on */

/* Choice 0 is ours. */
static int count_choices(int point) {
    int count = 1;
    while (point < HFV_POINTS && points[point].others[count - 1].name) count++;
    return count;
}

static int value_of(hfv_point point, int choice) {
    return choice == 0 ? points[point].ours : points[point].others[choice - 1].value;
}

int hfv_reading_value(const hfv_reading *reading, hfv_point point) {
    return value_of(point, reading->choices[point]);
}

bool hfv_reading_set(hfv_reading *reading, hfv_point point, int value) {
    for (int choice = 0; choice < count_choices((int)point); choice++) {
        if (value_of(point, choice) != value) continue;
        reading->choices[point] = (uint8_t)choice;
        return true;
    }
    return false;
}

bool hfv_reading_next(hfv_reading *reading, const hfv_reading *start, hfv_point first,
                      hfv_point last) {
    for (int point = (int)first; point <= (int)last; point++) {
        reading->choices[point] = (uint8_t)((reading->choices[point] + 1) % count_choices(point));
        if (reading->choices[point] != start->choices[point]) return true;
    }
    return false;
}

int hfv_reading_distance(const hfv_reading *a, const hfv_reading *b) {
    int distance = 0;
    for (int point = 0; point < HFV_POINTS; point++)
        distance += a->choices[point] != b->choices[point];
    return distance;
}

bool hfv_reading_is_valid(const hfv_reading *reading) {
    if (!reading) return false;
    for (int point = 0; point < (int)sizeof reading->choices; point++)
        if (reading->choices[point] >= count_choices(point)) return false;
    return true;
}

bool hfv_reading_count_reference(hfv_reading *reading) {
    const int references = hfv_reading_value(reading, HFV_POINT_REFERENCE_FRAMES);
    return hfv_reading_value(reading, HFV_POINT_ROTATION) != 0 &&
           hfv_reading_value(reading, HFV_POINT_ROTATION_START) == 0 &&
           hfv_reading_set(reading, HFV_POINT_REFERENCE_FRAMES, references + 1) &&
           hfv_reading_set(reading, HFV_POINT_ROTATION_START, 1);
}

void hfv_reading_apply_map(hfv_reading *reading, hfv_phase_map *map) {
    const hfv_phase_map grid =
        hfv_phase_map_turned(map, hfv_reading_value(reading, HFV_POINT_MAP_GRID));
    *map =
        hfv_phase_map_relabelled(&grid, hfv_reading_value(reading, HFV_POINT_MAP_ORDER) |
                                            hfv_reading_value(reading, HFV_POINT_MAP_FIRST_BIT) |
                                            hfv_reading_value(reading, HFV_POINT_MAP_SECOND_BIT));
    memset(reading->choices, 0, HFV_POINT_MAP_SECOND_BIT + 1);
}

bool hfv_reading_name_map(hfv_reading *reading, const hfv_phase_map *map) {
    const hfv_reading start = *reading;
    do {
        hfv_reading applied = *reading;
        hfv_phase_map named = HFV_DEFAULT_PHASE_MAP;
        hfv_reading_apply_map(&applied, &named);
        if (memcmp(&named, map, sizeof named) == 0) return true;
    } while (hfv_reading_next(reading, &start, HFV_POINT_MAP_GRID, HFV_POINT_MAP_SECOND_BIT));
    return false;
}

const char *hfv_reading_name_at(size_t index) {
    for (int point = 0; point < HFV_POINTS; point++)
        for (const departure *other = points[point].others; other->name; other++)
            if (index-- == 0) return other->name;
    return NULL;
}

hfv_status hfv_reading_add(hfv_reading *reading, const char *name) {
    for (int point = 0; reading && name && point < HFV_POINTS; point++) {
        for (int choice = 1; choice < count_choices(point); choice++) {
            if (strcmp(points[point].others[choice - 1].name, name) != 0) continue;
            if (reading->choices[point] && reading->choices[point] != choice) return HFV_ERR_STATE;
            reading->choices[point] = (uint8_t)choice;
            return HFV_OK;
        }
    }
    return HFV_ERR_ARGUMENT;
}

static void append(char text[HFV_READING_TEXT_SIZE], const char *name) {
    const size_t used = strlen(text);
    snprintf(text + used, HFV_READING_TEXT_SIZE - used, "%s%s", used ? "," : "", name);
}

void hfv_reading_text(const hfv_reading *reading, char text[HFV_READING_TEXT_SIZE]) {
    text[0] = '\0';
    for (int point = 0; point < HFV_POINTS; point++) {
        const int choice = reading->choices[point];
        if (choice > 0 && choice < count_choices(point))
            append(text, points[point].others[choice - 1].name);
    }
}

void hfv_reading_unsettled(unsigned shown, char text[HFV_READING_TEXT_SIZE]) {
    text[0] = '\0';
    for (int point = 0; point < HFV_POINTS; point++)
        if (!(points[point].shown_by & shown)) append(text, points[point].name);
}
