/* What a framed mode's trial sent, and the count of what a receiver got wrong. */
#ifndef HFV_APPS_SIM_MODEMS_SCORECARD_H
#define HFV_APPS_SIM_MODEMS_SCORECARD_H

#include "apps/sim/trial.h"
#include "link/modes.h"

/* The trial's `sent`. */
typedef struct {
    int control;
    uint8_t mi[HFV_MI_BYTES];
    size_t frame_count, capacity;
    uint8_t frames[][HFV_FRAME_BITS];
} hfv_sent_frames;

typedef struct {
    const hfv_trial *trial;
    const hfv_mode_info *mode;
    const hfv_sent_frames *sent;
    const hfv_reception *reception;
    hfv_tally *tally;
    bool *delivered; /* For each frame. */
} hfv_scorecard;

/* Close it only if this succeeds. */
bool hfv_scorecard_open(hfv_scorecard *card, const hfv_trial *trial, const hfv_reception *reception,
                        hfv_tally *tally, hfv_error *error);
/* When what was sent `sent_s` into the transmission is heard, midway between the outer paths. */
double hfv_scorecard_heard_s(const hfv_scorecard *card, double sent_s);
/* The number of the frame that begins nearest to `time_s`; it may be none that was sent. */
int hfv_scorecard_frame_at(const hfv_scorecard *card, double time_s);
void hfv_scorecard_count(hfv_scorecard *card, size_t number, const uint8_t *bits);
/* Counts each frame that never came as lost, with half of its bits wrong. */
void hfv_scorecard_close(hfv_scorecard *card);

#endif
