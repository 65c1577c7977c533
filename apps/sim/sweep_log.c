#include "apps/sim/sweep_log.h"

#include "apps/options/option.h"
#include "apps/sim/sweep.h"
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
static const char failed_mark[] = " !\n", moved_in_mark[] = " +\n", moved_out_mark[] = " -\n";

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

bool hfv_sweep_log_read_head(hfv_sweep_log *log, hfv_error *error) {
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
    return open_file(log, folder, "re", error) && hfv_sweep_log_read_head(log, error);
}

static bool scan_integer(char **text, int64_t *value) {
    const char *start = *text;
    errno = 0;
    *value = strtoll(start, text, 10);
    return *text != start && errno == 0;
}

/* Takes what follows the trial's number. */
static bool scan_trial(char *line, hfv_trial_result *result) {
    const bool moved_in = strcmp(line, moved_in_mark) == 0;
    if (moved_in || strcmp(line, moved_out_mark) == 0) {
        result->move = moved_in ? HFV_TRIAL_MOVED_IN : HFV_TRIAL_MOVED_OUT;
        return true;
    }
    if ((result->failed = strcmp(line, failed_mark) == 0)) return true;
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
        char *rest = line;
        const bool known = scan_integer(&rest, &trial) && trial >= 0 && (size_t)trial < trial_count;
        if (known && hfv_trial_is_done(&results[trial]))
            return hfv_fail(error, "%s: transmission %" PRId64 " is in it twice", log->path, trial);
        if (!known || !scan_trial(rest, &results[trial]) ||
            (hfv_trial_is_done(&results[trial]) &&
             !hfv_shard_holds(log->shard, results, (size_t)trial)))
            return hfv_fail(error, "%s: it is damaged at byte %jd", log->path, (intmax_t)end);
        end += (off_t)strlen(line);
    }
    return (!ferror(log->file) && fseeko(log->file, end, SEEK_SET) == 0) || fail_system(log, error);
}

bool hfv_sweep_log_lock(hfv_sweep_log *log, const char *folder, hfv_error *error) {
    if (!open_file(log, folder, "a+e", error)) return false;
    /* Some cluster file systems have no locks, which is no reason to stop. */
    return flock(fileno(log->file), LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK ||
           hfv_fail(error, "%s: another sweep is running in it", folder);
}

bool hfv_sweep_log_carry_on(hfv_sweep_log *log, hfv_error *error) {
    return (ftruncate(fileno(log->file), ftello(log->file)) == 0 &&
            fseeko(log->file, 0, SEEK_END) == 0) ||
           fail_system(log, error);
}

static void write_tallies(FILE *file, size_t trial, const hfv_trial_result *result) {
    fprintf(file, "%zu", trial);
    for (size_t receiver = 0; receiver < HFV_RECEIVER_COUNT; receiver++)
        for (size_t i = 0; i < HFV_TALLY_COUNT; i++)
            fprintf(file, " %" PRId64, result->tallies[receiver].of[i]);
    fputc('\n', file);
}

bool hfv_sweep_log_rewrite(hfv_sweep_log *log, hfv_shard shard, const char *description,
                           const hfv_trial_result *results, size_t trial_count, hfv_error *error) {
    char draft[sizeof log->path + 8];
    snprintf(draft, sizeof draft, "%s.new", log->path);
    unlink(draft);
    log->replaced = log->file;
    if (!(log->file = fopen(draft, "wxe"))) return fail_system(log, error);
    flock(fileno(log->file), LOCK_EX | LOCK_NB);
    fprintf(log->file, "%s%s%zu/%zu\n%s\n", format_line, shard_word, shard.number, shard.count,
            description);
    for (size_t i = 0; i < trial_count; i++) {
        if (results[i].move != HFV_TRIAL_UNMOVED)
            fprintf(log->file, "%zu%s", i,
                    results[i].move == HFV_TRIAL_MOVED_IN ? moved_in_mark : moved_out_mark);
        if (hfv_trial_is_done(&results[i])) write_tallies(log->file, i, &results[i]);
    }
    if (fflush(log->file) == 0 && !ferror(log->file) && fsync(fileno(log->file)) == 0 &&
        rename(draft, log->path) == 0)
        return true;
    fail_system(log, error);
    unlink(draft);
    return false;
}

bool hfv_sweep_log_append(hfv_sweep_log *log, size_t trial, const hfv_trial_result *result,
                          hfv_error *error) {
    if (result->failed)
        fprintf(log->file, "%zu%s", trial, failed_mark);
    else
        write_tallies(log->file, trial, result);
    return fflush(log->file) == 0 || fail_system(log, error);
}

void hfv_sweep_log_close(hfv_sweep_log *log) {
    if (log->file) fclose(log->file);
    if (log->replaced) fclose(log->replaced);
    free(log->description);
    *log = (hfv_sweep_log){0};
}
