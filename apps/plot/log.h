/* What is kept of a recording and its transmissions for drawing them. */
#ifndef HFV_APPS_PLOT_LOG_H
#define HFV_APPS_PLOT_LOG_H

#include "apps/plot/recording_page.h"
#include "apps/plot/spectra.h"
#include "apps/plot/strip.h"
#include "dsp/random.h"

enum { HFV_PLOT_MAX_TRANSMISSIONS = 1000, HFV_PLOT_DOTS = 3000, HFV_PLOT_WATERFALL_ROWS = 512 };
enum { HFV_TREND_SNR_DB, HFV_TREND_OFFSET_HZ, HFV_TREND_ROWS };

typedef struct {
    hfv_strip powers;
    double low_hz, row_hz; /* The lower edge of the first row, and the height of each. */
} hfv_waterfall;

/* Kept for every transmission. */
typedef struct {
    hfv_heard heard;
    hfv_strip trend;
} hfv_plot_summary;

/* Kept only for the open transmissions, the last to end and the longest. */
typedef struct hfv_plot_detail {
    hfv_plot_summary summary;
    hfv_waterfall whole, opening; /* In audio frequencies. */
    uint64_t next_spectrum;
    hfv_waterfall tone_snrs;      /* Power ratios, with a row for each tone as it was sent. */
    float dots[HFV_PLOT_DOTS][2]; /* An even sample of the phase changes, if it has any. */
    size_t dot_count;
    hfv_random random;
    struct hfv_plot_detail *next;
} hfv_plot_detail;

struct hfv_plot_log {
    hfv_source_info source; /* Its centre is NaN if the radio was retuned. */
    uint64_t samples;
    hfv_spectra spectra;
    hfv_waterfall waterfall;
    hfv_plot_detail *open, *last, *longest; /* The last two may be the same. */
    size_t transmissions;                   /* Only the first of them have a summary. */
    hfv_plot_summary summaries[HFV_PLOT_MAX_TRANSMISSIONS];
    bool out_of_memory;
};

/* Where the audio frequency `audio_hz` of a transmission lies in the stream. */
double hfv_plot_stream_hz(const hfv_heard *heard, double audio_hz);

#endif
