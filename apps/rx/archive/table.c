#include "apps/rx/archive/table.h"

#include "apps/report/safe_text.h"
#include "dsp/maths.h"
#include "radio/io/output_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool fail(const hfv_table *table, hfv_error *error) {
    return hfv_fail(error, "cannot write %s: %s", table->path, strerror(errno));
}

bool hfv_table_is_ours(FILE *file) {
    static const char *const needed[] = {"file", "start_s", "end_s", "utc", "dial_hz", "saved_as"};
    hfv_csv_row header;
    if (!hfv_csv_read(file, &header)) return false;
    for (size_t i = 0; i < HFV_COUNT(needed); i++)
        if (hfv_csv_column(&header, needed[i]) == header.count) return false;
    return true;
}

static bool create(const char *path, const cJSON *model, hfv_error *error) {
    hfv_output_file *file = hfv_output_file_open(path, NULL, HFV_OUTPUT_WHOLE, error);
    if (!file) return false;
    const cJSON *field;
    cJSON_ArrayForEach(field, model) {
        if (strcmp(field->string, "event") != 0)
            hfv_output_file_printf(file, "%s%s", field->string, field->next ? "," : "\n");
    }
    const bool created = hfv_output_file_commit(file, error);
    hfv_output_file_close(file);
    return created;
}

off_t hfv_table_size(const hfv_table *table) {
    struct stat status;
    return fstat(table->descriptor, &status) == 0 ? status.st_size : 0;
}

bool hfv_table_cut(const hfv_table *table, off_t size) {
    const int cause = errno;
    const bool cut = ftruncate(table->descriptor, size) == 0;
    if (cut) errno = cause;
    return cut;
}

static bool append(const hfv_table *table, const char *bytes, size_t count) {
    const off_t size = hfv_table_size(table);
    for (size_t done = 0; done < count;) {
        const ssize_t written = write(table->descriptor, bytes + done, count - done);
        if (written < 0) {
            hfv_table_cut(table, size);
            return false;
        }
        done += (size_t)written;
    }
    return true;
}

static const char *line_ending(const hfv_table *table) {
    return *table->header.ending ? table->header.ending : "\n";
}

bool hfv_table_read(hfv_table *table, off_t *place) {
    if (*place < table->rows_at) *place = table->rows_at;
    /* The file may have changed since the stream last looked at its end. */
    if (ftello(table->file) != *place || feof(table->file)) {
        fflush(table->file);
        fseeko(table->file, *place, SEEK_SET);
    }
    while (hfv_csv_read(table->file, &table->row)) {
        *place = ftello(table->file);
        if (table->row.count > 1 || *table->row.cells[0]) return true;
    }
    return false;
}

static bool is_one_line(const hfv_csv_row *row) {
    for (size_t i = 0; i < row->count; i++)
        if (strpbrk(row->cells[i], "\r\n")) return false;
    return true;
}

/* An editor may leave out the last line ending or a closing quote. A power cut may leave part of a
 * row, which is all that is ever taken away. */
bool hfv_table_mend(hfv_table *table, hfv_error *error) {
    const hfv_csv_row *last = &table->header;
    off_t start = table->rows_at, end = start;
    for (off_t next = start; hfv_table_read(table, &next); end = next) {
        start = end;
        last = &table->row;
    }
    if (*last->ending) return true;
    const bool torn = last != &table->header && is_one_line(last) &&
                      last->count <= hfv_csv_column(&table->header, "saved_as");
    const char *ending = line_ending(table);
    return (torn ? hfv_table_cut(table, start)
                 : append(table, "\"", last->unclosed) && append(table, ending, strlen(ending))) ||
           fail(table, error);
}

bool hfv_table_open(hfv_table *table, const char *path, const cJSON *model, hfv_error *error) {
    table->path = path;
    table->file = NULL;
    if (access(path, F_OK) != 0 && !create(path, model, error)) return false;
    table->descriptor = open(path, O_RDWR | O_APPEND | O_CLOEXEC);
    if (table->descriptor < 0) return fail(table, error);
    table->file = fopen(path, "re");
    if (!table->file) {
        close(table->descriptor);
        return fail(table, error);
    }
    if (!hfv_csv_read(table->file, &table->header)) return hfv_fail(error, "%s is empty", path);
    table->rows_at = ftello(table->file);
    return true;
}

void hfv_table_close(hfv_table *table) {
    if (!table->file) return;
    fclose(table->file);
    close(table->descriptor);
    table->file = NULL;
}

const char *hfv_table_cell(const hfv_table *table, const char *column) {
    return hfv_csv_cell(&table->row, hfv_csv_column(&table->header, column));
}

/* Control characters are spelt out, so that a row is one line and is safe to print. */
static bool put_field(FILE *row, const cJSON *field) {
    if (!field || cJSON_IsNull(field) || (cJSON_IsNumber(field) && !isfinite(field->valuedouble)))
        return true;
    char *text =
        cJSON_IsString(field) ? hfv_text_for_terminal(field->valuestring) : hfv_json_line(field);
    if (!text) return false;
    if (cJSON_IsNumber(field))
        fputs(text, row);
    else
        hfv_csv_put_text(row, text);
    free(text);
    return true;
}

bool hfv_table_add(hfv_table *table, const cJSON *event, hfv_error *error) {
    char *text = NULL;
    size_t size;
    FILE *row = open_memstream(&text, &size);
    if (!row) return fail(table, error);
    bool added = true;
    for (size_t i = 0; added && i < table->header.count; i++) {
        added = put_field(row, cJSON_GetObjectItemCaseSensitive(event, table->header.cells[i]));
        fputs(i + 1 < table->header.count ? "," : line_ending(table), row);
    }
    added = fclose(row) == 0 && added && append(table, text, size);
    if (!added) fail(table, error);
    free(text);
    return added;
}

static void copy(const hfv_table *table, off_t from, off_t to, hfv_output_file *out) {
    char bytes[1 << 14];
    for (ssize_t got = 1; from < to && got > 0; from += got) {
        got =
            pread(table->descriptor, bytes, hfv_min_size(sizeof bytes, (size_t)(to - from)), from);
        if (got > 0) hfv_output_file_write(out, bytes, (size_t)got);
    }
}

bool hfv_table_remove(hfv_table *table, const char *saved_as, hfv_error *error) {
    for (off_t start = table->rows_at, end = start; hfv_table_read(table, &end); start = end) {
        if (strcmp(hfv_table_cell(table, "saved_as"), saved_as) != 0) continue;
        hfv_output_file *out = hfv_output_file_open(table->path, NULL, HFV_OUTPUT_WHOLE, error);
        if (!out) return false;
        copy(table, 0, start, out);
        copy(table, end, hfv_table_size(table), out);
        const bool replaced = hfv_output_file_commit(out, error);
        hfv_output_file_close(out);
        return replaced;
    }
    return true;
}
