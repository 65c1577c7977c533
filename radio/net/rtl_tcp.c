/* After its greeting, rtl_tcp sends unsigned 8-bit IQ for ever, with no mark where a command took
 * effect. So all that it may have sampled before then is dropped. */
#include "radio/net/net.h"

#include "dsp/maths.h"
#include "radio/formats/pcm.h"
#include "radio/io/utc.h"
#include "radio/live/stamp.h"
#include "radio/net/pace.h"
#include "radio/net/rtl_protocol.h"
#include "radio/net/socket.h"
#include "radio/sdr/dial.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum { READ_SAMPLES = 16384, SERVER_BUFFER_SAMPLES = 131072, PROBE_BYTES = 256 };
static const double patience_s = 5, pace_window_s = 5;
static const double command_delay_s = 0.15; /* For the network, and for the tuner to lock. */

typedef struct {
    hfv_source source;
    hfv_endpoint_options options;
    hfv_rtl_dongle dongle;
    int socket;
    uint8_t bytes[2 * READ_SAMPLES];
    bool has_half_sample; /* In `bytes[0]`. */
    uint8_t probe[PROBE_BYTES];
    size_t probed;
    bool warned_of_text;

    /* In samples of the server's stream. */
    uint64_t received, fresh_from, given_to;
    uint64_t origin; /* The first that was given. */
    bool retuned;

    double heard_s;
    /* The last time that nothing was waiting to be read, and how much had come by then. */
    double level_s;
    uint64_t level;
    hfv_stamp stamp;
    hfv_pace pace;
} rtl_tcp;

/* Gives the bytes read, 0 if none came just now, or -1 on failure. */
static ssize_t receive(rtl_tcp *self, uint8_t *bytes, size_t room, hfv_error *error) {
    const char *name = self->source.info.name;
    const ssize_t got = recv(self->socket, bytes, room, 0);
    if (got > 0) {
        self->heard_s = hfv_steady_seconds();
        return got;
    }
    if (got < 0 && (errno == EAGAIN || errno == EINTR)) {
        self->level_s = hfv_steady_seconds();
        self->level = self->received;
        hfv_socket_await(self->socket, POLLIN);
        return 0;
    }
    hfv_fail(error, "%s: %s", name, got ? strerror(errno) : "the server closed the connection");
    return -1;
}

static bool is_overdue(const rtl_tcp *self) {
    return self->level_s - self->heard_s > patience_s;
}

/* Looks only at the start of each read, which is enough for text that goes on. */
static void look_for_text(rtl_tcp *self, const uint8_t *bytes, size_t size) {
    if (self->warned_of_text) return;
    const size_t taken = hfv_min_size(size, PROBE_BYTES - self->probed);
    memcpy(self->probe + self->probed, bytes, taken);
    self->probed = (self->probed + taken) % PROBE_BYTES;
    self->warned_of_text = self->probed == 0 && hfv_rtl_is_text(self->probe, PROBE_BYTES);
    if (self->warned_of_text)
        hfv_endpoint_warn(&self->options,
                          "%s: the server sends text, not samples; check that it is rtl_tcp",
                          self->source.info.name);
}

/* Gives their count, or -1. With NULL `samples` they are dropped. */
static ssize_t receive_samples(rtl_tcp *self, size_t capacity, float *samples, hfv_error *error) {
    const size_t held = self->has_half_sample, room = 2 * hfv_min_size(capacity, READ_SAMPLES);
    const ssize_t got = receive(self, self->bytes + held, room - held, error);
    if (got <= 0) return got;
    look_for_text(self, self->bytes + held, (size_t)got);
    const size_t size = held + (size_t)got, count = size / 2;
    const hfv_pcm pcm = {.type = hfv_pcm_type_of(HFV_FORMAT_CU8)};
    if (samples) hfv_pcm_decode(pcm, self->bytes, samples, 2 * count);
    self->has_half_sample = size % 2;
    self->bytes[0] = self->bytes[size - 1];
    self->received += count;
    return (ssize_t)count;
}

static ssize_t drop_stale(rtl_tcp *self, hfv_error *error) {
    return receive_samples(self, (size_t)(self->fresh_from - self->received), NULL, error);
}

static void note_samples(rtl_tcp *self, size_t count) {
    hfv_source_info *info = &self->source.info;
    const double position_s = (double)(self->received - self->origin) / info->rate_hz;
    hfv_stamp_note(&self->stamp, position_s, &info->utc_s);
    const double rate_hz = hfv_pace_note(&self->pace, count);
    if (isnan(rate_hz)) return;
    hfv_endpoint_warn(&self->options,
                      "%s: about %.2g million samples a second come, not %.4g: the server ignores "
                      "the rate%s",
                      info->name, rate_hz / 1e6, info->rate_hz / 1e6,
                      rate_hz < info->rate_hz ? ", or the network or this computer is too slow"
                                              : ", or sends something else");
}

static hfv_read_status read_server(hfv_source *source, float *samples, size_t capacity,
                                   hfv_block *block, hfv_error *error) {
    rtl_tcp *self = (rtl_tcp *)source;
    if (hfv_endpoint_stopped(&self->options)) return HFV_READ_STOPPED;
    const uint64_t first = self->received;
    const bool stale = first < self->fresh_from;
    const ssize_t count =
        stale ? drop_stale(self, error) : receive_samples(self, capacity, samples, error);
    if (count < 0) return HFV_READ_FAILED;
    /* With a `stall_s`, the caller decides how long to wait. */
    if (count == 0 && is_overdue(self) && isnan(self->options.stall_s)) {
        hfv_fail(error, "%s: the server has sent nothing for %g s", source->info.name, patience_s);
        return HFV_READ_FAILED;
    }
    if (count > 0) note_samples(self, (size_t)count);
    if (count == 0 || stale) return HFV_READ_OK;
    *block = (hfv_block){
        .count = (size_t)count, .gap = first - self->given_to, .retuned = self->retuned};
    self->given_to = self->received;
    self->retuned = false;
    return HFV_READ_OK;
}

/* A server that has gone is found out by the next read, which has the better message. */
static bool command(rtl_tcp *self, const hfv_endpoint_options *options, hfv_error *error) {
    hfv_source_info *info = &self->source.info;
    if (!hfv_rtl_tune(&self->dongle, options, &info->center_hz, error)) return false;
    const size_t size = self->dongle.command_bytes;
    if (send(self->socket, self->dongle.commands, size, MSG_NOSIGNAL) != (ssize_t)size)
        shutdown(self->socket, SHUT_RDWR);
    info->dial_hz = options->dial_hz;
    const double sampled_s = hfv_steady_seconds() - self->level_s + command_delay_s;
    self->fresh_from = self->level + SERVER_BUFFER_SAMPLES + (uint64_t)(sampled_s * info->rate_hz);
    return true;
}

static bool tune_server(hfv_source *source, double dial_hz, hfv_error *error) {
    rtl_tcp *self = (rtl_tcp *)source;
    const hfv_endpoint_options moved =
        hfv_dial_moved(&self->options, dial_hz, source->info.rate_hz);
    if (!command(self, &moved, error)) return false;
    self->retuned = true;
    return true;
}

static void close_server(hfv_source *source) {
    const int socket = ((rtl_tcp *)source)->socket;
    if (socket >= 0) close(socket);
    free(source);
}

static bool goes_on(const rtl_tcp *self, hfv_error *error) {
    return !hfv_endpoint_stopped(&self->options) ||
           hfv_fail(error, "%s: interrupted", self->source.info.name);
}

static bool read_greeting(rtl_tcp *self, hfv_error *error) {
    uint8_t greeting[HFV_RTL_GREETING_BYTES];
    size_t count = 0;
    ssize_t got = 0;
    self->heard_s = self->level_s = hfv_steady_seconds();
    while (count < sizeof greeting && got >= 0 && !is_overdue(self)) {
        if (!goes_on(self, error)) return false;
        got = receive(self, greeting + count, sizeof greeting - count, error);
        if (got > 0) count += (size_t)got;
    }
    if (count > 0) return hfv_rtl_greeted(&self->dongle, greeting, count, error);
    if (got < 0) return hfv_fail(error, "%s, with no header", error->text);
    return hfv_fail(error,
                    "%s: the server has sent nothing for %g s; rtl_tcp serves one client at a time",
                    self->source.info.name, patience_s);
}

static bool await_fresh_samples(rtl_tcp *self, hfv_error *error) {
    while (self->received < self->fresh_from) {
        if (!goes_on(self, error) || drop_stale(self, error) < 0) return false;
        if (is_overdue(self))
            return hfv_fail(error, "%s: the server sent its header, and then %s for %g s",
                            self->source.info.name, self->received ? "stopped" : "nothing",
                            patience_s);
    }
    self->origin = self->given_to = self->received;
    return true;
}

static bool start(rtl_tcp *self, const char *name, hfv_error *error) {
    const hfv_endpoint_options *options = &self->options;
    hfv_source_info *info = &self->source.info;
    if (!hfv_rtl_init(&self->dongle, name, options, error)) return false;
    info->rate_hz = self->dongle.rate_hz;
    self->socket = hfv_socket_connect(name, options, error);
    if (self->socket < 0 || !read_greeting(self, error)) return false;
    self->level_s = hfv_steady_seconds();
    if (!command(self, options, error) || !await_fresh_samples(self, error)) return false;
    self->pace = (hfv_pace){.rate_hz = info->rate_hz, .window_s = pace_window_s};
    info->iq = info->live = info->tunable = true;
    info->sideband = options->sideband;
    info->utc_s = hfv_utc_now();
    snprintf(info->description, sizeof info->description,
             "IQ from rtl_tcp at %.10g samples a second, centred on %.10g kHz%s", info->rate_hz,
             info->center_hz / 1e3, self->dongle.direct ? ", by direct sampling" : "");
    return true;
}

hfv_source *hfv_rtl_tcp_open(const char *name, const hfv_endpoint_options *options,
                             hfv_error *error) {
    static const hfv_source_ops ops = {
        .read = read_server, .tune = tune_server, .close = close_server};
    rtl_tcp *self = calloc(1, sizeof *self);
    if (!self) {
        hfv_fail(error, "%s: out of memory", name);
        return NULL;
    }
    hfv_source_init(&self->source, &ops, name);
    self->options = *options;
    self->socket = -1;
    if (start(self, name, error)) return &self->source;
    close_server(&self->source);
    return NULL;
}
