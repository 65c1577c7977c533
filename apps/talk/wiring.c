#include "apps/talk/wiring.h"

#include "apps/report/messages.h"
#include "apps/talk/engine/sender.h"
#include "apps/talk/loopback.h"
#include "apps/talk/web/headset.h"
#include "dsp/maths.h"
#include "radio/card/catalogue.h"
#include "radio/endpoint.h"
#include "radio/live/pump.h"
#include "radio/sdr/sdr.h"

#include <string.h>

static const double signal_file_rate_hz = 48000;

static bool is_kind(const char *name, hfv_endpoint_kind kind) {
    return name && hfv_endpoint_kind_of(name) == kind;
}

/* The radio's rates, formats and channels are not the headset's. */
static hfv_endpoint_options headset_options(const hfv_talk_settings *settings) {
    hfv_endpoint_options options = settings->endpoint;
    options.in_format = options.out_format = HFV_FORMAT_AUTO;
    options.in_rate_hz = options.out_rate_hz = NAN;
    options.in_channel = settings->microphone_channel;
    options.devices.out_channel = HFV_OUT_CHANNEL_BOTH;
    options.audio_only = true;
    return options;
}

/* Where the dial lies in IQ around `center_hz`. If either is not known, they are the same. */
static bool tune(hfv_tuning *tuning, const char *name, double center_hz, double rate_hz,
                 const hfv_endpoint_options *options, hfv_error *error) {
    const double offset_hz = options->dial_hz - center_hz;
    *tuning = (hfv_tuning){isnan(offset_hz) ? 0 : offset_hz, options->sideband};
    return hfv_tuning_fits(*tuning, rate_hz) ||
           hfv_fail_usage(error, "%s: the signal at --freq lies outside its %.10g kHz", name,
                          rate_hz / 1e3);
}

/* rx would search the whole stream, so silence here would look like an empty band. */
static void warn_if_untuned(const hfv_source_info *info, const hfv_endpoint_options *options) {
    if (!info->iq || !isnan(options->dial_hz)) return;
    hfv_endpoint_warn(
        options, "%s is IQ, and only a dial at its centre is heard; give %s to listen elsewhere",
        info->name, isnan(info->center_hz) ? "--center and --freq" : "--freq");
}

/* Each of these two takes over the endpoint, which may be NULL. */
static hfv_port *port_from(hfv_source *source, double buffer_s, const hfv_endpoint_options *options,
                           hfv_error *error) {
    if (!source) return NULL;
    const hfv_source_info *info = &source->info;
    warn_if_untuned(info, options);
    hfv_tuning tuning = {0};
    if (!info->iq || tune(&tuning, info->name, info->center_hz, info->rate_hz, options, error))
        return hfv_pump_from(source, &(hfv_pump_config){HFV_TALK_RING_S, buffer_s, &tuning}, error);
    hfv_source_close(source);
    return NULL;
}

static hfv_port *port_into(hfv_sink *sink, double buffer_s, const hfv_endpoint_options *options,
                           hfv_error *error) {
    if (!sink) return NULL;
    const hfv_sink_info *info = &sink->info;
    hfv_tuning tuning = {0};
    if (!info->iq || tune(&tuning, info->name, info->center_hz, info->rate_hz, options, error))
        return hfv_pump_into(sink, &(hfv_pump_config){HFV_TALK_RING_S, buffer_s, &tuning}, error);
    hfv_sink_close(sink);
    return NULL;
}

static hfv_port *open_input(const char *name, const hfv_endpoint_options *options,
                            hfv_error *error) {
    const bool iq =
        options->in_channel == HFV_IN_CHANNEL_IQ || options->in_channel == HFV_IN_CHANNEL_QI;
    hfv_port_opener *open_port = hfv_endpoint_driver_of(name)->open_port;
    if (open_port && !iq) return open_port(name, false, HFV_TALK_RING_S, options, error);
    return port_from(hfv_source_open(name, options, error), 0, options, error);
}

static hfv_port *open_output(const char *name, hfv_carries carries, double file_rate_hz,
                             const hfv_endpoint_options *options, hfv_error *error) {
    hfv_port_opener *open_port = hfv_endpoint_driver_of(name)->open_port;
    if (open_port) return open_port(name, true, HFV_TALK_RING_S, options, error);
    hfv_sink_request request = hfv_sink_request_for(file_rate_hz);
    request.carries = carries;
    request.live = true;
    return port_into(hfv_sink_open(name, options, &request, error), 0, options, error);
}

static bool open_sdr(hfv_wiring *wiring, const char *name, bool receive, bool transmit,
                     const hfv_endpoint_options *options, hfv_error *error) {
    hfv_sdr_ends ends;
    if (isnan(options->dial_hz))
        return hfv_fail_usage(error, "%s needs a frequency, such as --freq 7.177M", name);
    if (!hfv_sdr_open(name, receive, transmit, options, &ends, error)) return false;
    if (receive) wiring->radio_in = port_from(ends.source, ends.source_buffer_s, options, error);
    if (transmit) wiring->radio_out = port_into(ends.sink, ends.sink_buffer_s, options, error);
    return (!receive || wiring->radio_in) && (!transmit || wiring->radio_out);
}

static bool is_fast_enough(const hfv_port *port, hfv_error *error) {
    return !port || port->rate_hz >= HFV_MIN_RATE_HZ ||
           hfv_fail_usage(error, "%s: the signal needs at least %.0f samples a second, not %g",
                          port->name, HFV_MIN_RATE_HZ, port->rate_hz);
}

static bool open_radio(hfv_wiring *wiring, const hfv_talk_settings *settings, hfv_error *error) {
    if (hfv_talk_is_loopback(settings))
        return wiring->radio_in ||
               hfv_loopback_open(settings, &wiring->radio_in, &wiring->radio_out, error);
    const hfv_endpoint_options *options = &settings->endpoint;
    const char *in = settings->radio_in, *out = wiring->ptt ? settings->radio_out : NULL;
    const bool sdr_in = is_kind(in, HFV_ENDPOINT_SOAPY), sdr_out = is_kind(out, HFV_ENDPOINT_SOAPY);
    const bool one_sdr = sdr_in && sdr_out && strcmp(in, out) == 0;
    if (sdr_in && !open_sdr(wiring, in, true, one_sdr, options, error)) return false;
    if (sdr_out && !one_sdr && !open_sdr(wiring, out, false, true, options, error)) return false;
    if (!wiring->radio_in && !(wiring->radio_in = open_input(in, options, error))) return false;
    if (out && !wiring->radio_out &&
        !(wiring->radio_out =
              open_output(out, HFV_CARRIES_EITHER, signal_file_rate_hz, options, error)))
        return false;
    /* Even a pipe may not keep a rig on the air by standing still. */
    if (out) wiring->radio_out->may_pause = false;
    return is_fast_enough(wiring->radio_in, error) && is_fast_enough(wiring->radio_out, error);
}

/* Under VOX, what was heard would be sent out again; so this holds even without a PTT. */
static bool keeps_speaker_off_the_air(const hfv_talk_settings *settings, hfv_error *error) {
    if (!is_kind(settings->speaker, HFV_ENDPOINT_AUDIO) ||
        !is_kind(settings->radio_out, HFV_ENDPOINT_AUDIO))
        return true;
    hfv_error told_on_opening;
    const int speaker = hfv_card_find(settings->speaker, true, &told_on_opening);
    const int radio = hfv_card_find(settings->radio_out, true, &told_on_opening);
    return speaker < 0 || radio < 0 || !hfv_cards_share_output(speaker, radio) ||
           hfv_fail_usage(error,
                          "the speaker %s is the radio's output, '%s', so what is heard would be "
                          "transmitted; name another with --speaker",
                          settings->speaker, hfv_card_info_of(radio).name);
}

/* Like `loopback`, `web` is not among radio/'s drivers: to other commands it is a file's name. */
static hfv_port *open_headset(const hfv_talk_settings *settings, bool output, hfv_error *error) {
    const hfv_endpoint_options options = headset_options(settings);
    const char *name = output ? settings->speaker : settings->microphone;
    if (hfv_is_web_endpoint(name))
        return hfv_web_port_open(name, output, HFV_TALK_RING_S, &options, error);
    if (!output) return open_input(name, &options, error);
    return open_output(name, HFV_CARRIES_AUDIO,
                       hfv_speech_rate_of(hfv_speech_width_of(settings->mode)), &options, error);
}

static bool open_ports(hfv_wiring *wiring, const hfv_talk_settings *settings, hfv_error *error) {
    if (!keeps_speaker_off_the_air(settings, error) || !open_radio(wiring, settings, error))
        return false;
    if (wiring->ptt && !wiring->microphone &&
        !(wiring->microphone = open_headset(settings, false, error)))
        return false;
    if (!wiring->speaker) wiring->speaker = open_headset(settings, true, error);
    return wiring->speaker != NULL;
}

static bool plug(hfv_wiring *wiring, const hfv_talk_settings *settings, hfv_error *error) {
    wiring->opened_as.radio_in = settings->radio_in;
    wiring->opened_as.radio_out = settings->radio_out;
    wiring->opened_as.microphone = settings->microphone;
    wiring->opened_as.speaker = settings->speaker;
    const bool compares_cards = is_kind(settings->speaker, HFV_ENDPOINT_AUDIO);
    if (compares_cards && !hfv_cards_begin(error)) return false;
    const bool opened = open_ports(wiring, settings, error);
    if (compares_cards) hfv_cards_end();
    return opened;
}

bool hfv_wiring_open(hfv_wiring *wiring, const hfv_talk_settings *settings, hfv_error *error) {
    *wiring = (hfv_wiring){0};
    hfv_ptt_options keying = settings->endpoint.devices.ptt;
    if (!keying.spelling) keying.spelling = "vox"; /* All that a loopback needs. */
    if (hfv_talk_can_send(settings) && !(wiring->ptt = hfv_ptt_open(&keying, error))) return false;
    if (hfv_rig_is_named(&keying) && !(wiring->rig = hfv_rig_open(&keying, wiring->ptt, error)))
        return false;
    return plug(wiring, settings, error);
}

static bool unplug(hfv_port **port, const char *opened_as, const char *name) {
    hfv_error told_already;
    if (!*port) return true;
    const bool is_device = is_kind(opened_as, HFV_ENDPOINT_AUDIO) ||
                           is_kind(opened_as, HFV_ENDPOINT_SOAPY) ||
                           is_kind(opened_as, HFV_ENDPOINT_NETWORK);
    if (!is_device && hfv_is_named(name, opened_as))
        return hfv_port_check(*port, true, (*port)->checked_s, &told_already);
    hfv_port_close(*port, &told_already);
    *port = NULL;
    return true;
}

/* PortAudio looks for cards afresh only once all of them have been closed. */
bool hfv_wiring_unplug(hfv_wiring *wiring, const hfv_talk_settings *settings) {
    bool sound = unplug(&wiring->radio_out, wiring->opened_as.radio_out, settings->radio_out);
    sound &= unplug(&wiring->speaker, wiring->opened_as.speaker, settings->speaker);
    sound &= unplug(&wiring->microphone, wiring->opened_as.microphone, settings->microphone);
    sound &= unplug(&wiring->radio_in, wiring->opened_as.radio_in, settings->radio_in);
    return sound;
}

bool hfv_wiring_replug(hfv_wiring *wiring, const hfv_talk_settings *settings, hfv_error *error) {
    if (plug(wiring, settings, error)) return true;
    hfv_wiring_unplug(wiring, settings);
    return false;
}

void hfv_wiring_start(hfv_wiring *wiring) {
    wiring->radio_in->open = true;
    wiring->speaker->started = true;
    if (wiring->radio_out) wiring->radio_out->started = true;
}

bool hfv_wiring_close(hfv_wiring *wiring) {
    hfv_error error;
    hfv_rig_close(wiring->rig);
    bool closed = hfv_ptt_close(wiring->ptt, &error);
    if (!closed) hfv_print_error("%s", error.text);
    hfv_port *const ports[] = {wiring->radio_out, wiring->speaker, wiring->microphone,
                               wiring->radio_in};
    for (size_t i = 0; i < HFV_COUNT(ports); i++) {
        const bool was_told = ports[i] && ports[i]->failed;
        if (hfv_port_close(ports[i], &error)) continue;
        if (!was_told) hfv_print_error("%s", error.text);
        closed = false;
    }
    return closed;
}
