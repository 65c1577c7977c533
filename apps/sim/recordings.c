#include "apps/sim/recordings.h"

#include "apps/options/endpoint_options.h"
#include "apps/speech_input.h"
#include "radio/io/path.h"

#include <dirent.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_HOURS = 2 };
static const double most_own_rate_hz = 48000;
static const float dither = 2.5f / 32768;

static int is_recording(const struct dirent *entry) {
    const char *name = entry->d_name;
    return name[0] != '.' &&
           (hfv_path_ends_with(name, ".wav") || hfv_path_ends_with(name, ".flac"));
}

/* Not alphasort(), whose order follows the locale. */
static int by_name(const struct dirent **a, const struct dirent **b) {
    return strcmp((*a)->d_name, (*b)->d_name);
}

bool hfv_recordings_list(hfv_recordings *list, const char *path, hfv_error *error) {
    struct dirent **entries = NULL;
    const int count = scandir(path, &entries, is_recording, by_name);
    *list = (hfv_recordings){.is_folder = count >= 0};
    if (count < 0 && errno != ENOTDIR && strcmp(path, "-") != 0)
        return hfv_fail(error, "%s: %s", path, strerror(errno));
    const size_t wanted = list->is_folder ? (size_t)count : 1;
    const char *slash = hfv_path_ends_with(path, "/") ? "" : "/";
    list->paths = calloc(wanted + 1, sizeof *list->paths);
    if (list->paths && !list->is_folder) list->count = (list->paths[0] = strdup(path)) != NULL;
    for (int i = 0; i < count; i++) {
        if (list->paths &&
            asprintf(&list->paths[list->count], "%s%s%s", path, slash, entries[i]->d_name) >= 0)
            list->count++;
        free(entries[i]);
    }
    free(entries);
    if (wanted == 0) return hfv_fail(error, "%s: there are no WAV or FLAC files in it", path);
    return list->count == wanted || hfv_fail(error, "out of memory");
}

void hfv_recordings_free(hfv_recordings *list) {
    for (size_t i = 0; i < list->count; i++) free(list->paths[i]);
    free(list->paths);
    *list = (hfv_recordings){0};
}

/* Sets `*rate_hz` if it is zero. */
static bool append(hfv_sample_buffer *speech, const char *path, double *rate_hz, hfv_error *error) {
    const double most_s = MAX_HOURS * 3600;
    hfv_endpoint_options options;
    hfv_endpoint_defaults(&options);
    hfv_source *source = hfv_speech_input_open(path, &options, error);
    if (source && *rate_hz == 0) *rate_hz = fmin(source->info.rate_hz, most_own_rate_hz);
    speech->limit = (size_t)(most_s * *rate_hz);
    const hfv_speech_request request = {.rate_hz = *rate_hz,
                                        .on_speech = hfv_sample_buffer_append,
                                        .user = speech,
                                        .give_up = &speech->full};
    if (source && source->info.length_s > most_s + 1) speech->full = true;
    const bool read = source && hfv_speech_input_read(source, &request, error);
    hfv_source_close(source);
    return read && (!speech->full ||
                    hfv_fail(error, "%s: only %d hours of speech can be held", path, MAX_HOURS));
}

bool hfv_recording_append(hfv_sample_buffer *speech, const char *path, double rate_hz,
                          hfv_error *error) {
    return append(speech, path, &rate_hz, error);
}

bool hfv_recording_load(hfv_sample_buffer *speech, const char *path, double *rate_hz,
                        hfv_error *error) {
    *rate_hz = 0;
    return append(speech, path, rate_hz, error);
}

size_t hfv_leading_silence(const hfv_sample_buffer *audio) {
    size_t count = 0;
    while (count < audio->count && fabsf(audio->samples[count]) < dither) count++;
    return count;
}

bool hfv_is_silent(const hfv_sample_buffer *audio) {
    float low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < audio->count && high - low < 2 * dither; i++) {
        low = fminf(low, audio->samples[i]);
        high = fmaxf(high, audio->samples[i]);
    }
    return high - low < 2 * dither;
}
