/* hfvoice channel: passes any signal through a simulated HF link. */
#include "apps/command.h"
#include "apps/interrupt.h"
#include "apps/options/endpoint_options.h"
#include "apps/report/messages.h"
#include "apps/report/progress.h"
#include "apps/report/report.h"
#include "apps/sim/simulated_link.h"
#include "dsp/maths.h"
#include "radio/endpoint.h"

#include <stdlib.h>

enum { BLOCK_SAMPLES = 4096 };

/* What tx writes by default, as audio, and how much of a stream tells its two modes apart. */
static const hfv_signal_power tx_2400_power = {-13.8, -9.0}, tx_800_power = {-12.3, -9.0};
static const double opening_s = 0.1, level_tolerance_db = 0.5;
static const double iq_over_audio_db = 3.0103; /* For the same envelope. */
static const double quietest_dbfs = -150;

typedef struct {
    hfv_channel_settings channel;
    hfv_signal_power stated;
    hfv_endpoint_options endpoint;
    hfv_report report;
} settings;

typedef struct {
    settings *settings;
    const char *inputs[2];
    hfv_source *source;
    hfv_sink *sink;
    hfv_meter *meter;
    bool measured;             /* The meter saw the whole signal before the channel did. */
    hfv_sample_buffer opening; /* Read from a stream before the channel is set up. */
    hfv_signal_power power;
    hfv_interference interference;
    hfv_simulated_link link;
    uint64_t samples_read;
    bool ended;
} job;

static const hfv_option level_options[] = {
    {HFV_OPTION("signal-dbfs", "DBFS", hfv_parse_number, settings, stated.average_dbfs,
                "the signal's RMS level; by default a file is measured, and a stream is taken to "
                "come from tx"),
     .low = -150, .high = 20},
    {HFV_OPTION("peak-dbfs", "DBFS", hfv_parse_number, settings, stated.peak_dbfs,
                "likewise, the RMS level of a tone as strong as the envelope's peak"),
     .low = -150, .high = 40},
    {0}};

static void set_defaults(void *user) {
    settings *s = user;
    s->stated = (hfv_signal_power){NAN, NAN};
    hfv_endpoint_defaults(&s->endpoint);
}

static void to_meter(void *user, const float *samples, size_t count) {
    hfv_meter_push(((job *)user)->meter, samples, count);
}

static void to_opening(void *user, const float *samples, size_t count) {
    hfv_sample_buffer_append(&((job *)user)->opening, samples, count);
}

static void to_channel(void *user, const float *samples, size_t count) {
    job *j = user;
    if (!j->measured) hfv_meter_push(j->meter, samples, count);
    hfv_channel_push(j->link.channel, samples, count);
}

/* Reads until `until` samples have been, or to the end. Gaps become silence. */
static bool pump(job *j, uint64_t until, hfv_samples_fn *take, hfv_error *error) {
    static const float silence[2 * BLOCK_SAMPLES];
    while (!j->ended && j->samples_read < until && !j->sink->failed) {
        float samples[2 * BLOCK_SAMPLES];
        hfv_block block;
        const hfv_read_status status =
            hfv_source_read(j->source, samples, BLOCK_SAMPLES, &block, error);
        if (status == HFV_READ_FAILED) return false;
        j->ended = status != HFV_READ_OK;
        if (j->ended) break;
        for (uint64_t left = block.gap; left > 0 && !hfv_interrupted();) {
            const size_t count = left < BLOCK_SAMPLES ? (size_t)left : BLOCK_SAMPLES;
            take(j, silence, count);
            left -= count;
        }
        take(j, samples, block.count);
        j->samples_read += block.gap + block.count;
        hfv_progress_advance((double)block.count / j->source->info.rate_hz);
    }
    return true;
}

static bool measure_file(job *j, hfv_error *error) {
    if (!pump(j, UINT64_MAX, to_meter, error)) return false;
    if (hfv_interrupted()) return hfv_fail(error, "stopped before anything was written");
    j->power = hfv_meter_read(j->meter, INFINITY);
    j->measured = true;
    hfv_endpoint_options quietly = j->settings->endpoint;
    quietly.on_warning = NULL;
    hfv_source_close(j->source);
    j->source = hfv_source_open(j->inputs[0], &quietly, error);
    j->ended = false;
    return j->source != NULL;
}

static bool assume_tx(job *j, hfv_error *error) {
    const hfv_source_info *info = &j->source->info;
    const size_t count = (size_t)(opening_s * info->rate_hz), floats = info->iq ? 2 : 1;
    j->opening.iq = info->iq;
    if (!pump(j, count, to_opening, error)) return false;
    if (j->opening.full) return hfv_fail(error, "out of memory");
    double energy = 0;
    for (size_t i = 0; i < hfv_min_size(count, j->opening.count) * floats; i++)
        energy += j->opening.samples[i] * j->opening.samples[i];
    const double kind_db = info->iq ? iq_over_audio_db : 0;
    const double opening_dbfs = hfv_power_to_db(energy / (double)count) - kind_db;
    const bool is_800 = fabs(opening_dbfs - tx_800_power.average_dbfs) < level_tolerance_db;
    j->power = is_800 ? tx_800_power : tx_2400_power;
    j->power.average_dbfs += kind_db;
    j->power.peak_dbfs += kind_db;
    return true;
}

/* Whether anything is set against the signal's power. */
static bool power_matters(const hfv_channel_settings *channel) {
    const hfv_channel_point point = hfv_channel_point_at(channel, 0);
    return isfinite(hfv_channel_point_snr_db(&point, 0)) || channel->interference_path ||
           channel->lists[HFV_PARAMETER_CLIP].count ||
           channel->lists[HFV_PARAMETER_CRASHES].count ||
           channel->lists[HFV_PARAMETER_CARRIER].count;
}

static bool find_power(job *j, hfv_error *error) {
    const hfv_signal_power stated = j->settings->stated;
    if (!(j->source->info.rereadable ? measure_file : assume_tx)(j, error)) return false;
    if (j->samples_read == 0 && !hfv_interrupted())
        return hfv_fail(error, "%s: there are no samples in it", j->source->info.name);
    if (!isnan(stated.average_dbfs)) {
        if (!j->measured) j->power.peak_dbfs += stated.average_dbfs - j->power.average_dbfs;
        j->power.average_dbfs = stated.average_dbfs;
    }
    if (!isnan(stated.peak_dbfs)) j->power.peak_dbfs = stated.peak_dbfs;
    if (j->power.average_dbfs < quietest_dbfs && power_matters(&j->settings->channel))
        return hfv_fail(error, "%s: it is silent, so state the signal's level with --signal-dbfs",
                        j->source->info.name);
    j->power.average_dbfs = fmax(j->power.average_dbfs, quietest_dbfs);
    j->power.peak_dbfs = fmax(j->power.peak_dbfs, j->power.average_dbfs);
    return true;
}

static bool open_ends(job *j, const char *out_name, hfv_error *error) {
    settings *s = j->settings;
    if (hfv_endpoint_kind_of(out_name) == HFV_ENDPOINT_SOAPY)
        return hfv_fail_usage(error, "%s: only tx and talk transmit", out_name);
    if (s->report.log_path && hfv_output_paths_collide(s->report.log_path, out_name))
        return hfv_fail_usage(error, "%s: the log and the output are the same file", out_name);
    if (!(j->source = hfv_source_open(j->inputs[0], &s->endpoint, error))) return false;
    const hfv_source_info *info = &j->source->info;
    const hfv_channel_point point = hfv_channel_point_at(&s->channel, 0);
    if (!hfv_channel_point_check(&point, info->rate_hz, info->iq, error)) return false;

    hfv_sink_request request = hfv_sink_request_for(info->rate_hz);
    request.carries = info->iq ? HFV_CARRIES_IQ : HFV_CARRIES_AUDIO;
    request.resample = true;
    request.center_hz = info->center_hz;
    request.utc_s = info->utc_s;
    request.live = info->live;
    if (!(j->sink = hfv_sink_open(out_name, &s->endpoint, &request, error))) return false;
    if (!(j->meter = hfv_meter_create(info->rate_hz, info->iq)))
        return hfv_fail(error, "out of memory");
    return hfv_report_open(&s->report, hfv_output_is_stdout(out_name), &s->endpoint, error) &&
           hfv_interference_load(&j->interference, s->channel.interference_path, info->rate_hz,
                                 info->iq, error);
}

static bool pass_through(job *j, hfv_error *error) {
    const hfv_source_info *info = &j->source->info;
    const double full_scale_dbfs = info->iq ? 0 : -iq_over_audio_db;
    const hfv_simulated_link_request request = {
        .settings = &j->settings->channel,
        .point = hfv_channel_point_at(&j->settings->channel, 0),
        .rate_hz = info->rate_hz,
        .iq = info->iq,
        .live = info->live,
        .power = j->power,
        .meter = j->measured ? j->meter : NULL,
        .headroom_dbfs =
            j->measured ? hfv_meter_read(j->meter, INFINITY).peak_dbfs : full_scale_dbfs,
        .interference = &j->interference,
        .on_samples = hfv_sink_on_samples,
        .user = j->sink};
    if (!hfv_simulated_link_open(&j->link, &request, error)) return false;
    to_channel(j, j->opening.samples, j->opening.count);
    if (!pump(j, UINT64_MAX, to_channel, error)) return false;
    hfv_channel_finish(j->link.channel);
    return true;
}

static bool report(job *j, hfv_error *error) {
    settings *s = j->settings;
    const hfv_channel_config *config = &j->link.config;
    const double measured_dbfs = hfv_meter_read(j->meter, INFINITY).average_dbfs;
    if (isnan(s->stated.average_dbfs) && power_matters(&s->channel) && isfinite(measured_dbfs) &&
        fabs(measured_dbfs - j->power.average_dbfs) > level_tolerance_db)
        hfv_print_warning("%s was taken to be at %.1f dBFS, but was not: give --signal-dbfs %.1f",
                          j->source->info.name, j->power.average_dbfs, measured_dbfs);

    char noise[32] = "no noise";
    if (isfinite(config->snr_db)) snprintf(noise, sizeof noise, "SNR %.1f dB", config->snr_db);
    hfv_report_text(&s->report, "signal %.1f dBFS, %s, output scaled by %.1f dB",
                    j->power.average_dbfs, noise, config->gain_db);
    cJSON *event = hfv_json_event("channel");
    hfv_json_add_number(event, "signal_dbfs", j->power.average_dbfs, 3);
    hfv_json_add_number(event, "peak_dbfs", j->power.peak_dbfs, 3);
    hfv_json_add_number(event, "snr_db", config->snr_db, 3);
    hfv_json_add_number(event, "gain_db", config->gain_db, 3);
    hfv_report_json(&s->report, event);
    return hfv_report_finish(&s->report, error);
}

static hfv_exit_status run(void *user, hfv_arguments *arguments, hfv_error *error) {
    settings *s = user;
    job j = {.settings = s, .inputs = {arguments->operands[0], s->channel.interference_path}};
    hfv_endpoint_name_inputs(&s->endpoint, j.inputs, j.inputs[1] ? 2 : 1);
    bool done = hfv_channel_options_check(&s->channel, false, error) &&
                open_ends(&j, arguments->operands[1], error);
    if (done) {
        if (j.source->info.rereadable) hfv_progress_begin("channel", 2 * j.source->info.length_s);
        done = find_power(&j, error) && pass_through(&j, error);
        hfv_progress_end();
    }
    /* The output takes its name last, so that any failure leaves the older file. */
    done = done && (j.sink->failed || report(&j, error)) && hfv_sink_finish(j.sink, error);
    hfv_simulated_link_close(&j.link);
    hfv_interference_free(&j.interference);
    free(j.opening.samples);
    hfv_meter_destroy(j.meter);
    hfv_report_close(&s->report);
    hfv_sink_close(j.sink);
    hfv_source_close(j.source);
    return hfv_exit_status_of(done, error);
}

const hfv_command hfv_channel_command = {
    .name = "channel",
    .summary = "pass any signal through a simulated HF link",
    .usage = "[OPTIONS] IN OUT",
    .description =
        "Fades, mistunes and adds noise to audio or IQ from any program. The output keeps the "
        "input's rate and timing, and is turned down if it could overflow. Silence between "
        "transmissions does not count toward the signal's power.\n"
        "A seed gives the same fading whatever the signal, its rate and the SNR.",
    .example = "hfvoice channel --profile poor --snr 6 --offset 40 signal.wav heard.wav\n"
               "hfvoice channel --path 0:0:0:0.5 --path 3:-6:1:2 --snr 10 in.wav out.wav",
    .groups =
        (const hfv_option_group[]){
            {"Channel", hfv_channel_options, offsetof(settings, channel)},
            {"Signal level", level_options, 0},
            {"Input and output", hfv_signal_input_options, offsetof(settings, endpoint)},
            {NULL, hfv_signal_output_options, offsetof(settings, endpoint)},
            {"Report", hfv_report_options, offsetof(settings, report)},
            {0}},
    .min_operands = 2,
    .max_operands = 2,
    .settings_size = sizeof(settings),
    .set_defaults = set_defaults,
    .run = run};
