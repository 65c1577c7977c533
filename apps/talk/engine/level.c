#include "apps/talk/engine/level.h"

#include "dsp/maths.h"

static const float full_scale = 0.99f;
enum { CLIPPED_RUN = 2 }; /* One sample may merely touch the limit. */
static const double fall_db_per_s = 20;
static const double warning_stays_s = 1.5, warning_interval_s = 60;

bool hfv_level_push(hfv_level *level, const float *samples, size_t count, double rate_hz) {
    const double elapsed_s = (double)count / rate_hz;
    float peak = 0;
    bool clipped = false;
    for (size_t i = 0; i < count; i++) {
        peak = hfv_maxf(peak, fabsf(samples[i]));
        level->full_count = fabsf(samples[i]) >= full_scale ? level->full_count + 1 : 0;
        clipped |= level->full_count >= CLIPPED_RUN;
    }
    level->peak = fmax(level->peak * hfv_db_to_amplitude(-fall_db_per_s * elapsed_s), peak);
    level->clipping_s = clipped ? warning_stays_s : fmax(level->clipping_s - elapsed_s, 0);
    level->unwarned_s -= elapsed_s;
    if (!clipped || level->unwarned_s > 0) return false;
    level->unwarned_s = warning_interval_s;
    return true;
}
