#include "apps/talk/settings.h"

#include "apps/options/device_options.h"
#include "apps/options/endpoint_options.h"
#include "apps/options/rig_options.h"
#include "apps/talk/engine/reserve.h"
#include "dsp/maths.h"

#include <hfvoice/receiver.h>

#include <string.h>

#define TALK_OPTION(name, value_name, parser, field, help)                                         \
    HFV_OPTION(name, value_name, parser, hfv_talk_settings, field, help)

static const char *const endpoint_beginnings[] = {"audio:", "soapy:", "loopback", NULL};
static const char *const headset_beginnings[] = {"audio:", "web", NULL};
static const char *const microphone_channel_names[] = {"", "left", "right", NULL};

static bool parse_mode(const hfv_option *option, const char *text, void *field, hfv_error *error) {
    hfv_mode *mode = field;
    const hfv_option *digital = &hfv_transmit_options[0];
    (void)option;
    *mode = hfv_talk_mode_named(text);
    if (*mode != HFV_MODE_AUTO || digital->parse(digital, text, field, error)) return true;
    return hfv_fail_usage(error, "%s (plain speech is ssb)", error->text);
}

static bool parse_message(const hfv_option *option, const char *text, void *field,
                          hfv_error *error) {
    hfv_saved_messages *messages = field;
    if (messages->count == HFV_MOST_MESSAGES)
        return hfv_fail_usage(error, "there are keys for only %d messages", HFV_MOST_MESSAGES);
    return hfv_parse_text(option, text, &messages->paths[messages->count++], error);
}

static const hfv_option mode_option[] = {
    {TALK_OPTION("mode", "MODE", parse_mode, mode,
                 "what to send: any mode of tx, or ssb for plain speech (2400)"),
     .choices = hfv_sent_mode_names},
    {0}};

static const hfv_option keyer_options[] = {
    {TALK_OPTION("message", "FILE", parse_message, messages,
                 "recorded speech for the keys 1 to 9; give it once for each"),
     .repeats = true},
    {TALK_OPTION("repeat-count", "N", hfv_parse_int, repeat_count,
                 "how often a message that is to be repeated is sent at most (5)"),
     .low = 1, .high = 100},
    {TALK_OPTION("repeat-gap", "S", hfv_parse_number, repeat_gap_s,
                 "how long to listen for an answer between those times (6)"),
     .low = 1, .high = 3600},
    {TALK_OPTION("morse-id", "S", hfv_parse_number, morse_interval_s,
                 "end a transmission with --call in Morse, if this long has passed since the last"),
     .high = 86400},
    {TALK_OPTION("morse-wpm", "N", hfv_parse_number, morse_wpm, "its speed (20)"), .low = 5,
     .high = 40},
    {0}};

static const hfv_option logbook_options[] = {
    {TALK_OPTION("logbook", "FILE", hfv_parse_text, logbook,
                 "the log of stations heard and worked (with a real radio, "
                 "~/.local/share/hfvoice/logbook.jsonl)")},
    {TALK_OPTION("no-logbook", NULL, hfv_parse_on, no_logbook, "keep no such log")},
    {0}};

static const hfv_option station_options[] = {
    {TALK_OPTION("radio", "ENDPOINT", hfv_parse_text, radio,
                 "the rig's sound card, an SDR, or loopback to hear yourself"),
     .choices = endpoint_beginnings},
    {TALK_OPTION("radio-in", "ENDPOINT", hfv_parse_text, radio_in,
                 "where the received signal comes from, if that is another device"),
     .choices = endpoint_beginnings},
    {TALK_OPTION("radio-out", "ENDPOINT", hfv_parse_text, radio_out,
                 "where the signal to be sent goes"),
     .choices = endpoint_beginnings},
    {TALK_OPTION("mic", "ENDPOINT", hfv_parse_text, microphone,
                 "the microphone, or web for a browser's (audio:default)"),
     .choices = headset_beginnings},
    {TALK_OPTION("mic-channel", "WHICH", hfv_parse_choice, microphone_channel,
                 "its channel, left or right; --in-channel is the radio's"),
     .choices = microphone_channel_names},
    {TALK_OPTION("speaker", "ENDPOINT", hfv_parse_text, speaker,
                 "the speaker or headphones, or web for the browsers' (audio:default)"),
     .choices = headset_beginnings},
    {TALK_OPTION("mic-gain", "DB", hfv_parse_number, microphone_gain_db,
                 "make the microphone louder or softer (0)"),
     .low = -HFV_MOST_GAIN_DB, .high = HFV_MOST_GAIN_DB},
    {TALK_OPTION("speaker-gain", "DB", hfv_parse_number, speaker_gain_db,
                 "the same for the speaker (0)"),
     .low = -HFV_MOST_GAIN_DB, .high = HFV_MOST_GAIN_DB},
    {TALK_OPTION("monitor", NULL, hfv_parse_on, monitor,
                 "hear the band between digital transmissions")},
    {TALK_OPTION("socket", "PATH", hfv_parse_text, socket_path,
                 "a Unix socket that takes the lines of standard input, and gives JSON events")},
    {TALK_OPTION("reconnect", NULL, hfv_parse_on, reconnect,
                 "wait, unkeyed, for a lost sound card or SDR to come back")},
    {TALK_OPTION("full-duplex", NULL, hfv_parse_on, full_duplex,
                 "go on listening while transmitting")},
    {TALK_OPTION("reserve", "MS", hfv_parse_ms_as_s, reserve_s,
                 "sound kept in hand against a busy machine; raise it if there are dropouts (20)"),
     .low = 5, .high = 1000},
    {TALK_OPTION("lookahead", "S", hfv_parse_number, lookahead_s,
                 "how long the receiver may wait; more hears deeper, and later (0.045)"),
     .high = HFV_RX_MAX_LOOKAHEAD_S},
    {TALK_OPTION("record", "FILE", hfv_parse_text, speech_recording,
                 "record the speech that is heard")},
    {TALK_OPTION("record-radio", "FILE", hfv_parse_text, signal_recording,
                 "record the radio's audio, which rx can decode later")},
    {TALK_OPTION("config", "FILE", hfv_parse_text, file,
                 "the settings file (~/.config/hfvoice/talk.conf)")},
    {TALK_OPTION("no-config", NULL, hfv_parse_on, no_file, "read no settings file")},
    {0}};

static const hfv_option tune_option[] = {
    {TALK_OPTION("tune", "HZ", hfv_parse_frequency, tune_hz,
                 "move the rig or the SDR to this dial at the start"),
     .low = 1, .high = 100e9},
    {0}};

const hfv_option_group hfv_talk_groups[] = {
    {"Station", station_options, 0},
    {"Keying", hfv_ptt_option_table, offsetof(hfv_talk_settings, endpoint)},
    {NULL, hfv_station_ptt_options, offsetof(hfv_talk_settings, endpoint)},
    {"The dial", tune_option, 0},
    {NULL, hfv_rig_options, offsetof(hfv_talk_settings, endpoint)},
    {"Signal", mode_option, 0},
    {NULL, hfv_transmit_options + 1, offsetof(hfv_talk_settings, signal)}, /* All but its --mode. */
    {"Voice keyer and Morse", keyer_options, 0},
    {"In a browser", hfv_web_options, offsetof(hfv_talk_settings, web)},
    {"Speech", hfv_front_end_options, offsetof(hfv_talk_settings, front_end)},
    {"The radio", hfv_tuning_options, offsetof(hfv_talk_settings, endpoint)},
    {NULL, hfv_signal_input_options, offsetof(hfv_talk_settings, endpoint)},
    {NULL, hfv_signal_output_options, offsetof(hfv_talk_settings, endpoint)},
    {NULL, hfv_card_options, offsetof(hfv_talk_settings, endpoint)},
    {NULL, hfv_sdr_options, offsetof(hfv_talk_settings, endpoint)},
    {NULL, hfv_sdr_transmit_options, offsetof(hfv_talk_settings, endpoint)},
    {"The loopback's channel", hfv_channel_options, offsetof(hfv_talk_settings, channel)},
    {"Report", hfv_report_options, offsetof(hfv_talk_settings, report)},
    {NULL, logbook_options, 0},
    {0}};

void hfv_talk_settings_init(void *user) {
    hfv_talk_settings *settings = user;
    settings->microphone = settings->speaker = "audio:default";
    settings->tune_hz = NAN;
    settings->reserve_s = HFV_DEFAULT_RESERVE_S;
    settings->lookahead_s = HFV_RX_LIVE_LOOKAHEAD_S;
    settings->repeat_count = 5;
    settings->repeat_gap_s = 6;
    settings->morse_interval_s = NAN;
    settings->morse_wpm = 20;
    hfv_tx_config_init(&settings->signal, sizeof settings->signal);
    hfv_endpoint_defaults(&settings->endpoint);
}

bool hfv_is_named(const char *endpoint, const char *name) {
    return endpoint && strcmp(endpoint, name) == 0;
}

bool hfv_talk_is_loopback(const hfv_talk_settings *settings) {
    return hfv_is_named(settings->radio_in, "loopback");
}

bool hfv_talk_can_send(const hfv_talk_settings *settings) {
    return settings->endpoint.devices.ptt.spelling || hfv_talk_is_loopback(settings);
}

bool hfv_talk_takes_stdin(const hfv_talk_settings *settings) {
    return hfv_is_named(settings->radio_in, "-");
}

bool hfv_talk_takes_stdout(const hfv_talk_settings *settings) {
    const char *const outputs[] = {settings->speaker,
                                   hfv_talk_can_send(settings) ? settings->radio_out : NULL,
                                   settings->speech_recording, settings->signal_recording};
    for (size_t i = 0; i < HFV_COUNT(outputs); i++)
        if (outputs[i] && hfv_output_is_stdout(outputs[i])) return true;
    return false;
}
