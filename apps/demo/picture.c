#include "apps/demo/picture.h"

#include "apps/plot/spectrograms.h"
#include "apps/speech_input.h"
#include "dsp/maths.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_CLIP = 15 * HFV_SPEECH_RATE_HZ };

typedef struct {
    float samples[LONGEST_CLIP];
    size_t count;
    bool full;
} clip;

static void keep(void *user, const float *samples, size_t count) {
    clip *kept = user;
    count = hfv_min_size(count, LONGEST_CLIP - kept->count);
    memcpy(kept->samples + kept->count, samples, count * sizeof *samples);
    kept->count += count;
    kept->full = kept->count == LONGEST_CLIP;
}

static void load(clip *kept, const char *path, const hfv_endpoint_options *options) {
    hfv_error shown_as_empty;
    hfv_source *source = hfv_speech_input_open(path, options, &shown_as_empty);
    const hfv_speech_request request = {.on_speech = keep, .user = kept, .give_up = &kept->full};
    if (source) hfv_speech_input_read(source, &request, &shown_as_empty);
    hfv_source_close(source);
}

bool hfv_demo_picture_save(const hfv_demo_panel panels[HFV_DEMO_PANELS], const char *path,
                           const hfv_endpoint_options *options, hfv_error *error) {
    clip *clips = calloc(HFV_DEMO_PANELS, sizeof *clips);
    if (!clips) return hfv_fail(error, "%s", hfv_status_text(HFV_ERR_MEMORY));
    hfv_spectrogram_panel shown[HFV_DEMO_PANELS];
    for (size_t i = 0; i < HFV_DEMO_PANELS; i++) {
        load(&clips[i], panels[i].path, options);
        shown[i] = (hfv_spectrogram_panel){panels[i].title, clips[i].samples, clips[i].count,
                                           HFV_SPEECH_RATE_HZ};
    }
    const bool saved = hfv_spectrograms_save(shown, HFV_DEMO_PANELS, path, options, error);
    free(clips);
    return saved;
}
