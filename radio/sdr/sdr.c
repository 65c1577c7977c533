#include "radio/sdr/sdr.h"

#include "dsp/maths.h"
#include "radio/live/clock.h"
#include "radio/live/stamp.h"
#include "radio/sdr/stream.h"
#include "radio/sdr/transceiver.h"

#include <SoapySDR/Errors.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double read_patience_s = 3, write_patience_s = 1;
static const double silence_block_s = 0.005, longest_gap_s = 60;

typedef struct {
    hfv_source source;
    hfv_sink sink;
    hfv_transceiver radio;
    int open_ends;

    /* The reader's. */
    uint64_t position;
    hfv_stamp stamp;
    double heard_s; /* When samples were last given, or the stream was started. */
    double next_ns; /* The time stamp that should come next, or NaN. */
    unsigned overflows;
    bool interrupted; /* Samples have been lost since the last were given. */
    bool retuned;
} sdr;

static sdr *sdr_of_sink(hfv_sink *sink) {
    return (sdr *)((char *)sink - offsetof(sdr, sink));
}

static size_t give_silence(sdr *self, float *samples, size_t capacity) {
    const double rate_hz = self->source.info.rate_hz;
    const size_t count = hfv_min_size(capacity, (size_t)ceil(silence_block_s * rate_hz));
    memset(samples, 0, 2 * count * sizeof *samples);
    self->position += count;
    self->heard_s =
        fmax(self->heard_s, hfv_steady_seconds() - read_patience_s) + (double)count / rate_hz;
    self->next_ns = NAN;
    hfv_sleep_s(fmax(self->heard_s - hfv_steady_seconds(), 0));
    return count;
}

/* Time stamps tell exactly how much was lost; without them, the clock tells roughly. */
static uint64_t measure_gap(const sdr *self, size_t count, double time_ns) {
    const hfv_source_info *info = &self->source.info;
    double gap_s = (time_ns - self->next_ns) * 1e-9;
    if (isnan(gap_s))
        gap_s = hfv_utc_now() - info->utc_s - (double)(self->position + count) / info->rate_hz;
    return gap_s > 0 && gap_s < longest_gap_s ? (uint64_t)ceil(gap_s * info->rate_hz) : 1;
}

static void note_samples(sdr *self, hfv_block *block, double time_ns) {
    hfv_source_info *info = &self->source.info;
    if (self->interrupted) block->gap = measure_gap(self, block->count, time_ns);
    block->retuned = self->retuned;
    self->interrupted = self->retuned = false;
    self->next_ns = time_ns + (double)block->count / info->rate_hz * 1e9;
    self->heard_s = hfv_steady_seconds();
    self->position += block->gap + block->count;
    hfv_stamp_note(&self->stamp, (double)self->position / info->rate_hz, &info->utc_s);
}

static void note_overflow(sdr *self) {
    self->interrupted = true;
    self->overflows++;
    const bool power_of_two = (self->overflows & (self->overflows - 1)) == 0;
    if (power_of_two)
        hfv_endpoint_warn(&self->radio.device.options,
                          "%s: an overflow lost some samples (%u so far)", self->source.info.name,
                          self->overflows);
}

static hfv_read_status read_sdr(hfv_source *source, float *samples, size_t capacity,
                                hfv_block *block, hfv_error *error) {
    sdr *self = (sdr *)source;
    hfv_transceiver *radio = &self->radio;
    if (hfv_endpoint_stopped(&radio->device.options)) return HFV_READ_STOPPED;
    if (hfv_transceiver_is_deaf(radio)) {
        block->count = give_silence(self, samples, capacity);
        return HFV_READ_OK;
    }
    if (!radio->receiving) {
        if (!hfv_transceiver_start_receiving(radio, error)) return HFV_READ_FAILED;
        self->heard_s = hfv_steady_seconds();
    }
    double time_ns = NAN;
    const double asked_s = hfv_steady_seconds();
    const int code = hfv_transceiver_read(radio, samples, capacity, &time_ns);
    const bool quiet = code == 0 || code == SOAPY_SDR_TIMEOUT;
    if (code > 0) {
        block->count = (size_t)code;
        for (size_t i = 0; i < 2 * block->count; i++) samples[i] = hfv_safe_sample(samples[i]);
        note_samples(self, block, time_ns);
    } else if (code == SOAPY_SDR_OVERFLOW || code == SOAPY_SDR_CORRUPTION) {
        note_overflow(self);
    } else if (!quiet || asked_s - self->heard_s > read_patience_s) {
        hfv_sdr_stream_failed(&radio->rx, "receiving", quiet ? SOAPY_SDR_TIMEOUT : code, error);
        return HFV_READ_FAILED;
    } else {
        hfv_sleep_s(0.001); /* Some drivers do not wait out the time-out. */
    }
    return HFV_READ_OK;
}

static bool tune_source(hfv_source *source, double dial_hz, hfv_error *error) {
    sdr *self = (sdr *)source;
    const bool tuned = hfv_transceiver_tune(&self->radio, &self->radio.rx, dial_hz, error);
    source->info.dial_hz = self->radio.rx.dial_hz;
    source->info.center_hz = self->radio.rx.center_hz;
    self->retuned |= tuned;
    self->interrupted |= !self->radio.receiving && self->position > 0;
    self->next_ns = NAN;
    return tuned;
}

static bool send_pairs(hfv_transceiver *radio, const float *pairs, size_t count, hfv_error *error) {
    hfv_sdr_side *side = &radio->tx;
    if (!hfv_transceiver_start_transmitting(radio, error)) return false;
    const double patience_s = write_patience_s + (double)side->buffer / side->rate_hz;
    for (double taken_s = hfv_steady_seconds(); count;) {
        const int code = hfv_sdr_stream_write(side, pairs, count, 0);
        const bool busy = code == 0 || code == SOAPY_SDR_TIMEOUT || code == SOAPY_SDR_UNDERFLOW;
        if (code > 0) {
            pairs += 2 * (size_t)code;
            count -= (size_t)code;
            taken_s = hfv_steady_seconds();
        } else if (!busy || hfv_steady_seconds() - taken_s > patience_s) {
            return hfv_sdr_stream_failed(side, "transmitting", busy ? SOAPY_SDR_TIMEOUT : code,
                                         error);
        }
    }
    return true;
}

static bool end_burst(hfv_sink *sink, hfv_error *error) {
    hfv_transceiver *radio = &sdr_of_sink(sink)->radio;
    if (radio->transmitting)
        hfv_sdr_stream_write(&radio->tx, (const float[2]){0}, 1, SOAPY_SDR_END_BURST);
    return hfv_transceiver_stop_transmitting(radio, error);
}

/* A sink that has failed is never finished, so it goes off the air here. */
static bool write_sdr(hfv_sink *sink, const float *pairs, size_t count, hfv_error *error) {
    hfv_transceiver *radio = &sdr_of_sink(sink)->radio;
    if (send_pairs(radio, pairs, count, error)) return true;
    hfv_transceiver_stop_transmitting(radio, error);
    return false;
}

static bool tune_sink(hfv_sink *sink, double dial_hz, hfv_error *error) {
    hfv_transceiver *radio = &sdr_of_sink(sink)->radio;
    const bool tuned = hfv_transceiver_tune(radio, &radio->tx, dial_hz, error);
    sink->info.center_hz = radio->tx.center_hz;
    return tuned;
}

static void release(sdr *self) {
    if (--self->open_ends > 0) return;
    hfv_transceiver_close(&self->radio);
    free(self);
}

static void close_source(hfv_source *source) {
    sdr *self = (sdr *)source;
    hfv_transceiver_stop_receiving(&self->radio);
    if (self->overflows & (self->overflows - 1))
        hfv_endpoint_warn(&self->radio.device.options, "%s: %u overflows in all", source->info.name,
                          self->overflows);
    release(self);
}

static void close_sink(hfv_sink *sink) {
    sdr *self = sdr_of_sink(sink);
    hfv_error error = {0};
    if (!end_burst(sink, &error)) hfv_endpoint_warn(&self->radio.device.options, "%s", error.text);
    release(self);
}

static void offer_source(sdr *self, hfv_sdr_ends *ends) {
    static const hfv_source_ops ops = {
        .read = read_sdr, .tune = tune_source, .close = close_source};
    const hfv_sdr_side *side = &self->radio.rx;
    hfv_source_init(&self->source, &ops, side->device->name);
    hfv_source_info *info = &self->source.info;
    info->rate_hz = side->rate_hz;
    info->iq = info->live = info->tunable = true;
    info->center_hz = side->center_hz;
    info->dial_hz = side->dial_hz;
    info->sideband = side->device->options.sideband;
    info->utc_s = hfv_utc_now();
    snprintf(info->description, sizeof info->description,
             "IQ from an SDR at %.10g samples a second, centred on %.10g kHz", info->rate_hz,
             info->center_hz / 1e3);
    ends->source = &self->source;
    ends->source_buffer_s = (double)side->buffer / side->rate_hz;
    self->open_ends++;
}

static void offer_sink(sdr *self, hfv_sdr_ends *ends) {
    static const hfv_sink_ops ops = {
        .write = write_sdr, .finish = end_burst, .close = close_sink, .tune = tune_sink};
    const hfv_sdr_side *side = &self->radio.tx;
    self->sink.ops = &ops;
    self->sink.info = (hfv_sink_info){.name = side->device->name,
                                      .rate_hz = side->rate_hz,
                                      .iq = true,
                                      .center_hz = side->center_hz,
                                      .device = true,
                                      .queue_s = side->queue_s};
    ends->sink = &self->sink;
    ends->sink_buffer_s = (double)side->buffer / side->rate_hz;
    self->open_ends++;
}

bool hfv_sdr_open(const char *name, bool receive, bool transmit,
                  const hfv_endpoint_options *options, hfv_sdr_ends *ends, hfv_error *error) {
    *ends = (hfv_sdr_ends){0};
    sdr *self = malloc(sizeof *self);
    if (!self) return hfv_fail(error, "out of memory");
    *self = (sdr){.open_ends = 1, .next_ns = NAN};
    const bool opened = hfv_transceiver_open(&self->radio, name, receive, transmit, options, error);
    if (opened && receive) offer_source(self, ends);
    if (opened && transmit) offer_sink(self, ends);
    release(self);
    return opened; /* NOLINT(clang-analyzer-unix.Malloc): the ends own it. */
}
