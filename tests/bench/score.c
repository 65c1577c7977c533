/* Prints STOI and ESTOI as JSON: of one file against another, or the means over two folders. */
#include "apps/sim/stoi.h"

#include <err.h>
#include <glob.h>
#include <limits.h>
#include <sndfile.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static float *read_clip(const char *path, hfv_clip *clip) {
    SF_INFO info = {0};
    SNDFILE *file = sf_open(path, SFM_READ, &info);
    if (!file) errx(1, "%s: %s", path, sf_strerror(NULL));
    if (info.channels != 1) errx(1, "%s: not mono", path);
    float *samples = calloc((size_t)info.frames + 1, sizeof *samples);
    if (!samples) err(1, "%s", path);
    *clip =
        (hfv_clip){samples, (size_t)sf_readf_float(file, samples, info.frames), info.samplerate};
    sf_close(file);
    return samples;
}

static void add_score(const char *reference_path, const char *degraded_path, double weight,
                      hfv_stoi_score *mean) {
    hfv_clip reference, degraded;
    float *buffers[] = {read_clip(reference_path, &reference), read_clip(degraded_path, &degraded)};
    hfv_stoi_score score;
    if (hfv_stoi(reference, degraded, &score) != HFV_OK)
        errx(1, "%s: under 0.4 s of speech, or too long", reference_path);
    mean->stoi += weight * score.stoi;
    mean->estoi += weight * score.estoi;
    mean->delay_ms += weight * score.delay_ms;
    mean->level_db += weight * score.level_db;
    free(buffers[0]);
    free(buffers[1]);
}

int main(int argc, char **argv) {
    if (argc != 3) errx(2, "give REFERENCE and DEGRADED: two WAV files, or two folders of them");
    hfv_stoi_score mean = {0};
    char path[PATH_MAX];
    glob_t clips;
    snprintf(path, sizeof path, "%s/*.wav", argv[1]);
    if (glob(path, 0, NULL, &clips) != 0) add_score(argv[1], argv[2], 1, &mean);
    for (size_t i = 0; i < clips.gl_pathc; i++) {
        snprintf(path, sizeof path, "%s%s", argv[2], strrchr(clips.gl_pathv[i], '/'));
        add_score(clips.gl_pathv[i], path, 1.0 / (double)clips.gl_pathc, &mean);
    }
    globfree(&clips);
    printf("{\"stoi\": %.4f, \"estoi\": %.4f, \"delay_ms\": %.1f, \"level_db\": %.2f}\n", mean.stoi,
           mean.estoi, mean.delay_ms, mean.level_db);
    return 0;
}
