#include "apps/talk/log/adif.h"

#include "dsp/maths.h"
#include "radio/io/utc.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* ADIF's Band enumeration, as far as an SSB rig goes. */
static const struct {
    const char *name;
    double low_mhz, high_mhz;
} bands[] = {{"2190m", 0.1357, 0.1378},
             {"630m", 0.472, 0.479},
             {"160m", 1.8, 2},
             {"80m", 3.5, 4},
             {"60m", 5.06, 5.45},
             {"40m", 7, 7.3},
             {"30m", 10.1, 10.15},
             {"20m", 14, 14.35},
             {"17m", 18.068, 18.168},
             {"15m", 21, 21.45},
             {"12m", 24.89, 24.99},
             {"10m", 28, 29.7},
             {"6m", 50, 54},
             {"4m", 70, 71},
             {"2m", 144, 148},
             {"1.25m", 222, 225},
             {"70cm", 420, 450},
             {"33cm", 902, 928},
             {"23cm", 1240, 1300},
             {"13cm", 2300, 2450}};

static bool merge(hfv_adif_records *records, const hfv_log_entry *entry) {
    for (size_t i = records->count; i-- > 0;) {
        hfv_log_entry *earlier = &records->entries[i];
        if (entry->utc_s - earlier->utc_s > 2 * HFV_SAME_CONTACT_S) break;
        if (!hfv_log_is_same_contact(earlier, entry)) continue;
        earlier->length_s =
            fmax(earlier->length_s, entry->utc_s + fmax(entry->length_s, 0) - earlier->utc_s);
        if (isnan(earlier->snr_db)) earlier->snr_db = entry->snr_db;
        if (*entry->report_sent)
            memcpy(earlier->report_sent, entry->report_sent, HFV_LOG_WORD_BYTES);
        if (*entry->report_received)
            memcpy(earlier->report_received, entry->report_received, HFV_LOG_WORD_BYTES);
        return true;
    }
    return false;
}

void hfv_adif_gather(void *user, const hfv_log_entry *entry) {
    hfv_adif_records *records = user;
    const bool is_wanted =
        entry->kind == HFV_LOG_WORKED || (entry->kind == HFV_LOG_HEARD && records->with_heard);
    if (!is_wanted || !*entry->call || (entry->kind == HFV_LOG_WORKED && merge(records, entry)))
        return;
    if (records->count == records->capacity) {
        const size_t capacity = 2 * records->capacity + 64;
        hfv_log_entry *entries = reallocarray(records->entries, capacity, sizeof *entries);
        records->out_of_memory |= !entries;
        if (!entries) return;
        records->entries = entries;
        records->capacity = capacity;
    }
    records->entries[records->count++] = *entry;
}

/* ADI is printable ASCII. A field's length makes a bracket harmless, but some loggers ignore it. */
__attribute__((format(printf, 3, 4))) static void put(FILE *out, const char *field,
                                                      const char *format, ...) {
    char value[128];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(value, sizeof value, format, arguments);
    va_end(arguments);
    for (char *at = value; *at; at++)
        if (*at < ' ' || *at > '~' || *at == '<' || *at == '>') *at = '?';
    if (*value) fprintf(out, "<%s:%zu>%s ", field, strlen(value), value);
}

static void put_time(FILE *out, const char *date_field, const char *time_field, double utc_s) {
    const hfv_date date = hfv_utc_to_date(utc_s);
    put(out, date_field, "%04d%02d%02d", date.year, date.month, date.day);
    put(out, time_field, "%02d%02d%02d", date.hour, date.minute, (int)date.second);
}

static void put_mode(FILE *out, const hfv_log_entry *entry) {
    if (strcmp(entry->mode, "ssb") == 0) {
        put(out, "MODE", "SSB");
        if (entry->sideband != HFV_SIDEBAND_EITHER)
            put(out, "SUBMODE", "%s", entry->sideband == HFV_SIDEBAND_LOWER ? "LSB" : "USB");
        return;
    }
    put(out, "MODE", "DIGITALVOICE");
    put(out, "APP_HFVOICE_MODE", "%s", entry->mode);
    if (!isfinite(entry->snr_db)) {
        put(out, "COMMENT", "hfvoice mode %s", entry->mode);
        return;
    }
    put(out, "APP_HFVOICE_SNR", "%.1f", entry->snr_db);
    put(out, "COMMENT", "hfvoice mode %s, SNR %.1f dB", entry->mode, entry->snr_db);
}

static void put_record(FILE *out, const hfv_log_entry *entry) {
    const double mhz = entry->dial_hz / 1e6;
    put(out, "CALL", "%s", entry->call);
    put_time(out, "QSO_DATE", "TIME_ON", entry->utc_s);
    if (entry->length_s >= 0)
        put_time(out, "QSO_DATE_OFF", "TIME_OFF", entry->utc_s + entry->length_s);
    for (size_t i = 0; i < HFV_COUNT(bands); i++)
        if (mhz >= bands[i].low_mhz && mhz <= bands[i].high_mhz)
            put(out, "BAND", "%s", bands[i].name);
    if (mhz > 0) put(out, "FREQ", "%.6f", mhz);
    put_mode(out, entry);
    put(out, "RST_SENT", "%s", entry->report_sent);
    put(out, "RST_RCVD", "%s", entry->report_received);
    put(out, "STATION_CALLSIGN", "%s", entry->own_call);
    if (entry->kind == HFV_LOG_HEARD) put(out, "SWL", "Y");
    fputs("<EOR>\n", out);
}

char *hfv_adif_text(const hfv_adif_records *records, hfv_error *error) {
    char *text = NULL;
    size_t size;
    FILE *out = records->out_of_memory ? NULL : open_memstream(&text, &size);
    if (out) {
        fputs("The log of hfvoice\n", out);
        put(out, "ADIF_VER", "3.1.4");
        put(out, "PROGRAMID", "hfvoice");
        fputs("<EOH>\n", out);
        for (size_t i = 0; i < records->count; i++) put_record(out, &records->entries[i]);
    }
    if (out && fclose(out) == 0) return text;
    free(text);
    hfv_fail(error, "out of memory");
    return NULL;
}

void hfv_adif_free(hfv_adif_records *records) {
    free(records->entries);
}
