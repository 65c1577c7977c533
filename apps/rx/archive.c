#include "apps/rx/archive.h"

#include "apps/options/endpoint_options.h"
#include "radio/io/path.h"
#include "radio/io/utc.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LONGEST_STEM = 100, PART_BYTES = LONGEST_STEM + 64 };

/* The file's name without folder or extension, in characters that need no quoting. */
static void write_stem(char stem[LONGEST_STEM + 1], const char *path) {
    const char *name = strcmp(path, "-") == 0 ? "stdin" : hfv_path_base(path);
    const char *dot = strrchr(name, '.');
    snprintf(stem, LONGEST_STEM + 1, "%.*s", dot && dot > name ? (int)(dot - name) : INT_MAX, name);
    for (char *letter = stem; *letter; letter++)
        if (!isalnum((unsigned char)*letter) && (letter == stem || !strchr("-.+", *letter)))
            *letter = '_';
}

/* UTC, or else the recording and the time within it. */
static void write_when(char when[PART_BYTES], const hfv_heard *heard) {
    if (isfinite(heard->utc_s)) {
        const hfv_date date = hfv_utc_to_date(heard->utc_s);
        snprintf(when, PART_BYTES, "%04d%02d%02dT%02d%02d%02dZ", date.year, date.month, date.day,
                 date.hour, date.minute, (int)date.second);
        return;
    }
    char stem[LONGEST_STEM + 1];
    write_stem(stem, heard->file);
    const long start_s = lround(fmax(heard->signal.start_s, 0));
    snprintf(when, PART_BYTES, "%s_%02ldh%02ldm%02lds", stem, start_s / 3600, start_s / 60 % 60,
             start_s % 60);
}

static void write_where(char *where, size_t size, const hfv_heard *heard) {
    const char *sideband = hfv_sideband_names[heard->sideband];
    int used = 0;
    if (isfinite(heard->dial_hz))
        used = snprintf(where, size, "_%.0fHz", heard->dial_hz);
    else if (heard->iq)
        used = snprintf(where, size, "_%+ldHz", lround(heard->signal.dial_offset_hz));
    if (sideband && (size_t)used < size)
        snprintf(where + used, size - (size_t)used, "_%s", sideband);
}

static bool write_path(char path[PATH_MAX], const char *folder, const char *name,
                       const char *extension) {
    return snprintf(path, PATH_MAX, "%s/%s.%s", folder, name, extension) < PATH_MAX;
}

static bool exists(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0;
}

/* Creating the frame file claims the name, against other threads and other runs alike. */
static bool reserve_name(hfv_archive_entry *entry, const char *folder, const hfv_heard *heard,
                         hfv_error *error) {
    char when[PART_BYTES], where[48] = "", ordinal[16] = "";
    write_when(when, heard);
    write_where(where, sizeof where, heard);
    for (unsigned attempt = 1;; attempt++) {
        if (attempt > 1) snprintf(ordinal, sizeof ordinal, "_%u", attempt);
        snprintf(entry->name, sizeof entry->name, "%s%s%s", when, where, ordinal);
        if (!write_path(entry->frames_path, folder, entry->name, "bits") ||
            !write_path(entry->speech_path, folder, entry->name, "wav") ||
            !write_path(entry->plot_path, folder, entry->name, "png"))
            return hfv_fail(error, "%s: %s", folder, strerror(ENAMETOOLONG));
        if (exists(entry->speech_path) || exists(entry->plot_path)) continue;
        const int file = open(entry->frames_path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (file >= 0) {
            close(file);
            return true;
        }
        if (errno != EEXIST) return hfv_fail(error, "%s: %s", entry->frames_path, strerror(errno));
    }
}

bool hfv_archive_entry_open(hfv_archive_entry *entry, const char *folder, const hfv_heard *heard,
                            bool live, const hfv_endpoint_options *options, hfv_error *error) {
    *entry = (hfv_archive_entry){0};
    if (!reserve_name(entry, folder, heard, error)) return false;
    entry->only_reserved = true;
    const bool has_speech = heard->signal.mode != HFV_MODE_OPAQUE;
    const hfv_rx_output_paths paths = {.speech = has_speech ? entry->speech_path : NULL,
                                       .frames = entry->frames_path,
                                       .live = live};
    /* The name is new, so it is no input's, and a week of them need not be looked at. */
    hfv_endpoint_options new_file = *options;
    new_file.input_count = 0;
    if (!hfv_rx_outputs_open(&entry->outputs, &paths, &new_file, error)) return false;
    entry->only_reserved = !live;
    return true;
}

bool hfv_archive_entry_finish(hfv_archive_entry *entry, hfv_error *error) {
    if (!hfv_rx_outputs_finish(&entry->outputs, error)) return false;
    entry->only_reserved = false;
    return true;
}

void hfv_archive_entry_close(hfv_archive_entry *entry) {
    hfv_rx_outputs_close(&entry->outputs);
    if (entry->only_reserved) unlink(entry->frames_path);
}
