#include "apps/rx/archive/names.h"

#include "apps/options/endpoint_options.h"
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

/* A name may come from an index that was edited, and is then used to remove files. */
static bool is_plain(const char *name) {
    for (const char *letter = name; *letter; letter++)
        if (!isalnum((unsigned char)*letter) && !strchr("_-.+", *letter)) return false;
    return *name && *name != '.';
}

bool hfv_archive_path(hfv_path *path, const char *folder, const char *name, hfv_archive_part part) {
    static const char *const extensions[HFV_PART_COUNT] = {"bits", "wav", "png", "wav"};
    return is_plain(name) && snprintf(path->text, sizeof path->text, "%s/%s%s.%s", folder,
                                      part == HFV_PART_SIGNAL ? HFV_SIGNALS_FOLDER "/" : "", name,
                                      extensions[part]) < (int)sizeof path->text;
}

/* Creating the frame file claims the name, against other threads and other runs alike. */
bool hfv_archive_reserve_name(char name[HFV_SAVED_NAME_BYTES], const char *folder,
                              const hfv_heard *heard, hfv_error *error) {
    char when[PART_BYTES], where[48] = "", ordinal[16] = "";
    write_when(when, heard);
    write_where(where, sizeof where, heard);
    for (unsigned attempt = 1;; attempt++) {
        if (attempt > 1) snprintf(ordinal, sizeof ordinal, "_%u", attempt);
        snprintf(name, HFV_SAVED_NAME_BYTES, "%s%s%s", when, where, ordinal);
        hfv_path path;
        bool taken = false;
        for (hfv_archive_part part = 0; part < HFV_PART_COUNT; part++) {
            if (!hfv_archive_path(&path, folder, name, part))
                return hfv_fail(error, "%s: %s", folder, strerror(ENAMETOOLONG));
            taken = taken || lstat(path.text, &(struct stat){0}) == 0;
        }
        if (taken) continue;
        hfv_archive_path(&path, folder, name, HFV_PART_FRAMES);
        const int file = open(path.text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (file >= 0) {
            close(file);
            return true;
        }
        if (errno != EEXIST) return hfv_fail(error, "%s: %s", path.text, strerror(errno));
    }
}

void hfv_archive_remove_files(const char *folder, const char *name) {
    hfv_path path;
    for (hfv_archive_part part = 0; part < HFV_PART_COUNT; part++)
        if (hfv_archive_path(&path, folder, name, part)) unlink(path.text);
}
