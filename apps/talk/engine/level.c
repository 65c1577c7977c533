#include "apps/talk/engine/level.h"

#include "dsp/maths.h"

#include <hfvoice/vocoder.h>

static const float full_scale = 0.99f;
enum { CLIPPED_RUN = 2 }; /* One sample may merely touch the limit. */
static const double fall_db_per_s = 20;
static const double warning_stays_s = 1.5, warning_interval_s = 60;
/* A faster release recovers sooner from a static crash, and lifts more noise between words. */
static const double agc_peak_dbfs = -12, agc_most_gain_db = 70, agc_release_db_per_s = 15;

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

void hfv_agc_run(hfv_agc *agc, const float *audio, float *out, size_t count) {
    const float peak = (float)hfv_db_to_amplitude(agc_peak_dbfs);
    const float least = (float)hfv_db_to_amplitude(agc_peak_dbfs - agc_most_gain_db);
    const float release = (float)hfv_db_to_amplitude(-agc_release_db_per_s / HFV_SPEECH_RATE_HZ);
    for (size_t i = 0; i < count; i++) {
        agc->envelope = hfv_maxf(hfv_maxf(agc->envelope * release, least), fabsf(audio[i]));
        out[i] = audio[i] * peak / agc->envelope;
    }
}
