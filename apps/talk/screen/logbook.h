/* The screen's list of who was heard, and of what else has happened. */
#ifndef HFV_APPS_TALK_SCREEN_LOGBOOK_H
#define HFV_APPS_TALK_SCREEN_LOGBOOK_H

#include "apps/talk/engine/board.h"
#include "apps/talk/screen/paint.h"

enum { HFV_LOGBOOK_ENTRIES = 32 };

typedef struct {
    double utc_s;
    hfv_ink ink;
    char text[HFV_EVENT_TEXT_BYTES];
} hfv_logbook_entry;

/* Zeroed, it is empty. */
typedef struct {
    hfv_logbook_entry entries[HFV_LOGBOOK_ENTRIES];
    unsigned count; /* Ever written. */
} hfv_logbook;

void hfv_logbook_write(hfv_logbook *book, hfv_ink ink, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void hfv_logbook_note_event(hfv_logbook *book, const hfv_talk_event *event);
/* The newest comes first, and long entries are wrapped. */
void hfv_logbook_draw(const hfv_logbook *book, int first_row, int rows, int columns);

const char *hfv_caller_name(const hfv_transmission *heard);

#endif
