#include "apps/demo/station.h"

#include "apps/command.h"
#include "apps/demo/sentence.h"
#include "apps/options/endpoint_options.h"
#include "apps/talk/desk.h"
#include "apps/talk/keyer/message.h"
#include "dsp/maths.h"
#include "radio/endpoint.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool write_sample(const char *path, hfv_error *error) {
    hfv_endpoint_options options;
    hfv_endpoint_defaults(&options);
    const hfv_sink_request wanted = hfv_sink_request_for(HFV_SPEECH_RATE_HZ);
    hfv_sink *sink = hfv_sink_open(path, &options, &wanted, error);
    const bool written = sink && hfv_demo_sentence_play(hfv_sink_on_samples, sink, error) &&
                         hfv_sink_finish(sink, error);
    hfv_sink_close(sink);
    return written;
}

static bool settle(hfv_talk_settings *settings, const char *address, const char *speech,
                   const char *sample, hfv_error *error) {
    const char *const options[][2] = {{"no-config", NULL},   {"no-logbook", NULL},
                                      {"radio", "loopback"}, {"mic", "web"},
                                      {"speaker", "web"},    {"call", "DEMO"},
                                      {"snr", "15"},         {"profile", "good"},
                                      {"web", address},      {"message", speech ? speech : sample}};
    hfv_arguments arguments = {.groups = hfv_talk_groups, .settings = settings};
    hfv_talk_settings_init(settings);
    settings->web.is_demo = true;
    for (size_t i = 0; i < HFV_COUNT(options); i++)
        if (!hfv_arguments_set_default(&arguments, options[i][0], options[i][1], error))
            return false;
    if (!hfv_talk_settings_check(settings, &arguments, error)) return false;
    hfv_message *trial =
        hfv_message_load(*settings->messages.paths, settings->mode, settings, error);
    const bool is_playable = trial != NULL;
    free(trial);
    return is_playable;
}

static void invite(hfv_desk *desk) {
    cJSON *ready = hfv_desk_ready_event(desk, false);
    const char *address = cJSON_GetStringValue(cJSON_GetObjectItem(ready, "web"));
    const char *const lines[] = {"", "Open this in a browser:", address ? address : "", "",
                                 "Nothing goes on the air. Ctrl-C stops the station."};
    for (size_t i = 0; i < HFV_COUNT(lines); i++)
        hfv_report_text(&desk->settings->report, "%s", lines[i]);
    cJSON_Delete(ready);
}

static hfv_exit_status operate(hfv_talk_settings *settings, hfv_error *error) {
    hfv_desk desk;
    const bool ran = hfv_desk_open(&desk, settings, error);
    if (ran) {
        invite(&desk);
        hfv_desk_run(&desk);
    }
    return !hfv_desk_close(&desk) && ran ? HFV_EXIT_FAILED : hfv_exit_status_of(ran, error);
}

hfv_exit_status hfv_demo_station_run(const char *address, const char *speech, hfv_error *error) {
    const char *temporary = getenv("TMPDIR");
    char folder[PATH_MAX / 2], sample[PATH_MAX];
    snprintf(folder, sizeof folder, "%s/hfvoice-XXXXXX",
             temporary && *temporary == '/' ? temporary : P_tmpdir);
    if (!mkdtemp(folder))
        return hfv_exit_status_of(hfv_fail(error, "%s: %s", folder, strerror(errno)), error);
    snprintf(sample, sizeof sample, "%s/Sample.wav", folder);
    hfv_talk_settings *settings = calloc(1, sizeof *settings);
    const bool ready =
        settings ? write_sample(sample, error) && settle(settings, address, speech, sample, error)
                 : hfv_fail(error, "out of memory");
    const hfv_exit_status status =
        ready ? operate(settings, error) : hfv_exit_status_of(false, error);
    free(settings);
    unlink(sample);
    rmdir(folder);
    return status;
}
