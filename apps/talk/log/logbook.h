/* The station's log as it runs: who was heard, what was sent, and so who was worked. */
#ifndef HFV_APPS_TALK_LOG_LOGBOOK_H
#define HFV_APPS_TALK_LOG_LOGBOOK_H

#include "apps/talk/engine/board.h"
#include "apps/talk/log/entry.h"
#include "apps/talk/settings.h"

enum { HFV_RECENT_ENTRIES = 64 };

typedef struct {
    hfv_path path;  /* Empty if no file is kept. */
    unsigned count; /* Of entries added or read back; so it tells of a change. */
    hfv_log_entry recent[HFV_RECENT_ENTRIES];

    const hfv_talk_settings *settings;
    hfv_board *board;
    bool failing; /* The operator has been told that the file cannot be written. */
    bool testing;
    hfv_dial_reading keyed_on;
} hfv_logbook;

/* Reads back the latest entries. It needs no closing, and makes no file until there is an entry. */
bool hfv_logbook_open(hfv_logbook *book, const hfv_talk_settings *settings, hfv_board *board,
                      hfv_error *error);
/* Give it every event. */
void hfv_logbook_note(hfv_logbook *book, const hfv_talk_event *event, const hfv_dial_reading *dial);
/* `text` is a call sign, and then any report sent and any received. */
bool hfv_logbook_add_contact(hfv_logbook *book, const char *text, hfv_mode mode,
                             const hfv_dial_reading *dial, hfv_error *refusal);

/* The latest has age 0. Both give NULL for one that is not among the recent. */
const hfv_log_entry *hfv_logbook_recent(const hfv_logbook *book, unsigned age);
const hfv_log_entry *hfv_logbook_find(const hfv_logbook *book, unsigned id);

/* The contacts of the whole log as ADIF, for the caller to free; with no file, the recent ones.
 * NULL on failure. */
char *hfv_logbook_adif(const hfv_logbook *book, hfv_error *error);

#endif
