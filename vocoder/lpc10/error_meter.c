#include "vocoder/lpc10/error_meter.h"

#include "fec/hamming.h"
#include "vocoder/lpc10/layout.h"

#include <string.h>

static const float error_memory = 0.98f;
/* As if this many good bits had always just been seen. */
static const float presumed_good_bits = 20;
/* Of the seven errors that a pitch code can suffer, about four leave the set of codes. */
static const float checked_pitch_bits = 4;

static int parity_errors(const float *log_ratios) {
    int errors = 0;
    for (int i = 0; i < HFV_LPC_PARAMETERS; i++) {
        const hfv_lpc10_field *field = &hfv_lpc10_fields[i];
        if (hfv_lpc10_is_protected(i))
            errors += hfv_hamming_errors(
                hfv_lpc10_take(log_ratios, field->places, field->bits) >> 1,
                hfv_lpc10_take(log_ratios, field->parity_places, HFV_LPC10_PARITY_BITS));
    }
    return errors;
}

int hfv_lpc10_error_meter_check(hfv_lpc10_error_meter *meter, const float *log_ratios) {
    const unsigned pitch = hfv_lpc10_take(log_ratios, hfv_lpc10_pitch_places, HFV_LPC10_PITCH_BITS);
    const int ones = __builtin_popcount(pitch), zeros = HFV_LPC10_PITCH_BITS - ones;
    int errors = !memchr(hfv_lpc10_pitch_codes, (int)pitch, HFV_LPC_PERIODS);
    float checked_bits = checked_pitch_bits;
    if (ones <= 1 || zeros <= 1) { /* Table 18 reads these as unvoiced and transition. */
        errors = (ones < zeros ? ones : zeros) + parity_errors(log_ratios);
        checked_bits =
            HFV_LPC10_PITCH_BITS + (HFV_LPC10_UNVOICED_ORDER + 1) * 2 * HFV_LPC10_PARITY_BITS;
    }
    const bool sync = log_ratios[HFV_LPC10_SYNC_PLACE - 1] < 0;
    errors += meter->started && sync == meter->last_sync;
    checked_bits += 2;
    meter->started = true;
    meter->last_sync = sync;

    meter->errors = (meter->errors < 1e-9f ? 0 : error_memory * meter->errors) + (float)errors;
    meter->checked_bits = error_memory * meter->checked_bits + checked_bits;
    return errors;
}

float hfv_lpc10_error_rate(const hfv_lpc10_error_meter *meter) {
    return meter->errors / (meter->checked_bits + presumed_good_bits);
}
