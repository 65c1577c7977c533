/* What the command line and the settings file say about a station. */
#ifndef HFV_APPS_TALK_SETTINGS_H
#define HFV_APPS_TALK_SETTINGS_H

#include "apps/options/channel_options.h"
#include "apps/options/signal_options.h"
#include "apps/report/report.h"

typedef struct {
    const char *microphone, *speaker;
    const char *radio, *radio_in, *radio_out; /* Once checked, the last two are filled in. */
    hfv_in_channel microphone_channel;
    bool full_duplex;
    double reserve_s, lookahead_s;
    const char *speech_recording, *signal_recording;
    const char *file;
    bool no_file;
    hfv_tx_config signal;
    hfv_front_end_settings front_end;
    hfv_endpoint_options endpoint; /* The radio's. */
    hfv_channel_settings channel;
    hfv_report report;
    const char *inputs[4]; /* The files that no output may replace. */
} hfv_talk_settings;

extern const hfv_option_group hfv_talk_groups[];

void hfv_talk_settings_init(void *user); /* On zeroed settings. */
/* Refuses what is missing, contradictory or of no use, without touching a device. */
bool hfv_talk_settings_check(hfv_talk_settings *settings, const hfv_arguments *arguments,
                             hfv_error *error);

/* For checked settings. */
bool hfv_talk_is_loopback(const hfv_talk_settings *settings);
bool hfv_talk_can_send(const hfv_talk_settings *settings);
bool hfv_talk_takes_stdin(const hfv_talk_settings *settings);  /* For samples. */
bool hfv_talk_takes_stdout(const hfv_talk_settings *settings); /* Likewise. */

#endif
