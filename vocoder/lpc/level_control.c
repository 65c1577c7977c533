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

/* A peak that so many frames of speech have not come near was a knock, or another talker. */
enum { STALE_PEAK_FRAMES = 30 };
static const float near_peak_db = 8;
static const float stale_peak_fall_db = 1;

/* A gain that is far too low makes up this share of the shortfall in a frame. */
static const float catch_up_share = 0.06f;

/* For this many frames of speech the gain may move at once, so that the first word is heard. */
enum { SETTLING_FRAMES = 10 };
static const float first_word_margin_db = 6;

/* After a click the limiter is deep, and gives back this share of its cut in a frame. */
static const float limiter_release_share = 0.15f;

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

static void follow_peak(hfv_level_control *control, float level) {
    if (level > control->peak - near_peak_db * DB)
        control->frames_from_peak = 0;
    else if (control->frames_from_peak < STALE_PEAK_FRAMES)
        control->frames_from_peak++;
    const bool stale = control->frames_from_peak == STALE_PEAK_FRAMES;
    control->peak =
        hfv_maxf(control->peak - (stale ? stale_peak_fall_db : peak_fall_db) * DB, level);
}

static void follow_talker(hfv_level_control *control, const hfv_level_reading *reading) {
    control->noise = hfv_minf(control->noise + noise_rise_db * DB, reading->level);
    const bool speech = reading->voiced &&
                        reading->coming_level > FULL_SCALE + faintest_speech_dbfs * DB &&
                        reading->coming_level > control->noise + speech_over_noise_db * DB;
    if (!speech) return; /* Neither pauses nor clicks move the gain. */
    follow_peak(control, hfv_minf(reading->coming_level, FULL_SCALE));

    const bool settling = control->speech_frames < SETTLING_FRAMES;
    control->speech_frames += settling;
    const float peak_dbfs = (control->peak - FULL_SCALE) / DB;
    const float least_db = hfv_minf(
        lowest_peak_dbfs - peak_dbfs - (settling ? first_word_margin_db : 0), most_gain_db);
    const float change =
        hfv_clampf(0, least_db, highest_peak_dbfs - peak_dbfs) * DB - control->gain;
    const float largest_rise = hfv_maxf(gain_rise_db * DB, catch_up_share * change);
    control->gain += settling ? change : hfv_clampf(change, -gain_fall_db * DB, largest_rise);
}

float hfv_level_control_step(hfv_level_control *control, const hfv_level_reading *reading) {
    if (control->levelling) follow_talker(control, reading);
    if (control->limiting) {
        const float room = hfv_minf(FULL_SCALE + limit_dbfs * DB - reading->coming_level,
                                    control->loudest_level - reading->coded_level);
        const float release =
            hfv_maxf(limiter_release_db * DB, -limiter_release_share * control->limiter_gain);
        control->limiter_gain =
            hfv_minf(hfv_minf(control->limiter_gain + release, 0), room - control->gain);
    }
    return control->gain + control->limiter_gain;
}
