#include "apps/irig/events.h"

#include "apps/options/endpoint_options.h"
#include "dsp/maths.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

bool hfv_irig_report_open(hfv_report *report, const char *out, const hfv_endpoint_options *options,
                          hfv_error *error) {
    const char *const outputs[] = {out, report->log_path};
    return hfv_endpoint_outputs_differ(outputs, HFV_COUNT(outputs), error) &&
           hfv_report_open(report, hfv_output_is_stdout(out), options, error);
}

void hfv_irig_report_gap(hfv_report *report, const hfv_irig_stream *stream, uint64_t frames_before,
                         const hfv_irig_frame *frame) {
    const double start_s = (double)frames_before / stream->frame_rate_hz;
    char slip[48] = "";
    if (frame->slip_bits)
        snprintf(slip, sizeof slip, ", slip of %+" PRId64 " bit%s", frame->slip_bits,
                 plural((uint64_t)llabs(frame->slip_bits)));
    hfv_report_text(report, "%.3f s: %" PRIu64 " frame%s lost%s", start_s, frame->lost_before,
                    plural(frame->lost_before), slip);

    cJSON *event = hfv_json_event("lost");
    hfv_json_add_number(event, "start_s", start_s, 6);
    hfv_json_add_number(event, "frames", (double)frame->lost_before, 0);
    hfv_json_add_number(event, "slip_bits", (double)frame->slip_bits, 0);
    hfv_report_json(report, event);
}

bool hfv_irig_report_end(hfv_report *report, const hfv_irig_stream *stream,
                         const hfv_irig_totals *totals, hfv_error *error) {
    const double length_s = (double)totals->frames / stream->frame_rate_hz;
    hfv_report_text(report,
                    "%" PRIu64 " frame%s from bit %" PRIu64 ", %" PRIu64 " lost, %" PRIu64
                    " slip%s: %.2f s of CVSD at %.10g bit/s",
                    totals->frames, plural(totals->frames), totals->first_bit, totals->lost,
                    totals->slips, plural(totals->slips), length_s, stream->cvsd_rate_bps);

    cJSON *event = hfv_json_event("end");
    hfv_json_add_number(event, "frames", (double)totals->frames, 0);
    hfv_json_add_number(event, "lost", (double)totals->lost, 0);
    hfv_json_add_number(event, "slips", (double)totals->slips, 0);
    hfv_json_add_number(event, "first_bit", (double)totals->first_bit, 0);
    hfv_json_add_number(event, "length_s", length_s, 6);
    hfv_json_add_number(event, "bit_rate", stream->cvsd_rate_bps, 6);
    hfv_report_json(report, event);
    return hfv_report_finish(report, error);
}
