#include "apps/report/transmission.h"

#include "apps/options/endpoint_options.h"
#include "apps/report/reading.h"
#include "dsp/maths.h"
#include "radio/io/utc.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    char text[256];
} phrase;

__attribute__((format(printf, 2, 3))) static void append(phrase *words, const char *format, ...) {
    const size_t used = strlen(words->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words->text + used, sizeof words->text - used, format, arguments);
    va_end(arguments);
}

static const struct {
    const char *name, *brief, *sentence;
} reasons[] = {
    [HFV_WHY_NONE] = {NULL, "not plain speech", "The payload is not plain speech."},
    [HFV_WHY_WEAK] = {"weak", "too weak to read",
                      "The payload was too weak to read, or too little of it was clear."},
    [HFV_WHY_RANDOM] = {"random", "probably encrypted",
                        "The payload is not plain speech: it is probably encrypted."},
    [HFV_WHY_UNKNOWN_CODE] = {"unknown-code", "an unknown code",
                              "The voice frames are clear, but fit no known code."},
    [HFV_WHY_DATA] = {"data", "16-tone data", "The payload is data on the preamble's 16 tones."}};

const char *hfv_why_text(hfv_opaque_reason why) {
    return reasons[why].brief;
}

hfv_heard hfv_heard_in(const hfv_transmission *transmission, const hfv_source_info *source) {
    hfv_heard heard = {.signal = *transmission,
                       .utc_s = NAN,
                       .dial_hz = NAN,
                       .sideband = HFV_SIDEBAND_EITHER,
                       .level = {NAN, NAN, NAN}};
    if (!source) return heard;
    heard.file = source->name;
    heard.utc_s = source->utc_s + transmission->start_s;
    heard.signal.start_s += source->start_s;
    heard.signal.end_s += source->start_s;
    heard.iq = source->iq;
    heard.dial_hz = source->iq ? source->center_hz + transmission->dial_offset_hz : source->dial_hz;
    heard.sideband = source->iq ? transmission->sideband : source->sideband;
    return heard;
}

/* ISO 8601 to the millisecond, or empty. */
static phrase utc_text(double utc_s) {
    phrase words = {""};
    if (isfinite(utc_s)) hfv_utc_format(utc_s, words.text);
    return words;
}

/* Empty if it was not decoded. */
static phrase mi_text(const hfv_transmission *signal) {
    phrase words = {""};
    if (!signal->has_mi) return words;
    for (int i = 0; i < HFV_MI_BYTES - 1; i++) append(&words, "%02x", signal->mi[i]);
    append(&words, "%x", signal->mi[HFV_MI_BYTES - 1] >> 4);
    return words;
}

/* Only STANAG 4197 has a preamble, a phase map and readings. */
static bool is_standard(const hfv_transmission *signal) {
    return hfv_waveform_of(signal->mode)->bit == HFV_WAVEFORM_STANAG4197;
}

static phrase phase_map_text(const hfv_phase_map *map) {
    phrase words = {""};
    for (int dibit = 0; dibit < 4; dibit++)
        append(&words, dibit ? ",%d" : "%d", map->degrees[dibit]);
    return words;
}

static void add_text_unless_empty(cJSON *object, const char *name, const char *text) {
    hfv_json_add_text(object, name, *text ? text : NULL);
}

static cJSON *event_of(const hfv_heard *heard, bool ended) {
    const hfv_transmission *signal = &heard->signal;
    cJSON *event = hfv_json_event(ended ? "end" : "start");
    hfv_json_add_number(event, "id", signal->id, 0);
    hfv_json_add_text(event, "file", heard->file);
    hfv_json_add_number(event, "start_s", signal->start_s, 3);
    if (ended) hfv_json_add_number(event, "end_s", signal->end_s, 3);
    add_text_unless_empty(event, "utc", utc_text(heard->utc_s).text);
    hfv_json_add_number(event, "dial_hz", heard->dial_hz, 1);
    hfv_json_add_text(event, "mode", hfv_mode_name(signal->mode));
    cJSON_AddBoolToObject(event, "preamble", signal->preamble);
    hfv_json_add_number(event, "control", signal->has_mi ? (double)signal->control : NAN, 0);
    add_text_unless_empty(event, "mi", mi_text(signal).text);
    add_text_unless_empty(event, "call", signal->call);
    hfv_json_add_number(event, "offset_hz", signal->offset_hz, 1);
    cJSON_AddBoolToObject(event, "inverted", signal->inverted);
    if (ended) hfv_json_add_number(event, "clock_ppm", signal->clock_ppm, 0);
    hfv_json_add_number(event, "snr_db", signal->snr_db, 1);
    if (ended) {
        hfv_json_add_number(event, "frames", (double)signal->frames, 0);
        hfv_json_add_number(event, "lost", (double)signal->lost, 0);
        cJSON_AddBoolToObject(event, "eot", signal->eot);
    }
    hfv_json_add_text(event, "sideband", hfv_sideband_names[heard->sideband]);
    hfv_json_add_number(event, "dial_offset_hz", heard->iq ? signal->dial_offset_hz : NAN, 1);
    hfv_json_add_text(event, "phase_map",
                      is_standard(signal) ? phase_map_text(&signal->phase_map).text : NULL);
    hfv_json_add_number(event, "resumes", signal->resumes ? (double)signal->resumes : NAN, 0);
    if (ended) {
        hfv_json_add_number(event, "doubtful", (double)signal->doubtful, 0);
        hfv_json_add_text(event, "why", reasons[signal->why].name);
        hfv_json_add_number(event, "level_dbfs", heard->level.level_dbfs, 1);
        hfv_json_add_number(event, "clipped", heard->level.clipped, 5);
        const hfv_reading_report reading =
            hfv_reading_report_of(signal, phase_map_text(&signal->phase_map).text);
        hfv_json_add_text(event, "reading", reading.names);
        hfv_json_add_text(event, "unsettled", reading.unsettled);
        add_text_unless_empty(event, "tx_options", reading.options);
    }
    return event;
}

cJSON *hfv_heard_start_event(const hfv_heard *heard) {
    return event_of(heard, false);
}

cJSON *hfv_heard_end_event(const hfv_heard *heard) {
    return event_of(heard, true);
}

/* Each part begins with a comma. */
static phrase who_and_where(const hfv_heard *heard) {
    const hfv_transmission *signal = &heard->signal;
    phrase words = {""};
    if (isfinite(heard->utc_s)) append(&words, ", %.19sZ", utc_text(heard->utc_s).text);
    if (isfinite(heard->dial_hz))
        append(&words, ", %.3f kHz", heard->dial_hz / 1e3);
    else if (heard->iq)
        append(&words, ", %+.3f kHz from the centre", signal->dial_offset_hz / 1e3);
    if (heard->sideband != HFV_SIDEBAND_EITHER)
        append(&words, "%s %s", heard->iq || isfinite(heard->dial_hz) ? "" : ",",
               heard->sideband == HFV_SIDEBAND_UPPER ? "USB" : "LSB");
    if (signal->call[0]) append(&words, ", from %s", signal->call);
    if (signal->resumes)
        append(&words, ", resuming #%u after a double", signal->resumes);
    else if (!signal->preamble && is_standard(signal))
        append(&words, ", joined late");
    return words;
}

static phrase how_it_was_heard(const hfv_transmission *signal) {
    phrase words = {""};
    append(&words, "SNR %.1f dB, offset %+.1f Hz, clock %+ld ppm, %llu %s, %llu lost",
           hfv_round_tenths(signal->snr_db), hfv_round_tenths(signal->offset_hz),
           lround(signal->clock_ppm), (unsigned long long)signal->frames,
           signal->mode == HFV_MODE_800 ? "superframes" : "frames",
           (unsigned long long)signal->lost);
    if (signal->doubtful > 0)
        append(&words, ", %llu doubtful", (unsigned long long)signal->doubtful);
    if ((signal->mode == HFV_MODE_800 || !is_standard(signal)) && !signal->eot)
        append(&words, ", no EOT");
    if (signal->inverted) append(&words, ", inverted");
    const hfv_phase_map usual = hfv_default_phase_map();
    if (is_standard(signal) && memcmp(&signal->phase_map, &usual, sizeof signal->phase_map) != 0)
        append(&words, ", phase map %s", phase_map_text(&signal->phase_map).text);
    return words;
}

void hfv_report_start(hfv_report *report, const hfv_heard *heard) {
    hfv_report_json(report, event_of(heard, false));
    hfv_report_text(report, "#%u begins at %.2f s%s", heard->signal.id, heard->signal.start_s,
                    who_and_where(heard).text);
}

static void report_reading(hfv_report *report, const hfv_transmission *signal) {
    const hfv_reading_report reading =
        hfv_reading_report_of(signal, phase_map_text(&signal->phase_map).text);
    if (reading.names[0])
        hfv_report_text(report, "   The sender reads the standard otherwise: %s", reading.names);
    if (reading.options[0])
        hfv_report_text(report, "   To send the same, give tx or talk: %s", reading.options);
    if (reading.unsettled[0] && (reading.names[0] || signal->why == HFV_WHY_RANDOM))
        hfv_report_text(report, "   It leaves these points open: %s", reading.unsettled);
}

void hfv_report_end(hfv_report *report, const hfv_heard *heard) {
    const hfv_transmission *signal = &heard->signal;
    const char *mode = hfv_mode_name(signal->mode);
    hfv_report_json(report, event_of(heard, true));
    hfv_report_text(report, "#%u %.2f to %.2f s, mode %s%s", signal->id, signal->start_s,
                    signal->end_s, mode ? mode : "unknown", who_and_where(heard).text);
    hfv_report_text(report, "   %s", how_it_was_heard(signal).text);
    if (signal->has_mi)
        hfv_report_text(report, "   control word %d, message indicator %s", signal->control,
                        mi_text(signal).text);
    if (isfinite(heard->level.level_dbfs))
        hfv_report_text(report, "   input level %.1f dBFS, %.1f %% clipped",
                        hfv_round_tenths(heard->level.level_dbfs), 100 * heard->level.clipped);
    if (signal->frames == 0 && signal->why != HFV_WHY_DATA)
        hfv_report_text(report, "   No payload was heard after the preamble.");
    else if (signal->mode == HFV_MODE_OPAQUE)
        hfv_report_text(report, "   %s", reasons[signal->why].sentence);
    else if (2 * (signal->lost + signal->doubtful) > signal->frames)
        hfv_report_text(
            report,
            "   Most of its frames are lost or probably spoilt: it was too weak, or disturbed.");
    report_reading(report, signal);
}
