#include "apps/rx/job.h"

#include "apps/interrupt.h"
#include "apps/report/progress.h"
#include "apps/rx/scan.h"
#include "radio/endpoint.h"

#include <math.h>

enum { BLOCK_SAMPLES = 8192 };
static const double mark_margin_hz = 1000; /* An annotation may leave out the dial. */

/* One pass over the recording, taken one way. */
typedef struct {
    const hfv_rx_job *job;
    hfv_rx_settings settings; /* The user's, with what sets this reading apart. */
    hfv_outlet outlet;
    bool is_second;
    hfv_source *source;
    hfv_scan scan;
    hfv_reception *reception;
    double share_shown; /* On the progress bar. */
} reading;

static void pass_warning_on(void *outlet, const char *text) {
    hfv_outlet_print(outlet, HFV_RECORD_WARNING, "%s", text);
}

/* Among many files of both kinds, the options apply to those that they can. */
static bool options_apply(const hfv_rx_settings *settings, const hfv_source_info *source,
                          hfv_error *error) {
    const hfv_endpoint_options *options = &settings->endpoint;
    const char *for_iq = isfinite(options->search_low_hz) ? "--search"
                         : isfinite(options->center_hz)   ? "--center"
                                                          : NULL;
    if (settings->rig && source->iq)
        return hfv_fail_usage(error, "--rig goes with a rig's audio, and %s is IQ", source->name);
    if (!for_iq || source->iq || hfv_rx_recording_count(settings) > 1) return true;
    return hfv_fail_usage(error, "%s applies to IQ, and %s was read as %s", for_iq, source->name,
                          source->description);
}

static bool open_reading(reading *pass, hfv_error *error) {
    const hfv_rx_settings *settings = &pass->settings;
    hfv_endpoint_options options = settings->endpoint;
    options.on_warning = pass->is_second ? NULL : pass_warning_on;
    options.user = &pass->outlet;
    const char *file = pass->job->origin.file;
    if (!hfv_scan_begin(&pass->scan, settings, &pass->outlet, error)) return false;
    pass->source = settings->join ? hfv_source_open_joined(options.inputs, options.input_count,
                                                           &options, error)
                                  : hfv_source_open(file, &options, error);
    if (!pass->source || !options_apply(settings, &pass->source->info, error)) return false;
    const hfv_source_info placed = hfv_scan_place(&pass->scan, pass->source);
    pass->reception = hfv_reception_create(settings, &pass->job->origin, &placed, error);
    return pass->reception != NULL;
}

static void close_reading(reading *pass) {
    hfv_reception_destroy(pass->reception);
    hfv_source_close(pass->source);
}

static void show_progress(reading *pass, double share) {
    if (pass->is_second || !(share > pass->share_shown)) return;
    share = fmin(share, 1);
    hfv_progress_advance((share - pass->share_shown) * pass->job->progress);
    pass->share_shown = share;
}

static hfv_read_status read_block(reading *pass, hfv_error *error) {
    float samples[2 * BLOCK_SAMPLES];
    hfv_block block;
    const hfv_read_status status =
        hfv_source_read(pass->source, samples, BLOCK_SAMPLES, &block, error);
    if (status != HFV_READ_OK) return status;
    hfv_scan_admit(&pass->scan, pass->source, &block);
    const hfv_source_info placed = hfv_scan_place(&pass->scan, pass->source);
    if (!hfv_reception_push(pass->reception, &placed, &block, samples, error))
        return HFV_READ_FAILED;
    const hfv_rx_tally tally = hfv_reception_tally(pass->reception);
    hfv_scan_advance(&pass->scan, pass->source, &block, &tally);
    show_progress(pass, tally.length_s / placed.length_s);
    return HFV_READ_OK;
}

static bool read_to_end(reading *pass, hfv_error *error) {
    hfv_read_status status = HFV_READ_OK;
    while (status == HFV_READ_OK && !atomic_load(pass->job->give_up))
        status = read_block(pass, error);
    hfv_error later_failure;
    const bool failed = status == HFV_READ_FAILED;
    return hfv_reception_finish(pass->reception, failed ? &later_failure : error) && !failed;
}

static void introduce(const reading *pass) {
    const hfv_source_info *info = &pass->source->info;
    hfv_outlet_print(&pass->outlet, HFV_RECORD_HEADING, "%s: %s", info->name, info->description);
    if (pass->settings.scan.count > 1)
        hfv_outlet_print(&pass->outlet, HFV_RECORD_HEADING, "   scanning %zu dials, for %g s each",
                         pass->settings.scan.count, pass->settings.dwell_s);
    /* Once is enough for a week of files. */
    if (info->overrides[0] && pass->outlet.lane == 0)
        hfv_outlet_print(&pass->outlet, HFV_RECORD_HEADING, "   (to override that: %s)",
                         info->overrides);
}

static void introduce_again(const reading *first, const reading *second) {
    const hfv_source_info *info = &second->source->info;
    if (second->settings.endpoint.in_channel == first->settings.endpoint.in_channel)
        hfv_outlet_print(&second->outlet, HFV_RECORD_HEADING,
                         "   nothing so far; trying where its annotations point");
    else
        hfv_outlet_print(&second->outlet, HFV_RECORD_HEADING, "   nothing so far; trying it as %s",
                         info->description);
}

/* A narrow search hears deeper, two receivers can pass for IQ, and IQ can pass for stereo. */
static bool plan_second_reading(const reading *first, hfv_endpoint_options *options) {
    const hfv_source_info *info = &first->source->info;
    if (hfv_reception_tally(first->reception).transmissions > 0 || !info->rereadable ||
        hfv_interrupted())
        return false;
    const bool searched_all = info->iq && isnan(options->dial_hz) && isnan(options->search_low_hz);
    if (searched_all && info->marked_low_hz < info->marked_high_hz) {
        options->search_low_hz = info->marked_low_hz - mark_margin_hz;
        options->search_high_hz = info->marked_high_hz + mark_margin_hz;
        return true;
    }
    options->in_channel = info->other_channel;
    return info->other_channel != HFV_IN_CHANNEL_AUTO;
}

/* A second reading that the user's options rule out cannot be opened, and is simply not tried. */
static bool read_once_or_twice(reading *first, reading *second, hfv_error *error) {
    if (!open_reading(first, error)) return false;
    introduce(first);
    if (!read_to_end(first, error)) return false;
    hfv_error ignored;
    if (!plan_second_reading(first, &second->settings.endpoint) ||
        !open_reading(second, &ignored)) {
        const hfv_source_info *info = &first->source->info;
        if (info->other_channel == HFV_IN_CHANNEL_IQ2)
            hfv_outlet_print(&first->outlet, HFV_RECORD_NOTE,
                             "%s: its second tuner was not searched; --in-channel iq2 does that",
                             info->name);
        return true;
    }
    introduce_again(first, second);
    return read_to_end(second, error);
}

bool hfv_rx_job_run(const hfv_rx_job *job, unsigned *transmissions, hfv_error *error) {
    reading first = {.job = job, .settings = *job->settings, .outlet = job->origin.outlet};
    reading second = first;
    second.is_second = true;
    bool done = read_once_or_twice(&first, &second, error);
    const bool second_won = second.reception && hfv_reception_tally(second.reception).transmissions;
    const reading *best = second_won ? &second : &first;
    const hfv_rx_tally tally =
        best->reception ? hfv_reception_tally(best->reception) : (hfv_rx_tally){0};
    const bool abandoned = hfv_rx_abandoned(job->settings);
    if (done && !abandoned && !atomic_load(job->give_up))
        hfv_rx_advise(&best->outlet, job->settings, &best->source->info, &tally);
    /* What a live source gave before it failed cannot be had again. */
    const bool salvaged = job->origin.live && tally.length_s > 0;
    hfv_error plot_failure;
    if (!abandoned && (done || salvaged) &&
        !hfv_reception_save_plot(best->reception, done ? error : &plot_failure)) {
        if (!done) hfv_outlet_print(&best->outlet, HFV_RECORD_ERROR, "%s", plot_failure.text);
        done = false;
    }
    *transmissions = tally.transmissions;
    show_progress(&first, 1);
    close_reading(&second);
    close_reading(&first);
    return done;
}
