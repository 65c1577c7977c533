/* The screen's list of who was heard, and of what else has happened. */
#ifndef HFV_APPS_TALK_SCREEN_JOURNAL_H
#define HFV_APPS_TALK_SCREEN_JOURNAL_H

#include "apps/talk/engine/board.h"
#include "apps/talk/screen/paint.h"

enum { HFV_JOURNAL_ENTRIES = 32 };

typedef struct {
    double utc_s;
    hfv_ink ink;
    char text[HFV_EVENT_TEXT_BYTES];
} hfv_journal_entry;

/* Zeroed, it is empty. */
typedef struct {
    hfv_journal_entry entries[HFV_JOURNAL_ENTRIES];
    unsigned count; /* Ever written. */
} hfv_journal;

void hfv_journal_write(hfv_journal *journal, hfv_ink ink, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void hfv_journal_note_event(hfv_journal *journal, const hfv_talk_event *event);
/* The newest comes first, and long entries are wrapped. */
void hfv_journal_draw(const hfv_journal *journal, int first_row, int rows, int columns);

const char *hfv_caller_name(const hfv_transmission *heard);

#endif
