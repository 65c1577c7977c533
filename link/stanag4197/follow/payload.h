/* Tells from a transmission's content what it carries, and whether its bits are labelled rightly.
 * Each mode and labelling has a sequential likelihood-ratio test against random bits. */
#ifndef HFV_LINK_STANAG4197_FOLLOW_PAYLOAD_H
#define HFV_LINK_STANAG4197_FOLLOW_PAYLOAD_H

#include "link/stanag4197/chain_window.h"
#include "link/stanag4197/follow/progress.h"
#include "modem/stanag4197/phase_map.h"
#include "modem/stanag4197/search/preamble.h"

#include <hfvoice/receiver.h>

enum { HFV_CHAIN_PHASES = HFV_CHAIN_PERIOD_BITS / HFV_FRAME_BITS };

typedef struct {
    hfv_mode mode;         /* AUTO, or the only one to consider. */
    bool start_heard;      /* Frame 0 is the first that was sent. */
    unsigned relabellings; /* Bit n is set if number n may be needed. Bit 0 always is. */
    bool unlabelled;       /* Number 0 is no likelier than the others. */
    bool start_tried;      /* Taking it for a chain from frame 0 has failed. */
} hfv_payload_question;

typedef struct {
    hfv_mode mode; /* AUTO while it is undecided. */
    int relabelling;
    int64_t origin; /* Mode 800: as hfv_chain_window_align() takes it. */
} hfv_payload_verdict;

typedef struct {
    hfv_chain_window *scratch; /* Borrowed. */
    hfv_payload_question question;
    int64_t next, weighed;
    int clear_frames; /* Well heard, with Golay words that pass. */
    double start_evidence;
    float speech_evidence[HFV_RELABELLINGS];
    double chain_evidence[HFV_RELABELLINGS][HFV_CHAIN_PHASES];
} hfv_payload_judge;

/* What is open about a new transmission. `preamble` is NULL after late entry. */
hfv_payload_question hfv_payload_question_for(const hfv_rx_config *config, const hfv_lock *lock,
                                              const hfv_preamble *preamble);

void hfv_payload_judge_start(hfv_payload_judge *judge, hfv_chain_window *scratch,
                             hfv_payload_question question, int64_t first);
/* Weighs the frames confirmed since the last call. When finishing, it always decides. */
hfv_payload_verdict hfv_payload_judge_run(hfv_payload_judge *judge, const hfv_progress *progress);
/* After a verdict of OPAQUE. */
hfv_opaque_reason hfv_payload_judge_why(const hfv_payload_judge *judge);
/* While undecided: whether the time has come to try it as a chain from frame 0. A faint chain shows
 * itself only once the zeros that it starts with are taken as known. */
bool hfv_payload_judge_wants_trial(const hfv_payload_judge *judge);

#endif
