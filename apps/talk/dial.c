#include "apps/talk/dial.h"

#include <math.h>
#include <stdlib.h>

struct hfv_dial {
    hfv_dial_reading reading;
};

hfv_dial *hfv_dial_open(const hfv_talk_settings *settings, hfv_wiring *wiring, hfv_board *board,
                        hfv_error *error) {
    (void)wiring, (void)board;
    const hfv_endpoint_options *options = &settings->endpoint;
    hfv_dial *dial = malloc(sizeof *dial);
    if (!dial) {
        hfv_fail(error, "out of memory");
        return NULL;
    }
    dial->reading = (hfv_dial_reading){
        .dial_hz = options->dial_hz, .passband_hz = NAN, .sideband = options->sideband};
    if (options->sideband == HFV_SIDEBAND_EITHER && isfinite(options->dial_hz))
        dial->reading.sideband = HFV_SIDEBAND_UPPER;
    return dial;
}

void hfv_dial_attend(hfv_dial *dial, const hfv_talk_status *status) {
    (void)dial, (void)status;
}

void hfv_dial_rewire(hfv_dial *dial) {
    (void)dial;
}

hfv_dial_reading hfv_dial_read(const hfv_dial *dial) {
    return dial->reading;
}

bool hfv_dial_order(hfv_dial *dial, const hfv_order *order, hfv_error *refusal) {
    (void)dial, (void)order;
    return hfv_fail(refusal, "this radio cannot be tuned from here");
}

void hfv_dial_close(hfv_dial *dial) {
    free(dial);
}
