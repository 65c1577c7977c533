/* A tuner and a monitor that can be sent to any channel of the spectrogram. */
#ifndef HFV_LINK_SCANNER_SUBRECEIVER_H
#define HFV_LINK_SCANNER_SUBRECEIVER_H

#include "link/iq/gate.h"
#include "link/monitor.h"
#include "link/scanner/candidates.h"
#include "link/scanner/claims.h"
#include "link/scanner/tuner.h"

typedef struct hfv_subreceiver hfv_subreceiver;

/* What the sub-receivers of one scanner share. */
typedef struct {
    const hfv_spectrogram *spectrogram;
    hfv_sideband sideband;
    double low_hz, high_hz; /* The part of the stream that was asked for. */
    double origin_s;        /* The time of the spectrogram's first sample. */
    const hfv_subreceiver *subs;
    int subreceiver_count;
    hfv_claims claims;
    unsigned last_id, last_lock;
} hfv_scene;

struct hfv_subreceiver {
    hfv_scene *scene;
    hfv_tuner *tuner;
    hfv_monitor *monitor;
    hfv_gate gate;
    hfv_claim *claim; /* Of the transmission that it is following, or NULL. */
    bool active, dismissed;
    /* Why what it follows is left to another sub-receiver: that one has it, or is nearer to it. */
    bool repeating, mistuned;
    double center_hz;
    /* For the pool to keep. */
    hfv_candidate_kind candidate_kind;
    double since_s, until_s;
    double opened_s; /* When it was last sent all of a preamble's opening tones. */
};

/* The sub-receiver must be zero, and then stay in place. Release it even if this fails. */
bool hfv_subreceiver_init(hfv_subreceiver *sub, hfv_scene *scene, const hfv_rx_config *config);
void hfv_subreceiver_release(hfv_subreceiver *sub);

void hfv_subreceiver_start(hfv_subreceiver *sub, double center_hz, double rewind_s);
/* Catches up with the spectrogram. Call it after every block. */
void hfv_subreceiver_run(hfv_subreceiver *sub);
/* Whether it has something of its own in hand. */
bool hfv_subreceiver_is_busy(const hfv_subreceiver *sub);
/* Stops at the end of the stream, with a last search of what it holds. */
void hfv_subreceiver_finish(hfv_subreceiver *sub);
/* Stops without starting anything more. */
void hfv_subreceiver_dismiss(hfv_subreceiver *sub);

#endif
