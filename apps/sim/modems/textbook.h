/* The receiver that the standard describes, as a baseline: the phase change between two frames,
 * hard decisions, the nearest Golay word, and up to nine wrong Reed-Solomon symbols. It is told the
 * timing and the tuning. */
#ifndef HFV_APPS_SIM_MODEMS_TEXTBOOK_H
#define HFV_APPS_SIM_MODEMS_TEXTBOOK_H

#include "apps/sim/sample_buffer.h"

#include <hfvoice/signal.h>

/* `bits` is NULL for a superframe that could not be corrected. */
typedef void hfv_textbook_frame_fn(void *user, size_t number, const uint8_t *bits);

typedef struct {
    const hfv_sample_buffer *audio;
    double rate_hz;
    hfv_mode mode;
    double first_frame_s; /* Where the first voice frame begins, midway between the outer paths. */
    size_t frames;        /* Superframes in mode 800. */
    hfv_textbook_frame_fn *on_frame;
    void *user;
} hfv_textbook_request;

/* False without memory. */
bool hfv_textbook_receive(const hfv_textbook_request *request);

#endif
