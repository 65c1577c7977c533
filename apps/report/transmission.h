/* The start and end of a received transmission, as `rx` and `talk` report them. */
#ifndef HFV_APPS_REPORT_TRANSMISSION_H
#define HFV_APPS_REPORT_TRANSMISSION_H

#include "apps/report/input_level.h"
#include "apps/report/report.h"
#include "link/modes.h"
#include "radio/source.h"

#include <hfvoice/receiver.h>

/* A transmission, placed in its recording and on the band. */
typedef struct {
    hfv_transmission signal; /* Its times count from the start of the recording. */
    const char *file;        /* Or NULL. */
    double utc_s;            /* Of its start; NaN if not known. */
    double dial_hz;          /* NaN if not known. */
    hfv_sideband sideband;   /* EITHER if not known. */
    bool iq;
    hfv_input_reading level; /* Of the input while it lasted; NaN unless the caller measures it. */
} hfv_heard;

/* `transmission` is from a receiver that was given all of `source`, which may be NULL. */
hfv_heard hfv_heard_in(const hfv_transmission *transmission, const hfv_source_info *source);

/* As text or JSON, whichever the report is. */
void hfv_report_start(hfv_report *report, const hfv_heard *heard);
void hfv_report_end(hfv_report *report, const hfv_heard *heard);

/* The "start" and "end" events, for a caller with more to add. */
cJSON *hfv_heard_start_event(const hfv_heard *heard);
cJSON *hfv_heard_end_event(const hfv_heard *heard);

/* A few words on why a payload is opaque, such as "too weak to read". */
const char *hfv_why_text(hfv_opaque_reason why);

#endif
