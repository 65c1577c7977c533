/* Quick tests of whether clear frames are speech or a chain, under any order of their bits. */
#ifndef HFV_LINK_STANAG4197_FOLLOW_PAYLOAD_TRIAL_H
#define HFV_LINK_STANAG4197_FOLLOW_PAYLOAD_TRIAL_H

#include "link/stanag4197/chain_layout.h"
#include "link/stanag4197/follow/progress.h"
#include "modem/stanag4197/phase_map.h"

enum { HFV_MAX_SAMPLED_FRAMES = 72, HFV_ANY_ORIGIN = 2 * HFV_SUPERFRAME_FRAMES };

/* Evidence is ln of the odds against random bits, and no less than this. */
#define HFV_HOPELESS_EVIDENCE (-20.0f)

/* The latest confirmed frames' coded bits. */
typedef struct {
    int64_t first;
    int count;
    bool clear; /* Enough for any of this to be worth trying. */
    float coded[HFV_MAX_SAMPLED_FRAMES][HFV_CODED_BITS];
} hfv_payload_sample;

bool hfv_coded_bits_are_clear(const float coded[HFV_CODED_BITS]);
void hfv_payload_sample_take(hfv_payload_sample *sample, const hfv_progress *progress);

/* Both trials give the evidence under the best of the `relabellings`, a bit for each. */

float hfv_try_as_speech(const hfv_payload_sample *sample, const hfv_frame_layout *layout,
                        unsigned relabellings);

/* The first ten checks that each data symbol of a superframe gives. */
typedef struct {
    uint64_t of[HFV_RS_DATA_SYMBOLS][1 << HFV_RS_SYMBOL_BITS];
} hfv_check_table;

void hfv_check_table_init(hfv_check_table *table);
/* `origin` is the frame that the chain began in, or HFV_ANY_ORIGIN. */
float hfv_try_as_chain(const hfv_payload_sample *sample, const hfv_frame_layout *layout,
                       unsigned relabellings, const hfv_check_table *checks,
                       const hfv_chain_reading *chain, int origin);

#endif
