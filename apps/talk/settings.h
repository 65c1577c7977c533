/* What the command line and the settings file say about a station. */
#ifndef HFV_APPS_TALK_SETTINGS_H
#define HFV_APPS_TALK_SETTINGS_H

#include "apps/options/channel_options.h"
#include "apps/options/signal_options.h"
#include "apps/report/report.h"
#include "apps/talk/engine/mode.h"
#include "apps/talk/web/options.h"

enum { HFV_MOST_MESSAGES = 9 };
#define HFV_MOST_GAIN_DB 40.0 /* Either way. */

typedef struct {
    const char *paths[HFV_MOST_MESSAGES];
    size_t count;
} hfv_saved_messages;

typedef struct {
    const char *microphone, *speaker;
    const char *radio, *radio_in, *radio_out; /* Once checked, the last two are filled in. */
    hfv_in_channel microphone_channel;
    hfv_mode mode; /* To begin in. Once checked, `signal` has it too, unless it is SSB. */
    bool full_duplex, monitor, reconnect;
    double microphone_gain_db, speaker_gain_db;
    double tune_hz; /* NaN leaves the radio where it is. */
    const char *socket_path;
    hfv_web_settings web;
    hfv_saved_messages messages;
    int repeat_count;
    double repeat_gap_s;
    double morse_interval_s, morse_wpm; /* The first is NaN for no identification. */
    const char *logbook;
    bool no_logbook;
    double reserve_s, lookahead_s;
    const char *speech_recording, *signal_recording;
    const char *file;
    bool no_file;
    hfv_tx_config signal;
    hfv_front_end_settings front_end;
    hfv_endpoint_options endpoint; /* The radio's. */
    hfv_channel_settings channel;
    hfv_report report;
    const char *inputs[7 + HFV_MOST_MESSAGES]; /* The files that no output may replace. */
    const char *saved_outputs[5]; /* The files that the settings file names. Any may be NULL. */
} hfv_talk_settings;

extern const hfv_option_group hfv_talk_groups[];

void hfv_talk_settings_init(void *user); /* On zeroed settings. */
/* Refuses what is missing, contradictory or of no use, without touching a device. */
bool hfv_talk_settings_check(hfv_talk_settings *settings, const hfv_arguments *arguments,
                             hfv_error *error);

bool hfv_is_named(const char *endpoint, const char *name); /* False for NULL. */

/* For checked settings. */
bool hfv_talk_is_loopback(const hfv_talk_settings *settings);
bool hfv_talk_can_send(const hfv_talk_settings *settings);
bool hfv_talk_takes_stdin(const hfv_talk_settings *settings);  /* For samples. */
bool hfv_talk_takes_stdout(const hfv_talk_settings *settings); /* Likewise. */

#endif
