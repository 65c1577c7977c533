#include "apps/talk/keyer/message.h"

#include "apps/options/endpoint_options.h"
#include "apps/speech_input.h"
#include "dsp/maths.h"
#include "radio/endpoint.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const double longest_s = 120; /* The desk does nothing else while it reads. */

typedef struct {
    hfv_message *message;
    size_t capacity;
    bool too_long;
} loader;

static void keep(void *user, const float *speech, size_t count) {
    loader *self = user;
    hfv_message *message = self->message;
    self->too_long |= count > self->capacity - message->count;
    if (self->too_long) return;
    memcpy(message->speech + message->count, speech, count * sizeof *speech);
    message->count += count;
}

/* A pipe or a device could keep the desk waiting for ever. */
static hfv_source *open_file(const char *path, const hfv_talk_settings *settings,
                             hfv_error *error) {
    struct stat file;
    hfv_endpoint_options options;
    hfv_endpoint_defaults(&options);
    options.on_warning = settings->endpoint.on_warning;
    options.user = settings->endpoint.user;
    if (stat(path, &file) != 0)
        hfv_fail(error, "%s: %s", path, strerror(errno));
    else if (!S_ISREG(file.st_mode) || hfv_endpoint_kind_of(path) != HFV_ENDPOINT_FILE)
        hfv_fail(error, "%s: a message must be an ordinary file", path);
    else
        return hfv_speech_input_open(path, &options, error);
    return NULL;
}

hfv_message *hfv_message_load(const char *path, hfv_mode mode, const hfv_talk_settings *settings,
                              hfv_error *error) {
    hfv_source *source = open_file(path, settings, error);
    if (!source) {
        /* In talk, --in-format and --in-rate describe the radio. */
        char *advice = strstr(error->text, "; for bare samples");
        if (advice) *advice = '\0';
        return NULL;
    }
    const hfv_speech_width width = hfv_speech_width_of(mode);
    const double most_s = fmin(longest_s, settings->endpoint.devices.ptt.limit_s);
    loader self = {.capacity = (size_t)(most_s * hfv_speech_rate_of(width)),
                   .too_long = source->info.length_s > most_s};
    self.message = malloc(sizeof *self.message + self.capacity * sizeof(float));
    if (self.message) self.message->count = 0;
    const hfv_speech_request request = {.check_level = true,
                                        .rate_hz = hfv_speech_rate_of(width),
                                        .denoise = width == HFV_NARROWBAND &&
                                                   !settings->front_end.no_denoise,
                                        .on_speech = keep,
                                        .user = &self,
                                        .give_up = &self.too_long};
    bool loaded = self.message ? hfv_speech_input_read(source, &request, error)
                               : hfv_fail(error, "out of memory");
    hfv_source_close(source);
    if (self.too_long)
        loaded = hfv_fail(error, "%s: a message may last at most %g s%s", path, most_s,
                          most_s < longest_s ? " (--tx-limit)" : "");
    if (loaded) return self.message;
    free(self.message);
    return NULL;
}
