/* CSV as RFC 4180 has it, with text that a spreadsheet cannot take for a formula. */
#ifndef HFV_APPS_RX_ARCHIVE_CSV_H
#define HFV_APPS_RX_ARCHIVE_CSV_H

#include <stdbool.h>
#include <stdio.h>

enum { HFV_CSV_MAX_CELLS = 128, HFV_CSV_MAX_ROW_BYTES = 1 << 15 };

typedef struct {
    size_t count;
    const char *cells[HFV_CSV_MAX_CELLS];
    const char *ending; /* "\n", "\r\n" or "\r"; empty if the file ended first. */
    bool unclosed;      /* It ended within quotes. */
    char text[HFV_CSV_MAX_ROW_BYTES];
} hfv_csv_row;

/* False at the end of the file. Passes over a byte-order mark, and cuts a row at the limits. */
bool hfv_csv_read(FILE *file, hfv_csv_row *row);
/* Where `name` is among the cells of `header`, or else its count. */
size_t hfv_csv_column(const hfv_csv_row *header, const char *name);
/* Empty if the row is shorter. It is the text that was given to hfv_csv_put_text(). */
const char *hfv_csv_cell(const hfv_csv_row *row, size_t column);

/* Writes one cell, with an apostrophe before text that begins as a formula does. */
void hfv_csv_put_text(FILE *file, const char *text);

#endif
