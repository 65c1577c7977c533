#include "apps/sim/sweep_log.h"

#include "apps/options/option.h"
#include "apps/sim/description.h"
#include "dsp/maths.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINE = 1024, MAX_DESCRIPTION = 1 << 20 };
static const char format_line[] = "hfvoice sweep log, format 1\n", shard_word[] = "shard ";

bool hfv_shard_from_text(const char *text, hfv_shard *shard) {
    double parts[2];
    if (!hfv_scan_numbers(text, '/', parts, HFV_COUNT(parts)) || parts[0] < 1 ||
        parts[0] > parts[1] || parts[1] > HFV_MAX_TRIALS || parts[0] != floor(parts[0]) ||
        parts[1] != floor(parts[1]))
        return false;
    *shard = (hfv_shard){(size_t)parts[0], (size_t)parts[1]};
    return true;
}

static bool fail_system(const hfv_sweep_log *log, hfv_error *error) {
    return hfv_fail(error, "%s: %s", log->path, strerror(errno));
}

static bool open_file(hfv_sweep_log *log, const char *folder, const char *mode, hfv_error *error) {
    *log = (hfv_sweep_log){0};
    if (snprintf(log->path, sizeof log->path, "%s/" HFV_SWEEP_LOG_NAME, folder) >=
        (int)sizeof log->path)
        return hfv_fail(error, "the folder's name is too long");
    struct stat status;
    if (stat(log->path, &status) == 0 && !S_ISREG(status.st_mode))
        return hfv_fail(error, "%s: it is not a file", log->path);
    log->file = fopen(log->path, mode);
    return log->file || fail_system(log, error);
}

/* Leaves the description NULL if the file ends before the empty line. */
static bool read_description(hfv_sweep_log *log, hfv_error *error) {
    char *text = calloc(MAX_DESCRIPTION, 1);
    if (!text) return hfv_fail(error, "out of memory");
    size_t length = 0;
    for (int byte; length + 1 < MAX_DESCRIPTION && (byte = getc(log->file)) > 0;) {
        if (byte == '\n' && length > 0 && text[length - 1] == '\n') {
            log->description = text;
            return true;
        }
        text[length++] = (char)byte;
    }
    free(text);
    return feof(log->file) || hfv_fail(error, "%s: its head is damaged", log->path);
}

static bool read_head(hfv_sweep_log *log, hfv_error *error) {
    char line[MAX_LINE];
    if (!fgets(line, sizeof line, log->file)) return !ferror(log->file) || fail_system(log, error);
    if (strcmp(line, format_line) != 0)
        return hfv_fail(error, "%s: it is not a sweep's log that this release reads", log->path);
    if (!fgets(line, sizeof line, log->file) || feof(log->file)) return true;
    line[strcspn(line, "\n")] = '\0';
    if (strncmp(line, shard_word, strlen(shard_word)) != 0 ||
        !hfv_shard_from_text(line + strlen(shard_word), &log->shard))
        return hfv_fail(error, "%s: its head is damaged", log->path);
    return read_description(log, error);
}

bool hfv_sweep_log_open(hfv_sweep_log *log, const char *folder, hfv_error *error) {
    return open_file(log, folder, "re", error) && read_head(log, error);
}

static bool scan_integer(char **text, int64_t *value) {
    const char *start = *text;
    errno = 0;
    *value = strtoll(start, text, 10);
    return *text != start && errno == 0;
}

static bool scan_trial(char *line, int64_t *trial, hfv_trial_result *result) {
    if (!scan_integer(&line, trial)) return false;
    for (size_t receiver = 0; receiver < HFV_RECEIVER_COUNT; receiver++) {
        int64_t *of = result->tallies[receiver].of;
        for (size_t i = 0; i < HFV_TALLY_COUNT; i++)
            if (!scan_integer(&line, &of[i]) || (of[i] < 0 && i < HFV_TALLY_STOI)) return false;
    }
    return strcmp(line, "\n") == 0 && hfv_trial_is_done(result);
}

/* Leaves the file's position after the last whole line. */
bool hfv_sweep_log_read(hfv_sweep_log *log, hfv_trial_result *results, size_t trial_count,
                        hfv_error *error) {
    char line[MAX_LINE];
    off_t end = ftello(log->file);
    while (fgets(line, sizeof line, log->file) && !feof(log->file)) {
        int64_t trial;
        hfv_trial_result result;
        if (!scan_trial(line, &trial, &result) || trial < 0 || (size_t)trial >= trial_count ||
            !hfv_shard_holds(log->shard, (size_t)trial))
            return hfv_fail(error, "%s: it is damaged at byte %jd", log->path, (intmax_t)end);
        if (hfv_trial_is_done(&results[trial]))
            return hfv_fail(error, "%s: transmission %" PRId64 " is in it twice", log->path, trial);
        results[trial] = result;
        end += (off_t)strlen(line);
    }
    return (!ferror(log->file) && fseeko(log->file, end, SEEK_SET) == 0) || fail_system(log, error);
}

static bool check_same_sweep(const hfv_sweep_log *log, const hfv_sweep_log_request *request,
                             hfv_error *error) {
    if (!hfv_descriptions_match(log->description, request->description, error))
        return hfv_fail(error, "%s holds another sweep, with %s", request->folder, error->text);
    if (log->shard.number != request->shard.number || log->shard.count != request->shard.count)
        return hfv_fail(error, "%s holds shard %zu/%zu, and each needs a folder of its own",
                        request->folder, log->shard.number, log->shard.count);
    return true;
}

static bool read_earlier_run(hfv_sweep_log *log, const hfv_sweep_log_request *request,
                             hfv_error *error) {
    return read_head(log, error) &&
           (!log->description ||
            (check_same_sweep(log, request, error) &&
             hfv_sweep_log_read(log, request->results, request->trial_count, error)));
}

bool hfv_sweep_log_resume(hfv_sweep_log *log, const hfv_sweep_log_request *request,
                          hfv_error *error) {
    if (!open_file(log, request->folder, "a+e", error)) return false;
    /* Some cluster file systems have no locks, which is no reason to stop. */
    if (flock(fileno(log->file), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return hfv_fail(error, "%s: another sweep is running in it", request->folder);
    if (!request->restart && !read_earlier_run(log, request, error))
        return hfv_fail(error, "%s; name another --out-dir, or discard it with --restart",
                        error->text);

    if (ftruncate(fileno(log->file), log->description ? ftello(log->file) : 0) != 0 ||
        fseeko(log->file, 0, SEEK_END) != 0)
        return fail_system(log, error);
    if (!log->description)
        fprintf(log->file, "%s%s%zu/%zu\n%s\n", format_line, shard_word, request->shard.number,
                request->shard.count, request->description);
    return fflush(log->file) == 0 || fail_system(log, error);
}

bool hfv_sweep_log_append(hfv_sweep_log *log, size_t trial, const hfv_trial_result *result,
                          hfv_error *error) {
    fprintf(log->file, "%zu", trial);
    for (size_t receiver = 0; receiver < HFV_RECEIVER_COUNT; receiver++)
        for (size_t i = 0; i < HFV_TALLY_COUNT; i++)
            fprintf(log->file, " %" PRId64, result->tallies[receiver].of[i]);
    fputc('\n', log->file);
    return fflush(log->file) == 0 || fail_system(log, error);
}

void hfv_sweep_log_close(hfv_sweep_log *log) {
    if (log->file) fclose(log->file);
    free(log->description);
    *log = (hfv_sweep_log){0};
}
