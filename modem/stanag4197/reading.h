/* The points at which a sender may read the standards otherwise than we do. reading.c lists the
 * choices at each. */
#ifndef HFV_MODEM_STANAG4197_READING_H
#define HFV_MODEM_STANAG4197_READING_H

#include <hfvoice/reading.h>
#include <hfvoice/signal.h>

/* In the order of the signal. Those that are tried together stand together. */
typedef enum {
    HFV_POINT_MAP_GRID,
    HFV_POINT_MAP_ORDER,
    HFV_POINT_MAP_FIRST_BIT,
    HFV_POINT_MAP_SECOND_BIT,
    HFV_POINT_FRAMING_SEQUENCE,
    HFV_POINT_FRAMING_STAGGER,
    HFV_POINT_FRAMING_SIGN,
    HFV_POINT_BCH_GENERATOR,
    HFV_POINT_BCH_POWERS,
    HFV_POINT_BCH_MESSAGE,
    HFV_POINT_BCH_CHECKS,
    HFV_POINT_BCH_FIELDS,
    HFV_POINT_BCH_SIGN,
    HFV_POINT_PERIODS,
    HFV_POINT_DUMMY_PLACE,
    HFV_POINT_DUMMY_CONTENT,
    HFV_POINT_DUMMY_FRAMES,
    HFV_POINT_REFERENCE_FRAMES,
    HFV_POINT_ROTATION_START,
    HFV_POINT_ROTATION,
    HFV_POINT_TONE_ORDER,
    HFV_POINT_GOLAY_GENERATOR,
    HFV_POINT_GOLAY_CHECKS,
    HFV_POINT_GOLAY_PARITY_PLACE,
    HFV_POINT_GOLAY_PARITY_SIGN,
    HFV_POINT_GOLAY_DATA,
    HFV_POINT_GOLAY_FIELDS,
    HFV_POINT_GOLAY_WORDS,
    HFV_POINT_FRAME_ORDER,
    HFV_POINT_FRAME_SIGN,
    HFV_POINT_SYMBOL_ORDER,
    HFV_POINT_INTERLEAVER_FILL,
    HFV_POINTS
} hfv_point;

/* The values of points that are neither a count nor yes or no. */
enum { HFV_PARITY_BETWEEN, HFV_PARITY_LAST, HFV_PARITY_FIRST };
enum { HFV_DUMMY_WORD = 4 /* After the four dibits. */, HFV_DUMMY_STEADY, HFV_DUMMY_RANDOM };
enum { HFV_FILL_ONES = -1, HFV_FILL_RANDOM, HFV_FILL_ZEROS }; /* Each is its bits' sign. */

/* The parts of a transmission that settle a point, as a mask. Any one of them does. */
enum {
    HFV_SHOWN_BY_PREAMBLE = 1,
    HFV_SHOWN_BY_WORD = 2,    /* A BCH word that was decoded, */
    HFV_SHOWN_BY_MESSAGE = 4, /* and is not all zeros. */
    HFV_SHOWN_BY_GOLAY = 8,
    HFV_SHOWN_BY_FIRST_FRAMES = 16, /* Golay words that follow a preamble. */
    HFV_SHOWN_BY_PAYLOAD = 32,      /* Speech, or superframes: not cipher text. */
    HFV_SHOWN_BY_FIRST_PAYLOAD = 64,
    HFV_SHOWN_BY_CHAIN = 128,
    HFV_SHOWN_BY_CHAIN_START = 256
};

int hfv_reading_value(const hfv_reading *reading, hfv_point point);
/* False, with `reading` untouched, if no choice has that value. */
bool hfv_reading_set(hfv_reading *reading, hfv_point point, int value);
/* Steps through every combination of the points from `first` to `last`, as an odometer does. False
 * once they are back at `start`. */
bool hfv_reading_next(hfv_reading *reading, const hfv_reading *start, hfv_point first,
                      hfv_point last);
/* At how many points they differ. */
int hfv_reading_distance(const hfv_reading *a, const hfv_reading *b);

/* Gives the points of the phase map their effect on `map`, and clears them. */
void hfv_reading_apply_map(hfv_reading *reading, hfv_phase_map *map);
/* Sets those points to what leads from our map to `map`. False if it is no Gray map. */
bool hfv_reading_name_map(hfv_reading *reading, const hfv_phase_map *map);

/* A sender whose rotation begins at the last reference frame looks like one with a reference frame
 * less. This turns the second reading into the first, if it can. */
bool hfv_reading_count_reference(hfv_reading *reading);

/* Names the points that none of the parts in `shown` settles. */
void hfv_reading_unsettled(unsigned shown, char text[HFV_READING_TEXT_SIZE]);

#endif
