#include "apps/sim/simulated_link.h"

#include "channel/predict.h"
#include "dsp/maths.h"

bool hfv_channel_point_check(const hfv_channel_point *point, double rate_hz, bool iq,
                             hfv_error *error) {
    const double *values = point->values, highest_hz = rate_hz / 2;
    const double lowest_hz = iq ? -highest_hz : 0;
    if (rate_hz < HFV_MIN_RATE_HZ)
        return hfv_fail(error, "the channel needs at least %g samples a second, not %g",
                        HFV_MIN_RATE_HZ, rate_hz);
    if (fabs(values[HFV_PARAMETER_OFFSET]) > highest_hz)
        return hfv_fail_usage(error, "--offset must be within %.10g Hz, half the rate", highest_hz);
    if (values[HFV_PARAMETER_CARRIER] < lowest_hz || values[HFV_PARAMETER_CARRIER] > highest_hz)
        return hfv_fail_usage(error, "--carrier must be from %.10g to %.10g Hz at this rate",
                              lowest_hz, highest_hz);
    /* These pass over an edge that was not given. */
    if (fmax(values[HFV_PARAMETER_LOW_CUT], lowest_hz) >=
        fmin(values[HFV_PARAMETER_HIGH_CUT], highest_hz))
        return hfv_fail_usage(error, "the passband holds nothing between %.10g and %.10g Hz",
                              lowest_hz, highest_hz);
    const double interval_s = values[HFV_PARAMETER_DROP_EVERY];
    if (interval_s > 0 && values[HFV_PARAMETER_DROP_LENGTH] / 1000 >= interval_s)
        return hfv_fail_usage(error, "a drop of %g ms every %g s would leave nothing",
                              values[HFV_PARAMETER_DROP_LENGTH], interval_s);
    return true;
}

static void set_paths(hfv_channel_config *config, const hfv_path_list *own, const double *values) {
    for (; config->path_count < own->count; config->path_count++)
        config->paths[config->path_count] = own->paths[config->path_count];
    if (!isnan(values[HFV_PARAMETER_DELAY])) {
        config->path_count = 2;
        config->paths[1].delay_ms = values[HFV_PARAMETER_DELAY];
    }
    if (isnan(values[HFV_PARAMETER_SPREAD])) return;
    for (size_t i = 0; i < config->path_count; i++)
        config->paths[i].spread_hz = values[HFV_PARAMETER_SPREAD];
}

static void set_faults(hfv_channel_config *config, const double *values) {
    double *const fields[HFV_PARAMETER_COUNT] = {
        [HFV_PARAMETER_OFFSET] = &config->offset_hz,
        [HFV_PARAMETER_DRIFT] = &config->drift_hz_per_s,
        [HFV_PARAMETER_CLOCK] = &config->clock_ppm,
        [HFV_PARAMETER_DROP_EVERY] = &config->drop_every_s,
        [HFV_PARAMETER_DROP_LENGTH] = &config->drop_ms,
        [HFV_PARAMETER_LOW_CUT] = &config->passband_low_hz,
        [HFV_PARAMETER_HIGH_CUT] = &config->passband_high_hz,
        [HFV_PARAMETER_CRASHES] = &config->crashes_per_s,
        [HFV_PARAMETER_CRASH_LENGTH] = &config->crash_ms,
        [HFV_PARAMETER_CRASH_LEVEL] = &config->crash_db,
        [HFV_PARAMETER_CARRIER] = &config->carrier_hz,
        [HFV_PARAMETER_CARRIER_LEVEL] = &config->carrier_db,
        [HFV_PARAMETER_SWING] = &config->swing_db,
        [HFV_PARAMETER_SWING_PERIOD] = &config->swing_period_s};
    for (size_t i = 0; i < HFV_PARAMETER_COUNT; i++)
        if (fields[i] && !isnan(values[i])) *fields[i] = values[i];
}

/* Without a meter, the envelope is taken to be that of noise, as many tones give. */
static hfv_signal_power power_after_clipping(const hfv_simulated_link_request *request,
                                             double clip_dbfs) {
    hfv_signal_power power = request->power;
    if (clip_dbfs >= power.peak_dbfs) return power;
    if (request->meter)
        power.average_dbfs += hfv_meter_read(request->meter, clip_dbfs).average_dbfs -
                              hfv_meter_read(request->meter, INFINITY).average_dbfs;
    else
        power.average_dbfs +=
            hfv_power_to_db(-expm1(-hfv_db_to_power(clip_dbfs - power.average_dbfs)));
    power.peak_dbfs = clip_dbfs;
    return power;
}

static void read_interference(void *user, float *samples, size_t count) {
    hfv_simulated_link *link = user;
    const hfv_sample_buffer *recording = link->interference;
    const size_t floats = recording->iq ? 2 : 1;
    for (size_t i = 0; i < count * floats; i++) {
        samples[i] = link->interference_gain * recording->samples[link->interference_at++];
        if (link->interference_at == recording->count * floats) link->interference_at = 0;
    }
}

/* Gives the interference's peak. */
static double add_interference(hfv_simulated_link *link,
                               const hfv_simulated_link_request *request) {
    const hfv_interference *interference = request->interference;
    if (!interference || interference->recording.count == 0) return 0;
    const double gain_db = link->config.signal_dbfs - interference->power.average_dbfs +
                           request->point.values[HFV_PARAMETER_INTERFERENCE_LEVEL];
    link->interference = &interference->recording;
    link->interference_gain = (float)hfv_db_to_amplitude(gain_db);
    link->config.read_interference = read_interference;
    link->config.interference_user = link;
    return hfv_tone_amplitude(interference->power.peak_dbfs + gain_db, request->iq);
}

bool hfv_simulated_link_open(hfv_simulated_link *link, const hfv_simulated_link_request *request,
                             hfv_error *error) {
    const double *values = request->point.values;
    *link = (hfv_simulated_link){0};
    if (!hfv_channel_point_check(&request->point, request->rate_hz, request->iq, error))
        return false;
    hfv_channel_config *config = &link->config;
    hfv_channel_config_init(config, sizeof *config);
    config->rate_hz = request->rate_hz;
    config->iq = request->iq;
    config->live = request->live;
    config->seed = (uint64_t)values[HFV_PARAMETER_SEED];
    config->inverted = request->point.inverted;
    config->on_samples = request->on_samples;
    config->user = request->user;
    set_paths(config, &request->settings->paths, values);
    set_faults(config, values);

    if (!isnan(values[HFV_PARAMETER_CLIP]))
        config->clip_dbfs = request->power.average_dbfs + values[HFV_PARAMETER_CLIP];
    const hfv_signal_power sent = power_after_clipping(request, config->clip_dbfs);
    config->signal_dbfs = sent.average_dbfs;
    config->snr_db = hfv_channel_point_snr_db(&request->point, sent.peak_dbfs - sent.average_dbfs);
    const double loudest_dbfs =
        fmin(fmax(sent.peak_dbfs, request->headroom_dbfs), config->clip_dbfs);
    const double peak =
        hfv_channel_output_peak(config, loudest_dbfs) + add_interference(link, request);
    config->gain_db = peak > 1 ? -2 * hfv_power_to_db(peak) : 0;

    const hfv_status status = hfv_channel_create(config, &link->channel);
    return status == HFV_OK ||
           hfv_fail(error, "cannot set up the channel: %s", hfv_status_text(status));
}

void hfv_simulated_link_close(hfv_simulated_link *link) {
    hfv_channel_destroy(link->channel);
    link->channel = NULL;
}
