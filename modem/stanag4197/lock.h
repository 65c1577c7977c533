/* What a search hands to the demodulator: where the voice frames are, and how well that is known.
 */
#ifndef HFV_MODEM_STANAG4197_LOCK_H
#define HFV_MODEM_STANAG4197_LOCK_H

#include "modem/stanag4197/fft_window.h"
#include "modem/stanag4197/reading.h"

typedef struct {
    double value, deviation;
} hfv_uncertain;

/* What a receiver tries first, and whether it may try anything else. */
typedef struct {
    hfv_phase_map phase_map;
    hfv_reading reading; /* But for the phase map. */
    bool fixed_phase_map, fixed_reading;
} hfv_expectation;

typedef struct {
    hfv_sync_estimate sync; /* Of the frame that serves as the phase reference. */
    int rotation;           /* The number of the frame after it, modulo 39. */
    hfv_phase_map phase_map;
    hfv_reading reading; /* But for the phase map. */
    bool unknown_code;   /* No reading of the Golay words fits. */
    hfv_cyclic_prefix prefix;
    double offset_deviation_hz;
    hfv_uncertain drift_hz_per_s, clock_error;
    double spread_hz; /* A first guess at the Doppler spread. */
} hfv_lock;

#endif
