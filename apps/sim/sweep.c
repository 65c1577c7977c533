#include "apps/sim/sweep.h"

#include "apps/options/endpoint_options.h"
#include "apps/report/transmission.h"
#include "apps/sim/simulated_link.h"
#include "apps/speech_input.h"
#include "radio/endpoint.h"

#include <dirent.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_SPEECH_HOURS = 2 };

const hfv_option hfv_sweep_options[] = {
    [HFV_AXIS_MODE] = {HFV_OPTION("mode", "M", hfv_parse_choice_list, hfv_sweep, modes,
                                  "2400 (the default), 800, or both with a comma between"),
                       .choices = hfv_sent_mode_names},
    [HFV_AXIS_LOOKAHEAD] = {HFV_OPTION("lookahead", "S", hfv_parse_number_list, hfv_sweep,
                                       lookaheads_s,
                                       "how far the receiver may look ahead; 1 by default, as rx "
                                       "does on a file, and talk has 0.045"),
                            .high = HFV_RX_MAX_LOOKAHEAD_S},
    {HFV_OPTION("seconds", "N", hfv_parse_number, hfv_sweep, seconds,
                "how much to send at each point, preambles aside; 60 by default"),
     .low = 0.1, .high = 1e7},
    {HFV_OPTION("over", "S", hfv_parse_number, hfv_sweep, over_s,
                "the most of that in one transmission; 5 by default"),
     .low = 0.2, .high = 600},
    {HFV_OPTION("speech", "FILE", hfv_parse_text, hfv_sweep, speech_path,
                "sends this recording, or the WAV and FLAC files of this folder, in place of "
                "random bits, and reports STOI")},
    {HFV_OPTION("no-clip", NULL, hfv_parse_on, hfv_sweep, no_clip,
                "sends the exact signal, as the baseline always does")},
    {HFV_OPTION("no-baseline", NULL, hfv_parse_on, hfv_sweep, no_baseline,
                "leaves out the textbook receiver")},
    {0}};

void hfv_sweep_set_defaults(hfv_sweep *sweep) {
    sweep->modes = (hfv_number_list){1, {HFV_MODE_2400}};
    sweep->lookaheads_s = (hfv_number_list){1, {HFV_RX_MAX_LOOKAHEAD_S}};
    sweep->seconds = 60;
    sweep->over_s = 5;
}

/* The channel starts afresh with each transmission, so a slower fault would pass for harmless. */
static bool check_faults_are_met(const hfv_channel_point *point, double over_s, hfv_error *error) {
    const double drop_every_s = point->values[HFV_PARAMETER_DROP_EVERY];
    const double swing_period_s = point->values[HFV_PARAMETER_SWING_PERIOD];
    if (drop_every_s > over_s)
        return hfv_fail_usage(error,
                              "a transmission of %g s would end before a drop every %g s came: "
                              "give a longer --over and --seconds",
                              over_s, drop_every_s);
    if (swing_period_s / 2 > over_s)
        return hfv_fail_usage(error,
                              "a transmission of %g s would end before a swing of %g s reached its "
                              "depth: give a longer --over and --seconds",
                              over_s, swing_period_s);
    return true;
}

bool hfv_sweep_plan(hfv_sweep *sweep, hfv_error *error) {
    if (!hfv_channel_options_check(&sweep->channel, true, error)) return false;
    const double channels = hfv_channel_point_count(&sweep->channel);
    const double points = channels * (double)(sweep->modes.count * sweep->lookaheads_s.count);
    const double trials_per_point = ceil(sweep->seconds / sweep->over_s - 1e-9);
    if (points * trials_per_point > HFV_MAX_TRIALS)
        return hfv_fail_usage(error,
                              "that is %.0f transmissions, and a sweep may hold %d: take fewer "
                              "points or --seconds, or a longer --over",
                              points * trials_per_point, HFV_MAX_TRIALS);
    for (size_t i = 0; i < (size_t)channels; i++) {
        const hfv_channel_point point = hfv_channel_point_at(&sweep->channel, i);
        if (!hfv_channel_point_check(&point, HFV_SWEEP_RATE_HZ, false, error) ||
            !check_faults_are_met(&point, fmin(sweep->seconds, sweep->over_s), error))
            return false;
    }
    sweep->point_count = (size_t)points;
    sweep->trials_per_point = (size_t)trials_per_point;
    sweep->trial_count = sweep->point_count * sweep->trials_per_point;
    return true;
}

static bool append_speech(hfv_sample_buffer *speech, const char *path, hfv_error *error) {
    hfv_endpoint_options options;
    hfv_endpoint_defaults(&options);
    const hfv_speech_request request = {
        .on_speech = hfv_sample_buffer_append, .user = speech, .give_up = &speech->full};
    hfv_source *source = hfv_speech_input_open(path, &options, error);
    const bool read = source && hfv_speech_input_read(source, &request, error);
    hfv_source_close(source);
    return read && (!speech->full || hfv_fail(error, "%s: a sweep can hold only %d hours of speech",
                                              path, MAX_SPEECH_HOURS));
}

static int is_recording(const struct dirent *entry) {
    const char *dot = strrchr(entry->d_name, '.');
    return entry->d_name[0] != '.' && dot &&
           (strcasecmp(dot, ".wav") == 0 || strcasecmp(dot, ".flac") == 0);
}

/* Not alphasort(), whose order follows the locale. */
static int by_name(const struct dirent **a, const struct dirent **b) {
    return strcmp((*a)->d_name, (*b)->d_name);
}

static bool load_speech(hfv_sample_buffer *speech, const char *path, hfv_error *error) {
    if (hfv_endpoint_kind_of(path) != HFV_ENDPOINT_FILE)
        return hfv_fail_usage(error, "--speech must be a file or a folder");
    speech->limit = (size_t)MAX_SPEECH_HOURS * 3600 * HFV_SPEECH_RATE_HZ;
    struct dirent **entries;
    const int count = scandir(path, &entries, is_recording, by_name);
    if (count < 0) return append_speech(speech, path, error);
    bool read = count > 0 || hfv_fail(error, "%s: there are no WAV or FLAC files in it", path);
    for (int i = 0; i < count; i++) {
        char file[PATH_MAX + NAME_MAX + 2];
        snprintf(file, sizeof file, "%s/%s", path, entries[i]->d_name);
        read = read && append_speech(speech, file, error);
        free(entries[i]);
    }
    free(entries);
    return read;
}

static bool is_silent(const hfv_sample_buffer *speech) {
    for (size_t i = 0; i < speech->count; i++)
        if (speech->samples[i] != 0) return false;
    return true;
}

bool hfv_sweep_load(hfv_sweep *sweep, hfv_error *error) {
    const char *path = sweep->speech_path;
    if (path && !load_speech(&sweep->speech, path, error)) return false;
    if (path && is_silent(&sweep->speech)) return hfv_fail(error, "%s: it is silent", path);
    return hfv_interference_load(&sweep->interference, sweep->channel.interference_path,
                                 HFV_SWEEP_RATE_HZ, false, error);
}

void hfv_sweep_unload(hfv_sweep *sweep) {
    free(sweep->speech.samples);
    sweep->speech = (hfv_sample_buffer){0};
    hfv_interference_free(&sweep->interference);
}

hfv_sweep_point hfv_sweep_point_at(const hfv_sweep *sweep, size_t index) {
    const size_t channels = (size_t)hfv_channel_point_count(&sweep->channel);
    const size_t receiver = index / channels, lookaheads = sweep->lookaheads_s.count;
    const size_t mode = receiver / lookaheads;
    return (hfv_sweep_point){.mode = (hfv_mode)sweep->modes.values[mode],
                             .lookahead_s = sweep->lookaheads_s.values[receiver % lookaheads],
                             .channel = hfv_channel_point_at(&sweep->channel, index % channels)};
}

const hfv_number_list *hfv_sweep_axis(const hfv_sweep *sweep, size_t axis) {
    if (axis >= HFV_AXIS_CHANNEL) return &sweep->channel.lists[axis - HFV_AXIS_CHANNEL];
    return axis == HFV_AXIS_MODE ? &sweep->modes : &sweep->lookaheads_s;
}

const hfv_option *hfv_sweep_axis_option(size_t axis) {
    return axis >= HFV_AXIS_CHANNEL ? &hfv_channel_options[axis - HFV_AXIS_CHANNEL]
                                    : &hfv_sweep_options[axis];
}

double hfv_sweep_value(const hfv_sweep_point *point, size_t axis) {
    if (axis >= HFV_AXIS_CHANNEL) return point->channel.values[axis - HFV_AXIS_CHANNEL];
    return axis == HFV_AXIS_MODE ? (double)point->mode : point->lookahead_s;
}

hfv_value_text hfv_sweep_value_text(size_t axis, double value) {
    hfv_value_text result = {""};
    if (axis == HFV_AXIS_MODE)
        snprintf(result.text, sizeof result.text, "%s", hfv_mode_name((hfv_mode)value));
    else if (axis == HFV_AXIS_PROFILE)
        snprintf(result.text, sizeof result.text, "%s",
                 isnan(value) ? "custom" : hfv_channel_profile_name((size_t)value));
    else if (isfinite(value))
        snprintf(result.text, sizeof result.text, "%.15g", value + 0.0);
    return result;
}
