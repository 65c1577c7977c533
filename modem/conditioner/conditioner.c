#include "modem/conditioner/conditioner.h"

#include "dsp/lanes.h"
#include "dsp/nco.h"
#include "modem/conditioner/blanker.h"
#include "modem/conditioner/notches.h"

#include <liquid/liquid.h>
#include <stdlib.h>

enum { HELD = 2 * HFV_CONDITIONER_DELAY, TAPS = HFV_DECIMATION * HELD + 1 };

/* Flat over the tones at any tuning error that is searched, and 60 dB down from 1750 Hz. */
static const float cutoff_hz = 1540, stopband_db = 60;

struct hfv_conditioner {
    float taps[TAPS];
    float complex phases[HFV_DECIMATION][HELD + HFV_BASEBAND_BLOCK]; /* Even and odd samples. */
    double turns;
    hfv_notches *notches;
    hfv_blanker blanker;
};

hfv_conditioner *hfv_conditioner_create(void) {
    hfv_conditioner *conditioner = calloc(1, sizeof *conditioner);
    if (!conditioner) return NULL;
    liquid_firdes_kaiser(TAPS, cutoff_hz / HFV_MODEM_RATE_HZ, stopband_db, 0, conditioner->taps);
    conditioner->notches = hfv_notches_create();
    if (conditioner->notches) return conditioner;
    free(conditioner);
    return NULL;
}

void hfv_conditioner_destroy(hfv_conditioner *conditioner) {
    if (!conditioner) return;
    hfv_notches_destroy(conditioner->notches);
    free(conditioner);
}

void hfv_conditioner_reset(hfv_conditioner *conditioner, hfv_baseband *baseband) {
    memset(conditioner->phases, 0, sizeof conditioner->phases);
    conditioner->turns = 0;
    hfv_notches_reset(conditioner->notches);
    conditioner->blanker = (hfv_blanker){0};
    baseband->end = -HFV_CONDITIONER_DELAY;
}

/* liquid-dsp's decimator is not vectorised, and would cost more than the rest of the search. */
HFV_VECTORISED static void decimate(const hfv_conditioner *restrict conditioner,
                                    float *restrict pairs) {
    for (int at = 0; at < 2 * HFV_BASEBAND_BLOCK; at += HFV_LANES) {
        const float *even = (const float *)conditioner->phases[0] + at;
        const float *odd = (const float *)conditioner->phases[1] + at;
        float from_even[HFV_LANES], from_odd[HFV_LANES] = {0};
        HFV_EACH_LANE(i) from_even[i] = conditioner->taps[TAPS - 1] * even[2 * HELD + i];
        for (int tap = 0; tap < TAPS - 1; tap += 2) {
            HFV_EACH_LANE(i) {
                from_even[i] += conditioner->taps[tap] * even[tap + i];
                from_odd[i] += conditioner->taps[tap + 1] * odd[tap + i];
            }
        }
        HFV_EACH_LANE(i) pairs[at + i] = from_even[i] + from_odd[i];
    }
}

void hfv_conditioner_push(hfv_conditioner *conditioner,
                          const float complex samples[HFV_CONDITIONER_BLOCK],
                          hfv_baseband *baseband) {
    const double turns_each = -HFV_CENTER_HZ / HFV_MODEM_RATE_HZ;
    float complex mixed[HFV_CONDITIONER_BLOCK], block[HFV_BASEBAND_BLOCK];
    memcpy(mixed, samples, sizeof mixed);
    hfv_nco_mix(mixed, HFV_CONDITIONER_BLOCK, conditioner->turns, turns_each);
    conditioner->turns = hfv_fraction(conditioner->turns + HFV_CONDITIONER_BLOCK * turns_each);
    for (int phase = 0; phase < HFV_DECIMATION; phase++) {
        float complex *held = conditioner->phases[phase];
        memmove(held, held + HFV_BASEBAND_BLOCK, HELD * sizeof *held);
        for (int i = 0; i < HFV_BASEBAND_BLOCK; i++)
            held[HELD + i] = mixed[HFV_DECIMATION * i + phase];
    }
    decimate(conditioner, (float *)block);
    hfv_notches_run(conditioner->notches, block);
    hfv_blanker_run(&conditioner->blanker, block);
    hfv_baseband_append(baseband, block);
}
