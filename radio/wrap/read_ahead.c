/* A thread reads one block of a pipe at a time, and hands it over. */
#include "radio/wrap/wrap.h"

#include "dsp/maths.h"

#include <pthread.h>
#include <semaphore.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { BLOCK_SAMPLES = 4096, PATIENCE_NS = 80000000, SECOND_NS = 1000000000 };

typedef struct {
    hfv_source source;
    hfv_source_opener *open_source;
    const char *name;
    hfv_endpoint_options options; /* With `closing` as its `stop`. */
    const atomic_bool *stop;      /* The caller's. */
    atomic_bool closing;
    pthread_t thread;
    sem_t asked, answered;
    bool asking;

    /* The thread's while it has been asked and has not answered. */
    hfv_source *inner;
    hfv_read_status status;
    hfv_error error;
    hfv_block block;
    size_t given;
    float samples[2 * BLOCK_SAMPLES];
} read_ahead;

static void *run(void *user) {
    read_ahead *self = user;
    self->inner = self->open_source(self->name, &self->options, &self->error);
    sem_post(&self->answered);
    while (self->inner) {
        if (sem_wait(&self->asked) != 0) continue;
        if (self->closing) break;
        self->status =
            hfv_source_read(self->inner, self->samples, BLOCK_SAMPLES, &self->block, &self->error);
        self->given = 0;
        sem_post(&self->answered);
    }
    return NULL;
}

static bool await_answer(read_ahead *self) {
    if (self->stop && *self->stop) self->closing = true;
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    const long ns = now.tv_nsec + PATIENCE_NS;
    const struct timespec deadline = {now.tv_sec + ns / SECOND_NS, ns % SECOND_NS};
    return sem_timedwait(&self->answered, &deadline) == 0;
}

static hfv_read_status read_handed(hfv_source *source, float *samples, size_t capacity,
                                   hfv_block *block, hfv_error *error) {
    read_ahead *self = (read_ahead *)source;
    if (!self->asking && self->status == HFV_READ_OK && self->given == self->block.count) {
        self->asking = true;
        sem_post(&self->asked);
    }
    if (self->asking) {
        if (!await_answer(self)) return self->closing ? HFV_READ_STOPPED : HFV_READ_OK;
        self->asking = false;
        source->info = self->inner->info;
        *block = self->block;
    }
    if (self->status != HFV_READ_OK) {
        *error = self->error;
        return self->status;
    }
    const size_t width = source->info.iq ? 2 : 1;
    block->count = hfv_min_size(capacity, self->block.count - self->given);
    memcpy(samples, self->samples + self->given * width, block->count * width * sizeof *samples);
    self->given += block->count;
    return HFV_READ_OK;
}

static void close_read_ahead(hfv_source *source) {
    read_ahead *self = (read_ahead *)source;
    self->closing = true;
    sem_post(&self->asked);
    pthread_join(self->thread, NULL);
    hfv_source_close(self->inner);
    sem_destroy(&self->asked);
    sem_destroy(&self->answered);
    free(self);
}

static bool may_block(const char *name) {
    struct stat status;
    const int failed = strcmp(name, "-") == 0 ? fstat(STDIN_FILENO, &status) : stat(name, &status);
    return !failed && !S_ISREG(status.st_mode);
}

hfv_source *hfv_read_ahead_open(hfv_source_opener *open_source, const char *name,
                                const hfv_endpoint_options *options, hfv_error *error) {
    static const hfv_source_ops ops = {.read = read_handed, .close = close_read_ahead};
    if (!may_block(name)) return open_source(name, options, error);
    read_ahead *self = malloc(sizeof *self);
    if (self) {
        *self = (read_ahead){.source.ops = &ops,
                             .open_source = open_source,
                             .name = name,
                             .options = *options,
                             .stop = options->stop};
        self->options.stop = &self->closing;
        sem_init(&self->asked, 0, 0);
        sem_init(&self->answered, 0, 0);
    }
    if (!self || pthread_create(&self->thread, NULL, run, self) != 0) {
        free(self);
        hfv_fail(error, "%s: out of memory", name);
        return NULL;
    }
    while (!await_answer(self)) continue;
    if (self->inner) {
        self->source.info = self->inner->info;
        return &self->source;
    }
    *error = self->error;
    close_read_ahead(&self->source);
    return NULL;
}
