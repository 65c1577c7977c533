#include "apps/talk/engine/coder.h"

#include "dsp/maths.h"

#include <stdlib.h>

enum { TRIAL_BLOCK = 10, TRIAL_BLOCKS = 320 };

typedef struct {
    hfv_tx *tx;
    double most_held_s;
} transmitter;

struct hfv_coder {
    hfv_port *port;
    transmitter mode_2400, mode_800;
    transmitter *active; /* NULL between transmissions. */
    bool discarding;
    double held_s; /* Speech taken, less signal given, since the preamble. */
};

static void on_signal(void *user, const float *samples, size_t count) {
    hfv_coder *coder = user;
    coder->held_s -= (double)count / coder->port->rate_hz;
    if (!coder->discarding) hfv_ring_write(&coder->port->ring, samples, count);
}

void hfv_coder_begin(hfv_coder *coder, hfv_mode mode) {
    coder->active = mode == HFV_MODE_800 ? &coder->mode_800 : &coder->mode_2400;
    hfv_tx_begin(coder->active->tx);
    coder->held_s = 0;
}

void hfv_coder_push(void *user, const float *speech, size_t count) {
    hfv_coder *coder = user;
    if (!coder->active) return;
    coder->held_s += (double)count / HFV_SPEECH_RATE_HZ;
    hfv_tx_push_speech(coder->active->tx, speech, count);
}

double hfv_coder_spare_s(const hfv_coder *coder) {
    const double queued_s = hfv_port_queued_s(coder->port);
    return coder->active ? queued_s + coder->held_s - coder->active->most_held_s : queued_s;
}

void hfv_coder_end(hfv_coder *coder) {
    if (coder->active) hfv_tx_end(coder->active->tx);
    coder->active = NULL;
}

void hfv_coder_abandon(hfv_coder *coder) {
    coder->discarding = true;
    hfv_coder_end(coder);
    coder->discarding = false;
}

/* How much a transmitter holds back is found by a short trial. */
static hfv_status prepare(hfv_coder *coder, transmitter *mine, hfv_tx_config config,
                          hfv_mode mode) {
    static const float silence[TRIAL_BLOCK];
    config.mode = mode;
    const hfv_status status = hfv_tx_create(&config, &mine->tx);
    if (status != HFV_OK) return status;
    coder->discarding = true;
    hfv_coder_begin(coder, mode);
    for (int block = 0; block < TRIAL_BLOCKS; block++) {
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
    if (status == HFV_OK) status = prepare(coder, &coder->mode_2400, config, HFV_MODE_2400);
    if (status == HFV_OK) status = prepare(coder, &coder->mode_800, config, HFV_MODE_800);
    if (status == HFV_OK) return coder;
    hfv_fail(error, "%s: cannot make the signal: %s", port->name, hfv_status_text(status));
    hfv_coder_destroy(coder);
    return NULL;
}

void hfv_coder_destroy(hfv_coder *coder) {
    if (!coder) return;
    hfv_tx_destroy(coder->mode_2400.tx);
    hfv_tx_destroy(coder->mode_800.tx);
    free(coder);
}
