/* What libsndfile cannot read, through ffmpeg. It gets the one file as its standard input, and is
 * told the container, so that neither a name nor a playlist in disguise can send it anywhere else.
 */
#include "radio/formats/readers.h"

#include "dsp/maths.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SIGNATURES_END = 33, MOST_SPOOLED_GIB = 2 };

typedef struct {
    size_t at;
    const char *signature, *demuxer, *kind, *called, *lossy;
} container;

static const container containers[] = {
    {4, "ftyp", "mov", "MP4", "an MP4 or WebM file", "AAC or the like"},
    {0, "\x1a\x45\xdf\xa3", "matroska", "WebM", "an MP4 or WebM file", "Opus or the like"},
    {28, "\177FLAC", "ogg", "Ogg FLAC", "FLAC inside Ogg", NULL},
};

typedef struct {
    pid_t child; /* 0 once it has ended. */
    int messages;
    char pipe_path[32];
    hfv_recording wav; /* What the child writes. */
} ffmpeg_reader;

static const container *container_of(hfv_input *input) {
    hfv_input_need(input, SIGNATURES_END);
    for (size_t i = 0; i < HFV_COUNT(containers); i++)
        if (hfv_input_has(input, containers[i].at, containers[i].signature)) return &containers[i];
    return NULL;
}

bool hfv_ffmpeg_is_needed(hfv_input *input) {
    return container_of(input) != NULL;
}

/* An MP4 may have its index at the end, so a pipe is first kept in a temporary file. */
static FILE *spool(hfv_input *input, hfv_error *error) {
    FILE *copy = tmpfile();
    bool copied = copy != NULL;
    while (copied && input->position >> 30 < MOST_SPOOLED_GIB && hfv_input_need(input, 1)) {
        copied = fwrite(input->bytes, 1, input->available, copy) == input->available;
        if (copied) hfv_input_skip(input, input->available);
    }
    if (!copied || fflush(copy) != 0)
        hfv_fail(error, "%s: cannot keep a copy for ffmpeg: %s", input->name, strerror(errno));
    else if (input->status == HFV_READ_OK)
        hfv_fail(error, "%s is over %d GiB: give it as a file", input->name, MOST_SPOOLED_GIB);
    else if (hfv_input_outcome(input, error) == HFV_READ_END)
        return copy;
    if (copy) fclose(copy);
    return NULL;
}

/* Gives 0 or an errno. In a group of its own, it is not cut off by the terminal's Ctrl-C. */
static int spawn(ffmpeg_reader *reader, const container *kind, int file, int output) {
    const char *const words[] = {
        "ffmpeg",    "-nostdin", "-loglevel",     "error",  "-protocol_whitelist",
        "file",      "-f",       kind->demuxer,   "-i",     "file:/dev/stdin",
        "-map",      "0:a:0",    "-map_metadata", "-1",     "-codec:a",
        "pcm_f32le", "-f",       "wav",           "pipe:1", NULL};
    char *arguments[HFV_COUNT(words)]; /* exec never writes to them, but is older than const. */
    memcpy(arguments, words, sizeof words);
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, file, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, reader->messages, STDERR_FILENO);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    const int cause =
        posix_spawnp(&reader->child, words[0], &actions, &attributes, arguments, environ);
    if (cause != 0) reader->child = 0;
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

static bool start(ffmpeg_reader *reader, const container *kind, hfv_input *input, int file,
                  hfv_error *error) {
    int ends[2];
    reader->messages = memfd_create("ffmpeg", MFD_CLOEXEC);
    if (reader->messages < 0 || pipe2(ends, O_CLOEXEC) != 0)
        return hfv_fail(error, "%s: %s", input->name, strerror(errno));
    snprintf(reader->pipe_path, sizeof reader->pipe_path, "/proc/self/fd/%d", ends[0]);
    reader->wav.input = hfv_input_open(reader->pipe_path, &input->options, error);
    const int cause = reader->wav.input ? spawn(reader, kind, file, ends[1]) : 0;
    close(ends[0]);
    close(ends[1]);
    if (!reader->wav.input) return false;
    reader->wav.input->name = input->name;
    if (cause == ENOENT)
        return hfv_fail(error,
                        "%s is %s; install ffmpeg, or convert it first: ffmpeg -i FILE out.wav",
                        input->name, kind->called);
    return cause == 0 || hfv_fail(error, "%s: cannot run ffmpeg: %s", input->name, strerror(cause));
}

static int reap(ffmpeg_reader *reader) {
    int status = 0;
    while (reader->child && waitpid(reader->child, &status, 0) < 0 && errno == EINTR) continue;
    reader->child = 0;
    return status;
}

/* Once its output has ended: whether it complained, and if so the first thing that it said. */
static bool complained(ffmpeg_reader *reader, hfv_error *complaint) {
    if (!reader->child) return false;
    const int status = reap(reader);
    char said[256] = "";
    if (pread(reader->messages, said, sizeof said - 1, 0) <= 0)
        return status != 0 && !hfv_fail(complaint, "ffmpeg stopped, and gave no reason");
    said[strcspn(said, "\r\n")] = '\0';
    const char *after_label = said[0] == '[' ? strstr(said, "] ") : NULL;
    if (strstr(said, "matches no streams"))
        hfv_fail(complaint, "it has no sound track, or is cut short before it");
    else
        hfv_fail(complaint, "ffmpeg said: %s", after_label ? after_label + 2 : said);
    return true;
}

static hfv_read_status read_frames(hfv_recording *recording, float *frames, size_t capacity,
                                   hfv_block *block, hfv_error *error) {
    ffmpeg_reader *reader = recording->state;
    hfv_recording *wav = &reader->wav;
    hfv_read_status status;
    do status = wav->ops->read(wav, frames, capacity, block, error);
    while (status == HFV_READ_OK && block->count == 0);
    hfv_error complaint;
    if (status == HFV_READ_END && complained(reader, &complaint))
        hfv_endpoint_warn(&recording->input->options,
                          "%s is damaged or cut short, and gave %.2f s; %s", recording->input->name,
                          (double)recording->position / recording->rate_hz, complaint.text);
    return status;
}

static uint64_t skip_nothing(hfv_recording *recording, uint64_t count) {
    (void)recording, (void)count;
    return 0;
}

static void release(void *state) {
    ffmpeg_reader *reader = state;
    if (reader->child) kill(reader->child, SIGKILL);
    reap(reader);
    if (reader->messages >= 0) close(reader->messages);
    hfv_recording_close(&reader->wav);
    free(reader);
}

bool hfv_ffmpeg_open(hfv_recording *recording, hfv_error *error) {
    static const hfv_recording_ops ops = {
        .read = read_frames, .skip = skip_nothing, .release = release};
    hfv_input *input = recording->input;
    const container *kind = container_of(input);
    ffmpeg_reader *reader = kind ? calloc(1, sizeof *reader) : NULL;
    if (!reader) return hfv_fail(error, "%s: out of memory", input->name);
    reader->messages = -1;
    recording->ops = &ops;
    recording->state = reader;
    FILE *copy = NULL;
    if ((!input->regular || input->origin > 0) && !(copy = spool(input, error))) return false;
    const bool started = start(reader, kind, input, copy ? fileno(copy) : input->descriptor, error);
    if (copy) fclose(copy);
    if (!started) return false;
    if (!hfv_wav_open(&reader->wav, error)) {
        hfv_error complaint;
        if (reader->wav.input->status == HFV_READ_END && complained(reader, &complaint))
            hfv_fail(error, "%s cannot be read as %s: %s", input->name, kind->kind, complaint.text);
        return false;
    }
    recording->channels = reader->wav.channels;
    recording->rate_hz = reader->wav.rate_hz;
    recording->lossy = kind->lossy;
    snprintf(recording->kind, sizeof recording->kind, "%s through ffmpeg", kind->kind);
    return true;
}
