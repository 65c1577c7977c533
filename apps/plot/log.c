#include "apps/plot/log.h"

#include "dsp/maths.h"
#include "link/modes.h"

#include <stdlib.h>

enum { WATERFALL_COLUMNS = 1400, DETAIL_COLUMNS = 900, OPENING_COLUMNS = 512, TREND_COLUMNS = 320 };

static const double margin_s = 0.2, opening_s = 2.3, audio_top_hz = 3500;

static size_t bins_per_row(const hfv_spectra *spectra) {
    return (spectra->bins + HFV_PLOT_WATERFALL_ROWS - 1) / HFV_PLOT_WATERFALL_ROWS;
}

static void take_spectrum(void *user, const float *powers) {
    hfv_plot_log *log = user;
    const size_t bins = bins_per_row(&log->spectra);
    float column[HFV_PLOT_WATERFALL_ROWS] = {0};
    for (size_t row = 0; row < log->waterfall.powers.rows; row++)
        for (size_t i = 0; i < bins; i++) column[row] += powers[row * bins + i];
    hfv_strip_add(&log->waterfall.powers, column);
}

static double spectrum_time_s(const hfv_plot_log *log, double index) {
    return log->source.start_s + index * log->spectra.step_s;
}

hfv_plot_log *hfv_plot_log_create(const hfv_source_info *source) {
    hfv_plot_log *log = calloc(1, sizeof *log);
    if (!log) return NULL;
    log->source = *source;
    const hfv_spectra *spectra = &log->spectra;
    if (hfv_spectra_init(&log->spectra, source->rate_hz, source->iq, take_spectrum, log) &&
        hfv_strip_init(&log->waterfall.powers, spectra->bins / bins_per_row(spectra),
                       WATERFALL_COLUMNS, spectrum_time_s(log, -0.5), spectra->step_s)) {
        log->waterfall.low_hz = spectra->low_hz - spectra->bin_hz / 2;
        log->waterfall.row_hz = spectra->bin_hz * (double)bins_per_row(spectra);
        return log;
    }
    hfv_plot_log_destroy(log);
    return NULL;
}

void hfv_plot_log_samples(hfv_plot_log *log, const hfv_source_info *source, const hfv_block *block,
                          const float *samples) {
    if (block->retuned && source->center_hz != log->source.center_hz) log->source.center_hz = NAN;
    hfv_spectra_push(&log->spectra, NULL, block->gap);
    hfv_spectra_push(&log->spectra, samples, block->count);
    log->samples += block->gap + block->count;
}

static void free_detail(hfv_plot_detail *detail) {
    if (!detail) return;
    hfv_strip_release(&detail->summary.trend);
    hfv_strip_release(&detail->whole.powers);
    hfv_strip_release(&detail->opening.powers);
    hfv_strip_release(&detail->tone_snrs.powers);
    free(detail);
}

static hfv_plot_detail *create_detail(const hfv_plot_log *log, const hfv_heard *heard) {
    hfv_plot_detail *detail = calloc(1, sizeof *detail);
    if (!detail) return NULL;
    const hfv_spectra *spectra = &log->spectra;
    const double first =
        fmax(0, round((heard->signal.start_s - margin_s - log->source.start_s) / spectra->step_s));
    const double start_s = spectrum_time_s(log, first - 0.5);
    const hfv_waveform *waveform = hfv_waveform_of(heard->signal.mode);
    const double voice_s = heard->signal.start_s + (heard->signal.preamble ? waveform->lead_s : 0);
    const size_t rows = (size_t)(audio_top_hz / spectra->bin_hz) + 1;
    detail->next_spectrum = (uint64_t)first;
    detail->whole = detail->opening =
        (hfv_waterfall){.low_hz = -spectra->bin_hz / 2, .row_hz = spectra->bin_hz};
    const size_t tones = heard->signal.mode == HFV_MODE_NEURAL ? HFV_NEURAL_TONES : HFV_TONES;
    detail->tone_snrs = (hfv_waterfall){.low_hz = waveform->center_hz - waveform->width_hz / 2,
                                        .row_hz = waveform->width_hz / (double)tones};
    detail->random = hfv_random_start(heard->signal.id, 0);
    if (hfv_strip_init(&detail->summary.trend, HFV_TREND_ROWS, TREND_COLUMNS, voice_s,
                       waveform->modem_frame_s) &&
        hfv_strip_init(&detail->tone_snrs.powers, tones, TREND_COLUMNS, voice_s,
                       waveform->modem_frame_s) &&
        hfv_strip_init(&detail->whole.powers, rows, DETAIL_COLUMNS, start_s, spectra->step_s) &&
        hfv_strip_init(&detail->opening.powers, rows, OPENING_COLUMNS, start_s, spectra->step_s))
        return detail;
    free_detail(detail);
    return NULL;
}

/* Gives the link to the transmission's detail, which is NULL only without memory. */
static hfv_plot_detail **find_detail(hfv_plot_log *log, const hfv_heard *heard) {
    hfv_plot_detail **link = &log->open;
    while (*link && (*link)->summary.heard.signal.id != heard->signal.id) link = &(*link)->next;
    if (!*link) *link = create_detail(log, heard);
    if (*link)
        (*link)->summary.heard = *heard;
    else
        log->out_of_memory = true;
    return link;
}

double hfv_plot_stream_hz(const hfv_heard *heard, double audio_hz) {
    if (!heard->iq) return audio_hz;
    const bool lower = heard->signal.sideband == HFV_SIDEBAND_LOWER;
    return heard->signal.dial_offset_hz + (lower ? -audio_hz : audio_hz);
}

static void copy_spectra(const hfv_plot_log *log, hfv_plot_detail *detail, double until_s) {
    const hfv_spectra *spectra = &log->spectra;
    for (; detail->next_spectrum < spectra->count; detail->next_spectrum++) {
        const double time_s = spectrum_time_s(log, (double)detail->next_spectrum);
        if (time_s > until_s) break;
        float column[HFV_PLOT_WATERFALL_ROWS];
        for (size_t row = 0; row < detail->whole.powers.rows; row++)
            column[row] = hfv_spectra_recall(
                spectra, detail->next_spectrum,
                hfv_plot_stream_hz(&detail->summary.heard, (double)row * spectra->bin_hz));
        hfv_strip_add(&detail->whole.powers, column);
        if (time_s < detail->opening.powers.start_s + opening_s)
            hfv_strip_add(&detail->opening.powers, column);
    }
}

void hfv_plot_log_frame(hfv_plot_log *log, const hfv_heard *heard,
                        const hfv_rx_diagnostics *diagnostics) {
    hfv_plot_detail *detail = *find_detail(log, heard);
    if (!detail) return;
    hfv_strip *trend = &detail->summary.trend;
    /* The trend keeps the pace of voice frames, and data has 27 frames to their 16. */
    const bool data = heard->signal.why == HFV_WHY_DATA;
    if (data && diagnostics->number * 16 < trend->given * 27) return;
    const bool neural = heard->signal.mode == HFV_MODE_NEURAL;
    const size_t tones = data ? (size_t)diagnostics->tones : detail->tone_snrs.powers.rows;
    const float *snrs_db = neural ? diagnostics->neural_tone_snr_db : diagnostics->tone_snr_db;
    float snrs[HFV_NEURAL_TONES] = {0};
    for (size_t tone = 0; tone < tones; tone++) snrs[tone] = (float)hfv_db_to_power(snrs_db[tone]);
    hfv_strip_add(&detail->tone_snrs.powers, snrs);
    for (size_t tone = 0; tone < tones && !neural; tone++) {
        /* Reservoir sampling: every phase change so far is as likely to be shown. */
        const uint64_t seen = trend->given * HFV_TONES + tone + 1;
        const uint64_t place = detail->dot_count < HFV_PLOT_DOTS
                                   ? detail->dot_count++
                                   : hfv_random_bits(&detail->random) % seen;
        /* A change is the product of two amplitudes, so fading would crowd most at the middle. */
        const float *change = diagnostics->phase_change[tone];
        const float scale = 1 / sqrtf(hypotf(change[0], change[1]) + HFV_SILENT_POWER);
        for (size_t part = 0; place < HFV_PLOT_DOTS && part < 2; part++)
            detail->dots[place][part] = scale * change[part];
    }
    hfv_strip_add(trend, (const float[]){[HFV_TREND_SNR_DB] = (float)diagnostics->snr_db,
                                         [HFV_TREND_OFFSET_HZ] = (float)diagnostics->offset_hz});
    copy_spectra(log, detail,
                 trend->start_s +
                     (double)trend->given *
                         hfv_waveform_of(detail->summary.heard.signal.mode)->modem_frame_s);
}

void hfv_plot_log_end(hfv_plot_log *log, const hfv_heard *heard) {
    hfv_plot_detail **link = find_detail(log, heard), *detail = *link;
    if (!detail) return;
    *link = detail->next;
    copy_spectra(log, detail, heard->signal.end_s + margin_s);
    if (log->transmissions < HFV_PLOT_MAX_TRANSMISSIONS) {
        /* They are kept in the order in which they began. */
        hfv_plot_summary *kept = &log->summaries[log->transmissions];
        for (; kept > log->summaries && kept[-1].heard.signal.id > heard->signal.id; kept--)
            kept[0] = kept[-1];
        *kept = (hfv_plot_summary){.heard = *heard};
        log->out_of_memory |= !hfv_strip_copy(&kept->trend, &detail->summary.trend);
    }
    log->transmissions++;
    if (log->last != log->longest) free_detail(log->last);
    log->last = detail;
    if (log->longest && log->longest->summary.trend.given >= detail->summary.trend.given) return;
    free_detail(log->longest);
    log->longest = detail;
}

void hfv_plot_log_forget(hfv_plot_log *log) {
    for (size_t i = 0; i < hfv_min_size(log->transmissions, HFV_PLOT_MAX_TRANSMISSIONS); i++)
        hfv_strip_release(&log->summaries[i].trend);
    log->transmissions = 0;
}

void hfv_plot_log_destroy(hfv_plot_log *log) {
    if (!log) return;
    for (hfv_plot_detail *detail = log->open, *next; detail; detail = next) {
        next = detail->next;
        free_detail(detail);
    }
    if (log->last != log->longest) free_detail(log->last);
    free_detail(log->longest);
    hfv_plot_log_forget(log);
    hfv_strip_release(&log->waterfall.powers);
    hfv_spectra_release(&log->spectra);
    free(log);
}
