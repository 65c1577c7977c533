#include "apps/rx/reception.h"

#include "apps/rx/traffic.h"
#include "apps/rx/tuning.h"
#include "dsp/maths.h"

#include <stdlib.h>

/* No lock outlasts a longer gap, so the receiver is started afresh rather than fed zeros. */
static const double longest_bridged_gap_s = 10;

struct hfv_reception {
    const hfv_rx_settings *settings;
    hfv_traffic traffic;
    hfv_rx *receiver;
    uint64_t samples; /* So far, gaps included. */
    bool has_sound;
};

static bool start_receiver(hfv_reception *reception, const hfv_source_info *source,
                           hfv_error *error) {
    hfv_rx_destroy(reception->receiver);
    reception->receiver = NULL;
    hfv_rx_config config = reception->settings->receiver;
    hfv_source_info placed = *source;
    if (!hfv_rx_tune(&config, &placed, &reception->settings->endpoint, error)) return false;
    hfv_traffic *traffic = &reception->traffic;
    if (!traffic->plot && (reception->settings->plot_path || reception->settings->out_dir)) {
        traffic->plot = hfv_plot_log_create(&placed);
        if (!traffic->plot) return hfv_fail(error, "%s", hfv_status_text(HFV_ERR_MEMORY));
    }
    hfv_traffic_attach(traffic, &config, &placed, (double)reception->samples / source->rate_hz);
    const hfv_status status = hfv_rx_create(&config, &reception->receiver);
    if (status == HFV_ERR_ARGUMENT && source->iq)
        return hfv_fail_usage(error,
                              "%s: the signal's 3 kHz does not fit in the part of it that --freq, "
                              "--sideband and --search leave",
                              source->name);
    return status == HFV_OK || hfv_fail(error, "%s: %s", source->name, hfv_status_text(status));
}

hfv_reception *hfv_reception_create(const hfv_rx_settings *settings, const char *file,
                                    const hfv_source_info *source, hfv_outlet outlet, bool live,
                                    hfv_error *error) {
    hfv_reception *reception = calloc(1, sizeof *reception);
    if (!reception) {
        hfv_fail(error, "%s", hfv_status_text(HFV_ERR_MEMORY));
        return NULL;
    }
    reception->settings = settings;
    if (hfv_traffic_init(&reception->traffic, settings, file, outlet, live, error) &&
        start_receiver(reception, source, error))
        return reception;
    hfv_reception_destroy(reception);
    return NULL;
}

static void push_samples(hfv_reception *reception, const float *samples, size_t count) {
    hfv_rx_push(reception->receiver, samples, count);
    reception->samples += count;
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
    const bool broken =
        block->retuned || (double)block->gap > longest_bridged_gap_s * source->rate_hz;
    if (broken) {
        hfv_rx_finish(reception->receiver);
        reception->samples += block->gap;
        if (!start_receiver(reception, source, error)) return false;
    }
    traffic->source.utc_s = source->utc_s; /* That of a live stream follows the clock. */
    if (traffic->plot) hfv_plot_log_samples(traffic->plot, &traffic->source, block, samples);
    for (size_t i = 0; !reception->has_sound && i < block->count; i++)
        reception->has_sound = samples[i] != 0;
    if (!broken) push_zeros(reception, block->gap);
    push_samples(reception, samples, block->count);
    return hfv_traffic_check(traffic, error);
}

bool hfv_reception_finish(hfv_reception *reception, hfv_error *error) {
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
    tally.length_s = (double)reception->samples / reception->traffic.source.rate_hz;
    tally.has_sound = reception->has_sound;
    return tally;
}

void hfv_reception_destroy(hfv_reception *reception) {
    if (!reception) return;
    hfv_rx_destroy(reception->receiver);
    hfv_traffic_release(&reception->traffic);
    free(reception);
}
