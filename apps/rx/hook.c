#include "apps/rx/hook.h"

#include "apps/interrupt.h"
#include "apps/report/messages.h"
#include "radio/live/clock.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/queue.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_RUNNING = 8, MOST_WAITING = 100000 };

static const double slow_s = 2, last_wait_s = 10, poll_s = 0.005, slow_poll_s = 0.1;

typedef struct waiting {
    STAILQ_ENTRY(waiting) link;
    char *line;
} waiting;

struct hfv_hook {
    const char *command;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t posted;
    STAILQ_HEAD(, waiting) queue;
    size_t queued, dropped;
    bool finishing;
    /* The thread's own. */
    pid_t running[MOST_RUNNING], newest;
    size_t running_count;
    double started_s; /* Of the newest. */
    int last_status;
};

/* Its output goes to standard error, as results are on standard output. It has a process group of
 * its own, so that the Ctrl-C that ends a transmission does not end its command. */
static int spawn(const char *command, int input, pid_t *child) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
    posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
    sigset_t ignored_here;
    sigemptyset(&ignored_here);
    sigaddset(&ignored_here, SIGPIPE);
    sigaddset(&ignored_here, SIGXFSZ);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &ignored_here);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETPGROUP);
    char shell[] = "/bin/sh", option[] = "-c", *text = strdup(command);
    const int failure = text ? posix_spawn(child, shell, &actions, &attributes,
                                           (char *[]){shell, option, text, NULL}, environ)
                             : ENOMEM;
    free(text);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

static void start(hfv_hook *hook, const char *line) {
    /* A file, unlike a pipe, does not need the command to read it. */
    const int input = memfd_create("end-event", MFD_CLOEXEC);
    const bool ready =
        input >= 0 && dprintf(input, "%s\n", line) > 0 && lseek(input, 0, SEEK_SET) == 0;
    const int failure = ready ? spawn(hook->command, input, &hook->newest) : errno;
    if (input >= 0) close(input);
    hook->started_s = hfv_steady_seconds();
    if (failure)
        hfv_print_warning("--on-end: cannot start the command: %s", strerror(failure));
    else
        hook->running[hook->running_count++] = hook->newest;
}

static void tell_of_failure(hfv_hook *hook, int status) {
    /* A week of the same failure is told once. */
    if (status != 0 && status != hook->last_status)
        hfv_print_warning("--on-end: the command %s %d",
                          WIFEXITED(status) ? "failed with status" : "was ended by signal",
                          WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status));
    hook->last_status = status;
}

static void reap(hfv_hook *hook) {
    for (size_t i = hook->running_count; i-- > 0;) {
        int status = 0;
        if (waitpid(hook->running[i], &status, WNOHANG) == 0) continue;
        tell_of_failure(hook, status);
        if (hook->running[i] == hook->newest) hook->newest = 0;
        hook->running[i] = hook->running[--hook->running_count];
    }
}

/* Gives the next line if it may start now, and sleeps while there is nothing at all to do. */
static waiting *take_next(hfv_hook *hook, bool may_start, bool *ends) {
    pthread_mutex_lock(&hook->lock);
    while (hook->queued == 0 && hook->running_count == 0 && !hook->finishing)
        pthread_cond_wait(&hook->posted, &hook->lock);
    waiting *next = may_start ? STAILQ_FIRST(&hook->queue) : NULL;
    if (next) {
        STAILQ_REMOVE_HEAD(&hook->queue, link);
        hook->queued--;
    }
    const double quiet_s = hfv_steady_seconds() - hook->started_s;
    const bool stuck = hook->running_count == MOST_RUNNING;
    *ends = !next && hook->finishing &&
            (hook->queued > 0 ? hfv_interrupted() && (stuck || quiet_s > slow_s / 2)
                              : hook->running_count == 0 ||
                                    quiet_s > (hfv_interrupted() ? slow_s : last_wait_s));
    pthread_mutex_unlock(&hook->lock);
    return next;
}

static void *run(void *user) {
    hfv_hook *hook = user;
    for (bool ends = false; !ends;) {
        reap(hook);
        const bool slow = hfv_steady_seconds() - hook->started_s > slow_s;
        waiting *next =
            take_next(hook, hook->running_count < MOST_RUNNING && (!hook->newest || slow), &ends);
        if (next) {
            start(hook, next->line);
            free(next->line);
            free(next);
        } else if (!ends) {
            hfv_sleep_s(slow ? slow_poll_s : poll_s);
        }
    }
    return NULL;
}

hfv_hook *hfv_hook_start(const char *command, hfv_error *error) {
    hfv_hook *hook = malloc(sizeof *hook);
    if (hook) {
        *hook = (hfv_hook){.command = command,
                           .lock = PTHREAD_MUTEX_INITIALIZER,
                           .posted = PTHREAD_COND_INITIALIZER};
        STAILQ_INIT(&hook->queue);
        errno = pthread_create(&hook->thread, NULL, run, hook);
        if (errno == 0) return hook;
    }
    hfv_fail(error, "--on-end: %s", strerror(errno));
    free(hook);
    return NULL;
}

void hfv_hook_post(hfv_hook *hook, const cJSON *event) {
    waiting *item = malloc(sizeof *item);
    char *line = hfv_json_line(event);
    pthread_mutex_lock(&hook->lock);
    const bool queued = item && line && hook->queued < MOST_WAITING;
    if (queued) {
        item->line = line;
        STAILQ_INSERT_TAIL(&hook->queue, item, link);
        hook->queued++;
        pthread_cond_signal(&hook->posted);
    }
    const bool first_loss = !queued && hook->dropped++ == 0;
    pthread_mutex_unlock(&hook->lock);
    if (queued) return;
    if (first_loss) hfv_print_warning("--on-end: the command is too far behind, and misses events");
    free(line);
    free(item);
}

void hfv_hook_finish(hfv_hook *hook) {
    if (!hook) return;
    pthread_mutex_lock(&hook->lock);
    hook->finishing = true;
    if (hook->queued > MOST_RUNNING && !hfv_interrupted())
        hfv_print_note("--on-end: waiting to run the command %zu more times", hook->queued);
    pthread_cond_signal(&hook->posted);
    pthread_mutex_unlock(&hook->lock);
    pthread_join(hook->thread, NULL);
    if (hook->queued + hook->dropped > 0)
        hfv_print_warning("--on-end: the command was not run for %zu of the transmissions",
                          hook->queued + hook->dropped);
    if (hook->running_count > 0)
        hfv_print_warning("--on-end: %zu still running, and left to finish", hook->running_count);
    for (waiting *item = STAILQ_FIRST(&hook->queue), *next; item; item = next) {
        next = STAILQ_NEXT(item, link);
        free(item->line);
        free(item);
    }
    free(hook);
}
