#include "dsp/maths.h"
#include "dsp/polyphase.h"

#include <criterion/criterion.h>

/* The worst difference, in dB, from a tone of `wanted_size` that is late by the filter's delay. */
static double worst_error_db(double ratio, double cycles, double wanted_size) {
    const size_t delay = (size_t)ceil(24 / fmin(ratio, 1));
    hfv_polyphase *filter = hfv_polyphase_create(ratio, delay, fmin(ratio / 2, 0.49));
    double worst = 0, given = 0;
    for (size_t n = 0; n < 4000; n++) {
        float out[8];
        const size_t count =
            hfv_polyphase_push(filter, (float)sin(HFV_TAU * cycles * (double)n), out);
        for (size_t k = 0; k < count; k++) {
            const double wanted =
                wanted_size * sin(HFV_TAU * cycles * (given++ / ratio - (double)delay));
            if (n > 2 * delay) worst = fmax(worst, fabs(out[k] - wanted));
        }
    }
    hfv_polyphase_destroy(filter);
    return hfv_power_to_db(worst * worst);
}

Test(polyphase, passes_the_band_with_spurs_70_db_down) {
    cr_expect_lt(worst_error_db(7200.0 / 44100, 3000.0 / 44100, 1), -70);
    cr_expect_lt(worst_error_db(48000.0 / 7200, 3000.0 / 7200, 1), -70);
    cr_expect_lt(worst_error_db(1.0002, 0.4, 1), -70);
}

Test(polyphase, stops_what_would_alias) {
    cr_expect_lt(worst_error_db(7200.0 / 48000, 4160.0 / 48000, 0), -80);
}
