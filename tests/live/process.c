#include "tests/live/process.h"

#include <fcntl.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* Criterion gives each test its own process, and so its own copy of these. */
static test_process processes[40];
static size_t process_count;

static void set_to_path(const char *variable, const char *name) {
    char *folder = getcwd(NULL, 0), *path;
    cr_assert(folder && asprintf(&path, "%s/%s", folder, name) > 0);
    setenv(variable, path, true);
    free(path);
    free(folder);
}

void test_enter_live(void) {
    test_enter_folder();
    signal(SIGPIPE, SIG_IGN);
    /* PortAudio 19.6 aborts unless some device fails to open or is called "default". */
    test_write_text("alsa.conf", "pcm.broken {}\n");
    set_to_path("ALSA_CONFIG_PATH", "alsa.conf");
    setenv("JACK_NO_START_SERVER", "1", true);
    setenv("JACK_DEFAULT_SERVER", "hfvoice-test-has-none", true);
    set_to_path("SOAPY_SDR_ROOT", "no-drivers");
    setenv("SOAPY_SDR_PLUGIN_PATH", HFV_BUILD_DIR "/tests/sdr_drivers", true);
}

void test_leave_live(void) {
    while (process_count > 0) {
        const test_process *process = &processes[--process_count];
        if (process->pid == 0) continue;
        kill(process->pid, SIGKILL);
        waitpid(process->pid, NULL, 0);
    }
    test_leave_folder();
}

double test_rest(double asked_s) {
    hfv_sleep_s(fmin(0.005 + 8 * (hfv_steady_seconds() - asked_s), 0.2));
    return hfv_steady_seconds();
}

static _Noreturn void become(const char *line, int input, int out, int err) {
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    for (int number = 1; number < NSIG; number++) signal(number, SIG_DFL);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    setpgid(0, 0);
    dup2(input, STDIN_FILENO);
    dup2(out, STDOUT_FILENO);
    dup2(err, STDERR_FILENO);
    closefrom(STDERR_FILENO + 1);
    execlp("bash", "bash", "-c", line, (char *)NULL);
    _exit(127);
}

test_process *test_start(const char *name, const char *format, ...) {
    cr_assert_lt(process_count, sizeof processes / sizeof *processes);
    test_process *process = &processes[process_count++];
    snprintf(process->out, sizeof process->out, "%s.out", name);
    snprintf(process->err, sizeof process->err, "%s.err", name);
    char line[2048] = "ulimit -c 0; exec ";
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line + strlen(line), sizeof line - strlen(line), format, arguments);
    va_end(arguments);

    int ends[2];
    cr_assert_eq(pipe(ends), 0);
    const int out = creat(process->out, 0600), err = creat(process->err, 0600);
    process->pid = fork();
    if (process->pid == 0) become(line, ends[0], out, err);
    cr_assert_gt(process->pid, 0);
    process->input = ends[1];
    close(ends[0]);
    close(out);
    close(err);
    return process;
}

void test_say(const test_process *process, const char *lines) {
    cr_assert_eq(write(process->input, lines, strlen(lines)), (ssize_t)strlen(lines), "%s",
                 test_file_contents(process->err, NULL));
}

void test_end_input(test_process *process) {
    close(process->input);
    process->input = -1;
}

bool test_is_running(const test_process *process) {
    siginfo_t info = {0};
    return waitid(P_PID, process->pid, &info, WEXITED | WNOHANG | WNOWAIT) == 0 && !info.si_pid;
}

int test_wait(test_process *process) {
    TEST_AWAIT(!test_is_running(process), "it did not end: %s",
               test_file_contents(process->err, NULL));
    int status;
    cr_assert_eq(waitpid(process->pid, &status, 0), process->pid);
    process->pid = 0;
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

void test_expect_end(test_process *process, int status, const char *message) {
    const int actual = test_wait(process);
    const char *said = test_file_contents(process->err, NULL);
    cr_expect_eq(actual, status, "status %d, not %d: %s", actual, status, said);
    cr_expect(!message || strstr(said, message), "no \"%s\" in: %s", message, said);
}

int test_count_in(const char *path, const char *text) {
    FILE *file = fopen(path, "r");
    if (!file) return 0;
    char *all = NULL;
    int count = 0;
    if (getdelim(&all, &(size_t){0}, '\0', file) > 0)
        for (const char *at = all; (at = strstr(at, text)); at += strlen(text)) count++;
    free(all);
    fclose(file);
    return count;
}

void test_await_text(const char *path, const char *text, int times) {
    TEST_AWAIT(test_count_in(path, text) >= times, "\"%s\" is not %d times in %s: %s", text, times,
               path, test_file_contents(path, NULL));
}

const cJSON *test_await_event(const test_process *process, const char *event, int times) {
    char text[64];
    snprintf(text, sizeof text, "\"event\":\"%s\"", event);
    const double deadline_s = hfv_steady_seconds() + TEST_PATIENCE_S;
    while (test_count_in(process->out, text) < times && process->pid && test_is_running(process) &&
           hfv_steady_seconds() < deadline_s)
        hfv_sleep_s(0.01);
    cr_assert_geq(test_count_in(process->out, text), times, "no %s event number %d in: %s%s", event,
                  times, test_file_contents(process->out, NULL),
                  test_file_contents(process->err, NULL));
    const char *line = test_file_contents(process->out, NULL);
    for (int i = 0; i < times; i++) line = strstr(line, text) + 1;
    char *copy = strndup(line - 2, strcspn(line - 2, "\n"));
    const cJSON *found = cJSON_GetArrayItem(test_json_events(copy, event), 0);
    free(copy);
    return found;
}

void test_skip_if_starved(void) {
    const double trial_s = 0.5, began_s = hfv_steady_seconds();
    const clock_t before = clock();
    while (hfv_steady_seconds() < began_s + trial_s) continue;
    const double share = (double)(clock() - before) / CLOCKS_PER_SEC / trial_s;
    if (share >= 0.5) return;
    /* One of Criterion's warnings would fail the whole program. */
    fprintf(stderr, "skipped: a thread gets %.0f%% of a processor, too little for real time\n",
            100 * share);
    cr_skip_test("the machine is overloaded");
}

void test_write_text(const char *path, const char *format, ...) {
    FILE *file = fopen(path, "w");
    cr_assert(file, "cannot write %s", path);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(file, format, arguments);
    va_end(arguments);
    cr_assert_eq(fclose(file), 0);
}
