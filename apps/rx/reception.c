#include "apps/rx/reception.h"

#include "apps/rx/traffic.h"
#include "apps/rx/tuning.h"
#include "dsp/maths.h"
#include "link/receiver.h"

#include <stdlib.h>

/* No lock outlasts a longer gap, so the receiver is started afresh rather than fed zeros. */
static const double longest_bridged_gap_s = 10;
static const double loudness_window_s = 2;

struct hfv_reception {
    const hfv_rx_settings *settings;
    hfv_traffic traffic;
    hfv_rx *receiver;
    /* The input as a whole, through restarts of the receiver. */
    hfv_level_mark earlier, window_start;
    double loudest_energy, loudest_s;
    uint64_t position; /* In the source's samples, gaps included. */
    double skew_s;     /* The source counts them all at its present rate, which may have changed. */
};

static double elapsed_s(const hfv_traffic *traffic) {
    return traffic->receiver_start_s + (double)traffic->level.now.samples / traffic->level.rate_hz;
}

static hfv_level_mark sums_of_all(const hfv_reception *reception) {
    const hfv_level_mark a = reception->earlier, b = reception->traffic.level.now;
    return (hfv_level_mark){a.samples + b.samples, a.clipped + b.clipped, a.flat + b.flat,
                            a.energy + b.energy};
}

/* --plot shows the whole recording. The archive's plots need only what this receiver hears, and so
 * spend nothing on a long gap. */
static bool start_plot(hfv_reception *reception, const hfv_source_info *source, double start_s) {
    hfv_traffic *traffic = &reception->traffic;
    const hfv_rx_settings *settings = reception->settings;
    if (!settings->plot_path && !settings->out_dir) return true;
    if (settings->plot_path && traffic->plot && traffic->source.rate_hz == source->rate_hz &&
        traffic->source.iq == source->iq)
        return true;
    hfv_source_info from_here = *source;
    from_here.start_s += start_s;
    from_here.utc_s += start_s;
    hfv_plot_log_destroy(traffic->plot);
    traffic->plot = hfv_plot_log_create(&from_here);
    return traffic->plot != NULL;
}

static bool start_receiver(hfv_reception *reception, const hfv_source_info *source, double start_s,
                           hfv_error *error) {
    hfv_rx_destroy(reception->receiver);
    reception->receiver = NULL;
    hfv_rx_config config = reception->settings->receiver;
    hfv_source_info placed = *source;
    if (!hfv_rx_tune(&config, &placed, &reception->settings->endpoint, error)) return false;
    reception->skew_s = (double)reception->position / source->rate_hz - start_s;
    placed.utc_s += reception->skew_s;
    reception->earlier = sums_of_all(reception);
    reception->window_start = (hfv_level_mark){0};
    if (!start_plot(reception, &placed, start_s) ||
        !hfv_traffic_attach(&reception->traffic, &config, &placed, start_s))
        return hfv_fail(error, "%s", hfv_status_text(HFV_ERR_MEMORY));
    const hfv_status status = hfv_rx_create(&config, &reception->receiver);
    if (status == HFV_ERR_ARGUMENT && source->iq)
        return hfv_fail_usage(error,
                              "%s: the signal's 3 kHz does not fit in the part of it that --freq, "
                              "--sideband and --search leave",
                              source->name);
    return status == HFV_OK || hfv_fail(error, "%s: %s", source->name, hfv_status_text(status));
}

hfv_reception *hfv_reception_create(const hfv_rx_settings *settings, const hfv_rx_origin *origin,
                                    const hfv_source_info *source, hfv_error *error) {
    hfv_reception *reception = calloc(1, sizeof *reception);
    if (!reception) {
        hfv_fail(error, "%s", hfv_status_text(HFV_ERR_MEMORY));
        return NULL;
    }
    reception->settings = settings;
    if (hfv_traffic_init(&reception->traffic, settings, origin, error) &&
        start_receiver(reception, source, 0, error))
        return reception;
    hfv_reception_destroy(reception);
    return NULL;
}

static void note_loudness(hfv_reception *reception) {
    const hfv_input_level *level = &reception->traffic.level;
    const double energy = level->now.energy - reception->window_start.energy,
                 length_s = (double)(level->now.samples - reception->window_start.samples) /
                            level->rate_hz;
    if (energy > reception->loudest_energy) {
        reception->loudest_energy = energy;
        reception->loudest_s = elapsed_s(&reception->traffic) - length_s / 2;
    }
    if (length_s >= loudness_window_s) reception->window_start = level->now;
}

static void push_samples(hfv_reception *reception, const float *samples, size_t count) {
    hfv_traffic_take_samples(&reception->traffic, samples, count);
    hfv_rx_push(reception->receiver, samples, count);
}

static void push_zeros(hfv_reception *reception, uint64_t count) {
    enum { PAIRS = 512 };
    static const float zeros[2 * PAIRS];
    while (count > 0) {
        const size_t part = count < PAIRS ? (size_t)count : PAIRS;
        push_samples(reception, zeros, part);
        count -= part;
    }
}

bool hfv_reception_push(hfv_reception *reception, const hfv_source_info *source,
                        const hfv_block *block, const float *samples, hfv_error *error) {
    hfv_traffic *traffic = &reception->traffic;
    const double gap_s = (double)block->gap / source->rate_hz;
    const bool broken = block->retuned || gap_s > longest_bridged_gap_s;
    hfv_block plotted = *block;
    if (broken || block->stalled) hfv_rx_finish(reception->receiver);
    reception->position += block->gap;
    if (broken) {
        if (!start_receiver(reception, source, elapsed_s(traffic) + gap_s, error)) return false;
        if (!reception->settings->plot_path) plotted.gap = 0;
    }
    reception->position += block->count;
    /* That of a live stream follows the clock. */
    traffic->source.utc_s = source->utc_s + reception->skew_s;
    if (!source->iq) {
        traffic->source.dial_hz = source->dial_hz; /* And the dial may follow a rig's. */
        traffic->source.sideband = source->sideband;
    }
    if (traffic->plot) hfv_plot_log_samples(traffic->plot, &traffic->source, &plotted, samples);
    if (!broken) push_zeros(reception, block->gap);
    push_samples(reception, samples, block->count);
    note_loudness(reception);
    return hfv_traffic_check(traffic, error);
}

bool hfv_reception_finish(hfv_reception *reception, hfv_error *error) {
    reception->traffic.input_ended = true;
    if (reception->receiver) hfv_rx_finish(reception->receiver);
    return hfv_traffic_check(&reception->traffic, error);
}

bool hfv_reception_save_plot(const hfv_reception *reception, hfv_error *error) {
    const hfv_rx_settings *settings = reception->settings;
    return !settings->plot_path ||
           hfv_recording_page_save(reception->traffic.plot, settings->plot_path,
                                   &settings->endpoint, error);
}

hfv_rx_tally hfv_reception_tally(const hfv_reception *reception) {
    hfv_rx_tally tally = reception->traffic.tally;
    tally.hearing = reception->traffic.open != NULL;
    tally.busy = reception->receiver && hfv_rx_is_busy(reception->receiver);
    tally.length_s = elapsed_s(&reception->traffic);
    tally.level = hfv_level_between((hfv_level_mark){0}, sums_of_all(reception));
    tally.loudest_s = reception->loudest_s;
    return tally;
}

void hfv_reception_destroy(hfv_reception *reception) {
    if (!reception) return;
    hfv_rx_destroy(reception->receiver);
    hfv_traffic_release(&reception->traffic);
    free(reception);
}
