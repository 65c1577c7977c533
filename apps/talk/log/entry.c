#include "apps/talk/log/entry.h"

#include "apps/options/endpoint_options.h"
#include "radio/io/utc.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

const char *const hfv_log_kind_names[] = {"heard", "sent", "worked", NULL};
static const double same_channel_hz = 1000;

bool hfv_log_usual_path(hfv_path *path) {
    const char *folder = getenv("XDG_DATA_HOME"), *home = getenv("HOME");
    const bool stated = folder && *folder;
    return (stated || (home && *home)) &&
           snprintf(path->text, sizeof path->text, "%s%s/hfvoice/logbook.jsonl",
                    stated ? folder : home, stated ? "" : "/.local/share") < (int)sizeof path->text;
}

static void add_word(cJSON *object, const char *name, const char *word) {
    hfv_json_add_text(object, name, *word ? word : NULL);
}

cJSON *hfv_log_entry_json(const hfv_log_entry *entry) {
    char utc[HFV_UTC_TEXT_SIZE];
    hfv_utc_format(entry->utc_s, utc);
    cJSON *object = cJSON_CreateObject();
    hfv_json_add_text(object, "entry", hfv_log_kind_names[entry->kind]);
    hfv_json_add_text(object, "utc", utc);
    hfv_json_add_number(object, "length_s", entry->length_s, 1);
    add_word(object, "call", entry->call);
    add_word(object, "own_call", entry->own_call);
    hfv_json_add_number(object, "dial_hz", entry->dial_hz, 0);
    hfv_json_add_text(object, "sideband", hfv_sideband_names[entry->sideband]);
    add_word(object, "mode", entry->mode);
    hfv_json_add_number(object, "snr_db", entry->snr_db, 1);
    if (entry->kind != HFV_LOG_WORKED) return object;
    add_word(object, "report_sent", entry->report_sent);
    add_word(object, "report_received", entry->report_received);
    return object;
}

/* A full disk, a power cut or an editor may have left the last line without its end. */
static bool write_line(int file, char *line) {
    char newline = '\n', last = newline;
    const off_t size = lseek(file, 0, SEEK_END);
    if (size > 0 && pread(file, &last, 1, size - 1) != 1) return false;
    const struct iovec parts[] = {{&newline, last != newline}, {line, strlen(line)}, {&newline, 1}};
    errno = ENOSPC;
    return writev(file, parts, 3) == (ssize_t)(parts[0].iov_len + parts[1].iov_len + 1);
}

bool hfv_log_append(const char *path, const hfv_log_entry *entry, hfv_error *error) {
    cJSON *object = hfv_log_entry_json(entry);
    char *line = hfv_json_line(object);
    const int file = open(path, O_RDWR | O_APPEND | O_CREAT | O_CLOEXEC, 0666);
    const bool written = line && file >= 0 && write_line(file, line);
    if (!written) hfv_fail(error, "cannot add to the log %s: %s", path, strerror(errno));
    if (file >= 0) close(file);
    free(line);
    cJSON_Delete(object);
    return written;
}

static const char *text_of(const cJSON *object, const char *name) {
    const char *text = cJSON_GetStringValue(cJSON_GetObjectItem(object, name));
    return text ? text : "";
}

static double number_of(const cJSON *object, const char *name, double most) {
    const double number = cJSON_GetNumberValue(cJSON_GetObjectItem(object, name));
    return fabs(number) <= most ? number : NAN;
}

static void copy_word(char word[HFV_LOG_WORD_BYTES], const cJSON *object, const char *name) {
    snprintf(word, HFV_LOG_WORD_BYTES, "%s", text_of(object, name));
}

static bool parse_entry(const char *line, hfv_log_entry *entry) {
    cJSON *object = cJSON_Parse(line);
    *entry = (hfv_log_entry){.utc_s = hfv_utc_parse(text_of(object, "utc")),
                             .length_s = number_of(object, "length_s", 1e7),
                             .dial_hz = number_of(object, "dial_hz", 1e12),
                             .snr_db = number_of(object, "snr_db", 1e3)};
    while (hfv_log_kind_names[entry->kind] &&
           strcmp(hfv_log_kind_names[entry->kind], text_of(object, "entry")) != 0)
        entry->kind++;
    while (entry->sideband < HFV_SIDEBAND_EITHER &&
           strcmp(hfv_sideband_names[entry->sideband], text_of(object, "sideband")) != 0)
        entry->sideband++;
    copy_word(entry->mode, object, "mode");
    copy_word(entry->call, object, "call");
    copy_word(entry->own_call, object, "own_call");
    copy_word(entry->report_sent, object, "report_sent");
    copy_word(entry->report_received, object, "report_received");
    cJSON_Delete(object);
    return hfv_log_kind_names[entry->kind] && isfinite(entry->utc_s);
}

static bool begins_as_a_log(FILE *file) {
    char start[256] = "";
    if (fread(start, 1, sizeof start - 1, file) == 0) return true;
    const char *text = start + strspn(start, "\xef\xbb\xbf \t\r\n");
    return *start && (strncmp(text, "{\"entry\"", strlen(text)) == 0 ||
                      (*text == '{' && strstr(text, "\"entry\"")));
}

static void read_lines(FILE *file, hfv_log_reading *reading) {
    char *line = NULL;
    size_t capacity = 0;
    bool is_cut = reading->last_bytes && fseek(file, -reading->last_bytes, SEEK_END) == 0;
    if (!is_cut) rewind(file);
    for (hfv_log_entry entry; getline(&line, &capacity, file) > 0; is_cut = false) {
        if (parse_entry(line, &entry))
            reading->on_entry(reading->user, &entry);
        else if (!is_cut && (!*line || line[strspn(line, "\xef\xbb\xbf \t\r\n")]))
            reading->damaged++;
    }
    free(line);
}

bool hfv_log_read(const char *path, hfv_log_reading *reading, hfv_error *error) {
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return hfv_fail(error, "%s: the log must be an ordinary file", path);
    FILE *file = fopen(path, "re");
    if (!file)
        return errno == ENOENT ||
               hfv_fail(error, "cannot read the log %s: %s", path, strerror(errno));
    const bool is_log = begins_as_a_log(file);
    if (is_log) read_lines(file, reading);
    const bool failed = ferror(file);
    fclose(file);
    if (failed) return hfv_fail(error, "cannot read the log %s to its end", path);
    return is_log ||
           hfv_fail(error, "%s is not a log of hfvoice's, which is lines of JSON in UTF-8", path);
}

bool hfv_log_is_same_channel(const hfv_log_entry *one, const hfv_log_entry *other) {
    return !(fabs(one->dial_hz - other->dial_hz) > same_channel_hz);
}

bool hfv_log_is_same_contact(const hfv_log_entry *earlier, const hfv_log_entry *later) {
    return earlier->kind == HFV_LOG_WORKED && later->kind == HFV_LOG_WORKED &&
           strcmp(earlier->call, later->call) == 0 && hfv_log_is_same_channel(earlier, later) &&
           (strcmp(earlier->mode, "ssb") == 0) == (strcmp(later->mode, "ssb") == 0) &&
           fabs(later->utc_s - earlier->utc_s) < HFV_SAME_CONTACT_S;
}
