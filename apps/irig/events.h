/* What irig insert and irig extract report. */
#ifndef HFV_APPS_IRIG_EVENTS_H
#define HFV_APPS_IRIG_EVENTS_H

#include "apps/irig/frame_options.h"
#include "apps/report/report.h"
#include "vocoder/irig/sync.h"

typedef struct {
    uint64_t frames; /* The lost ones too. */
    uint64_t lost, slips;
    uint64_t first_bit; /* Of the first frame. */
} hfv_irig_totals;

/* Opens `report` for a command whose other output is `out`. */
bool hfv_irig_report_open(hfv_report *report, const char *out, const hfv_endpoint_options *options,
                          hfv_error *error);
/* Reports the gap before `frame`, which began after `frames_before` frames. */
void hfv_irig_report_gap(hfv_report *report, const hfv_irig_stream *stream, uint64_t frames_before,
                         const hfv_irig_frame *frame);
/* Reports the totals, and finishes the report. */
bool hfv_irig_report_end(hfv_report *report, const hfv_irig_stream *stream,
                         const hfv_irig_totals *totals, hfv_error *error);

#endif
