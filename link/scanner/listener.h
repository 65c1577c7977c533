/* A tuner and a monitor that can be sent to any channel of the spectrogram. */
#ifndef HFV_LINK_SCANNER_LISTENER_H
#define HFV_LINK_SCANNER_LISTENER_H

#include "link/iq/gate.h"
#include "link/monitor.h"
#include "link/scanner/claims.h"
#include "link/scanner/cues.h"
#include "link/scanner/tuner.h"

typedef struct hfv_scan_listener hfv_scan_listener;

/* What the listeners of one scanner share. */
typedef struct {
    const hfv_spectrogram *spectrogram;
    hfv_sideband sideband;
    double low_hz, high_hz; /* The part of the stream that was asked for. */
    double origin_s;        /* The time of the spectrogram's first sample. */
    const hfv_scan_listener *listeners;
    int listener_count;
    hfv_claims claims;
    unsigned last_id, last_lock;
} hfv_scene;

struct hfv_scan_listener {
    hfv_scene *scene;
    hfv_tuner *tuner;
    hfv_monitor *monitor;
    hfv_gate gate;
    hfv_claim *claim; /* Of the transmission that it is following, or NULL. */
    bool active, dismissed;
    /* Why what it follows is left to another listener: that one has it, or is nearer to it. */
    bool repeating, mistuned;
    double center_hz;
    /* For the pool to keep. */
    hfv_cue_kind cue_kind;
    double since_s, until_s;
    double opened_s; /* When it was last sent all of a preamble's opening tones. */
};

/* The listener must be zero, and then stay in place. Release it even if this fails. */
bool hfv_scan_listener_init(hfv_scan_listener *listener, hfv_scene *scene,
                            const hfv_rx_config *config);
void hfv_scan_listener_release(hfv_scan_listener *listener);

void hfv_scan_listener_start(hfv_scan_listener *listener, double center_hz, double rewind_s);
/* Catches up with the spectrogram. Call it after every block. */
void hfv_scan_listener_run(hfv_scan_listener *listener);
/* Whether it has something of its own in hand. */
bool hfv_scan_listener_is_busy(const hfv_scan_listener *listener);
/* Stops at the end of the stream, with a last search of what it holds. */
void hfv_scan_listener_finish(hfv_scan_listener *listener);
/* Stops without starting anything more. */
void hfv_scan_listener_dismiss(hfv_scan_listener *listener);

#endif
