#include "apps/rx/archive/ledger.h"

#include "dsp/maths.h"
#include "radio/formats/sigmf.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *const step_names[] = {"begun", "whole", "dropped", "cut", "done"};
static const uint64_t fnv_basis = 0xcbf29ce484222325, fnv_prime = 0x100000001b3;

/* FNV-1a. Numbers go in as text, so that an archive may move to another kind of machine. */
static uint64_t mix_text(uint64_t hash, const char *text) {
    do hash = (hash ^ (unsigned char)*text) * fnv_prime;
    while (*text++);
    return hash;
}

static uint64_t mix_numbers(uint64_t hash, const double *numbers, size_t count) {
    for (size_t i = 0; i < count; i++) {
        char text[32] = "";
        if (isfinite(numbers[i])) snprintf(text, sizeof text, "%.15g", numbers[i]);
        hash = mix_text(hash, text);
    }
    return hash;
}

static uint64_t mix_path(uint64_t hash, const char *path) {
    hfv_path real;
    return mix_text(hash, realpath(path, real.text) ? real.text : path);
}

static uint64_t mix_state(uint64_t hash, const char *path) {
    struct stat status = {0};
    stat(path, &status);
    const double state[] = {(double)status.st_size, (double)status.st_mtim.tv_sec,
                            (double)status.st_mtim.tv_nsec};
    return mix_numbers(hash, state, HFV_COUNT(state));
}

uint64_t hfv_recording_fingerprint(const char *const *paths, size_t count,
                                   const hfv_endpoint_options *options) {
    const double reading[] = {options->in_format,     options->in_rate_hz,     options->in_channel,
                              options->dial_hz,       options->sideband,       options->center_hz,
                              options->search_low_hz, options->search_high_hz, options->from_s,
                              options->to_s};
    uint64_t hash = mix_numbers(fnv_basis, reading, HFV_COUNT(reading));
    for (size_t i = 0; i < count; i++) {
        hash = mix_state(mix_path(hash, paths[i]), paths[i]);
        hfv_path companion;
        if (hfv_sigmf_companion(&companion, paths[i])) hash = mix_state(hash, companion.text);
    }
    return hash;
}

uint64_t hfv_transmission_fingerprint(const hfv_heard *heard) {
    const hfv_transmission *signal = &heard->signal;
    const double facts[] = {round(signal->start_s * 1000), round(signal->end_s * 1000),
                            round(signal->dial_offset_hz), round(heard->dial_hz),
                            round(signal->snr_db * 10),    (double)signal->frames};
    return mix_numbers(mix_text(mix_path(fnv_basis, heard->file), signal->call), facts,
                       HFV_COUNT(facts));
}

uint64_t hfv_piece_fingerprint(const hfv_heard *begun, double energy) {
    const hfv_transmission *signal = &begun->signal;
    /* The last digits of a sum depend on how the input was read. */
    const double facts[] = {signal->id, signal->sideband,
                            round(signal->dial_offset_hz / 1000) + 0.0,
                            round(1e5 * log(energy)) + 0.0};
    return mix_numbers(mix_path(fnv_basis, begun->file), facts, HFV_COUNT(facts));
}

bool hfv_ledger_open(hfv_ledger *ledger, const char *path, hfv_error *error) {
    const int flags = O_RDWR | O_APPEND | O_CREAT | O_NOFOLLOW | O_CLOEXEC;
    *ledger = (hfv_ledger){.file = open(path, flags, 0666)};
    char last = '\n';
    const bool opened =
        ledger->file >= 0 &&
        (pread(ledger->file, &last, 1, lseek(ledger->file, 0, SEEK_END) - 1) != 1 || last == '\n' ||
         write(ledger->file, " cut short\n", strlen(" cut short\n")) > 0);
    return opened || hfv_fail(error, "cannot write %s: %s", path, strerror(errno));
}

static bool parse(char *text, hfv_ledger_line *line) {
    char *rest, *words[4];
    if (!strchr(text, '\n')) return false;
    for (size_t i = 0; i < HFV_COUNT(words); i++)
        words[i] = strtok_r(i ? NULL : text, " \r\n", &rest);
    if (!words[2] || words[3]) return false;
    *line = (hfv_ledger_line){.fingerprint = strtoull(words[1], &rest, 16), .text = words[2]};
    while (line->step < HFV_LEDGER_DONE && strcmp(words[0], step_names[line->step]) != 0)
        line->step++;
    return !*rest && strcmp(words[0], step_names[line->step]) == 0;
}

static int compare_lines(const void *first, const void *second) {
    const hfv_ledger_line *a = first, *b = second;
    if (a->step != b->step) return a->step < b->step ? -1 : 1;
    return (a->fingerprint > b->fingerprint) - (a->fingerprint < b->fingerprint);
}

/* BEGUN and CUT lines are kept at the front, until another step of the same name settles them. */
static void settle(hfv_ledger *ledger, size_t *pending, const char *name) {
    for (size_t i = *pending; i-- > 0;) {
        if (strcmp(ledger->lines[i].text, name) != 0) continue;
        free(ledger->lines[i].text);
        ledger->lines[i] = ledger->lines[--*pending];
        ledger->lines[*pending] = ledger->lines[--ledger->count];
    }
}

static bool keep(hfv_ledger *ledger, size_t *pending, size_t *capacity, hfv_ledger_line line) {
    if (ledger->count == *capacity) {
        *capacity = 2 * *capacity + 64;
        hfv_ledger_line *more = reallocarray(ledger->lines, *capacity, sizeof *more);
        if (!more) return false;
        ledger->lines = more;
    }
    line.text = strdup(line.text);
    if (!line.text) return false;
    ledger->lines[ledger->count++] = line;
    if (line.step != HFV_LEDGER_BEGUN && line.step != HFV_LEDGER_CUT) return true;
    ledger->lines[ledger->count - 1] = ledger->lines[*pending];
    ledger->lines[(*pending)++] = line;
    return true;
}

bool hfv_ledger_load(hfv_ledger *ledger, FILE *file) {
    size_t pending = 0, capacity = 0;
    char text[2 * HFV_SAVED_NAME_BYTES];
    while (fgets(text, sizeof text, file)) {
        hfv_ledger_line line;
        if (!parse(text, &line)) continue;
        if (line.step != HFV_LEDGER_DONE && line.step != HFV_LEDGER_CUT)
            settle(ledger, &pending, line.text);
        if (line.step != HFV_LEDGER_DROPPED && !keep(ledger, &pending, &capacity, line))
            return false;
    }
    if (ledger->count > 0)
        qsort(ledger->lines, ledger->count, sizeof *ledger->lines, compare_lines);
    return true;
}

const char *hfv_ledger_find(const hfv_ledger *ledger, hfv_ledger_step step, uint64_t fingerprint) {
    if (ledger->count == 0) return NULL;
    const hfv_ledger_line wanted = {.step = step, .fingerprint = fingerprint};
    const hfv_ledger_line *found =
        bsearch(&wanted, ledger->lines, ledger->count, sizeof wanted, compare_lines);
    return found ? found->text : NULL;
}

bool hfv_ledger_write(const hfv_ledger *ledger, hfv_ledger_step step, uint64_t fingerprint,
                      const char *text) {
    char line[2 * HFV_SAVED_NAME_BYTES];
    const int length =
        snprintf(line, sizeof line, "%s %" PRIx64 " %s\n", step_names[step], fingerprint, text);
    errno = ENOSPC; /* What a short write means. */
    return ledger->file < 0 || write(ledger->file, line, strlen(line)) == length;
}

void hfv_ledger_close(hfv_ledger *ledger) {
    if (ledger->file >= 0) close(ledger->file);
    for (size_t i = 0; i < ledger->count; i++) free(ledger->lines[i].text);
    free(ledger->lines);
}
