#include "apps/talk/log/logbook.h"

#include "apps/folder.h"
#include "apps/options/endpoint_options.h"
#include "apps/talk/log/adif.h"
#include "link/modes.h"
#include "radio/io/output_file.h"
#include "radio/io/utc.h"
#include "radio/sdr/dial.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* An over each way on one channel, with no more than this between them, makes a contact. */
static const double longest_turnaround_s = 60;
static const double shortest_word_s = 0.5;
static const double lowest_band_hz = 135.7e3;
enum { BYTES_OF_RECENT_ENTRIES = 256 * HFV_RECENT_ENTRIES };

static void remember(void *user, const hfv_log_entry *entry) {
    hfv_logbook *book = user;
    book->recent[book->count++ % HFV_RECENT_ENTRIES] = *entry;
}

const hfv_log_entry *hfv_logbook_recent(const hfv_logbook *book, unsigned age) {
    if (age >= book->count || age >= HFV_RECENT_ENTRIES) return NULL;
    return &book->recent[(book->count - 1 - age) % HFV_RECENT_ENTRIES];
}

const hfv_log_entry *hfv_logbook_find(const hfv_logbook *book, unsigned id) {
    const hfv_log_entry *entry = NULL;
    for (unsigned age = 0; id && (entry = hfv_logbook_recent(book, age)); age++)
        if (entry->id == id) break;
    return entry;
}

static bool can_be_written(const char *path, hfv_error *error) {
    hfv_path folder;
    return access(path, W_OK) == 0 ||
           (errno == ENOENT && hfv_path_beside(&folder, path, ".") &&
            access(folder.text, W_OK) == 0) ||
           hfv_fail(error, "cannot add to the log %s: %s", path, strerror(errno));
}

/* A rig's --freq is only a label, which nothing else checks, and every entry would carry it. */
static void doubt_label(const hfv_talk_settings *settings, hfv_board *board) {
    hfv_error doubt;
    const double hz = settings->endpoint.dial_hz;
    if (hz > 0 && hz < lowest_band_hz && !hfv_dial_check("--freq", hz, &doubt))
        hfv_board_tell(board, HFV_EVENT_WARNING, "%s It is logged as given.", doubt.text);
}

bool hfv_logbook_open(hfv_logbook *book, const hfv_talk_settings *settings, hfv_board *board,
                      hfv_error *error) {
    *book = (hfv_logbook){.settings = settings, .board = board};
    hfv_log_reading reading = {
        .on_entry = remember, .user = book, .last_bytes = BYTES_OF_RECENT_ENTRIES};
    const char *path = book->path.text;
    const bool is_usual = !settings->no_logbook && hfv_endpoint_is_device(settings->radio_in);
    if (settings->logbook || is_usual) doubt_label(settings, board);
    if (settings->logbook) {
        snprintf(book->path.text, sizeof book->path.text, "%s", settings->logbook);
        return hfv_output_spares_inputs(path, &settings->endpoint, error) &&
               hfv_log_read(path, &reading, error) && can_be_written(path, error);
    }
    /* A log that was not asked for is no reason to keep the station off the air. */
    hfv_error trouble = {0};
    if (!is_usual || !hfv_log_usual_path(&book->path) || !hfv_log_read(path, &reading, &trouble))
        book->path.text[0] = '\0';
    if (*trouble.text) hfv_board_tell(board, HFV_EVENT_WARNING, "no log is kept: %s", trouble.text);
    return true;
}

static bool store(const hfv_logbook *book, const hfv_log_entry *entry, hfv_error *error) {
    hfv_path folder;
    if (!book->settings->logbook && hfv_path_beside(&folder, book->path.text, ".") &&
        !hfv_make_folder(folder.text, error))
        return false;
    return hfv_log_append(book->path.text, entry, error);
}

static void add(hfv_logbook *book, hfv_log_entry *entry, hfv_mode mode) {
    hfv_error error;
    const char *name = hfv_talk_mode_name(mode);
    snprintf(entry->mode, sizeof entry->mode, "%s", name ? name : "");
    hfv_call_from_mi(book->settings->signal.mi, entry->own_call);
    remember(book, entry);
    const bool stored = !*book->path.text || store(book, entry, &error);
    if (!stored && !book->failing)
        hfv_board_tell(book->board, book->settings->logbook ? HFV_EVENT_FAULT : HFV_EVENT_WARNING,
                       "%s", error.text);
    book->failing = !stored;
    if (entry->kind != HFV_LOG_WORKED) return;
    hfv_talk_event event = {.kind = HFV_EVENT_WORKED, .mode = mode};
    snprintf(event.text, sizeof event.text, "%s", entry->call);
    hfv_board_post(book->board, &event);
}

static bool is_logged(const hfv_logbook *book, const hfv_log_entry *contact) {
    const hfv_log_entry *entry;
    for (unsigned age = 0; (entry = hfv_logbook_recent(book, age)); age++)
        if (hfv_log_is_same_contact(entry, contact)) return true;
    return false;
}

/* A tap of the key, or a preamble that was dropped, answers nobody. */
static bool is_over(const hfv_log_entry *entry) {
    const hfv_mode_info *mode = hfv_mode_info_of(hfv_talk_mode_named(entry->mode));
    if (entry->kind == HFV_LOG_HEARD) return *entry->call;
    return entry->kind == HFV_LOG_SENT &&
           entry->length_s > (mode ? mode->waveform->lead_s : 0) + shortest_word_s;
}

/* The latest over and the one before it. */
static void look_for_contact(hfv_logbook *book) {
    const hfv_log_entry *second = hfv_logbook_recent(book, 0), *first;
    for (unsigned age = 1; (first = hfv_logbook_recent(book, age)); age++)
        if (is_over(first)) break;
    if (!first || !is_over(second) || first->kind == second->kind ||
        !hfv_log_is_same_channel(first, second) ||
        !(second->utc_s - first->utc_s - first->length_s <= longest_turnaround_s))
        return;
    hfv_log_entry contact = first->kind == HFV_LOG_HEARD ? *first : *second;
    const hfv_mode mode = hfv_talk_mode_named(contact.mode);
    contact.kind = HFV_LOG_WORKED;
    contact.id = 0;
    contact.utc_s = first->utc_s;
    contact.length_s = second->utc_s + second->length_s - first->utc_s;
    if (*contact.call && strcmp(contact.call, contact.own_call) != 0 && mode != HFV_MODE_AUTO &&
        !is_logged(book, &contact))
        add(book, &contact, mode);
}

static void note_heard(hfv_logbook *book, const hfv_heard *heard) {
    const hfv_transmission *signal = &heard->signal;
    hfv_log_entry entry = {.kind = HFV_LOG_HEARD,
                           .utc_s = heard->utc_s,
                           .length_s = signal->end_s - signal->start_s,
                           .dial_hz = heard->dial_hz,
                           .snr_db = signal->snr_db,
                           .sideband = heard->sideband,
                           .id = signal->id,
                           .has_speech = signal->frames > 0 && hfv_mode_info_of(signal->mode)};
    snprintf(entry.call, sizeof entry.call, "%s", signal->call);
    add(book, &entry, signal->mode);
    look_for_contact(book);
}

void hfv_logbook_note(hfv_logbook *book, const hfv_talk_event *event,
                      const hfv_dial_reading *dial) {
    if (event->kind == HFV_EVENT_END) note_heard(book, &event->heard);
    if (event->kind == HFV_EVENT_KEYED) {
        book->testing = event->test;
        book->keyed_on = *dial;
    }
    if (event->kind != HFV_EVENT_UNKEYED || book->testing) return;
    add(book,
        &(hfv_log_entry){.kind = HFV_LOG_SENT,
                         .utc_s = event->utc_s - event->on_air_s,
                         .length_s = event->on_air_s,
                         .dial_hz = book->keyed_on.dial_hz,
                         .snr_db = NAN,
                         .sideband = book->keyed_on.sideband},
        event->mode);
    look_for_contact(book);
}

static bool take_word(const char **text, char word[HFV_LOG_WORD_BYTES], const char *allowed) {
    *text += strspn(*text, " \t");
    const size_t length = strcspn(*text, " \t");
    if (length > HFV_CALL_LENGTH) return false;
    for (size_t i = 0; i < length; i++) word[i] = (char)toupper((unsigned char)*(*text)++);
    return !word[strspn(word, allowed)];
}

bool hfv_logbook_add_contact(hfv_logbook *book, const char *text, hfv_mode mode,
                             const hfv_dial_reading *dial, hfv_error *refusal) {
    static const char in_call[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789/-",
                      in_report[] = "0123456789+-";
    hfv_log_entry contact = {.kind = HFV_LOG_WORKED,
                             .utc_s = hfv_utc_now(),
                             .length_s = NAN,
                             .dial_hz = dial->dial_hz,
                             .snr_db = NAN,
                             .sideband = dial->sideband};
    const char *rest = text ? text : "";
    if (!take_word(&rest, contact.call, in_call) ||
        !contact.call[strspn(contact.call, "0123456789/-")] ||
        !take_word(&rest, contact.report_sent, in_report) ||
        !take_word(&rest, contact.report_received, in_report) || rest[strspn(rest, " \t")])
        return hfv_fail(refusal,
                        "log takes a call sign and any reports sent and received, such as "
                        "'N0CALL 59 57'; not '%.80s'",
                        text ? text : "");
    add(book, &contact, mode);
    return true;
}

char *hfv_logbook_adif(const hfv_logbook *book, hfv_error *error) {
    hfv_adif_records records = {0};
    hfv_log_reading reading = {.on_entry = hfv_adif_gather, .user = &records};
    const bool is_read = !*book->path.text || hfv_log_read(book->path.text, &reading, error);
    for (unsigned age = HFV_RECENT_ENTRIES; !*book->path.text && age-- > 0;)
        if (hfv_logbook_recent(book, age)) hfv_adif_gather(&records, hfv_logbook_recent(book, age));
    char *text = is_read ? hfv_adif_text(&records, error) : NULL;
    hfv_adif_free(&records);
    return text;
}
