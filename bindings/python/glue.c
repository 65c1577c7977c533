/* The callbacks of the Python package. They only collect, so that Python is entered once for each
 * push and not for each frame. `_library.py` mirrors the structs. */
#include "apps/sim/stoi.h"
#include "channel/meter.h"

#include <hfvoice/receiver.h>

#include <stdlib.h>
#include <string.h>

#pragma GCC diagnostic ignored "-Wmissing-prototypes" /* Only Python calls these. */

typedef struct {
    char *bytes;
    size_t size, capacity;
    size_t unit; /* The bytes of one sample, IQ pair or bit. */
    bool failed;
} buffer;

enum { SPEECH, FRAMES, LOST, LOG_RATIOS, PARTS };

typedef struct over {
    struct over *next;
    buffer parts[PARTS];
    bool ended;
    hfv_transmission transmission; /* Last, since it grows with the library. */
} over;

typedef struct {
    over *first;
    bool failed;
} overs;

static void append(buffer *b, const void *bytes, size_t size) {
    if (b->size + size > b->capacity) {
        const size_t capacity = 2 * (b->size + size);
        char *grown = realloc(b->bytes, capacity);
        b->failed = b->failed || !grown;
        if (!grown) return;
        b->bytes = grown;
        b->capacity = capacity;
    }
    if (size) memcpy(b->bytes + b->size, bytes, size);
    b->size += size;
}

HFV_API void hfv_python_keep_samples(void *user, const float *samples, size_t count) {
    append(user, samples, count * ((buffer *)user)->unit);
}

HFV_API void hfv_python_keep_bits(void *user, const uint8_t *bits, size_t count) {
    append(user, bits, count);
}

HFV_API void hfv_python_free(void *bytes) {
    free(bytes);
}

/* Brings the transmission's record up to date, or begins one. NULL without memory. */
static over *note(overs *all, const hfv_transmission *transmission) {
    over **link = &all->first;
    while (*link && (*link)->transmission.id != transmission->id) link = &(*link)->next;
    if (!*link) *link = calloc(1, sizeof **link);
    if (*link) (*link)->transmission = *transmission;
    all->failed = all->failed || !*link;
    return *link;
}

static void on_start(void *all, const hfv_transmission *transmission) {
    note(all, transmission);
}

static void on_end(void *all, const hfv_transmission *transmission) {
    over *o = note(all, transmission);
    if (o) o->ended = true;
}

static void on_speech(void *all, const hfv_transmission *transmission, const float *speech,
                      size_t count) {
    over *o = note(all, transmission);
    if (o) append(&o->parts[SPEECH], speech, count * sizeof *speech);
}

static void on_frame(void *all, const hfv_transmission *transmission, const hfv_rx_frame *frame) {
    over *o = note(all, transmission);
    if (o) append(&o->parts[FRAMES], frame->bits, sizeof frame->bits);
    if (o) append(&o->parts[LOST], &frame->lost, sizeof frame->lost);
}

static void on_diagnostics(void *all, const hfv_transmission *transmission,
                           const hfv_rx_diagnostics *diagnostics) {
    over *o = note(all, transmission);
    if (o && transmission->mode != HFV_MODE_NEURAL)
        append(&o->parts[LOG_RATIOS], diagnostics->log_ratios, sizeof diagnostics->log_ratios);
}

HFV_API void hfv_python_listen(hfv_rx_config *config, overs *all, bool soft) {
    config->on_start = on_start;
    config->on_frame = on_frame;
    config->on_speech = on_speech;
    config->on_end = on_end;
    config->on_diagnostics = soft ? on_diagnostics : NULL;
    config->user = all;
}

/* Python takes each part's bytes; this frees those that it left, and the records. */
HFV_API void hfv_python_forget(overs *all) {
    for (over *o = all->first, *next; o; o = next) {
        next = o->next;
        for (size_t i = 0; i < PARTS; i++) free(o->parts[i].bytes);
        free(o);
    }
    *all = (overs){0};
}

HFV_API hfv_status hfv_python_measure(const float *samples, size_t count, double rate_hz, bool iq,
                                      double clip_dbfs, hfv_signal_power *power) {
    hfv_meter *meter = hfv_meter_create(rate_hz, iq);
    if (!meter) return HFV_ERR_MEMORY;
    hfv_meter_push(meter, samples, count);
    *power = hfv_meter_read(meter, clip_dbfs);
    hfv_meter_destroy(meter);
    return HFV_OK;
}

HFV_API hfv_status hfv_python_score(const hfv_clip *reference, const hfv_clip *degraded,
                                    hfv_stoi_score *score) {
    return hfv_stoi_as_published(*reference, *degraded, score);
}
