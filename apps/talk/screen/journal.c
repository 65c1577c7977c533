#include "apps/talk/screen/journal.h"

#include "apps/talk/events.h"
#include "radio/io/utc.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { TEXT_COLUMN = 11 };

void hfv_journal_write(hfv_journal *journal, hfv_ink ink, const char *format, ...) {
    hfv_journal_entry *entry = &journal->entries[journal->count++ % HFV_JOURNAL_ENTRIES];
    entry->utc_s = hfv_utc_now();
    entry->ink = ink;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(entry->text, sizeof entry->text, format, arguments);
    va_end(arguments);
}

const char *hfv_caller_name(const hfv_transmission *heard) {
    const bool missed_it = !heard->preamble && hfv_waveform_of(heard->mode)->parts;
    return heard->call[0] ? heard->call : missed_it ? "(joined late)" : "(no call)";
}

static void note_heard(hfv_journal *journal, const hfv_transmission *heard) {
    const char *mode = hfv_mode_name(heard->mode);
    const double lost_percent =
        heard->frames ? 100.0 * (double)heard->lost / (double)heard->frames : 0;
    char doubts[32] = "";
    if (heard->doubtful > 0)
        snprintf(doubts, sizeof doubts, ", %.0f%% doubtful",
                 ceil(100.0 * (double)heard->doubtful / (double)heard->frames));
    hfv_journal_write(journal, HFV_INK_GOOD,
                      "%-14s %-6s %5.1f s  SNR %4.1f dB  %+4ld Hz  %.0f%% lost%s%s",
                      hfv_caller_name(heard), mode ? mode : "?", heard->end_s - heard->start_s,
                      heard->snr_db, lround(heard->offset_hz), lost_percent, doubts,
                      heard->inverted ? ", on the other sideband" : "");
}

void hfv_journal_note_event(hfv_journal *journal, const hfv_talk_event *event) {
    char words[HFV_EVENT_TEXT_BYTES];
    hfv_talk_event_words(event, words);
    switch (event->kind) {
    case HFV_EVENT_END: note_heard(journal, &event->heard.signal); break;
    case HFV_EVENT_UNKEYED:
        hfv_journal_write(journal, HFV_INK_PLAIN, "%-14s %-6s %5.1f s", "sent",
                          hfv_talk_mode_name(event->mode), event->on_air_s);
        break;
    case HFV_EVENT_LIMIT:
    case HFV_EVENT_WARNING: hfv_journal_write(journal, HFV_INK_CAUTION, "%s", event->text); break;
    case HFV_EVENT_FAULT: hfv_journal_write(journal, HFV_INK_ALARM, "%s", event->text); break;
    case HFV_EVENT_PLAYED:
    case HFV_EVENT_RECONNECTED: hfv_journal_write(journal, HFV_INK_PLAIN, "%s", words); break;
    case HFV_EVENT_WORKED: hfv_journal_write(journal, HFV_INK_STRONG, "%s", words); break;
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

void hfv_journal_draw(const hfv_journal *journal, int first_row, int rows, int columns) {
    const int width = columns - TEXT_COLUMN - 1, end_row = first_row + rows;
    int row = first_row;
    for (unsigned age = 0; age < journal->count && age < HFV_JOURNAL_ENTRIES && row < end_row;
         age++) {
        const hfv_journal_entry *entry =
            &journal->entries[(journal->count - 1 - age) % HFV_JOURNAL_ENTRIES];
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
