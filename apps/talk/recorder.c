#include "apps/talk/recorder.h"

#include "dsp/maths.h"
#include "radio/endpoint.h"
#include "radio/formats/sigmf.h"
#include "radio/io/output_file.h"
#include "radio/io/utc.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static const double tap_s = 20;

bool hfv_recorder_init(hfv_recorder *recorder, double rate_hz, hfv_board *board, hfv_error *error) {
    *recorder = (hfv_recorder){.rate_hz = rate_hz, .board = board};
    return hfv_ring_init(&recorder->tap, (size_t)(tap_s * rate_hz), 1) ||
           hfv_fail(error, "out of memory");
}

static bool open_file(hfv_recorder *recorder, const hfv_endpoint_options *options,
                      hfv_error *error) {
    hfv_endpoint_options plain = *options;
    plain.out_format = HFV_FORMAT_AUTO;
    plain.out_rate_hz = NAN;
    plain.impatient = true;
    hfv_sink_request request = hfv_sink_request_for(recorder->rate_hz);
    request.live = true;
    recorder->sink = hfv_sink_open(recorder->path.text, &plain, &request, error);
    return recorder->sink != NULL;
}

bool hfv_recorder_start(hfv_recorder *recorder, const char *path,
                        const hfv_endpoint_options *options, hfv_error *error) {
    hfv_path *own = &recorder->path;
    if (snprintf(own->text, sizeof own->text, "%s", path) >= (int)sizeof own->text)
        return hfv_fail(error, "the name is too long: %s", path);
    return open_file(recorder, options, error);
}

bool hfv_recorder_start_new(hfv_recorder *recorder, const hfv_endpoint_options *options,
                            hfv_error *error) {
    const hfv_date now = hfv_utc_to_date(hfv_utc_now());
    char ordinal[16] = "";
    for (unsigned attempt = 2;; attempt++) {
        snprintf(recorder->path.text, sizeof recorder->path.text,
                 "hfvoice-%04d%02d%02dT%02d%02d%02dZ%s.wav", now.year, now.month, now.day, now.hour,
                 now.minute, (int)now.second, ordinal);
        if (lstat(recorder->path.text, &(struct stat){0}) != 0)
            return open_file(recorder, options, error);
        snprintf(ordinal, sizeof ordinal, "_%u", attempt);
    }
}

static bool number_name(hfv_path *numbered, const char *path, unsigned number) {
    const char *base = hfv_path_base(path), *dot = strrchr(base, '.');
    const char *extension = dot && dot > base ? dot : "";
    const int stem = (int)(strlen(path) - strlen(extension));
    errno = ENAMETOOLONG;
    return snprintf(numbered->text, sizeof numbered->text, "%.*s.%u%s", stem, path, number,
                    extension) < (int)sizeof numbered->text;
}

static bool find_older_file(hfv_path *file, const char *path) {
    struct stat older;
    return !hfv_output_is_stdout(path) && strcmp(path, "/dev/stderr") != 0 &&
           strncmp(path, "/dev/fd/", 8) != 0 && stat(path, &older) == 0 && S_ISREG(older.st_mode) &&
           older.st_size > 0 && hfv_output_follow_links(file, path);
}

bool hfv_move_older_file_aside(const char *path, hfv_error *error) {
    hfv_path files[2], asides[2], companion;
    int count = find_older_file(&files[0], path);
    if (hfv_sigmf_companion(&companion, path))
        count += find_older_file(&files[count], companion.text);
    bool fine = true;
    for (unsigned number = 1, taken = 1; fine && taken; number++) {
        taken = 0;
        for (int i = 0; fine && i < count; i++) {
            fine = number_name(&asides[i], files[i].text, number);
            taken += lstat(asides[i].text, &(struct stat){0}) == 0;
        }
    }
    for (int i = 0; fine && i < count; i++) fine = rename(files[i].text, asides[i].text) == 0;
    return fine || hfv_fail(error, "cannot move the older %s aside: %s", path, strerror(errno));
}

void hfv_recorder_stop(hfv_recorder *recorder) {
    hfv_error error;
    if (recorder->sink && !hfv_sink_finish(recorder->sink, &error))
        hfv_board_tell(recorder->board, HFV_EVENT_FAULT, "the recording has stopped: %s",
                       error.text);
    hfv_sink_close(recorder->sink);
    recorder->sink = NULL;
}

void hfv_recorder_run(hfv_recorder *recorder, hfv_samples_fn *on_samples, void *user) {
    float samples[4096];
    for (size_t count; (count = hfv_ring_read(&recorder->tap, samples, HFV_COUNT(samples)));) {
        if (on_samples) on_samples(user, samples, count);
        if (recorder->sink && !hfv_sink_write(recorder->sink, samples, count))
            hfv_recorder_stop(recorder);
    }
}

void hfv_recorder_free(hfv_recorder *recorder) {
    hfv_sink_close(recorder->sink);
    hfv_ring_free(&recorder->tap);
}
