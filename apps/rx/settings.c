/* Which options of `rx` go together. */
#include "apps/rx/settings.h"

#include "apps/options/device_options.h"
#include "apps/options/endpoint_options.h"
#include "apps/options/rig_options.h"
#include "dsp/maths.h"
#include "radio/endpoint.h"
#include "radio/ptt/rig.h"

static bool check_inputs(const hfv_rx_settings *settings, hfv_error *error) {
    const hfv_endpoint_options *options = &settings->endpoint;
    size_t standard_inputs = 0;
    for (size_t i = 0; i < options->input_count; i++) {
        standard_inputs += hfv_endpoint_kind_of(options->inputs[i]) == HFV_ENDPOINT_STANDARD;
        if (hfv_endpoint_is_device(options->inputs[i]) && options->input_count > 1)
            return hfv_fail_usage(
                error, "%s never ends, so it must be the only input (-o names an output)",
                options->inputs[i]);
    }
    if (standard_inputs > 1) return hfv_fail_usage(error, "standard input can be read only once");
    if (options->to_s <= (isnan(options->from_s) ? 0 : options->from_s))
        return hfv_fail_usage(error, "--to must be later than --from");
    if (isfinite(options->dial_hz) && isfinite(options->search_low_hz))
        return hfv_fail_usage(error, "--freq leaves nothing to search: give it or --search");
    return true;
}

static bool check_unattended(const hfv_rx_settings *settings, const hfv_arguments *arguments,
                             hfv_error *error) {
    if (!settings->out_dir &&
        (!hfv_arguments_refuse(arguments, "keep", "needs --out-dir", error) ||
         !hfv_arguments_refuse(arguments, "resume", "needs --out-dir", error)))
        return false;
    if (hfv_rx_is_live(settings))
        return hfv_arguments_refuse(arguments, "resume",
                                    "applies to files, not to a device or a pipe", error);
    const char *const reason = "applies to a device or a pipe, not to files";
    return hfv_arguments_refuse(arguments, "reconnect", reason, error) &&
           hfv_arguments_refuse(arguments, "stall", reason, error);
}

static bool check_dial(const hfv_rx_settings *settings, const hfv_arguments *arguments,
                       hfv_error *error) {
    const hfv_ptt_options *control = &settings->endpoint.devices.ptt;
    const bool sdr = hfv_endpoint_can(settings->endpoint.inputs[0], HFV_CAN_TUNE);
    if (!hfv_rig_options_check(arguments, control, error)) return false;
    if (hfv_rig_is_named(control) &&
        (sdr || !hfv_rx_is_live(settings) || settings->endpoint.input_count > 1))
        return hfv_fail_usage(error,
                              "--rig goes with one live input, which carries that rig's audio");
    if (settings->scan.count == 0)
        return hfv_arguments_refuse(arguments, "dwell", "needs --scan", error);
    if (!sdr && !hfv_rig_is_named(control))
        return hfv_fail_usage(error, "--scan needs an SDR as the input, or --rig to tune a rig");
    static const char *const rivals[] = {"freq", "search", "center"};
    for (size_t i = 0; i < HFV_COUNT(rivals); i++)
        if (!hfv_arguments_refuse(arguments, rivals[i], "does not go with --scan", error))
            return false;
    return true;
}

static bool check_mode(const hfv_rx_settings *settings, const hfv_arguments *arguments,
                       hfv_error *error) {
    static const char *const standard_only[] = {"frames", "soft", "dibits", "phase-map", "reading"};
    if (hfv_rx_mode_has_frames(settings->receiver.mode)) return true;
    for (size_t i = 0; i < HFV_COUNT(standard_only); i++)
        if (!hfv_arguments_refuse(arguments, standard_only[i],
                                  "belongs to STANAG 4197, which this --mode leaves out", error))
            return false;
    return true;
}

static bool check_outputs(const hfv_rx_settings *settings, const hfv_arguments *arguments,
                          hfv_error *error) {
    if (settings->speech_path && settings->out_dir)
        return hfv_fail_usage(error, "give either -o or --out-dir");
    if (settings->speech_path && hfv_endpoint_kind_of(settings->speech_path) == HFV_ENDPOINT_SOAPY)
        return hfv_fail_usage(error, "-o cannot be an SDR: only tx and talk transmit");
    if (!settings->speech_path &&
        !hfv_arguments_refuse(arguments, "out-format", "applies only to -o", error))
        return false;
    if (!settings->speech_path && !settings->out_dir &&
        !hfv_arguments_refuse(arguments, "out-rate", "applies only to -o and --out-dir", error))
        return false;
    if (settings->plot_path && hfv_rx_recording_count(settings) > 1)
        return hfv_fail_usage(error, "--plot draws one recording: use --out-dir for several, or "
                                     "--join if these are parts of one");
    const char *const paths[] = {settings->speech_path, settings->frames_path,
                                 settings->soft_path,   settings->dibits_path,
                                 settings->plot_path,   settings->report.log_path};
    return hfv_endpoint_outputs_differ(paths, HFV_COUNT(paths), error);
}

bool hfv_rx_settings_check(const hfv_rx_settings *settings, const hfv_arguments *arguments,
                           hfv_error *error) {
    const char *const endpoints[] = {arguments->operands[0], settings->speech_path};
    return hfv_device_options_check(arguments, endpoints, HFV_COUNT(endpoints), error) &&
           check_inputs(settings, error) && check_unattended(settings, arguments, error) &&
           check_dial(settings, arguments, error) && check_mode(settings, arguments, error) &&
           check_outputs(settings, arguments, error);
}
