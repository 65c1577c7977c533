#include "vocoder/lpc/level_control.h"

#include "dsp/maths.h"

/* One decibel, as a difference of levels. */
#define DB 0.11512925f
/* The level of a full-scale square wave on the 12-bit scale. */
#define FULL_SCALE 7.624619f

/* A talker whose loud syllables lie between these is left alone. */
static const float lowest_peak_dbfs = -21;
static const float highest_peak_dbfs = -13;
static const float most_gain_db = 30;
static const float faintest_speech_dbfs = -66;
static const float speech_over_noise_db = 10;

/* Rates, in decibels a frame. */
static const float peak_fall_db = 0.04f;
static const float noise_rise_db = 0.05f;
static const float gain_rise_db = 0.1f;
static const float gain_fall_db = 1.5f;
static const float limiter_release_db = 0.2f;

/* For this many frames of speech the gain may move at once, so that the first word is heard. */
static const float settling_frames = 10;
static const float first_word_margin_db = 6;

/* Leaves room for the crest of the waveform. */
static const float limit_dbfs = -11;

void hfv_level_control_init(hfv_level_control *control, bool levelling, bool limiting,
                            float loudest_level) {
    *control = (hfv_level_control){.levelling = levelling,
                                   .limiting = limiting,
                                   .loudest_level = loudest_level,
                                   .peak = -INFINITY,
                                   .noise = INFINITY};
}

static void follow_talker(hfv_level_control *control, const hfv_level_reading *reading) {
    control->noise = hfv_minf(control->noise + noise_rise_db * DB, reading->level);
    control->peak = hfv_maxf(control->peak, reading->coming_level);
    const bool speech = reading->voiced &&
                        reading->coming_level > FULL_SCALE + faintest_speech_dbfs * DB &&
                        reading->coming_level > control->noise + speech_over_noise_db * DB;
    if (!speech) return; /* So that pauses do not bring up the background. */
    control->peak -= peak_fall_db * DB;

    const bool settling = (float)control->speech_frames < settling_frames;
    control->speech_frames += settling;
    const float peak_dbfs = (control->peak - FULL_SCALE) / DB;
    const float least_db = hfv_minf(
        lowest_peak_dbfs - peak_dbfs - (settling ? first_word_margin_db : 0), most_gain_db);
    const float change =
        hfv_clampf(0, least_db, highest_peak_dbfs - peak_dbfs) * DB - control->gain;
    control->gain += settling ? change : hfv_clampf(change, -gain_fall_db * DB, gain_rise_db * DB);
}

float hfv_level_control_step(hfv_level_control *control, const hfv_level_reading *reading) {
    if (control->levelling) follow_talker(control, reading);
    if (control->limiting) {
        const float room = hfv_minf(FULL_SCALE + limit_dbfs * DB - reading->coming_level,
                                    control->loudest_level - reading->coded_level);
        control->limiter_gain = hfv_minf(
            hfv_minf(control->limiter_gain + limiter_release_db * DB, 0), room - control->gain);
    }
    return control->gain + control->limiter_gain;
}
