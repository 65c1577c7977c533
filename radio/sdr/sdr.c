#include "radio/sdr/sdr.h"

#include "dsp/maths.h"
#include "radio/live/clock.h"
#include "radio/sdr/setup.h"

#include <SoapySDR/Errors.h>
#include <SoapySDR/Logger.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TIMEOUT_US = 50000 };
static const double read_patience_s = 3, write_patience_s = 1;
static const double silence_block_s = 0.005, longest_gap_s = 60;

typedef struct {
    hfv_source source;
    hfv_sink sink;
    const char *name;
    hfv_endpoint_options options;
    SoapySDRDevice *device;
    hfv_sdr_side rx, tx;
    int open_ends;
    bool half_duplex;

    pthread_mutex_t turn; /* Held over `receiving`, and over each read. */
    bool receiving;
    atomic_bool transmitting;

    /* The reader's. */
    double heard_s; /* When samples were last given. */
    double next_ns; /* The time stamp that should come next, or NaN. */
    unsigned overflows;
    bool overflowed;
} sdr;

static sdr *sdr_of_sink(hfv_sink *sink) {
    return (sdr *)((char *)sink - offsetof(sdr, sink));
}

static bool stream_failed(const sdr *self, const char *doing, int code, hfv_error *error) {
    if (code == SOAPY_SDR_TIMEOUT)
        return hfv_fail(error, "%s: the device has stopped responding", self->name);
    return hfv_fail(error, "%s: the device failed while %s (%s)", self->name, doing,
                    SoapySDR_errToStr(code));
}

/* Drivers with nothing to switch on leave activation unsupported. */
static int activate(sdr *self, SoapySDRStream *stream) {
    const int code = SoapySDRDevice_activateStream(self->device, stream, 0, 0, 0);
    return code == SOAPY_SDR_NOT_SUPPORTED ? 0 : code;
}

static void stop_receiving(sdr *self) {
    pthread_mutex_lock(&self->turn);
    if (self->receiving) SoapySDRDevice_deactivateStream(self->device, self->rx.stream, 0, 0);
    self->receiving = false;
    pthread_mutex_unlock(&self->turn);
}

static bool is_deaf(const sdr *self) {
    return self->half_duplex && self->transmitting;
}

static int read_stream(sdr *self, float *samples, size_t capacity, double *time_ns) {
    int code = 0, flags = 0;
    long long stamp_ns = 0;
    pthread_mutex_lock(&self->turn);
    if (!self->receiving && !is_deaf(self)) {
        code = activate(self, self->rx.stream);
        self->receiving = code == 0;
        self->heard_s = hfv_steady_seconds();
    }
    if (self->receiving)
        code = SoapySDRDevice_readStream(self->device, self->rx.stream, (void *[]){samples},
                                         capacity, &flags, &stamp_ns, TIMEOUT_US);
    pthread_mutex_unlock(&self->turn);
    *time_ns = flags & SOAPY_SDR_HAS_TIME ? (double)stamp_ns : (double)NAN;
    return code;
}

static size_t give_silence(sdr *self, float *samples, size_t capacity) {
    const size_t count = hfv_min_size(capacity, (size_t)ceil(silence_block_s * self->rx.rate_hz));
    memset(samples, 0, 2 * count * sizeof *samples);
    self->heard_s += (double)count / self->rx.rate_hz;
    self->next_ns = NAN;
    hfv_sleep_s(fmax(self->heard_s - hfv_steady_seconds(), 0));
    return count;
}

/* Only time stamps tell how much an overflow lost. Without them it shows as a gap of one. */
static void note_samples(sdr *self, hfv_block *block, double time_ns) {
    const double gap_s = (time_ns - self->next_ns) * 1e-9;
    if (self->overflowed)
        block->gap = gap_s > 0 && gap_s < longest_gap_s ? (uint64_t)(gap_s * self->rx.rate_hz) : 1;
    self->overflowed = false;
    self->next_ns = time_ns + (double)block->count / self->rx.rate_hz * 1e9;
    self->heard_s = hfv_steady_seconds();
}

static void note_overflow(sdr *self) {
    self->overflowed = true;
    self->overflows++;
    const bool power_of_two = (self->overflows & (self->overflows - 1)) == 0;
    if (power_of_two)
        hfv_endpoint_warn(&self->options, "%s: an overflow lost some samples (%u so far)",
                          self->name, self->overflows);
}

static hfv_read_status read_sdr(hfv_source *source, float *samples, size_t capacity,
                                hfv_block *block, hfv_error *error) {
    sdr *self = (sdr *)source;
    while (!hfv_endpoint_stopped(&self->options)) {
        if (is_deaf(self)) {
            block->count = give_silence(self, samples, capacity);
            return HFV_READ_OK;
        }
        double time_ns;
        const double asked_s = hfv_steady_seconds();
        const int code = read_stream(self, samples, capacity, &time_ns);
        if (code > 0) {
            block->count = (size_t)code;
            for (size_t i = 0; i < 2 * block->count; i++) samples[i] = hfv_safe_sample(samples[i]);
            note_samples(self, block, time_ns);
            return HFV_READ_OK;
        }
        const bool quiet = code == 0 || code == SOAPY_SDR_TIMEOUT;
        if (code == SOAPY_SDR_OVERFLOW || code == SOAPY_SDR_CORRUPTION) {
            note_overflow(self);
        } else if (!quiet || asked_s - self->heard_s > read_patience_s) {
            stream_failed(self, "receiving", quiet ? SOAPY_SDR_TIMEOUT : code, error);
            return HFV_READ_FAILED;
        } else {
            hfv_sleep_s(0.001); /* Some drivers do not wait out the time-out. */
        }
    }
    return HFV_READ_STOPPED;
}

static int write_stream(sdr *self, const float *pairs, size_t count, int flags) {
    return SoapySDRDevice_writeStream(self->device, self->tx.stream, (const void *[]){pairs}, count,
                                      &flags, 0, TIMEOUT_US);
}

static bool send_pairs(sdr *self, const float *pairs, size_t count, hfv_error *error) {
    if (!atomic_exchange(&self->transmitting, true)) {
        if (self->half_duplex) stop_receiving(self);
        const int code = activate(self, self->tx.stream);
        if (code != 0) return stream_failed(self, "starting to transmit", code, error);
    }
    const double patience_s = write_patience_s + (double)self->tx.buffer / self->tx.rate_hz;
    for (double taken_s = hfv_steady_seconds(); count;) {
        const int code = write_stream(self, pairs, hfv_min_size(count, self->tx.buffer), 0);
        const bool busy = code == 0 || code == SOAPY_SDR_TIMEOUT || code == SOAPY_SDR_UNDERFLOW;
        if (code > 0) {
            pairs += 2 * (size_t)code;
            count -= (size_t)code;
            taken_s = hfv_steady_seconds();
        } else if (!busy || hfv_steady_seconds() - taken_s > patience_s) {
            return stream_failed(self, "transmitting", busy ? SOAPY_SDR_TIMEOUT : code, error);
        }
    }
    return true;
}

static bool stop_transmitting(hfv_sink *sink, hfv_error *error) {
    sdr *self = sdr_of_sink(sink);
    if (!self->transmitting) return true;
    write_stream(self, (const float[2]){0}, 1, SOAPY_SDR_END_BURST);
    const int code = SoapySDRDevice_deactivateStream(self->device, self->tx.stream, 0, 0);
    self->transmitting = false;
    return code == 0 || code == SOAPY_SDR_NOT_SUPPORTED ||
           hfv_fail(error, "THE SDR MAY STILL BE TRANSMITTING: %s did not stop (%s)", self->name,
                    SoapySDR_errToStr(code));
}

/* A sink that has failed is never finished, so it goes off the air here. */
static bool write_sdr(hfv_sink *sink, const float *pairs, size_t count, hfv_error *error) {
    if (send_pairs(sdr_of_sink(sink), pairs, count, error)) return true;
    stop_transmitting(sink, error);
    return false;
}

static void destroy(sdr *self) {
    if (self->rx.stream) SoapySDRDevice_closeStream(self->device, self->rx.stream);
    if (self->tx.stream) SoapySDRDevice_closeStream(self->device, self->tx.stream);
    if (self->device) SoapySDRDevice_unmake(self->device);
    pthread_mutex_destroy(&self->turn);
    free(self);
}

static void close_source(hfv_source *source) {
    sdr *self = (sdr *)source;
    stop_receiving(self);
    if (self->overflows & (self->overflows - 1))
        hfv_endpoint_warn(&self->options, "%s: %u overflows in all", self->name, self->overflows);
    if (--self->open_ends == 0) destroy(self);
}

static void close_sink(hfv_sink *sink) {
    sdr *self = sdr_of_sink(sink);
    hfv_error error = {0};
    if (!stop_transmitting(sink, &error)) hfv_endpoint_warn(&self->options, "%s", error.text);
    if (--self->open_ends == 0) destroy(self);
}

static void offer_source(sdr *self, hfv_sdr_ends *ends) {
    static const hfv_source_ops ops = {.read = read_sdr, .close = close_source};
    hfv_source_init(&self->source, &ops, self->name);
    hfv_source_info *info = &self->source.info;
    info->rate_hz = self->rx.rate_hz;
    info->iq = info->live = true;
    info->center_hz = self->rx.center_hz;
    info->dial_hz = self->options.dial_hz;
    info->sideband = self->options.sideband;
    info->utc_s = hfv_utc_now();
    snprintf(info->description, sizeof info->description,
             "IQ from an SDR at %.10g samples a second, centred on %.10g kHz", info->rate_hz,
             info->center_hz / 1e3);
    ends->source = &self->source;
    ends->source_buffer_s = (double)self->rx.buffer / self->rx.rate_hz;
    self->open_ends++;
}

static void offer_sink(sdr *self, hfv_sdr_ends *ends) {
    static const hfv_sink_ops ops = {
        .write = write_sdr, .finish = stop_transmitting, .close = close_sink};
    self->sink.ops = &ops;
    self->sink.info = (hfv_sink_info){.name = self->name,
                                      .rate_hz = self->tx.rate_hz,
                                      .iq = true,
                                      .center_hz = self->tx.center_hz,
                                      .device = true};
    ends->sink = &self->sink;
    ends->sink_buffer_s = (double)self->tx.buffer / self->tx.rate_hz;
    self->open_ends++;
}

static void ignore_log(const SoapySDRLogLevel level, const char *message) {
    (void)level, (void)message;
}

void hfv_sdr_silence_drivers(void) {
    SoapySDR_registerLogHandler(ignore_log);
}

static bool open_device(sdr *self, bool receive, bool transmit, hfv_error *error) {
    const char *name = self->name;
    const hfv_endpoint_options *options = &self->options;
    hfv_sdr_silence_drivers();
    SoapySDRDevice *device = SoapySDRDevice_makeStrArgs(name + strlen(HFV_SDR_PREFIX));
    self->device = device;
    if (!device)
        return hfv_fail(error, "%s: cannot open it: %s; see 'hfvoice devices'", name,
                        SoapySDRDevice_lastError());
    self->half_duplex =
        receive && transmit && !SoapySDRDevice_getFullDuplex(device, SOAPY_SDR_TX, 0);
    return hfv_sdr_write_settings(device, name, options, error) &&
           (!receive || hfv_sdr_set_up(device, name, SOAPY_SDR_RX, options, &self->rx, error)) &&
           (!transmit || hfv_sdr_set_up(device, name, SOAPY_SDR_TX, options, &self->tx, error));
}

bool hfv_sdr_open(const char *name, bool receive, bool transmit,
                  const hfv_endpoint_options *options, hfv_sdr_ends *ends, hfv_error *error) {
    *ends = (hfv_sdr_ends){0};
    if (!hfv_sdr_check_options(name, transmit, options, error)) return false;
    sdr *self = malloc(sizeof *self);
    if (!self) return hfv_fail(error, "out of memory");
    *self =
        (sdr){.name = name, .options = *options, .turn = PTHREAD_MUTEX_INITIALIZER, .next_ns = NAN};
    const bool opened = open_device(self, receive, transmit, error);
    if (opened && receive) offer_source(self, ends);
    if (opened && transmit) offer_sink(self, ends);
    if (!ends->source && !ends->sink) destroy(self);
    return opened; /* NOLINT(clang-analyzer-unix.Malloc): the ends own it. */
}
