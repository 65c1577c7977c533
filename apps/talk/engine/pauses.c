#include "apps/talk/engine/pauses.h"

#include "dsp/maths.h"

static const double high_pass_hz = 134; /* An offset or hum is no measure of speech. */
static const double background_span_s = 2;
static const double peak_fall_db_per_s = 1;

/* A block is quiet if it is near the background or far below the talker's peaks. Unbroken speech
 * raises the background, so it must also be well below those peaks or faint by any measure. */
static const double near_background_db = 8, far_below_peak_db = 38;
static const double well_below_peak_db = 18, faint_dbfs = -45;
static const double silence_dbfs = -80;

hfv_pauses hfv_pauses_start(double rate_hz) {
    return (hfv_pauses){.pause_s = INFINITY,
                        .block = (size_t)lround(HFV_PAUSE_BLOCK_S * rate_hz),
                        .pole = (float)exp(-HFV_TAU * high_pass_hz / rate_hz),
                        .peak_dbfs = silence_dbfs,
                        .background_dbfs = hfv_low_water_start(background_span_s)};
}

void hfv_pauses_restart(hfv_pauses *pauses) {
    pauses->pause_s = INFINITY;
    pauses->filled = 0;
    pauses->energy = pauses->last_in = pauses->last_out = 0;
}

static void judge_block(hfv_pauses *pauses) {
    const double dbfs = fmax(hfv_power_to_db(pauses->energy / (double)pauses->block), silence_dbfs);
    pauses->peak_dbfs = fmax(pauses->peak_dbfs - peak_fall_db_per_s * HFV_PAUSE_BLOCK_S, dbfs);
    hfv_low_water_note(&pauses->background_dbfs, dbfs, HFV_PAUSE_BLOCK_S);
    const bool stands_out =
        dbfs > fmax(hfv_low_water_of(&pauses->background_dbfs) + near_background_db,
                    pauses->peak_dbfs - far_below_peak_db);
    const bool is_loud = dbfs > fmax(pauses->peak_dbfs - well_below_peak_db, faint_dbfs);
    pauses->pause_s = stands_out || is_loud ? 0 : pauses->pause_s + HFV_PAUSE_BLOCK_S;
    pauses->energy = 0;
    pauses->filled = 0;
}

size_t hfv_pauses_push(hfv_pauses *pauses, const float *speech, size_t count) {
    count = hfv_min_size(count, pauses->block - pauses->filled);
    for (size_t i = 0; i < count; i++) {
        const float out = speech[i] - pauses->last_in + pauses->pole * pauses->last_out;
        pauses->last_out = fabsf(out) < 1e-20f ? 0 : out; /* Denormals are slow. */
        pauses->last_in = speech[i];
        pauses->energy += (double)out * out;
    }
    pauses->filled += count;
    if (pauses->filled == pauses->block) judge_block(pauses);
    return count;
}
