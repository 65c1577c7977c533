#include "tests/support/command.h"

#include <criterion/criterion.h>
#include <fcntl.h>
#include <ftw.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* Criterion gives each test its own process, and so its own copy of these. */
static char folder[] = "/tmp/hfvoice-test-XXXXXX";
static cJSON *kept; /* Owns all that is handed to the test. */

void test_enter_folder(void) {
    cr_assert(mkdtemp(folder) && chdir(folder) == 0);
    char *path;
    cr_assert(asprintf(&path, "%s:%s", HFV_BUILD_DIR, getenv("PATH")) > 0);
    setenv("PATH", path, true);
    free(path);
    setenv("HOME", folder, true);
    unsetenv("XDG_CONFIG_HOME");
    unsetenv("BXFI_MAP"); /* Criterion's, which would make a child take itself for a test. */
    setenv("SPEECH", "/usr/share/codec2/wav/hts1a.wav", true);
    kept = cJSON_CreateArray();
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

void test_leave_folder(void) {
    cJSON_Delete(kept);
    nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

static const char *read_and_close(int file, size_t *size) {
    struct stat status;
    cr_assert_eq(fstat(file, &status), 0);
    cJSON *owner = cJSON_CreateString("");
    cJSON_AddItemToArray(kept, owner);
    free(owner->valuestring);
    owner->valuestring = calloc(1, status.st_size + 1);
    cr_assert_eq(pread(file, owner->valuestring, status.st_size, 0), status.st_size);
    close(file);
    if (size) *size = status.st_size;
    return owner->valuestring;
}

const char *test_file_contents(const char *path, size_t *size) {
    const int file = open(path, O_RDONLY);
    cr_assert_geq(file, 0, "cannot open %s", path);
    return read_and_close(file, size);
}

bool test_file_exists(const char *path) {
    return access(path, F_OK) == 0;
}

static test_result run_line(bool must_succeed, const char *format, va_list arguments) {
    char *line;
    cr_assert(vasprintf(&line, format, arguments) >= 0);
    const int out = memfd_create("out", MFD_CLOEXEC), err = memfd_create("err", MFD_CLOEXEC);
    fcntl(out, F_SETFL, O_APPEND);
    fcntl(err, F_SETFL, O_APPEND);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, out, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, err, STDERR_FILENO);
    char *words[] = {"timeout", "-k", "2", "100", "bash", "-o", "pipefail", "-c", line, NULL};
    pid_t child;
    int status;
    cr_assert_eq(posix_spawnp(&child, words[0], &actions, NULL, words, environ), 0);
    cr_assert_eq(waitpid(child, &status, 0), child);
    posix_spawn_file_actions_destroy(&actions);

    const test_result result = {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                                read_and_close(out, NULL), read_and_close(err, NULL)};
    if (must_succeed) cr_assert_eq(result.status, 0, "%s: %d\n%s", line, result.status, result.err);
    free(line);
    return result;
}

test_result test_run(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const test_result result = run_line(false, format, arguments);
    va_end(arguments);
    return result;
}

test_result test_run_ok(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const test_result result = run_line(true, format, arguments);
    va_end(arguments);
    return result;
}

void test_expect_failure(const char *command, int status, const char *message) {
    const test_result result = test_run("%s", command);
    cr_expect_eq(result.status, status, "%s: %d\n%s", command, result.status, result.err);
    cr_expect(strstr(result.err, message), "%s: no \"%s\" in\n%s", command, message, result.err);
}

const cJSON *test_json_events(const char *lines, const char *event) {
    cJSON *events = cJSON_CreateArray();
    cJSON_AddItemToArray(kept, events);
    while (*lines) {
        const size_t length = strcspn(lines, "\n");
        cJSON *object = cJSON_ParseWithLength(lines, length);
        cr_assert(cJSON_IsObject(object), "not JSON: %.*s", (int)length, lines);
        const bool wanted = !event || strcmp(test_json_text(object, "event"), event) == 0;
        cJSON_AddItemToArray(wanted ? events : kept, object);
        lines += length + (lines[length] == '\n');
    }
    return events;
}

double test_json_number(const cJSON *object, const char *name) {
    const cJSON *field = cJSON_GetObjectItemCaseSensitive(object, name);
    cr_assert(cJSON_IsNumber(field), "%s is not a number", name);
    return cJSON_GetNumberValue(field);
}

const char *test_json_text(const cJSON *object, const char *name) {
    const cJSON *field = cJSON_GetObjectItemCaseSensitive(object, name);
    cr_assert(cJSON_IsString(field), "%s is not a string", name);
    return cJSON_GetStringValue(field);
}
