#include "apps/rx/archive/page.h"

#include "radio/io/output_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* page/index.html, with its style and script put in by the build. */
static const unsigned char beginning[] = {
#include "archive_page.inc"
};

static const char maker[] = "<meta name=\"generator\" content=\"hfvoice rx\">";

#define ENDING_FORMAT "<!-- %016llx %016llx %08lx -->\n</body>\n</html>\n"
enum { ENDING_BYTES = sizeof "<!--    -->\n</body>\n</html>\n" - 1 + 16 + 16 + 8 };

typedef struct {
    char text[ENDING_BYTES + 1];
} ending;

static ending ending_for(const hfv_table *table) {
    struct stat status = {0};
    fstat(table->descriptor, &status);
    ending made;
    snprintf(made.text, sizeof made.text, ENDING_FORMAT, (unsigned long long)status.st_size,
             (unsigned long long)status.st_mtim.tv_sec,
             (unsigned long)status.st_mtim.tv_nsec & 0xFFFFFFFF);
    return made;
}

bool hfv_page_is_ours(FILE *file) {
    char start[512];
    return memmem(start, fread(start, 1, sizeof start, file), maker, strlen(maker)) != NULL;
}

static bool holds_at(int file, off_t place, const void *bytes, size_t count) {
    char *found = malloc(count);
    const bool same = found && pread(file, found, count, place) == (ssize_t)count &&
                      memcmp(found, bytes, count) == 0;
    free(found);
    return same;
}

bool hfv_page_is_current(const char *path, const hfv_table *table) {
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) return false;
    const ending wanted = ending_for(table);
    const bool current =
        holds_at(file, 0, beginning, sizeof beginning) &&
        holds_at(file, lseek(file, 0, SEEK_END) - ENDING_BYTES, wanted.text, ENDING_BYTES);
    close(file);
    return current;
}

/* The cells as JSON in a block of data, for the caller to free; or NULL. With no "<" in it, no text
 * can end the block. */
static char *row_as_html(const hfv_csv_row *row, const char *kind) {
    cJSON *cells = cJSON_CreateArray();
    for (size_t i = 0; i < row->count; i++) hfv_json_add_text(cells, "", hfv_csv_cell(row, i));
    char *json = cells ? hfv_json_line(cells) : NULL, *html = NULL;
    cJSON_Delete(cells);
    size_t size;
    FILE *out = json ? open_memstream(&html, &size) : NULL;
    if (out) {
        fprintf(out, "<script type=\"application/json\" class=\"%s\">", kind);
        for (const char *letter = json; *letter; letter++)
            *letter == '<' ? fputs("\\u003c", out) : putc(*letter, out);
        fputs("</script>\n", out);
        fclose(out);
    }
    free(json);
    return html;
}

static bool write_row(hfv_output_file *out, const hfv_csv_row *row, const char *kind) {
    char *html = row_as_html(row, kind);
    const bool made = html != NULL;
    if (made) hfv_output_file_write(out, html, strlen(html));
    free(html);
    return made;
}

bool hfv_page_write(const char *path, hfv_table *table, hfv_error *error) {
    hfv_output_file *out = hfv_output_file_open(path, NULL, HFV_OUTPUT_WHOLE, error);
    if (!out) return false;
    hfv_output_file_write(out, beginning, sizeof beginning);
    bool made = write_row(out, &table->header, "columns");
    for (off_t place = 0; made && hfv_table_read(table, &place);)
        made = write_row(out, &table->row, "row");
    const ending last = ending_for(table);
    hfv_output_file_write(out, last.text, ENDING_BYTES);
    made = made ? hfv_output_file_commit(out, error) : hfv_fail(error, "%s: out of memory", path);
    hfv_output_file_close(out);
    return made;
}

static bool replace_ending(int file, const char *text) {
    const off_t size = lseek(file, 0, SEEK_END), place = size - ENDING_BYTES;
    ending older;
    if (pread(file, older.text, ENDING_BYTES, place) != ENDING_BYTES) return false;
    for (size_t done = 0, count = strlen(text); done < count;) {
        const ssize_t written = pwrite(file, text + done, count - done, place + (off_t)done);
        if (written < 0) {
            const int cause = errno;
            if (ftruncate(file, size) == 0 && pwrite(file, older.text, ENDING_BYTES, place) > 0)
                errno = cause;
            return false;
        }
        done += (size_t)written;
    }
    return true;
}

bool hfv_page_add(const char *path, hfv_table *table, off_t place, hfv_error *error) {
    char *row = hfv_table_read(table, &place) ? row_as_html(&table->row, "row") : NULL, *text;
    const ending last = ending_for(table);
    if (!row || asprintf(&text, "%s%s", row, last.text) < 0) text = NULL;
    const int file = text ? open(path, O_RDWR | O_CLOEXEC) : -1;
    const bool added = (file >= 0 && replace_ending(file, text)) ||
                       hfv_fail(error, "cannot write %s: %s", path, strerror(errno));
    if (file >= 0) close(file);
    free(text);
    free(row);
    return added;
}
