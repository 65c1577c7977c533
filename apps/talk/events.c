#include "apps/talk/events.h"

#include "apps/report/messages.h"
#include "radio/io/utc.h"

#include <math.h>

static const char *const event_names[] = {[HFV_EVENT_KEYED] = "keyed",
                                          [HFV_EVENT_UNKEYED] = "unkeyed",
                                          [HFV_EVENT_MODE] = "mode",
                                          [HFV_EVENT_LIMIT] = "limit",
                                          [HFV_EVENT_WARNING] = "warning",
                                          [HFV_EVENT_FAULT] = "fault",
                                          [HFV_EVENT_RIG] = "rig",
                                          [HFV_EVENT_MONITOR] = "monitor",
                                          [HFV_EVENT_REPLAY] = "replay",
                                          [HFV_EVENT_PLAY] = "play",
                                          [HFV_EVENT_PLAYED] = "played",
                                          [HFV_EVENT_WORKED] = "worked",
                                          [HFV_EVENT_RECONNECTED] = "reconnected"};

static cJSON *timed_event(const char *name, double utc_s) {
    char utc[HFV_UTC_TEXT_SIZE];
    hfv_utc_format(utc_s, utc);
    cJSON *object = hfv_json_event(name);
    hfv_json_add_text(object, "utc", utc);
    return object;
}

cJSON *hfv_ready_json(const hfv_talk_settings *settings, hfv_mode mode, double utc_s) {
    cJSON *object = timed_event("ready", utc_s);
    hfv_json_add_text(object, "mode", hfv_talk_mode_name(mode));
    hfv_json_add_text(object, "radio_in", settings->radio_in);
    hfv_json_add_text(object, "radio_out",
                      hfv_talk_can_send(settings) ? settings->radio_out : NULL);
    hfv_json_add_text(object, "ptt", settings->endpoint.devices.ptt.spelling);
    return object;
}

void hfv_report_ready(hfv_report *report, const hfv_talk_settings *settings, cJSON *ready) {
    hfv_report_json(report, ready);
    if (hfv_talk_can_send(settings))
        hfv_report_text(report, "ready on %s in mode %s; type key, unkey or quit",
                        settings->radio_in, hfv_talk_mode_name(settings->mode));
    else
        hfv_report_text(report, "ready on %s; without --ptt it only listens", settings->radio_in);
}

cJSON *hfv_talk_event_json(const hfv_talk_event *event) {
    if (event->kind == HFV_EVENT_START) return hfv_heard_start_event(&event->heard);
    if (event->kind == HFV_EVENT_END) return hfv_heard_end_event(&event->heard);
    cJSON *object = timed_event(event_names[event->kind], event->utc_s);
    const char *mode = hfv_talk_mode_name(event->mode);
    switch (event->kind) {
    case HFV_EVENT_KEYED:
        hfv_json_add_text(object, "mode", mode);
        cJSON_AddBoolToObject(object, "test", event->test);
        break;
    case HFV_EVENT_UNKEYED: hfv_json_add_number(object, "on_air_s", event->on_air_s, 2); break;
    case HFV_EVENT_MODE: hfv_json_add_text(object, "mode", mode); break;
    case HFV_EVENT_RIG:
        hfv_json_add_number(object, "dial_hz", event->dial.dial_hz, 1);
        hfv_json_add_text(object, "rig_mode", *event->dial.rig_mode ? event->dial.rig_mode : NULL);
        hfv_json_add_number(object, "passband_hz", event->dial.passband_hz, 0);
        break;
    case HFV_EVENT_MONITOR: cJSON_AddBoolToObject(object, "on", event->on); break;
    case HFV_EVENT_REPLAY: hfv_json_add_number(object, "id", event->number, 0); break;
    case HFV_EVENT_PLAY:
    case HFV_EVENT_PLAYED:
        hfv_json_add_text(object, event->kind == HFV_EVENT_PLAY ? "file" : "text", event->text);
        hfv_json_add_number(object, "count", event->number, 0);
        break;
    case HFV_EVENT_WORKED:
        hfv_json_add_text(object, "call", event->text);
        hfv_json_add_text(object, "mode", mode);
        break;
    case HFV_EVENT_RECONNECTED: break;
    default: hfv_json_add_text(object, "text", event->text); break;
    }
    return object;
}

static void put_dial_in_words(const hfv_dial_reading *dial, hfv_error *words) {
    if (!isfinite(dial->dial_hz)) {
        hfv_fail(words, "the radio's dial is not known");
        return;
    }
    hfv_fail(words, "the radio is on %.3f kHz", dial->dial_hz / 1e3);
    if (*dial->rig_mode) hfv_fail(words, "%s %s", words->text, dial->rig_mode);
    if (dial->passband_hz > 0) hfv_fail(words, "%s, %.0f Hz wide", words->text, dial->passband_hz);
}

void hfv_talk_event_words(const hfv_talk_event *event, char words[HFV_EVENT_TEXT_BYTES]) {
    const char *mode = hfv_talk_mode_name(event->mode), *text = event->text;
    hfv_error line = {0};
    switch (event->kind) {
    case HFV_EVENT_KEYED:
        hfv_fail(&line, "on the air in mode %s%s", mode,
                 event->test ? ", with the test signal" : "");
        break;
    case HFV_EVENT_UNKEYED: hfv_fail(&line, "off the air after %.1f s", event->on_air_s); break;
    case HFV_EVENT_MODE: hfv_fail(&line, "the next transmission is in mode %s", mode); break;
    case HFV_EVENT_RIG: put_dial_in_words(&event->dial, &line); break;
    case HFV_EVENT_MONITOR:
        hfv_fail(&line, "the band is %s between transmissions", event->on ? "heard" : "muted");
        break;
    case HFV_EVENT_REPLAY: hfv_fail(&line, "replaying #%u", event->number); break;
    case HFV_EVENT_PLAY: hfv_fail(&line, "sending %s", text); break;
    case HFV_EVENT_PLAYED: hfv_fail(&line, "the voice keyer has stopped: %s", text); break;
    case HFV_EVENT_WORKED:
        hfv_fail(&line, "logged a contact with %s in mode %s", text, mode);
        break;
    case HFV_EVENT_RECONNECTED: hfv_fail(&line, "the devices are open again"); break;
    default: hfv_fail(&line, "%s", text); break;
    }
    snprintf(words, HFV_EVENT_TEXT_BYTES, "%.*s", HFV_EVENT_TEXT_BYTES - 1, line.text);
}

static bool is_trouble(const hfv_talk_event *event) {
    return event->kind == HFV_EVENT_LIMIT || event->kind == HFV_EVENT_WARNING ||
           event->kind == HFV_EVENT_FAULT;
}

void hfv_report_talk_event(hfv_report *report, const hfv_talk_event *event) {
    if (event->kind == HFV_EVENT_START || event->kind == HFV_EVENT_END) {
        (event->kind == HFV_EVENT_START ? hfv_report_start : hfv_report_end)(report, &event->heard);
        return;
    }
    char words[HFV_EVENT_TEXT_BYTES];
    hfv_talk_event_words(event, words);
    hfv_report_json(report, hfv_talk_event_json(event));
    if (!is_trouble(event))
        hfv_report_text(report, "%s", words);
    else if (report->log) /* As text it goes to standard error, so only a log needs a copy. */
        hfv_report_text(report, "%s: %s", event_names[event->kind], words);
}

void hfv_print_if_trouble(const hfv_talk_event *event) {
    if (is_trouble(event))
        (event->kind == HFV_EVENT_FAULT ? hfv_print_error : hfv_print_warning)("%s", event->text);
}
