/* The log's file: a line of JSON for each entry, only ever added to. */
#ifndef HFV_APPS_TALK_LOG_ENTRY_H
#define HFV_APPS_TALK_LOG_ENTRY_H

#include "apps/report/json.h"
#include "radio/error.h"
#include "radio/io/path.h"

#include <hfvoice/signal.h>

typedef enum { HFV_LOG_HEARD, HFV_LOG_SENT, HFV_LOG_WORKED } hfv_log_kind;
extern const char *const hfv_log_kind_names[];

enum { HFV_LOG_WORD_BYTES = 24 };

/* A number that is not known is NaN, and a text empty. */
typedef struct {
    hfv_log_kind kind;
    double utc_s, length_s; /* It begins at the first. */
    double dial_hz, snr_db;
    hfv_sideband sideband;
    char mode[HFV_LOG_WORD_BYTES], call[HFV_LOG_WORD_BYTES], own_call[HFV_LOG_WORD_BYTES];
    char report_sent[HFV_LOG_WORD_BYTES], report_received[HFV_LOG_WORD_BYTES];
    /* For a transmission heard in this run. These are not stored. */
    unsigned id;
    bool has_speech;
} hfv_log_entry;

/* False without a home folder. */
bool hfv_log_usual_path(hfv_path *path);

cJSON *hfv_log_entry_json(const hfv_log_entry *entry);
/* In one write, so that a kill cannot tear it. The file is made if need be. */
bool hfv_log_append(const char *path, const hfv_log_entry *entry, hfv_error *error);

typedef struct {
    void (*on_entry)(void *user, const hfv_log_entry *entry);
    void *user;
    long last_bytes;       /* Read only so much of its end; 0 for all. */
    unsigned long damaged; /* Given back: the lines that were passed over. */
} hfv_log_reading;

/* A file that does not exist is an empty log. One that begins with anything else is refused. */
bool hfv_log_read(const char *path, hfv_log_reading *reading, hfv_error *error);

/* Whether `later` is the contact `earlier` over again: the same station, channel and mode. */
bool hfv_log_is_same_contact(const hfv_log_entry *earlier, const hfv_log_entry *later);
bool hfv_log_is_same_channel(const hfv_log_entry *one, const hfv_log_entry *other);
#define HFV_SAME_CONTACT_S 1800.0

#endif
