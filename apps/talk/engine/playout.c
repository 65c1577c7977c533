#include "apps/talk/engine/playout.h"

#include "apps/talk/engine/backlog.h"
#include "apps/talk/engine/reserve.h"
#include "dsp/maths.h"

#include <stdlib.h>

typedef struct {
    hfv_backlog *backlog;
    hfv_resampler *to_speaker, *to_record, *to_copy; /* The last two may be NULL. */
} speech_path;

struct hfv_playout {
    hfv_port *speaker;
    speech_path paths[HFV_SPEECH_WIDTHS];
    speech_path *path; /* NULL between sounds. */
    hfv_sound sound;
    bool speaking; /* This sound has given samples. */
    bool ran_dry;  /* It is an underrun unless what came late was the sound's very end. */
    double held_until_s;
    float gain;
    hfv_reserve reserve;
    unsigned underruns;
};

static void on_paced(void *user, const float *samples, size_t count) {
    const speech_path *path = user;
    hfv_resampler_push(path->to_speaker, samples, count);
    if (path->to_copy) hfv_resampler_push(path->to_copy, samples, count);
}

static void on_resampled(void *user, const float *samples, size_t count) {
    const hfv_playout *playout = user;
    float louder[256];
    for (size_t part; count; count -= part, samples += part) {
        part = hfv_min_size(count, HFV_COUNT(louder));
        for (size_t i = 0; i < part; i++) louder[i] = playout->gain * samples[i];
        hfv_ring_write(&playout->speaker->ring, louder, part);
    }
}

void hfv_playout_end(hfv_playout *playout) {
    const speech_path *path = playout->path;
    if (playout->speaking) {
        hfv_backlog_finish(path->backlog);
        hfv_resampler_finish(path->to_speaker);
        if (path->to_record) hfv_resampler_finish(path->to_record);
        if (path->to_copy) hfv_resampler_finish(path->to_copy);
    }
    playout->speaking = playout->ran_dry = false;
    playout->path = NULL;
}

void hfv_playout_begin(hfv_playout *playout, hfv_sound sound) {
    hfv_playout_end(playout);
    playout->sound = sound;
    playout->path = &playout->paths[sound.width];
    playout->reserve = hfv_reserve_for(playout->speaker, sound.reserve_s);
}

/* The speaker waits for a head start at first, and again whenever its queue has run dry. */
static void hold_speaker_if_dry(hfv_playout *playout) {
    hfv_port *speaker = playout->speaker;
    if (!speaker->open || hfv_port_queued_s(speaker) > 0) return;
    if (playout->speaking) {
        playout->ran_dry = true;
        hfv_reserve_raise(&playout->reserve);
    }
    speaker->open = false;
    playout->held_until_s = NAN;
}

void hfv_playout_push(hfv_playout *playout, const float *samples, size_t count) {
    const speech_path *path = playout->path;
    if (playout->sound.recorded && path->to_record)
        hfv_resampler_push(path->to_record, samples, count);
    hold_speaker_if_dry(playout);
    playout->speaking = true;
    hfv_backlog_push(path->backlog, samples, count);
}

double hfv_playout_excess_s(const hfv_playout *playout) {
    return hfv_port_queued_s(playout->speaker) - playout->reserve.now_s;
}

/* What came first must last until the next burst, and leave the reserve. */
void hfv_playout_pace(hfv_playout *playout, double now_s, double elapsed_s, double gain_db) {
    hfv_port *speaker = playout->speaker;
    hfv_backlog *backlog = playout->paths[playout->sound.width].backlog;
    const double excess_s = hfv_playout_excess_s(playout);
    playout->gain = (float)hfv_db_to_amplitude(gain_db);
    playout->underruns += playout->ran_dry;
    playout->ran_dry = false;
    if (speaker->open) {
        if (playout->speaking) hfv_backlog_note(backlog, excess_s, elapsed_s);
        return;
    }
    if (isnan(playout->held_until_s))
        playout->held_until_s =
            now_s + playout->sound.burst_s + hfv_port_draw_s(speaker) - excess_s;
    speaker->open = now_s >= playout->held_until_s;
    hfv_backlog_forget(backlog);
}

unsigned hfv_playout_underruns(const hfv_playout *playout) {
    return playout->underruns;
}

static void to_ring(void *ring, const float *samples, size_t count) {
    hfv_ring_write(ring, samples, count);
}

hfv_status hfv_tap_connect(hfv_tap tap, double rate_hz, hfv_resampler **out) {
    const hfv_resampler_config rates = {.in_rate_hz = rate_hz,
                                        .out_rate_hz = tap.rate_hz,
                                        .live = true,
                                        .on_samples = to_ring,
                                        .user = tap.ring};
    *out = NULL;
    return tap.ring ? hfv_resampler_create(&rates, out) : HFV_OK;
}

hfv_playout *hfv_playout_create(hfv_port *speaker, hfv_tap record, hfv_tap copy) {
    hfv_playout *playout = malloc(sizeof *playout);
    if (!playout) return NULL;
    *playout = (hfv_playout){.speaker = speaker, .gain = 1};
    for (hfv_speech_width width = 0; width < HFV_SPEECH_WIDTHS; width++) {
        speech_path *path = &playout->paths[width];
        const hfv_resampler_config rates = {.in_rate_hz = hfv_speech_rate_of(width),
                                            .out_rate_hz = speaker->rate_hz,
                                            .live = true,
                                            .on_samples = on_resampled,
                                            .user = playout};
        path->backlog = hfv_backlog_create(width, hfv_port_draw_s(speaker), on_paced, path);
        if (path->backlog && hfv_resampler_create(&rates, &path->to_speaker) == HFV_OK &&
            hfv_tap_connect(record, rates.in_rate_hz, &path->to_record) == HFV_OK &&
            hfv_tap_connect(copy, rates.in_rate_hz, &path->to_copy) == HFV_OK)
            continue;
        hfv_playout_destroy(playout);
        return NULL;
    }
    return playout;
}

void hfv_playout_destroy(hfv_playout *playout) {
    for (int width = 0; playout && width < HFV_SPEECH_WIDTHS; width++) {
        hfv_backlog_destroy(playout->paths[width].backlog);
        hfv_resampler_destroy(playout->paths[width].to_speaker);
        hfv_resampler_destroy(playout->paths[width].to_record);
        hfv_resampler_destroy(playout->paths[width].to_copy);
    }
    free(playout);
}
