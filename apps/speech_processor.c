/* An RF clipper. The speech is made analytic, so that its envelope can be clipped without
 * harmonics, and is filtered again to keep the intermodulation inside the channel. Filtering brings
 * some peaks back, so that is done twice. */
#include "apps/speech_processor.h"

#include "dsp/maths.h"

#include <liquid/liquid.h>
#include <stdlib.h>

enum { STAGES = 3, HALF_TAPS = HFV_SPEECH_PROCESSOR_DELAY / STAGES, BLOCK = 256 };
static const float middle_hz = 1500, half_width_hz = 1300, stopband_db = 60;

/* More clipping gives more average power, and a harsher voice. */
static const double clipping_db = 10;
/* The level follows the talker's peaks. It stops here, so that a pause does not bring up the room.
 */
static const double faintest_talker_dbfs = -30, release_db_per_s = 8;
static const float overshoot_room = 0.9f; /* For the peaks that the last filter brings back. */

struct hfv_speech_processor {
    firfilt_cccf filters[STAGES];
    float level, least_level, release, drive, peak;
    hfv_samples_fn *on_audio;
    void *user;
};

static firfilt_cccf make_band_pass(void) {
    const float cutoff = half_width_hz / HFV_SPEECH_RATE_HZ;
    float low_pass[2 * HALF_TAPS + 1];
    float complex taps[HFV_COUNT(low_pass)];
    liquid_firdes_kaiser(HFV_COUNT(low_pass), cutoff, stopband_db, 0, low_pass);
    for (int i = 0; i <= 2 * HALF_TAPS; i++)
        taps[i] = 2 * cutoff * low_pass[i] *
                  hfv_phasor((double)middle_hz * (i - HALF_TAPS) / HFV_SPEECH_RATE_HZ);
    return firfilt_cccf_create(taps, HFV_COUNT(taps));
}

hfv_speech_processor *hfv_speech_processor_create(double peak_dbfs, hfv_samples_fn *on_audio,
                                                  void *user) {
    hfv_speech_processor *processor = malloc(sizeof *processor);
    if (!processor) return NULL;
    *processor = (hfv_speech_processor){
        .least_level = (float)hfv_db_to_amplitude(faintest_talker_dbfs),
        .release = (float)hfv_db_to_amplitude(-release_db_per_s / HFV_SPEECH_RATE_HZ),
        .drive = (float)hfv_db_to_amplitude(clipping_db),
        .peak = (float)hfv_db_to_amplitude(peak_dbfs),
        .on_audio = on_audio,
        .user = user};
    for (int stage = 0; stage < STAGES; stage++) {
        processor->filters[stage] = make_band_pass();
        if (processor->filters[stage]) continue;
        hfv_speech_processor_destroy(processor);
        return NULL;
    }
    return processor;
}

static float complex filtered(firfilt_cccf filter, float complex sample) {
    firfilt_cccf_push(filter, sample);
    firfilt_cccf_execute(filter, &sample);
    return sample;
}

static float complex clipped(float complex sample, float limit) {
    return sample * (limit / hfv_maxf(sqrtf(hfv_power(sample)), limit));
}

static float process(hfv_speech_processor *self, float speech) {
    float complex sample = filtered(self->filters[0], 2 * hfv_safe_sample(speech));
    self->level = hfv_maxf(hfv_maxf(self->level * self->release, self->least_level),
                           sqrtf(hfv_power(sample)));
    sample *= self->drive / self->level;
    for (int stage = 1; stage < STAGES; stage++)
        sample = filtered(self->filters[stage], clipped(sample, overshoot_room));
    return self->peak * crealf(clipped(sample, 1));
}

void hfv_speech_processor_push(void *user, const float *speech, size_t count) {
    hfv_speech_processor *processor = user;
    for (size_t part; count; count -= part, speech += part) {
        float audio[BLOCK];
        part = hfv_min_size(count, BLOCK);
        for (size_t i = 0; i < part; i++) audio[i] = process(processor, speech[i]);
        processor->on_audio(processor->user, audio, part);
    }
}

void hfv_speech_processor_finish(hfv_speech_processor *processor) {
    static const float silence[HFV_SPEECH_PROCESSOR_DELAY];
    hfv_speech_processor_push(processor, silence, HFV_COUNT(silence));
    for (int stage = 0; stage < STAGES; stage++) firfilt_cccf_reset(processor->filters[stage]);
}

void hfv_speech_processor_destroy(hfv_speech_processor *processor) {
    if (!processor) return;
    for (int stage = 0; stage < STAGES; stage++)
        if (processor->filters[stage]) firfilt_cccf_destroy(processor->filters[stage]);
    free(processor);
}
