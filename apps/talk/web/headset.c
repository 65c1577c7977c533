#include "apps/talk/web/headset.h"

#include "apps/talk/web/jitter_buffer.h"
#include "dsp/maths.h"
#include "radio/formats/pcm.h"
#include "radio/live/clock.h"

#include <stdlib.h>

enum { BLOCK = HFV_WEB_SPEECH_RATE_HZ / 100, PACKET = 2 * BLOCK, SAMPLE_BYTES = 2 };
enum {
    SILENT_PACKETS_SENT = 25
}; /* A shorter pause keeps its length, and a longer costs nothing. */
static const double block_s = (double)BLOCK / HFV_WEB_SPEECH_RATE_HZ;
static const double microphone_wait_s = 0.04; /* After the first packet, itself 20 ms. */
static const double overheard_wait_s = 0.1;   /* Decoded speech comes a superframe at a time. */
/* From a browser's microphone to the port. The sender listens this much longer after an unkey. */
static const double microphone_latency_s = 0.12;
static const double speaker_latency_s = 0.08; /* The browser's jitter buffer, and a packet. */
static const double longest_catch_up_s = 1;

typedef struct {
    hfv_port port;
    hfv_web_headset *headset;
} headset_port;

struct hfv_web_headset {
    pthread_t thread;
    bool has_thread;
    atomic_bool closing;
    pthread_mutex_t lock; /* Of all below. */
    hfv_port *microphone, *speaker;
    hfv_jitter_buffer spoken, overheard;
    int floor;
    hfv_web_packet_fn *on_packet;
    void *user;
    float packet[PACKET];
    size_t packet_count, silent_packets;
};

/* What a stalled network delivers in a burst goes straight on, as the sender catches up in the
 * pauses of speech and loses none of it. */
static void feed_microphone(hfv_web_headset *headset) {
    do {
        float samples[BLOCK];
        hfv_jitter_buffer_read(&headset->spoken, samples, BLOCK);
        if (headset->microphone) hfv_port_capture(headset->microphone, samples, BLOCK);
    } while (hfv_jitter_buffer_is_behind(&headset->spoken));
}

static void drain_speaker(hfv_web_headset *headset) {
    float *block = headset->packet + headset->packet_count;
    if (headset->speaker)
        hfv_port_play(headset->speaker, block, BLOCK);
    else
        hfv_jitter_buffer_read(&headset->overheard, block, BLOCK);
    headset->packet_count = (headset->packet_count + BLOCK) % PACKET;
    if (headset->packet_count || !headset->on_packet) return;
    bool silent = true;
    for (size_t i = 0; i < PACKET; i++) silent &= headset->packet[i] == 0;
    headset->silent_packets = silent ? headset->silent_packets + 1 : 0;
    if (headset->silent_packets > SILENT_PACKETS_SENT) return;
    uint8_t bytes[PACKET * SAMPLE_BYTES];
    hfv_pcm_encode(HFV_PCM_S16, headset->packet, bytes, PACKET);
    headset->on_packet(headset->user, bytes, silent ? 0 : sizeof bytes);
}

static void *keep_time(void *user) {
    hfv_web_headset *headset = user;
    double due_s = hfv_steady_seconds();
    while (!headset->closing) {
        pthread_mutex_lock(&headset->lock);
        feed_microphone(headset);
        drain_speaker(headset);
        pthread_mutex_unlock(&headset->lock);
        const double now_s = hfv_steady_seconds();
        due_s = fmax(due_s + block_s, now_s - longest_catch_up_s);
        if (due_s > now_s) hfv_sleep_s(due_s - now_s);
    }
    return NULL;
}

hfv_web_headset *hfv_web_headset_create(hfv_error *error) {
    hfv_web_headset *headset = calloc(1, sizeof *headset);
    if (headset) {
        pthread_mutex_init(&headset->lock, NULL);
        headset->has_thread =
            hfv_jitter_buffer_init(&headset->spoken, HFV_WEB_SPEECH_RATE_HZ, microphone_wait_s) &&
            hfv_jitter_buffer_init(&headset->overheard, HFV_WEB_SPEECH_RATE_HZ, overheard_wait_s) &&
            pthread_create(&headset->thread, NULL, keep_time, headset) == 0;
        if (headset->has_thread) return headset;
    }
    hfv_web_headset_destroy(headset);
    hfv_fail(error, "out of memory");
    return NULL;
}

static bool close_port(hfv_port *port, hfv_error *error) {
    (void)error;
    hfv_web_headset *headset = ((headset_port *)port)->headset;
    if (headset) {
        pthread_mutex_lock(&headset->lock);
        *(headset->speaker == port ? &headset->speaker : &headset->microphone) = NULL;
        pthread_mutex_unlock(&headset->lock);
    }
    hfv_ring_free(&port->ring);
    free(port);
    return true;
}

hfv_port *hfv_web_port_open(const char *name, bool output, double ring_s,
                            const hfv_endpoint_options *options, hfv_error *error) {
    (void)options;
    headset_port *self = malloc(sizeof *self);
    if (!self) {
        hfv_fail(error, "out of memory");
        return NULL;
    }
    *self =
        (headset_port){.port = {.close = close_port,
                                .may_pause = true,
                                .latency_s = output ? speaker_latency_s : microphone_latency_s}};
    if (hfv_port_init(&self->port, name, HFV_WEB_SPEECH_RATE_HZ, false, ring_s, error))
        return &self->port;
    close_port(&self->port, error);
    return NULL;
}

static void take_up(hfv_web_headset *headset, hfv_port **place, hfv_port *port) {
    if (!port || port->close != close_port) return;
    ((headset_port *)port)->headset = headset;
    *place = port;
}

void hfv_web_headset_take_up(hfv_web_headset *headset, hfv_port *microphone, hfv_port *speaker) {
    pthread_mutex_lock(&headset->lock);
    take_up(headset, &headset->microphone, microphone);
    take_up(headset, &headset->speaker, speaker);
    pthread_mutex_unlock(&headset->lock);
}

void hfv_web_headset_connect(hfv_web_headset *headset, hfv_web_packet_fn *on_packet, void *user) {
    pthread_mutex_lock(&headset->lock);
    headset->on_packet = on_packet;
    headset->user = user;
    pthread_mutex_unlock(&headset->lock);
}

void hfv_web_headset_give_floor(hfv_web_headset *headset, int client) {
    pthread_mutex_lock(&headset->lock);
    if (client != headset->floor) hfv_jitter_buffer_clear(&headset->spoken);
    headset->floor = client;
    pthread_mutex_unlock(&headset->lock);
}

void hfv_web_headset_speak(hfv_web_headset *headset, int client, const uint8_t *bytes,
                           size_t count) {
    pthread_mutex_lock(&headset->lock);
    for (size_t left = count / SAMPLE_BYTES, part; client == headset->floor && left; left -= part) {
        float samples[PACKET];
        part = hfv_min_size(left, PACKET);
        hfv_pcm_decode((hfv_pcm){.type = HFV_PCM_S16}, bytes, samples, part);
        hfv_jitter_buffer_write(&headset->spoken, samples, part);
        bytes += part * SAMPLE_BYTES;
    }
    pthread_mutex_unlock(&headset->lock);
}

void hfv_web_headset_overhear(hfv_web_headset *headset, const float *samples, size_t count) {
    pthread_mutex_lock(&headset->lock);
    if (!headset->speaker) hfv_jitter_buffer_write(&headset->overheard, samples, count);
    pthread_mutex_unlock(&headset->lock);
}

void hfv_web_headset_destroy(hfv_web_headset *headset) {
    if (!headset) return;
    headset->closing = true;
    if (headset->has_thread) pthread_join(headset->thread, NULL);
    take_up(NULL, &headset->microphone, headset->microphone);
    take_up(NULL, &headset->speaker, headset->speaker);
    hfv_jitter_buffer_free(&headset->spoken);
    hfv_jitter_buffer_free(&headset->overheard);
    pthread_mutex_destroy(&headset->lock);
    free(headset);
}
