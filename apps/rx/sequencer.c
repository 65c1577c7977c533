#include "apps/rx/sequencer.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdalign.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { CHUNK_BYTES = 8192 };

/* Records, each after its size. In the file, a lane's chunks form a chain. */
typedef struct {
    off_t next; /* Where this lane's next chunk is to go. */
    size_t used;
    uint8_t bytes[CHUNK_BYTES - sizeof(off_t) - sizeof(size_t)];
} chunk;

typedef struct waiting_lane {
    struct waiting_lane *later;
    size_t number;
    bool closed;
    size_t stored_chunks;
    off_t first_stored;
    chunk newest; /* Its `next` is its own place, until it is stored. */
} waiting_lane;

struct hfv_sequencer {
    pthread_mutex_t lock;
    hfv_record_fn *deliver;
    void *user;
    size_t current; /* The lane that passes through. */
    waiting_lane *waiting;
    int file; /* -1 until it is needed. */
    off_t file_end;
    int failure; /* An errno, or 0. */
};

hfv_sequencer *hfv_sequencer_create(hfv_record_fn *deliver, void *user) {
    hfv_sequencer *sequencer = malloc(sizeof *sequencer);
    if (!sequencer) return NULL;
    *sequencer = (hfv_sequencer){.deliver = deliver, .user = user, .file = -1};
    pthread_mutex_init(&sequencer->lock, NULL);
    return sequencer;
}

static const char *temporary_folder(void) {
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}

static int open_nameless_file(void) {
    char *path;
    if (asprintf(&path, "%s/hfvoice-XXXXXX", temporary_folder()) < 0) return -1;
    const int file = mkostemp(path, O_CLOEXEC);
    if (file >= 0) unlink(path);
    free(path);
    return file;
}

static off_t reserve_place(hfv_sequencer *sequencer) {
    const off_t place = sequencer->file_end;
    sequencer->file_end += CHUNK_BYTES;
    return place;
}

static void store_newest(hfv_sequencer *sequencer, waiting_lane *lane) {
    if (sequencer->file < 0) sequencer->file = open_nameless_file();
    if (lane->stored_chunks++ == 0)
        lane->first_stored = lane->newest.next = reserve_place(sequencer);
    const off_t place = lane->newest.next;
    lane->newest.next = reserve_place(sequencer);
    if (sequencer->file >= 0) errno = ENOSPC; /* What a short write means. */
    if (sequencer->file < 0 ||
        pwrite(sequencer->file, &lane->newest, CHUNK_BYTES, place) != CHUNK_BYTES)
        sequencer->failure = errno;
    lane->newest.used = 0;
}

/* Finds the lane in a list that is kept in order, or adds it. NULL after a failure. */
static waiting_lane *lane_numbered(hfv_sequencer *sequencer, size_t number) {
    if (sequencer->failure) return NULL;
    waiting_lane **link = &sequencer->waiting;
    while (*link && (*link)->number < number) link = &(*link)->later;
    if (*link && (*link)->number == number) return *link;
    waiting_lane *lane = calloc(1, sizeof *lane);
    if (!lane) {
        sequencer->failure = ENOMEM;
        return NULL;
    }
    lane->number = number;
    lane->later = *link;
    return *link = lane;
}

static void hold(hfv_sequencer *sequencer, size_t number, const void *record, size_t size) {
    waiting_lane *lane = lane_numbered(sequencer, number);
    if (!lane) return;
    chunk *newest = &lane->newest;
    if (newest->used + sizeof size + size > sizeof newest->bytes) store_newest(sequencer, lane);
    memcpy(newest->bytes + newest->used, &size, sizeof size);
    memcpy(newest->bytes + newest->used + sizeof size, record, size);
    newest->used += sizeof size + size;
}

void hfv_sequencer_put(hfv_sequencer *sequencer, size_t lane, const void *record, size_t size) {
    pthread_mutex_lock(&sequencer->lock);
    if (lane == sequencer->current)
        sequencer->deliver(sequencer->user, record, size);
    else
        hold(sequencer, lane, record, size);
    pthread_mutex_unlock(&sequencer->lock);
}

static void deliver_chunk(const hfv_sequencer *sequencer, const chunk *records) {
    for (size_t at = 0, size; at < records->used; at += sizeof size + size) {
        alignas(max_align_t) uint8_t record[HFV_MAX_RECORD_BYTES];
        memcpy(&size, records->bytes + at, sizeof size);
        memcpy(record, records->bytes + at + sizeof size, size);
        sequencer->deliver(sequencer->user, record, size);
    }
}

static void deliver_lane(hfv_sequencer *sequencer, const waiting_lane *lane) {
    off_t place = lane->first_stored;
    for (size_t i = 0; i < lane->stored_chunks; i++) {
        chunk stored;
        if (pread(sequencer->file, &stored, CHUNK_BYTES, place) != CHUNK_BYTES) {
            sequencer->failure = EIO;
            return;
        }
        deliver_chunk(sequencer, &stored);
        /* Gives the space back where the file system can, as a monitor may run for weeks. */
        fallocate(sequencer->file, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, place, CHUNK_BYTES);
        place = stored.next;
    }
    deliver_chunk(sequencer, &lane->newest);
}

static void move_to_next_open_lane(hfv_sequencer *sequencer) {
    for (bool closed = true; closed && !sequencer->failure;) {
        waiting_lane *lane = sequencer->waiting;
        sequencer->current++;
        if (!lane || lane->number != sequencer->current) return;
        deliver_lane(sequencer, lane);
        closed = lane->closed;
        sequencer->waiting = lane->later;
        free(lane);
    }
}

void hfv_sequencer_close_lane(hfv_sequencer *sequencer, size_t lane) {
    pthread_mutex_lock(&sequencer->lock);
    if (lane == sequencer->current) {
        move_to_next_open_lane(sequencer);
    } else {
        waiting_lane *waiting = lane_numbered(sequencer, lane);
        if (waiting) waiting->closed = true;
    }
    pthread_mutex_unlock(&sequencer->lock);
}

bool hfv_sequencer_check(hfv_sequencer *sequencer, hfv_error *error) {
    pthread_mutex_lock(&sequencer->lock);
    const int failure = sequencer->failure;
    pthread_mutex_unlock(&sequencer->lock);
    return !failure ||
           hfv_fail(error, "cannot keep results in %s until their turn: %s (see TMPDIR)",
                    temporary_folder(), strerror(failure));
}

void hfv_sequencer_destroy(hfv_sequencer *sequencer) {
    if (!sequencer) return;
    while (sequencer->waiting) {
        waiting_lane *lane = sequencer->waiting;
        sequencer->waiting = lane->later;
        free(lane);
    }
    if (sequencer->file >= 0) close(sequencer->file);
    pthread_mutex_destroy(&sequencer->lock);
    free(sequencer);
}
