/* Empties an input port, and watches its level and its health. */
#ifndef HFV_APPS_TALK_ENGINE_INTAKE_H
#define HFV_APPS_TALK_ENGINE_INTAKE_H

#include "apps/talk/engine/board.h"
#include "radio/live/port.h"

/* Set all but the last three, and leave those zero. */
typedef struct {
    hfv_port *port;
    const char *role; /* For messages, such as "the microphone". */
    hfv_board *board;
    hfv_samples_fn *on_samples;
    void *user;
    hfv_level level;
    double quiet_s; /* Since it last gave anything. */
    bool ended;
} hfv_intake;

/* Passes on what the port holds, up to `most_s` of it, with silence for what an overrun lost. */
void hfv_intake_run(hfv_intake *intake, double most_s, double elapsed_s);

/* Warns of a port's overruns or underruns: the first, and then ever more seldom. Says whether there
 * have been any since `*told` was last brought up to date here. */
bool hfv_tell_of_mishaps(hfv_board *board, const hfv_port *port, const char *what, unsigned *told);

#endif
