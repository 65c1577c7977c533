#include "apps/rx/archive/csv.h"

#include <string.h>

static const char byte_order_mark[] = "\xEF\xBB\xBF";

/* Apostrophes are passed over, so that the one that is added can always be told from the text. */
static bool needs_apostrophe(const char *text) {
    text += strspn(text, "' \t\r\n");
    return *text && strchr("=+-@", *text) && text[1];
}

static bool next_is(FILE *file, int wanted) {
    const int next = getc(file);
    if (next != wanted) ungetc(next, file);
    return next == wanted;
}

bool hfv_csv_read(FILE *file, hfv_csv_row *row) {
    int letter = getc(file);
    if (letter == EOF) return false;
    char *end = row->text, *const last = row->text + sizeof row->text - 1;
    row->cells[0] = end;
    row->count = 1;
    bool quoted = false, full = false;
    for (; letter != EOF && (quoted || (letter != '\n' && letter != '\r')); letter = getc(file)) {
        const bool at_start = end == row->cells[row->count - 1];
        if (letter == '"' && (quoted ? !next_is(file, '"') : at_start)) {
            quoted = !quoted;
            continue;
        }
        const bool separates = letter == ',' && !quoted;
        full = full || end == last || (separates && row->count == HFV_CSV_MAX_CELLS);
        if (full) continue;
        *end++ = (char)(separates ? 0 : letter);
        if (separates) row->cells[row->count++] = end;
        if (end == row->text + 3 && memcmp(row->text, byte_order_mark, 3) == 0) end = row->text;
    }
    *end = '\0';
    row->unclosed = quoted;
    row->ending = letter == EOF ? "" : letter == '\n' ? "\n" : next_is(file, '\n') ? "\r\n" : "\r";
    return true;
}

size_t hfv_csv_column(const hfv_csv_row *header, const char *name) {
    size_t column = 0;
    while (column < header->count && strcmp(header->cells[column], name) != 0) column++;
    return column;
}

const char *hfv_csv_cell(const hfv_csv_row *row, size_t column) {
    const char *cell = column < row->count ? row->cells[column] : "";
    return cell + (*cell == '\'' && needs_apostrophe(cell));
}

void hfv_csv_put_text(FILE *file, const char *text) {
    /* Some spreadsheets split at semicolons and tabs as well. */
    const bool quoted = strpbrk(text, ",;\t\"\r\n") != NULL;
    if (quoted) putc('"', file);
    if (needs_apostrophe(text)) putc('\'', file);
    for (; *text; text++) {
        if (*text == '"') putc('"', file);
        putc(*text, file);
    }
    if (quoted) putc('"', file);
}
