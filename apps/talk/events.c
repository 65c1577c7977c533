#include "apps/talk/events.h"

#include "apps/report/messages.h"
#include "apps/report/transmission.h"
#include "radio/io/utc.h"

static cJSON *timed_event(const char *name, double utc_s) {
    char utc[HFV_UTC_TEXT_SIZE];
    hfv_utc_format(utc_s, utc);
    cJSON *object = hfv_json_event(name);
    hfv_json_add_text(object, "utc", utc);
    return object;
}

void hfv_report_ready(hfv_report *report, const hfv_talk_settings *settings, double utc_s) {
    const bool sends = hfv_talk_can_send(settings);
    const char *mode = hfv_mode_name(settings->signal.mode);
    cJSON *object = timed_event("ready", utc_s);
    hfv_json_add_text(object, "mode", mode);
    hfv_json_add_text(object, "radio_in", settings->radio_in);
    hfv_json_add_text(object, "radio_out", sends ? settings->radio_out : NULL);
    hfv_json_add_text(object, "ptt", settings->endpoint.devices.ptt.spelling);
    hfv_report_json(report, object);
    if (sends)
        hfv_report_text(report, "ready on %s in mode %s; type key, unkey or quit",
                        settings->radio_in, mode);
    else
        hfv_report_text(report, "ready on %s; without --ptt it only listens", settings->radio_in);
}

static void report_own_doing(hfv_report *report, const hfv_talk_event *event) {
    const char *mode = hfv_mode_name(event->mode);
    cJSON *object;
    if (event->kind == HFV_EVENT_UNKEYED) {
        object = timed_event("unkeyed", event->utc_s);
        hfv_json_add_number(object, "on_air_s", event->on_air_s, 2);
        hfv_report_text(report, "off the air after %.1f s", event->on_air_s);
    } else if (event->kind == HFV_EVENT_KEYED) {
        object = timed_event("keyed", event->utc_s);
        hfv_json_add_text(object, "mode", mode);
        cJSON_AddBoolToObject(object, "test", event->test);
        hfv_report_text(report, "on the air in mode %s%s", mode,
                        event->test ? ", with the test signal" : "");
    } else {
        object = timed_event("mode", event->utc_s);
        hfv_json_add_text(object, "mode", mode);
        hfv_report_text(report, "the next transmission is in mode %s", mode);
    }
    hfv_report_json(report, object);
}

/* As text it goes to standard error, so only a log needs a copy. */
static void report_trouble(hfv_report *report, const char *name, const hfv_talk_event *event) {
    cJSON *object = timed_event(name, event->utc_s);
    hfv_json_add_text(object, "text", event->text);
    hfv_report_json(report, object);
    if (report->log) hfv_report_text(report, "%s: %s", name, event->text);
}

void hfv_report_talk_event(hfv_report *report, const hfv_talk_event *event,
                           const hfv_source_info *tuned_to) {
    const hfv_heard heard = hfv_heard_in(&event->heard, tuned_to);
    switch (event->kind) {
    case HFV_EVENT_KEYED:
    case HFV_EVENT_UNKEYED:
    case HFV_EVENT_MODE: report_own_doing(report, event); break;
    case HFV_EVENT_START: hfv_report_start(report, &heard); break;
    case HFV_EVENT_END: hfv_report_end(report, &heard); break;
    case HFV_EVENT_LIMIT: report_trouble(report, "limit", event); break;
    case HFV_EVENT_WARNING: report_trouble(report, "warning", event); break;
    case HFV_EVENT_FAULT: report_trouble(report, "fault", event); break;
    }
}

void hfv_print_if_trouble(const hfv_talk_event *event) {
    if (event->kind == HFV_EVENT_FAULT) hfv_print_error("%s", event->text);
    if (event->kind == HFV_EVENT_WARNING || event->kind == HFV_EVENT_LIMIT)
        hfv_print_warning("%s", event->text);
}
