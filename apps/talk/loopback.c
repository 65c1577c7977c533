#include "apps/talk/loopback.h"

#include "apps/sim/simulated_link.h"
#include "apps/talk/engine/sender.h"
#include "dsp/maths.h"
#include "link/modes.h"
#include "radio/live/pump.h"

#include <math.h>
#include <stdlib.h>

static const double rate_hz = 8000;
static const char name[] = "loopback";
static const double most_held_s = 60;
enum { BLOCK = 256 };

typedef struct {
    hfv_port in;
    hfv_sink out; /* A pump writes to this in real time. */
    hfv_interference interference;
    hfv_simulated_link link;
    hfv_ring held;
    bool was_holding;
    atomic_bool holding;

    pthread_mutex_t lock; /* Of these two. */
    hfv_simulated_link_request request;
    bool steered; /* The link is not yet as requested. */
} loopback;

static void on_channel(void *user, const float *samples, size_t count) {
    hfv_port_capture(user, samples, count);
}

/* A finished channel gives out all that it holds, so the receiver keeps its timing. */
static bool follow_steering(loopback *self, hfv_error *error) {
    pthread_mutex_lock(&self->lock);
    const hfv_simulated_link_request request = self->request;
    const bool steered = self->steered;
    self->steered = false;
    pthread_mutex_unlock(&self->lock);
    if (!steered) return true;
    hfv_channel_finish(self->link.channel);
    hfv_simulated_link_close(&self->link);
    return hfv_simulated_link_open(&self->link, &request, error);
}

static bool is_silent(const float *samples, size_t count) {
    while (count && samples[count - 1] == 0) count--;
    return count == 0;
}

static void pass_through_hold(loopback *self, const float *samples, size_t count) {
    const bool holding = self->holding;
    if (holding && !self->was_holding) hfv_ring_discard(&self->held);
    self->was_holding = holding;
    if (holding || !is_silent(samples, count)) hfv_ring_write(&self->held, samples, count);
    float due[BLOCK] = {0};
    if (!holding || hfv_ring_space(&self->held) < BLOCK) hfv_ring_read(&self->held, due, count);
    hfv_channel_push(self->link.channel, due, count);
}

static bool write_out(hfv_sink *sink, const float *samples, size_t count, hfv_error *error) {
    loopback *self = (loopback *)((char *)sink - offsetof(loopback, out));
    if (!follow_steering(self, error)) return false;
    for (size_t done = 0; done < count; done += BLOCK)
        pass_through_hold(self, samples + done, hfv_min_size(count - done, BLOCK));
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
    hfv_ring_free(&self->held);
    hfv_ring_free(&port->ring);
    pthread_mutex_destroy(&self->lock);
    free(self);
    return true;
}

static void to_meter(void *meter, const float *samples, size_t count) {
    hfv_meter_push(meter, samples, count);
}

/* The noise is set against a trial transmission in the mode that the station starts in; in mode
 * 2400 for SSB, whose power depends on what is said. */
static bool measure_signal(hfv_tx_config config, hfv_signal_power *power, hfv_error *error) {
    static const float silence[2 * HFV_SPEECH_RATE_HZ];
    hfv_meter *meter = hfv_meter_create(rate_hz, false);
    hfv_tx *tx = NULL;
    if (!hfv_mode_info_of(config.mode)) config.mode = HFV_MODE_2400;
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
    self->request =
        (hfv_simulated_link_request){.settings = &settings->channel,
                                     .point = hfv_channel_point_at(&settings->channel, 0),
                                     .rate_hz = rate_hz,
                                     .live = true,
                                     .headroom_dbfs = NAN,
                                     .interference = &self->interference,
                                     .on_samples = on_channel,
                                     .user = &self->in};
    return measure_signal(settings->signal, &self->request.power, error) &&
           hfv_interference_load(&self->interference, settings->channel.interference_path, rate_hz,
                                 false, error) &&
           hfv_simulated_link_open(&self->link, &self->request, error);
}

bool hfv_loopback_open(const hfv_talk_settings *settings, hfv_port **in, hfv_port **out,
                       hfv_error *error) {
    static const hfv_sink_ops ops = {.write = write_out, .finish = finish_out, .close = close_out};
    loopback *self = malloc(sizeof *self);
    if (!self) return hfv_fail(error, "out of memory");
    *self = (loopback){.in = {.close = close_in, .may_pause = true},
                       .out = {.ops = &ops, .info = {.name = name, .rate_hz = rate_hz}},
                       .lock = PTHREAD_MUTEX_INITIALIZER};
    *in = &self->in;
    if (!hfv_ring_init(&self->held, (size_t)(most_held_s * rate_hz), 1))
        return hfv_fail(error, "out of memory");
    if (!hfv_port_init(&self->in, name, rate_hz, false, HFV_TALK_RING_S, error) ||
        !open_channel(self, settings, error))
        return false;
    *out = hfv_pump_into(&self->out, &(hfv_pump_config){.ring_s = HFV_TALK_RING_S}, error);
    return *out != NULL;
}

static double or_zero(double value) {
    return isnan(value) ? 0 : value;
}

hfv_loopback_path hfv_loopback_path_of(hfv_port *in) {
    const hfv_simulated_link_request *request = &((loopback *)in)->request;
    const double crest_db = request->power.peak_dbfs - request->power.average_dbfs;
    return (hfv_loopback_path){.snr_db = hfv_channel_point_snr_db(&request->point, crest_db),
                               .spread_hz = or_zero(request->point.values[HFV_PARAMETER_SPREAD]),
                               .offset_hz = or_zero(request->point.values[HFV_PARAMETER_OFFSET])};
}

void hfv_loopback_steer(hfv_port *in, hfv_loopback_path path) {
    loopback *self = (loopback *)in;
    const hfv_loopback_path before = hfv_loopback_path_of(in);
    if (path.snr_db == before.snr_db && path.spread_hz == before.spread_hz &&
        path.offset_hz == before.offset_hz)
        return;
    pthread_mutex_lock(&self->lock);
    double *values = self->request.point.values;
    values[HFV_PARAMETER_CN0] = values[HFV_PARAMETER_PEAK_CN0] = NAN;
    values[HFV_PARAMETER_PEAK_SNR] = NAN;
    values[HFV_PARAMETER_SNR] = path.snr_db;
    values[HFV_PARAMETER_OFFSET] = path.offset_hz;
    if (path.spread_hz != before.spread_hz) {
        /* This meets ITU-R F.520's good, moderate and poor paths at 0.1, 0.5 and 1 Hz. */
        const bool fades = path.spread_hz > 0;
        values[HFV_PARAMETER_DELAY] = fades ? hfv_clamp(2 * path.spread_hz, 0.5, 2) : NAN;
        values[HFV_PARAMETER_SPREAD] = path.spread_hz;
    }
    values[HFV_PARAMETER_SEED]++; /* Else each change would replay the same fade. */
    self->steered = true;
    pthread_mutex_unlock(&self->lock);
}

void hfv_loopback_hold(hfv_port *in, bool holding) {
    ((loopback *)in)->holding = holding;
}
