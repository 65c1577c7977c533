#include "apps/talk/engine/coder.h"

#include "apps/speech_processor.h"
#include "dsp/maths.h"
#include "dsp/resampler.h"

#include <stdlib.h>

enum { TRIAL_BLOCK = 10, FILL_BLOCK = 40 };
static const double trial_s = 0.4;
static const double test_tones_hz[] = {700, 1900}; /* The usual pair for setting up a linear. */

typedef struct {
    hfv_tx *tx; /* NULL for SSB. */
    double speech_rate_hz, most_held_s;
} transmitter;

struct hfv_coder {
    hfv_port *port;
    transmitter modes[HFV_MODE_SSB + 1];
    hfv_speech_processor *processor; /* These two are SSB's. */
    hfv_resampler *resampler;
    transmitter *active; /* NULL between transmissions. */
    bool discarding;
    double held_s; /* Speech taken, less signal given, since any preamble. */
    double peak;
    unsigned test_samples; /* Within the second. */
};

static void on_signal(void *user, const float *samples, size_t count) {
    hfv_coder *coder = user;
    coder->held_s -= (double)count / coder->port->rate_hz;
    if (!coder->discarding) hfv_ring_write(&coder->port->ring, samples, count);
}

static void on_processed(void *user, const float *audio, size_t count) {
    hfv_resampler_push(((hfv_coder *)user)->resampler, audio, count);
}

void hfv_coder_begin(hfv_coder *coder, hfv_mode mode) {
    coder->active = &coder->modes[mode];
    if (coder->active->tx) hfv_tx_begin(coder->active->tx);
    coder->held_s = 0;
}

void hfv_coder_push(void *user, const float *speech, size_t count) {
    hfv_coder *coder = user;
    if (!coder->active) return;
    coder->held_s += (double)count / coder->active->speech_rate_hz;
    if (coder->active->tx)
        hfv_tx_push_speech(coder->active->tx, speech, count);
    else
        hfv_speech_processor_push(coder->processor, speech, count);
}

/* They pass the processor by, since they are to show the rig's distortion alone. */
static void push_test_tones(hfv_coder *coder) {
    float audio[FILL_BLOCK] = {0};
    for (int i = 0; i < FILL_BLOCK; i++) {
        const double time_s = (double)coder->test_samples / HFV_SPEECH_RATE_HZ;
        for (size_t tone = 0; tone < HFV_COUNT(test_tones_hz); tone++)
            audio[i] += (float)(coder->peak / 2 * sin(HFV_TAU * test_tones_hz[tone] * time_s));
        coder->test_samples = (coder->test_samples + 1) % HFV_SPEECH_RATE_HZ;
    }
    coder->held_s += (double)FILL_BLOCK / HFV_SPEECH_RATE_HZ;
    hfv_resampler_push(coder->resampler, audio, FILL_BLOCK);
}

void hfv_coder_fill(hfv_coder *coder, double queue_s, bool test) {
    static const float silence[FILL_BLOCK];
    if (!coder->active) return;
    const double most_s = queue_s + 2 * coder->active->most_held_s;
    const long most_blocks = lround(ceil(most_s * coder->active->speech_rate_hz / FILL_BLOCK));
    for (long block = 0; block < most_blocks && hfv_port_queued_s(coder->port) < queue_s; block++) {
        if (test && !coder->active->tx)
            push_test_tones(coder);
        else
            hfv_coder_push(coder, silence, FILL_BLOCK);
    }
}

double hfv_coder_spare_s(const hfv_coder *coder) {
    const double queued_s = hfv_port_queued_s(coder->port);
    return coder->active ? queued_s + coder->held_s - coder->active->most_held_s : queued_s;
}

void hfv_coder_end(hfv_coder *coder) {
    if (!coder->active) return;
    if (coder->active->tx) {
        hfv_tx_end(coder->active->tx);
    } else {
        hfv_speech_processor_finish(coder->processor);
        hfv_resampler_finish(coder->resampler);
    }
    coder->active = NULL;
}

void hfv_coder_abandon(hfv_coder *coder) {
    coder->discarding = true;
    hfv_coder_end(coder);
    coder->discarding = false;
}

static hfv_status make_ssb(hfv_coder *coder, const hfv_tx_config *config) {
    const hfv_resampler_config rates = {.in_rate_hz = HFV_SPEECH_RATE_HZ,
                                        .out_rate_hz = config->rate_hz,
                                        .live = true,
                                        .on_samples = on_signal,
                                        .user = coder};
    coder->peak = hfv_db_to_amplitude(config->peak_dbfs);
    coder->processor = hfv_speech_processor_create(config->peak_dbfs, on_processed, coder);
    return coder->processor ? hfv_resampler_create(&rates, &coder->resampler) : HFV_ERR_MEMORY;
}

/* How much a transmitter holds back is found by a short trial. */
static hfv_status prepare(hfv_coder *coder, hfv_tx_config config, hfv_mode mode) {
    static const float silence[TRIAL_BLOCK];
    transmitter *mine = &coder->modes[mode];
    config.mode = mode;
    mine->speech_rate_hz = hfv_speech_rate_of(hfv_speech_width_of(mode));
    config.speech_rate_hz = (int)mine->speech_rate_hz;
    const hfv_status status =
        mode == HFV_MODE_SSB ? make_ssb(coder, &config) : hfv_tx_create(&config, &mine->tx);
    if (status != HFV_OK) return status;
    coder->discarding = true;
    hfv_coder_begin(coder, mode);
    for (int pushed = 0; pushed < trial_s * mine->speech_rate_hz; pushed += TRIAL_BLOCK) {
        hfv_coder_push(coder, silence, TRIAL_BLOCK);
        mine->most_held_s = fmax(mine->most_held_s, coder->held_s);
    }
    hfv_coder_abandon(coder);
    return HFV_OK;
}

hfv_coder *hfv_coder_create(const hfv_tx_config *signal, hfv_port *port, hfv_error *error) {
    hfv_coder *coder = calloc(1, sizeof *coder);
    hfv_tx_config config = *signal;
    config.rate_hz = port->rate_hz;
    config.live = true;
    config.on_samples = on_signal;
    config.user = coder;
    hfv_status status = coder ? HFV_OK : HFV_ERR_MEMORY;
    if (coder) coder->port = port;
    for (hfv_mode mode = HFV_MODE_AUTO; status == HFV_OK && mode != HFV_MODE_SSB;) {
        mode = hfv_talk_mode_after(mode);
        status = prepare(coder, config, mode);
    }
    if (status == HFV_OK) return coder;
    hfv_fail(error, "%s: cannot make the signal: %s", port->name, hfv_status_text(status));
    hfv_coder_destroy(coder);
    return NULL;
}

void hfv_coder_destroy(hfv_coder *coder) {
    if (!coder) return;
    for (size_t mode = 0; mode < HFV_COUNT(coder->modes); mode++)
        hfv_tx_destroy(coder->modes[mode].tx);
    hfv_speech_processor_destroy(coder->processor);
    hfv_resampler_destroy(coder->resampler);
    free(coder);
}
