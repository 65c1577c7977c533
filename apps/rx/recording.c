#include "apps/rx/recording.h"

#include "apps/interrupt.h"
#include "apps/report/progress.h"
#include "apps/rx/reception.h"
#include "radio/endpoint.h"

#include <math.h>

enum { BLOCK_SAMPLES = 8192 };

/* One pass over the recording, with its channels taken one way. */
typedef struct {
    const hfv_recording *recording;
    hfv_outlet outlet;
    bool is_second;
    hfv_source *source;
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
    if (!for_iq || source->iq || hfv_rx_recording_count(settings) > 1) return true;
    return hfv_fail_usage(error, "%s applies to IQ, and %s was read as %s", for_iq, source->name,
                          source->description);
}

static bool open_reading(reading *pass, hfv_in_channel channel, hfv_error *error) {
    const hfv_rx_settings *settings = pass->recording->settings;
    hfv_endpoint_options options = settings->endpoint;
    options.in_channel = channel;
    options.on_warning = pass->is_second ? NULL : pass_warning_on;
    options.user = &pass->outlet;
    const char *file = options.inputs[pass->outlet.lane];
    pass->source = settings->join ? hfv_source_open_joined(options.inputs, options.input_count,
                                                           &options, error)
                                  : hfv_source_open(file, &options, error);
    if (!pass->source || !options_apply(settings, &pass->source->info, error)) return false;
    pass->reception = hfv_reception_create(settings, file, &pass->source->info, pass->outlet,
                                           pass->recording->live, error);
    return pass->reception != NULL;
}

static void close_reading(reading *pass) {
    hfv_reception_destroy(pass->reception);
    hfv_source_close(pass->source);
}

static void show_progress(reading *pass, double share) {
    if (pass->is_second || !(share > pass->share_shown)) return;
    share = fmin(share, 1);
    hfv_progress_advance((share - pass->share_shown) * pass->recording->progress);
    pass->share_shown = share;
}

static bool read_to_end(reading *pass, hfv_error *error) {
    const hfv_source_info *info = &pass->source->info;
    hfv_read_status status = HFV_READ_OK;
    while (status == HFV_READ_OK && !atomic_load(pass->recording->give_up)) {
        float samples[2 * BLOCK_SAMPLES];
        hfv_block block;
        status = hfv_source_read(pass->source, samples, BLOCK_SAMPLES, &block, error);
        if (status == HFV_READ_OK &&
            !hfv_reception_push(pass->reception, info, &block, samples, error))
            status = HFV_READ_FAILED;
        show_progress(pass, hfv_reception_tally(pass->reception).length_s / info->length_s);
    }
    hfv_error later_failure;
    const bool failed = status == HFV_READ_FAILED;
    return hfv_reception_finish(pass->reception, failed ? &later_failure : error) && !failed;
}

static void introduce(const reading *pass) {
    const hfv_source_info *info = &pass->source->info;
    hfv_outlet_print(&pass->outlet, HFV_RECORD_HEADING, "%s: %s%s", info->name,
                     pass->is_second ? "nothing there, so tried again as " : "", info->description);
    if (info->overrides[0] && !pass->is_second)
        hfv_outlet_print(&pass->outlet, HFV_RECORD_HEADING, "   (if that is wrong, use %s)",
                         info->overrides);
}

static bool deserves_second_reading(const reading *first) {
    const hfv_source_info *info = &first->source->info;
    const hfv_rx_tally tally = hfv_reception_tally(first->reception);
    return tally.transmissions == 0 && info->rereadable &&
           info->other_channel != HFV_IN_CHANNEL_AUTO && !hfv_interrupted();
}

/* Two receivers can pass for IQ, and IQ for stereo. A reading that cannot be opened, as when the
 * user's options rule it out, is simply not tried. */
static bool read_once_or_twice(reading *first, reading *second, hfv_error *error) {
    if (!open_reading(first, first->recording->settings->endpoint.in_channel, error)) return false;
    introduce(first);
    if (!read_to_end(first, error)) return false;
    hfv_error ignored;
    if (!deserves_second_reading(first) ||
        !open_reading(second, first->source->info.other_channel, &ignored))
        return true;
    introduce(second);
    return read_to_end(second, error);
}

bool hfv_recording_decode(const hfv_recording *recording, unsigned *transmissions,
                          hfv_error *error) {
    reading first = {.recording = recording, .outlet = recording->outlet}, second = first;
    second.is_second = true;
    const bool done = read_once_or_twice(&first, &second, error);
    const bool second_won = second.reception && hfv_reception_tally(second.reception).transmissions;
    const reading *best = second_won ? &second : &first;
    const hfv_rx_tally tally =
        best->reception ? hfv_reception_tally(best->reception) : (hfv_rx_tally){0};
    if (done) hfv_rx_advise(&best->outlet, recording->settings, &best->source->info, &tally);
    *transmissions = tally.transmissions;
    show_progress(&first, 1);
    close_reading(&second);
    close_reading(&first);
    return done;
}
