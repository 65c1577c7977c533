/* A station's events as results, in text or JSON. */
#ifndef HFV_APPS_TALK_EVENTS_H
#define HFV_APPS_TALK_EVENTS_H

#include "apps/talk/engine/board.h"
#include "apps/talk/settings.h"
#include "radio/source.h"

void hfv_report_ready(hfv_report *report, const hfv_talk_settings *settings, double utc_s);
void hfv_report_talk_event(hfv_report *report, const hfv_talk_event *event,
                           const hfv_source_info *tuned_to);
/* Prints it on standard error, if it is a warning, a fault or the time limit. */
void hfv_print_if_trouble(const hfv_talk_event *event);

#endif
