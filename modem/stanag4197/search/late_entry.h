/* Finds voice frames with no preamble. Only valid Golay words under one step of the tone rotation
 * are proof: other modems have the same tones and frames. Each step has a sequential
 * likelihood-ratio test, of code words against random bits. */
#ifndef HFV_MODEM_STANAG4197_SEARCH_LATE_ENTRY_H
#define HFV_MODEM_STANAG4197_SEARCH_LATE_ENTRY_H

#include "modem/stanag4197/lock.h"
#include "modem/stanag4197/search/coarse_sync.h"

enum { HFV_MAX_ENTRY_FRAMES = 200, HFV_MAX_RIVAL_SHIFT = 3 };

typedef struct {
    hfv_coarse_sync coarse;
    int frames;      /* How many to weigh, back from the coarse sync. */
    double earliest; /* No frame that begins before this sample is used. */
    hfv_phase_map phase_map;
    bool fixed_phase_map;             /* Otherwise the other grid is tried too. */
    const hfv_sync_estimate *earlier; /* Where a signal was last heard, or NULL. */
    hfv_reading reading;              /* Strong frames are tried under the others too, */
    bool fixed_reading;               /* unless this is set. */
} hfv_entry_request;

typedef struct {
    hfv_lock lock; /* At the earliest frame in which the signal is heard. */
    int frames;    /* From there to the newest that the search weighed. */
    /* Whether the band's edges also allow the tones to lie -3 to +3 places higher. */
    bool rival_shifts[2 * HFV_MAX_RIVAL_SHIFT + 1];
} hfv_entry;

typedef struct hfv_entry_search hfv_entry_search;

/* NULL without memory. */
hfv_entry_search *hfv_entry_search_create(const hfv_expectation *expected);
void hfv_entry_search_destroy(hfv_entry_search *search); /* Accepts NULL. */
bool hfv_entry_search_run(hfv_entry_search *search, const hfv_baseband *baseband,
                          const hfv_entry_request *request, hfv_entry *entry);

/* Puts right a lock whose frames turn out to have been sent with `sent`. Being out by whole tones
 * turns every phase change by quarters, so that is taken as the cause where the edges allow it. */
void hfv_entry_correct(hfv_entry *entry, const hfv_phase_map *sent, bool fixed_phase_map);
/* For a lock that turns out to have its spectrum the other way up. */
void hfv_entry_mirror_rivals(hfv_entry *entry);

#endif
