/* Reads a preamble that was sighted: its BCH word, and all that it shows of the link. */
#ifndef HFV_MODEM_STANAG4197_SEARCH_PREAMBLE_H
#define HFV_MODEM_STANAG4197_SEARCH_PREAMBLE_H

#include "fec/bch.h"
#include "modem/stanag4197/lock.h"
#include "modem/stanag4197/search/framing.h"
#include "modem/stanag4197/search/tail.h"

typedef struct {
    double start; /* In baseband samples. */
    bool has_message;
    hfv_bch_message message;
    hfv_lock lock;
    hfv_tail tail;
} hfv_preamble;

typedef struct hfv_preamble_reader hfv_preamble_reader;

/* NULL without memory. */
hfv_preamble_reader *hfv_preamble_reader_create(const hfv_expectation *expected);
void hfv_preamble_reader_destroy(hfv_preamble_reader *reader); /* Accepts NULL. */

/* The baseband must reach this far before a sighting is read. */
static inline double hfv_sighting_end(const hfv_sighting *sighting) {
    return sighting->sync.start + (HFV_PREAMBLE_FRAMES - 1) * hfv_preamble_shape.samples;
}

/* False if it was no preamble after all. */
bool hfv_preamble_read(hfv_preamble_reader *reader, const hfv_baseband *baseband,
                       const hfv_sighting *sighting, hfv_preamble *preamble);

#endif
