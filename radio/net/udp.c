/* Datagrams of bare samples: 16-bit mono at 48 kHz, unless the options say otherwise. */
#include "radio/net/net.h"

#include "dsp/maths.h"
#include "radio/file/channel_use.h"
#include "radio/io/utc.h"
#include "radio/live/stamp.h"
#include "radio/net/pace.h"
#include "radio/net/socket.h"

#include <ctype.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

enum { MOST_DATAGRAM_BYTES = 65536, STEP_FRAMES = 2048, SHORTEST_TEXT = 4 };
static const double usual_rate_hz = 48000, first_patience_s = 3, pace_window_s = 2;
static const double pause_s = 1; /* After this long the sender has paused. */
/* Another may take over once it has been quiet for this long, and twice as long as is its habit. */
static const double least_handover_s = 0.15, habit_fading = 0.1;

typedef enum { NOTHING, SECOND_SENDER, ODD_LENGTH, TEXT, TROUBLE_COUNT } trouble;

static const char *const complaints[TROUBLE_COUNT] = {
    [NOTHING] = "nothing has come yet; have gqrx (UDP) or SDR++ (Network sink) send here",
    [SECOND_SENDER] = "a second program is sending here too, and is ignored",
    [ODD_LENGTH] = "some datagrams are not whole samples, and are ignored",
    [TEXT] = "some datagrams are text, not samples, and are ignored"};

typedef struct {
    hfv_source source;
    hfv_endpoint_options options;
    int socket;
    hfv_pcm pcm;
    unsigned channels;
    hfv_channel_use use;

    uint8_t datagram[MOST_DATAGRAM_BYTES];
    size_t frames, given; /* Of the datagram. */
    struct sockaddr_storage sender;
    uint64_t position;
    double heard_s; /* When the last good datagram came. */
    double habit_s; /* The longest that the sender has lately taken over one. */
    bool intruded;  /* Another has sent since then. */
    bool complained[TROUBLE_COUNT];
    hfv_stamp stamp;
    hfv_pace pace;
} udp;

static size_t frame_bytes(const udp *self) {
    return self->channels * hfv_pcm_bytes(self->pcm.type);
}

static void complain(udp *self, trouble what) {
    if (!self->complained[what])
        hfv_endpoint_warn(&self->options, "%s: %s", self->source.info.name, complaints[what]);
    self->complained[what] = true;
}

/* A wave crosses zero, which text never does. Quiet unsigned bytes could pass for it. */
static bool is_text(const udp *self, size_t size) {
    if (size < SHORTEST_TEXT || hfv_pcm_bytes(self->pcm.type) == 1) return false;
    for (size_t i = 0; i < size; i++)
        if (self->datagram[i] >= 0x80 ||
            !(isprint(self->datagram[i]) || isspace(self->datagram[i])))
            return false;
    return true;
}

/* One that was restarted has a new port, so it is a second only if the first goes on. */
static bool admits_sender(udp *self, bool same, double quiet_s) {
    if (same && self->intruded) complain(self, SECOND_SENDER);
    self->intruded = !same && quiet_s < hfv_clamp(2 * self->habit_s, least_handover_s, pause_s);
    return !self->intruded;
}

static void check_pace(udp *self) {
    const hfv_source_info *info = &self->source.info;
    const double rate_hz = hfv_pace_note(&self->pace, self->frames);
    if (isnan(rate_hz)) return;
    const bool stereo = self->channels == 1 && fabs(rate_hz / info->rate_hz - 2) < 0.3;
    hfv_endpoint_warn(&self->options, "%s: about %.0f samples a second come, not %g; give %s",
                      info->name, 100 * round(rate_hz / 100), info->rate_hz,
                      stereo ? "--in-channel left if it is stereo, or else --in-rate"
                             : "--in-rate");
}

/* The kernel says when it came, which is long ago if this program is busy. */
static ssize_t receive(udp *self, struct sockaddr_storage *sender, hfv_arrival *arrival) {
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(struct timeval))];
    struct msghdr message = {.msg_name = sender,
                             .msg_namelen = sizeof *sender,
                             .msg_iov = &(struct iovec){self->datagram, sizeof self->datagram},
                             .msg_iovlen = 1,
                             .msg_control = control,
                             .msg_controllen = sizeof control};
    const ssize_t size = recvmsg(self->socket, &message, 0);
    const double now_s = hfv_steady_seconds(), utc_s = hfv_utc_now();
    const struct cmsghdr *note = size > 0 ? CMSG_FIRSTHDR(&message) : NULL;
    double age_s = 0;
    if (note && note->cmsg_type == SCM_TIMESTAMP) {
        struct timeval came;
        memcpy(&came, CMSG_DATA(note), sizeof came);
        /* The clock may have been set meanwhile. */
        age_s = hfv_clamp(utc_s - (double)came.tv_sec - 1e-6 * (double)came.tv_usec, 0,
                          now_s - self->heard_s);
    }
    *arrival = (hfv_arrival){now_s - age_s, utc_s - age_s};
    return size;
}

static void take_datagram(udp *self, hfv_block *block) {
    hfv_source_info *info = &self->source.info;
    struct sockaddr_storage sender = {0};
    hfv_arrival arrival;
    const ssize_t size = receive(self, &sender, &arrival);
    const bool begun = self->position > 0;
    const double quiet_s = arrival.steady_s - self->heard_s;
    if (size <= 0) { /* gqrx marks the start and end of a stream with empty ones. */
        if (!begun && quiet_s > first_patience_s) complain(self, NOTHING);
        hfv_socket_await(self->socket, POLLIN);
        return;
    }
    if (is_text(self, (size_t)size) || (size_t)size % frame_bytes(self) != 0) {
        complain(self, is_text(self, (size_t)size) ? TEXT : ODD_LENGTH);
        return;
    }
    const bool same = memcmp(&sender, &self->sender, sizeof sender) == 0;
    if (begun && !admits_sender(self, same, quiet_s)) return;
    self->frames = (size_t)size / frame_bytes(self);
    self->given = 0;
    const double length_s = (double)self->frames / info->rate_hz;
    /* A shorter silence may yet be made up for, and is left to the stamp. */
    const bool afresh = !same || quiet_s > pause_s;
    if (begun && afresh) block->gap = (uint64_t)(fmax(quiet_s - length_s, 0) * info->rate_hz);
    self->habit_s = afresh ? length_s : fmax(quiet_s, self->habit_s - habit_fading * quiet_s);
    self->heard_s = arrival.steady_s;
    self->sender = sender;
    self->position += block->gap + self->frames;
    hfv_stamp_note_arrival(&self->stamp, arrival, (double)self->position / info->rate_hz,
                           &info->utc_s);
    check_pace(self);
}

static hfv_read_status read_udp(hfv_source *source, float *samples, size_t capacity,
                                hfv_block *block, hfv_error *error) {
    (void)error;
    udp *self = (udp *)source;
    if (hfv_endpoint_stopped(&self->options)) return HFV_READ_STOPPED;
    if (self->given == self->frames) take_datagram(self, block);
    float frames[2 * STEP_FRAMES];
    block->count = hfv_min_size(hfv_min_size(capacity, STEP_FRAMES), self->frames - self->given);
    const size_t values = block->count * self->channels;
    hfv_pcm_decode(self->pcm, self->datagram + self->given * frame_bytes(self), frames, values);
    for (size_t i = 0; i < values; i++) frames[i] = hfv_safe_sample(frames[i]);
    hfv_channel_use_apply(&self->use, self->channels, frames, samples, block->count);
    self->given += block->count;
    return HFV_READ_OK;
}

static void close_udp(hfv_source *source) {
    close(((udp *)source)->socket);
    free(source);
}

static bool choose_format(udp *self, hfv_error *error) {
    const hfv_endpoint_options *options = &self->options;
    hfv_source_info *info = &self->source.info;
    const hfv_format format =
        options->in_format == HFV_FORMAT_AUTO ? HFV_FORMAT_S16 : options->in_format;
    if (format < HFV_FORMAT_S16 || format > HFV_FORMAT_CF32 || format == HFV_FORMAT_IQ_WAV)
        return hfv_fail_usage(error, "%s carries bare samples, not %s", info->name,
                              hfv_format_names[format]);
    const hfv_in_channel channel = options->in_channel;
    const bool one_of_two = channel == HFV_IN_CHANNEL_LEFT || channel == HFV_IN_CHANNEL_RIGHT;
    self->pcm.type = hfv_pcm_type_of(format);
    self->channels = hfv_format_is_iq(format) || channel != HFV_IN_CHANNEL_AUTO ? 2 : 1;
    self->use.channel = channel == HFV_IN_CHANNEL_RIGHT;
    self->use.kind = self->channels == 1 || one_of_two ? HFV_USE_CHANNEL
                     : channel == HFV_IN_CHANNEL_QI    ? HFV_USE_QI
                                                       : HFV_USE_IQ;
    info->iq = hfv_channel_use_is_iq(&self->use);
    info->rate_hz = isnan(options->in_rate_hz) ? usual_rate_hz : options->in_rate_hz;
    snprintf(info->description, sizeof info->description, "%s in UDP datagrams, as %s at %.10g Hz",
             info->iq     ? "IQ"
             : one_of_two ? "one channel of stereo audio"
                          : "mono audio",
             hfv_format_names[format], info->rate_hz);
    snprintf(info->overrides, sizeof info->overrides, "--in-rate, --in-channel, --in-format");
    return !info->iq || !options->audio_only ||
           hfv_fail_usage(error, "%s: speech is needed here, not IQ", info->name);
}

hfv_source *hfv_udp_open(const char *name, const hfv_endpoint_options *options, hfv_error *error) {
    static const hfv_source_ops ops = {.read = read_udp, .close = close_udp};
    udp *self = calloc(1, sizeof *self);
    if (!self) {
        hfv_fail(error, "%s: out of memory", name);
        return NULL;
    }
    hfv_source_init(&self->source, &ops, name);
    self->options = *options;
    if (!choose_format(self, error) || (self->socket = hfv_socket_bind(name, error)) < 0) {
        free(self);
        return NULL;
    }
    setsockopt(self->socket, SOL_SOCKET, SO_TIMESTAMP, &(int){1}, sizeof(int));
    hfv_source_info *info = &self->source.info;
    if (info->iq) info->center_hz = options->center_hz;
    info->dial_hz = options->dial_hz;
    info->sideband = options->sideband;
    info->utc_s = hfv_utc_now();
    info->live = info->passive = true;
    self->heard_s = hfv_steady_seconds();
    self->pace = (hfv_pace){.rate_hz = info->rate_hz, .window_s = pace_window_s};
    return &self->source;
}
