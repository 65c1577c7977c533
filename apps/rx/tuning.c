#include "apps/rx/tuning.h"

#include "dsp/maths.h"

/* The user's frequencies are on the band if the stream's centre is known and they lie near it, and
 * otherwise count from the centre. */
static double origin_for(const hfv_source_info *source, double low_hz, double high_hz) {
    const double half_hz = source->rate_hz / 2;
    const bool on_band =
        low_hz < source->center_hz + half_hz && high_hz > source->center_hz - half_hz;
    return on_band ? source->center_hz : 0;
}

static bool fail_outside(const char *option, const hfv_source_info *source, hfv_error *error) {
    const bool placed = isfinite(source->center_hz);
    const double center_khz = placed ? source->center_hz / 1e3 : 0,
                 half_khz = source->rate_hz / 2e3;
    return hfv_fail_usage(error, "%s: %s lies outside it: it covers %.3f to %.3f kHz%s",
                          source->name, option, center_khz - half_khz, center_khz + half_khz,
                          placed ? "" : " about its centre, which --center would give");
}

static bool place_dial(hfv_rx_config *config, hfv_source_info *source, double dial_hz,
                       hfv_error *error) {
    const double half_hz = source->rate_hz / 2;
    /* As `tx` has it by default. */
    if (isnan(source->center_hz) && dial_hz > half_hz) source->center_hz = dial_hz;
    config->dial_offset_hz = dial_hz - origin_for(source, dial_hz, dial_hz);
    return fabs(config->dial_offset_hz) <= half_hz || fail_outside("--freq", source, error);
}

static bool place_search(hfv_rx_config *config, const hfv_source_info *source, double low_hz,
                         double high_hz, hfv_error *error) {
    const double half_hz = source->rate_hz / 2, origin_hz = origin_for(source, low_hz, high_hz);
    config->search_low_hz = fmax(low_hz - origin_hz, -half_hz);
    config->search_high_hz = fmin(high_hz - origin_hz, half_hz);
    return config->search_low_hz < config->search_high_hz ||
           fail_outside("--search", source, error);
}

bool hfv_rx_tune(hfv_rx_config *config, hfv_source_info *source,
                 const hfv_endpoint_options *options, hfv_error *error) {
    if (!(source->rate_hz >= HFV_MIN_RATE_HZ && source->rate_hz <= HFV_MAX_RATE_HZ))
        return hfv_fail(error,
                        "%s: the signal needs from %.0f to %.0f samples a second, not %g; "
                        "--in-rate corrects a rate that is wrong",
                        source->name, HFV_MIN_RATE_HZ, HFV_MAX_RATE_HZ, source->rate_hz);
    config->rate_hz = source->rate_hz;
    config->iq = source->iq;
    if (!source->iq) return true;
    config->sideband = options->sideband;
    if (isfinite(options->dial_hz)) return place_dial(config, source, source->dial_hz, error);
    if (isfinite(options->search_low_hz))
        return place_search(config, source, options->search_low_hz, options->search_high_hz, error);
    return true;
}
