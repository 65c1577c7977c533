#include "apps/talk/screen/logbook.h"

#include "apps/report/transmission.h"
#include "radio/io/utc.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { TEXT_COLUMN = 11 };

void hfv_logbook_write(hfv_logbook *book, hfv_ink ink, const char *format, ...) {
    hfv_logbook_entry *entry = &book->entries[book->count++ % HFV_LOGBOOK_ENTRIES];
    entry->utc_s = hfv_utc_now();
    entry->ink = ink;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(entry->text, sizeof entry->text, format, arguments);
    va_end(arguments);
}

const char *hfv_caller_name(const hfv_transmission *heard) {
    return heard->call[0] ? heard->call : heard->preamble ? "(no call)" : "(joined late)";
}

static void note_heard(hfv_logbook *book, const hfv_transmission *heard) {
    const char *mode = hfv_mode_name(heard->mode);
    const double lost_percent =
        heard->frames ? 100.0 * (double)heard->lost / (double)heard->frames : 0;
    hfv_logbook_write(
        book, HFV_INK_GOOD, "%-14s %-6s %5.1f s  SNR %4.1f dB  %+4.0f Hz  %.0f%% lost%s",
        hfv_caller_name(heard), mode ? mode : "?", heard->end_s - heard->start_s, heard->snr_db,
        heard->offset_hz, lost_percent, heard->inverted ? ", on the other sideband" : "");
}

void hfv_logbook_note_event(hfv_logbook *book, const hfv_talk_event *event) {
    switch (event->kind) {
    case HFV_EVENT_END: note_heard(book, &event->heard); break;
    case HFV_EVENT_UNKEYED:
        hfv_logbook_write(book, HFV_INK_PLAIN, "%-14s %-6s %5.1f s", "sent",
                          hfv_mode_name(event->mode), event->on_air_s);
        break;
    case HFV_EVENT_LIMIT:
    case HFV_EVENT_WARNING: hfv_logbook_write(book, HFV_INK_CAUTION, "%s", event->text); break;
    case HFV_EVENT_FAULT: hfv_logbook_write(book, HFV_INK_ALARM, "%s", event->text); break;
    default: break;
    }
}

/* The bytes of `text` for one row, which ends between words if it can. */
static int row_length(const char *text, int width) {
    int columns;
    const int fitting = hfv_text_fitting(text, width, &columns);
    if (!text[fitting]) return fitting;
    const char *space = memrchr(text, ' ', (size_t)fitting + 1);
    return space && space > text ? (int)(space - text) : fitting;
}

void hfv_logbook_draw(const hfv_logbook *book, int first_row, int rows, int columns) {
    const int width = columns - TEXT_COLUMN - 1, end_row = first_row + rows;
    int row = first_row;
    for (unsigned age = 0; age < book->count && age < HFV_LOGBOOK_ENTRIES && row < end_row; age++) {
        const hfv_logbook_entry *entry =
            &book->entries[(book->count - 1 - age) % HFV_LOGBOOK_ENTRIES];
        const hfv_date date = hfv_utc_to_date(entry->utc_s);
        hfv_paint(row, 1, columns, HFV_INK_FAINT, "%02d:%02d:%02d", date.hour, date.minute,
                  (int)date.second);
        for (const char *text = entry->text; *text && row < end_row; row++) {
            const int length = row_length(text, width);
            hfv_paint(row, TEXT_COLUMN, width, entry->ink, "%.*s", length, text);
            text += length + (int)strspn(text + length, " ");
        }
    }
}
