#include "apps/sim/modems/filter.h"

#include "apps/interrupt.h"
#include "apps/sim/recordings.h"
#include "dsp/maths.h"
#include "radio/formats/pcm.h"
#include "radio/io/utc.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { BLOCK_SAMPLES = 8192, SAMPLE_BYTES = 2, WORDS_BYTES = 400, WORDS_LINES = 3 };
enum { OUTPUT, WORDS, PIPES };

typedef struct {
    pid_t pid; /* And its process group. */
    struct pollfd pipes[PIPES];
    uint8_t bytes[BLOCK_SAMPLES * SAMPLE_BYTES];
    size_t held_bytes; /* Of half a sample. */
    char words[WORDS_BYTES + 1];
} child;

/* A file in memory, so that no command can stall us by not reading. Gives -1 on failure. */
static int open_input(const hfv_sample_buffer *input) {
    const int file = memfd_create("samples", MFD_CLOEXEC);
    for (size_t at = 0; file >= 0 && at < input->count; at += BLOCK_SAMPLES) {
        uint8_t bytes[BLOCK_SAMPLES * SAMPLE_BYTES];
        const size_t count = hfv_min_size(BLOCK_SAMPLES, input->count - at);
        hfv_pcm_encode(HFV_PCM_S16, input->samples + at, bytes, count);
        if (pwrite(file, bytes, count * SAMPLE_BYTES, (off_t)(at * SAMPLE_BYTES)) ==
            (ssize_t)(count * SAMPLE_BYTES))
            continue;
        close(file);
        return -1;
    }
    return file;
}

/* Gives an errno, or 0. */
static int spawn(child *c, const char *command, const int streams[3]) {
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t signals;
    posix_spawn_file_actions_init(&actions);
    for (int i = 0; i < 3; i++) posix_spawn_file_actions_adddup2(&actions, streams[i], i);
    posix_spawnattr_init(&attributes);
    sigfillset(&signals);
    posix_spawnattr_setsigdefault(&attributes, &signals);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF);
    /* Without pipefail, an encoder that crashes before its modulator would pass for a quiet one.
     * Bash tells of a signal that it traps in one line, which leaves room for the last words. */
    char script[] = "set -o pipefail; for s in ILL ABRT BUS FPE SEGV; "
                    "do trap \"trap - $s; kill -s $s $$\" $s; done; eval \"$1\"";
    char shell[] = "bash", flag[] = "-c", *line = strdup(command);
    char *const words[] = {shell, flag, script, shell, line, NULL};
    const int failure =
        line ? posix_spawnp(&c->pid, shell, &actions, &attributes, words, environ) : ENOMEM;
    free(line);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

/* Gives an errno, or 0. */
static int start(child *c, const hfv_filter_request *request) {
    int streams[3] = {open_input(request->input), -1, -1}, failure = streams[0] < 0 ? errno : 0;
    for (int i = 0; i < PIPES; i++) {
        int ends[2] = {-1, -1};
        if (!failure && pipe2(ends, O_CLOEXEC) != 0) failure = errno;
        c->pipes[i] = (struct pollfd){.fd = ends[0], .events = POLLIN};
        streams[1 + i] = ends[1];
    }
    if (!failure) failure = spawn(c, request->command, streams);
    for (int i = 0; i < 3; i++)
        if (streams[i] >= 0) close(streams[i]);
    return failure;
}

static size_t read_some(struct pollfd *end, void *bytes, size_t room) {
    const ssize_t count = end->revents ? read(end->fd, bytes, room) : 0;
    if (end->revents && (count == 0 || (count < 0 && errno != EINTR))) {
        close(end->fd);
        end->fd = -1;
    }
    return count > 0 ? (size_t)count : 0;
}

static void read_output(child *c, hfv_sample_buffer *output) {
    c->held_bytes +=
        read_some(&c->pipes[OUTPUT], c->bytes + c->held_bytes, sizeof c->bytes - c->held_bytes);
    const size_t count = c->held_bytes / SAMPLE_BYTES;
    float samples[BLOCK_SAMPLES];
    hfv_pcm_decode((hfv_pcm){.type = HFV_PCM_S16}, c->bytes, samples, count);
    hfv_sample_buffer_append(output, samples, count);
    c->held_bytes %= SAMPLE_BYTES;
    if (c->held_bytes) c->bytes[0] = c->bytes[count * SAMPLE_BYTES];
}

/* Keeps only the last. Says whether any came. */
static bool read_words(child *c) {
    char fresh[sizeof c->bytes];
    const size_t count = read_some(&c->pipes[WORDS], fresh, sizeof fresh);
    const size_t added = hfv_min_size(count, WORDS_BYTES), length = strlen(c->words);
    const size_t kept = hfv_min_size(length, WORDS_BYTES - added);
    memmove(c->words, c->words + length - kept, kept);
    for (size_t i = 0; i < added; i++) {
        const char letter = fresh[count - added + i];
        c->words[kept + i] = (char)(letter && letter != '\r' ? letter : '\n');
    }
    c->words[kept + added] = '\0';
    return count > 0;
}

/* It is left to be reaped, so that its group's number stays its own. */
static bool has_exited(const child *c) {
    siginfo_t info = {0};
    return waitid(P_PID, (id_t)c->pid, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0;
}

/* False if it had to be given up. */
static bool collect(child *c, double timeout_s, hfv_sample_buffer *output) {
    const double deadline_s = hfv_steady_seconds() + timeout_s;
    while (!output->full && !hfv_interrupted() && hfv_steady_seconds() < deadline_s) {
        const bool closed = c->pipes[OUTPUT].fd < 0, ended = closed && has_exited(c);
        if (poll(c->pipes, PIPES, ended ? 0 : closed ? 2 : 100) < 0) continue;
        read_output(c, output);
        if (!read_words(c) && ended) return true;
    }
    return false;
}

static bool fail_with_words(child *c, const char *role, const char *fault, hfv_error *error) {
    const char *lines[WORDS_LINES] = {0};
    char *rest = NULL;
    for (const char *line = strtok_r(c->words, "\n", &rest); line;
         line = strtok_r(NULL, "\n", &rest)) {
        memmove(lines, lines + 1, sizeof lines - sizeof *lines);
        lines[WORDS_LINES - 1] = line + strspn(line, " \t");
    }
    hfv_fail(error, "%s %s, %s", role, fault,
             lines[WORDS_LINES - 1] ? "saying:" : "saying nothing");
    for (size_t i = 0; i < WORDS_LINES; i++)
        if (lines[i])
            hfv_fail(error, "%s %s%s", error->text, lines[i], i + 1 < WORDS_LINES ? " |" : "");
    return false;
}

static bool judge(child *c, const hfv_filter_request *request, hfv_sample_buffer *output,
                  hfv_error *error) {
    output->limit = request->most_samples;
    const bool ended = collect(c, request->timeout_s, output);
    int status = 0;
    kill(-c->pid, SIGKILL);
    while (waitpid(c->pid, &status, 0) < 0 && errno == EINTR) continue;

    /* The shell gives the signal that ended its command as 128 + N. */
    int code = WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
    /* A stage that a later one had no more use for. Some ignore the signal, and complain. */
    if (code == 128 + SIGPIPE || (code < 128 && strstr(c->words, "Broken pipe"))) code = 0;
    char fault[128] = "";
    if (output->full)
        snprintf(fault, sizeof fault, "gave far too much, over %zu samples for %zu", output->count,
                 request->input->count);
    else if (!ended)
        snprintf(fault, sizeof fault, "hung: it timed out after %.3g s", request->timeout_s);
    else if (code > 128 && code < 128 + SIGRTMIN)
        snprintf(fault, sizeof fault, "crashed (%s)", sigdescr_np(code - 128));
    else if (code != 0)
        snprintf(fault, sizeof fault, "failed with status %d", code);
    else if (request->must_sound && hfv_is_silent(output))
        snprintf(fault, sizeof fault, "gave nothing%s", output->count ? " but silence" : "");
    return !*fault || fail_with_words(c, request->role, fault, error);
}

bool hfv_filter_run(const hfv_filter_request *request, hfv_sample_buffer *output,
                    hfv_error *error) {
    child c = {0};
    const int failure = start(&c, request);
    const bool run =
        failure ? hfv_fail(error, "%s could not be started: %s", request->role, strerror(failure))
                : judge(&c, request, output, error);
    for (int i = 0; i < PIPES; i++)
        if (c.pipes[i].fd >= 0) close(c.pipes[i].fd);
    return run;
}

void hfv_filter_extend_path(void) {
    char *self = realpath("/proc/self/exe", NULL), *path = NULL;
    const char *usual = getenv("PATH");
    if (self && usual && asprintf(&path, "%s:%s", usual, dirname(self)) >= 0) {
        setenv("PATH", path, true);
        free(path);
    }
    free(self);
}
