#include "apps/talk/loopback.h"

#include "apps/sim/simulated_link.h"
#include "apps/talk/engine/sender.h"
#include "radio/live/pump.h"

#include <math.h>
#include <stdlib.h>

static const double rate_hz = 8000;
static const char name[] = "loopback";

typedef struct {
    hfv_port in;
    hfv_sink out; /* A pump writes to this in real time. */
    hfv_interference interference;
    hfv_simulated_link link;
} loopback;

static void on_channel(void *user, const float *samples, size_t count) {
    hfv_port_capture(user, samples, count);
}

static bool write_out(hfv_sink *sink, const float *samples, size_t count, hfv_error *error) {
    (void)error;
    const loopback *self = (loopback *)((char *)sink - offsetof(loopback, out));
    hfv_channel_push(self->link.channel, samples, count);
    return true;
}

static bool finish_out(hfv_sink *sink, hfv_error *error) {
    (void)sink, (void)error;
    return true;
}

static void close_out(hfv_sink *sink) {
    (void)sink; /* It is freed with the input. */
}

static bool close_in(hfv_port *port, hfv_error *error) {
    (void)error;
    loopback *self = (loopback *)port;
    hfv_simulated_link_close(&self->link);
    hfv_interference_free(&self->interference);
    hfv_ring_free(&port->ring);
    free(self);
    return true;
}

static void to_meter(void *meter, const float *samples, size_t count) {
    hfv_meter_push(meter, samples, count);
}

/* The noise is set against a trial transmission in the mode that the station starts in. */
static bool measure_signal(hfv_tx_config config, hfv_signal_power *power, hfv_error *error) {
    static const float silence[2 * HFV_SPEECH_RATE_HZ];
    hfv_meter *meter = hfv_meter_create(rate_hz, false);
    hfv_tx *tx = NULL;
    config.rate_hz = rate_hz;
    config.on_samples = to_meter;
    config.user = meter;
    const bool made = meter && hfv_tx_create(&config, &tx) == HFV_OK;
    if (made) {
        hfv_tx_begin(tx);
        hfv_tx_push_speech(tx, silence, sizeof silence / sizeof *silence);
        hfv_tx_end(tx);
        *power = hfv_meter_read(meter, INFINITY);
    }
    hfv_tx_destroy(tx);
    hfv_meter_destroy(meter);
    return made || hfv_fail(error, "out of memory");
}

static bool open_channel(loopback *self, const hfv_talk_settings *settings, hfv_error *error) {
    hfv_simulated_link_request request = {.settings = &settings->channel,
                                          .point = hfv_channel_point_at(&settings->channel, 0),
                                          .rate_hz = rate_hz,
                                          .live = true,
                                          .headroom_dbfs = NAN,
                                          .interference = &self->interference,
                                          .on_samples = on_channel,
                                          .user = &self->in};
    return measure_signal(settings->signal, &request.power, error) &&
           hfv_interference_load(&self->interference, settings->channel.interference_path, rate_hz,
                                 false, error) &&
           hfv_simulated_link_open(&self->link, &request, error);
}

bool hfv_loopback_open(const hfv_talk_settings *settings, hfv_port **in, hfv_port **out,
                       hfv_error *error) {
    static const hfv_sink_ops ops = {.write = write_out, .finish = finish_out, .close = close_out};
    loopback *self = malloc(sizeof *self);
    if (!self) return hfv_fail(error, "out of memory");
    *self = (loopback){.in = {.close = close_in, .may_pause = true},
                       .out = {.ops = &ops, .info = {.name = name, .rate_hz = rate_hz}}};
    *in = &self->in;
    if (!hfv_port_init(&self->in, name, rate_hz, false, HFV_TALK_RING_S, error) ||
        !open_channel(self, settings, error))
        return false;
    *out = hfv_pump_into(&self->out, &(hfv_pump_config){.ring_s = HFV_TALK_RING_S}, error);
    return *out != NULL;
}
