#include "apps/talk/settings_update.h"

#include "apps/folder.h"
#include "dsp/maths.h"
#include "radio/io/output_file.h"
#include "radio/io/text_reader.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { MOST_BYTES = 1 << 20, VALUE_BYTES = HFV_MAX_LINE_BYTES / 2 };

typedef struct {
    const hfv_setting_change *changes;
    size_t count;
    char (*spelt)[VALUE_BYTES]; /* Each value as a line must hold it. */
    bool *written;
    hfv_output_file *file;
} update;

/* Quotes it only if it would not be read back without. */
static bool spell(const hfv_setting_change *change, char spelt[VALUE_BYTES], hfv_error *error) {
    static const char *const quotes[][2] = {{"", ""}, {"\"", "\""}, {"'", "'"}, {"“", "”"}};
    for (const char *at = change->value; *at; at++)
        if ((unsigned char)*at < ' ')
            return hfv_fail_usage(error, "%s cannot be saved with a control character",
                                  change->name);
    for (size_t i = 0; i < HFV_COUNT(quotes); i++) {
        char line[VALUE_BYTES + 2];
        if (snprintf(spelt, VALUE_BYTES, "%s%s%s", quotes[i][0], change->value, quotes[i][1]) >=
            VALUE_BYTES)
            return hfv_fail_usage(error, "%s is too long to be saved", change->name);
        snprintf(line, sizeof line, "x=%s", spelt);
        hfv_saved_setting read_back = {.name = line};
        hfv_saved_setting_split(&read_back);
        if (strcmp(read_back.value, change->value) == 0) return true;
    }
    return hfv_fail_usage(error, "%s cannot be saved with all those quotes", change->name);
}

static char *from_utf16(char *bytes, size_t *size) {
    size_t room = 2 * *size;
    char *text = malloc(room + 1), *end = text;
    iconv_t converter = iconv_open("UTF-8", "UTF-16");
    const bool opened = (intptr_t)converter != -1;
    const bool converted = text && opened && iconv(converter, &bytes, size, &end, &room) == 0;
    if (opened) iconv_close(converter);
    *size = (size_t)(end - text);
    if (converted) return text;
    free(text);
    return NULL;
}

/* A file that is not there is empty. Gives the cause of a failure, or NULL. */
static const char *read_bytes(const char *path, char bytes[MOST_BYTES], size_t *size) {
    struct stat status;
    if (stat(path, &status) != 0) return errno == ENOENT ? NULL : strerror(errno);
    if (!S_ISREG(status.st_mode) || status.st_size >= MOST_BYTES) return "it is no settings file";
    FILE *file = fopen(path, "rbe");
    if (!file) return strerror(errno);
    *size = fread(bytes, 1, MOST_BYTES - 1, file);
    const char *cause = ferror(file) ? strerror(errno) : NULL;
    fclose(file);
    return cause;
}

static char *read_text(const char *path, hfv_error *error) {
    size_t size = 0;
    char *text = malloc(MOST_BYTES);
    const char *cause = text ? read_bytes(path, text, &size) : "out of memory";
    if (!cause && size >= 2 && (!memcmp(text, "\xff\xfe", 2) || !memcmp(text, "\xfe\xff", 2))) {
        char *bytes = text;
        text = from_utf16(bytes, &size);
        free(bytes);
    }
    if (!cause && text && !memchr(text, '\0', size)) {
        text[size] = '\0';
        return text;
    }
    hfv_fail(error, "%s: %s", path, cause ? cause : "this is not text");
    free(text);
    return NULL;
}

/* Editors leave no-break spaces and byte-order marks, which the reader passes over. Blanks of the
 * same length keep every offset as it is in the line. */
static void blank_out(char *line, const char *mark) {
    for (char *at = line; (at = strstr(at, mark));) memset(at, ' ', strlen(mark));
}

static void write_line(update *self, const char *line, int length) {
    char copy[HFV_MAX_LINE_BYTES + 1];
    snprintf(copy, sizeof copy, "%.*s", length, line);
    blank_out(copy, "\xef\xbb\xbf");
    blank_out(copy, "\xc2\xa0");
    const int indent = (int)strspn(copy, " \t");
    hfv_saved_setting old = {.name = copy + indent + strspn(copy + indent, "-")};
    hfv_saved_setting_split(&old);
    size_t i = 0;
    while (i < self->count && strcmp(old.name, self->changes[i].name) != 0) i++;
    hfv_output_file_write(self->file, line, (size_t)indent);
    const char *value = i < self->count ? self->changes[i].value : NULL;
    const bool is_dropped = i < self->count && (!value || self->written[i]);
    if (!value || is_dropped || (old.value && strcmp(old.value, value) == 0)) {
        if (is_dropped) hfv_output_file_printf(self->file, "# ");
        hfv_output_file_write(self->file, line + indent, (size_t)(length - indent));
    } else {
        const char *last = old.value ? old.value : old.name;
        const char *end = line + length, *rest = line + (last - copy) + strlen(last);
        const char *comment = memchr(rest, '#', (size_t)(end - rest));
        while (comment && comment > rest && strchr(" \t", comment[-1])) comment--;
        hfv_output_file_printf(self->file, "%s = %s%s", old.name, self->spelt[i],
                               comment && *comment == '#' ? " " : "");
        if (comment) hfv_output_file_write(self->file, comment, (size_t)(end - comment));
    }
    if (i < self->count) self->written[i] = true;
}

static void write_text(update *self, const char *text) {
    const char *ending = strstr(text, "\r\n") ? "\r\n" : "\n";
    for (const char *line = text; *line;) {
        const size_t length = strcspn(line, "\r\n"), gap = strspn(line + length, "\r\n");
        write_line(self, line, (int)length);
        hfv_output_file_write(self->file, gap ? line + length : ending, gap ? gap : strlen(ending));
        line += length + gap;
    }
    for (size_t i = 0; i < self->count; i++)
        if (self->changes[i].value && !self->written[i])
            hfv_output_file_printf(self->file, "%s = %s%s", self->changes[i].name, self->spelt[i],
                                   ending);
}

static bool open_file(update *self, const char *path, hfv_error *error) {
    hfv_path folder;
    if (!hfv_path_beside(&folder, path, "."))
        return hfv_fail(error, "%s: %s", path, strerror(errno));
    if (!hfv_make_folder(folder.text, error)) return false;
    self->file = hfv_output_file_open(path, NULL, HFV_OUTPUT_WHOLE, error);
    return self->file != NULL;
}

bool hfv_settings_update(const char *path, const hfv_setting_change *changes, size_t count,
                         hfv_error *error) {
    update self = {.changes = changes,
                   .count = count,
                   .spelt = calloc(count + 1, sizeof *self.spelt),
                   .written = calloc(count + 1, sizeof *self.written)};
    bool ok = self.spelt && self.written;
    if (!ok) hfv_fail(error, "out of memory");
    for (size_t i = 0; ok && i < count; i++)
        ok = !changes[i].value || spell(&changes[i], self.spelt[i], error);
    char *text = ok ? read_text(path, error) : NULL;
    ok = text && open_file(&self, path, error);
    if (ok) write_text(&self, text);
    ok = ok && hfv_output_file_commit(self.file, error);
    hfv_output_file_close(self.file);
    free(text);
    free(self.spelt);
    free(self.written);
    return ok;
}
