#include "apps/speech_level.h"

#include "apps/report/messages.h"
#include "apps/speech_input.h"
#include "dsp/maths.h"

enum { BLOCK_SAMPLES = 4096 };

static const double stretch_s = 0.02;
/* Level control gives at most 30 dB, and wants peaks near -15 dBFS. */
static const double faintest_dbfs = -45, loudest_dbfs = 12, usual_dbfs = -6;
static const float least_range = 3;   /* Of speech over its pauses. Less is only a background. */
static const double ruined_dbfs = 99; /* Samples are limited to 100 dBFS as they are read. */
static const double enough_s = 20;    /* Of a file at a usual level. */

static void rank(float peaks[HFV_SPEECH_PEAKS], float peak) {
    for (size_t i = 0; i < HFV_SPEECH_PEAKS; i++) {
        const float lesser = hfv_minf(peaks[i], peak);
        peaks[i] = hfv_maxf(peaks[i], peak);
        peak = lesser;
    }
}

void hfv_speech_level_push(hfv_speech_level *level, const float *speech, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (level->seen++ == 0) level->lowest = level->highest = speech[i];
        level->lowest = hfv_minf(level->lowest, speech[i]);
        level->highest = hfv_maxf(level->highest, speech[i]);
        if ((double)level->seen < stretch_s * level->rate_hz) continue;
        const float peak = (level->highest - level->lowest) / 2;
        level->quietest = level->stretches++ == 0 ? peak : hfv_minf(level->quietest, peak);
        rank(level->peaks, peak);
        level->seen = 0;
    }
}

/* Neither a click nor an offset counts. */
static double peak_dbfs(const hfv_speech_level *level) {
    return 20 * log10f(level->peaks[HFV_SPEECH_PEAKS - 1]);
}

static bool is_faint(const hfv_speech_level *level) {
    return peak_dbfs(level) < faintest_dbfs &&
           level->peaks[HFV_SPEECH_PEAKS - 1] > least_range * level->quietest;
}

void hfv_speech_level_check(const hfv_speech_level *level, const char *name) {
    const double dbfs = peak_dbfs(level);
    if (is_faint(level))
        hfv_print_warning("%s is very faint, with peaks at %.0f dBFS, and may not be understood: "
                          "raise its level by about %.0f dB",
                          name, dbfs, usual_dbfs - dbfs);
    else if (dbfs > loudest_dbfs)
        hfv_print_warning("%s is far too loud, with peaks at %+.0f dBFS, and may not be "
                          "understood: full scale for floats is 1.0",
                          name, dbfs);
}

static hfv_speech_level measure(hfv_source *copy) {
    hfv_speech_level level = {.rate_hz = copy->info.rate_hz};
    float samples[BLOCK_SAMPLES];
    hfv_block block;
    hfv_error ignored; /* Reading the file proper will meet it again. */
    for (double sound_s = 0; sound_s < enough_s;) {
        if (hfv_source_read(copy, samples, BLOCK_SAMPLES, &block, &ignored) != HFV_READ_OK) break;
        hfv_speech_level_push(&level, samples, block.count);
        if (peak_dbfs(&level) >= faintest_dbfs && peak_dbfs(&level) <= loudest_dbfs)
            sound_s += (double)block.count / level.rate_hz;
    }
    return level;
}

float hfv_speech_gain_for(const hfv_source *source, const char *name,
                          const hfv_endpoint_options *options) {
    hfv_endpoint_options quiet = *options;
    quiet.on_warning = NULL;
    hfv_error ignored;
    hfv_source *copy =
        source->info.rereadable ? hfv_speech_input_open(name, &quiet, &ignored) : NULL;
    if (!copy) return 1;
    const hfv_speech_level level = measure(copy);
    const double dbfs = peak_dbfs(&level), gain_db = usual_dbfs - dbfs;
    hfv_source_close(copy);
    if (is_faint(&level))
        hfv_print_warning("%s is very faint, with peaks at %.0f dBFS, so its level is raised by "
                          "%.0f dB",
                          source->info.name, dbfs, gain_db);
    else if (dbfs > loudest_dbfs && dbfs < ruined_dbfs)
        hfv_print_warning("%s is far over full scale, with peaks at %+.0f dBFS, so its level is "
                          "lowered by %.0f dB",
                          source->info.name, dbfs, -gain_db);
    else
        return 1;
    return (float)pow(10, gain_db / 20);
}
