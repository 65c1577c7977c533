/* A station's events as results, in text or JSON. */
#ifndef HFV_APPS_TALK_EVENTS_H
#define HFV_APPS_TALK_EVENTS_H

#include "apps/talk/engine/event.h"
#include "apps/talk/settings.h"

cJSON *hfv_ready_json(const hfv_talk_settings *settings, hfv_mode mode, double utc_s);
cJSON *hfv_talk_event_json(const hfv_talk_event *event);
/* The event in a sentence; empty for START and END. */
void hfv_talk_event_words(const hfv_talk_event *event, char words[HFV_EVENT_TEXT_BYTES]);

/* Deletes `ready`. */
void hfv_report_ready(hfv_report *report, const hfv_talk_settings *settings, cJSON *ready);
void hfv_report_talk_event(hfv_report *report, const hfv_talk_event *event);
/* Prints it on standard error, if it is a warning, a fault or the time limit. */
void hfv_print_if_trouble(const hfv_talk_event *event);

#endif
