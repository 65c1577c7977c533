#include "apps/rx/traffic.h"

#include "apps/rx/archive.h"
#include "dsp/maths.h"

#include <stdlib.h>
#include <string.h>

struct hfv_open_transmission {
    hfv_open_transmission *next;
    unsigned receiver_id;
    unsigned id;         /* From 1 in the recording, through restarts of the receiver. */
    double stream_utc_s; /* As it stood when the transmission began. */
    bool frames_begun;
    bool saving;
    hfv_archive_entry saved;
};

static void forward_to_outlet(void *user, const void *record, size_t size) {
    const hfv_outlet *outlet = user;
    hfv_sequencer_put(outlet->sequencer, outlet->lane, record, size);
}

bool hfv_traffic_init(hfv_traffic *traffic, const hfv_rx_settings *settings, const char *file,
                      hfv_outlet outlet, bool live, hfv_error *error) {
    *traffic = (hfv_traffic){.settings = settings, .file = file, .outlet = outlet, .live = live};
    traffic->lanes = hfv_sequencer_create(forward_to_outlet, &traffic->outlet);
    return traffic->lanes || hfv_fail(error, "%s", hfv_status_text(HFV_ERR_MEMORY));
}

static void keep_first_failure(hfv_traffic *traffic, const hfv_error *error) {
    if (!traffic->failed) traffic->failure = *error;
    traffic->failed = true;
}

static hfv_open_transmission **link_to(hfv_traffic *traffic, const hfv_transmission *signal) {
    hfv_open_transmission **link = &traffic->open;
    while (*link && (*link)->receiver_id != signal->id) link = &(*link)->next;
    return link;
}

static hfv_heard heard_of(const hfv_traffic *traffic, const hfv_open_transmission *open,
                          hfv_transmission signal) {
    signal.id = open->id;
    signal.start_s += traffic->receiver_start_s;
    signal.end_s += traffic->receiver_start_s;
    hfv_heard heard = hfv_heard_in(&signal, &traffic->source);
    heard.utc_s = open->stream_utc_s + signal.start_s;
    heard.file = traffic->file;
    return heard;
}

static hfv_record record_of(hfv_record_kind kind, const hfv_traffic *traffic,
                            const hfv_open_transmission *open, const hfv_transmission *signal) {
    hfv_record record = {.kind = kind, .transmission.heard = heard_of(traffic, open, *signal)};
    if (open->saving)
        memcpy(record.transmission.saved_name, open->saved.name, HFV_SAVED_NAME_BYTES);
    return record;
}

static void stop_saving(hfv_traffic *traffic, hfv_open_transmission *open) {
    hfv_error error;
    if (!hfv_archive_entry_finish(&open->saved, &error)) {
        keep_first_failure(traffic, &error);
        open->saving = false;
    }
}

static void pass_on(hfv_traffic *traffic, hfv_open_transmission *open, const hfv_record *record) {
    const hfv_rx_settings *settings = traffic->settings;
    if (settings->speech_path || settings->frames_path || settings->soft_path)
        hfv_record_put(traffic->lanes, open->id - 1, record);
    if (open->saving && !hfv_rx_outputs_write(&open->saved.outputs, record))
        stop_saving(traffic, open);
}

static void on_start(void *user, const hfv_transmission *signal) {
    hfv_traffic *traffic = user;
    hfv_open_transmission *open = calloc(1, sizeof *open);
    if (!open) {
        traffic->failed = !hfv_fail(&traffic->failure, "%s", hfv_status_text(HFV_ERR_MEMORY));
        return;
    }
    open->receiver_id = signal->id;
    open->id = ++traffic->tally.transmissions;
    open->stream_utc_s = traffic->source.utc_s;
    open->next = traffic->open;
    traffic->open = open;
    hfv_record record = record_of(HFV_RECORD_START, traffic, open, signal);
    hfv_record_put(traffic->outlet.sequencer, traffic->outlet.lane, &record);
    record.kind = HFV_RECORD_SOFT_BEGIN;
    pass_on(traffic, open, &record);
}

/* Waits for the first frame, by when the mode is settled. */
static void begin_frames(hfv_traffic *traffic, hfv_open_transmission *open,
                         const hfv_transmission *signal) {
    if (open->frames_begun) return;
    open->frames_begun = true;
    const hfv_rx_settings *settings = traffic->settings;
    const hfv_record record = record_of(HFV_RECORD_FRAMES_BEGIN, traffic, open, signal);
    if (settings->out_dir) {
        hfv_error error;
        open->saving =
            hfv_archive_entry_open(&open->saved, settings->out_dir, &record.transmission.heard,
                                   traffic->live, &settings->endpoint, &error);
        if (!open->saving) keep_first_failure(traffic, &error);
    }
    pass_on(traffic, open, &record);
}

static void on_frame(void *user, const hfv_transmission *signal, const hfv_rx_frame *frame) {
    hfv_open_transmission *open = *link_to(user, signal);
    if (!open) return;
    begin_frames(user, open, signal);
    pass_on(user, open, &(hfv_record){.kind = HFV_RECORD_FRAME, .frame = *frame});
}

static void on_speech(void *user, const hfv_transmission *signal, const float *speech,
                      size_t count) {
    hfv_open_transmission *open = *link_to(user, signal);
    if (!open) return;
    begin_frames(user, open, signal);
    hfv_record record;
    record.kind = HFV_RECORD_SPEECH;
    for (size_t at = 0; at < count; at += record.speech.count) {
        record.speech.count = hfv_min_size(count - at, HFV_RECORD_SPEECH_SAMPLES);
        memcpy(record.speech.samples, speech + at, record.speech.count * sizeof *speech);
        pass_on(user, open, &record);
    }
}

static void on_diagnostics(void *user, const hfv_transmission *signal,
                           const hfv_rx_diagnostics *frame) {
    hfv_traffic *traffic = user;
    hfv_open_transmission *open = *link_to(traffic, signal);
    if (!open) return;
    if (traffic->plot) {
        const hfv_heard heard = heard_of(traffic, open, *signal);
        hfv_plot_log_frame(traffic->plot, &heard, frame);
    }
    if (!traffic->settings->soft_path) return;
    hfv_record record = {.kind = HFV_RECORD_SOFT, .soft.number = frame->number};
    memcpy(record.soft.log_ratios, frame->log_ratios, sizeof frame->log_ratios);
    memcpy(record.soft.dibit_log_ratios, frame->dibit_log_ratios, sizeof frame->dibit_log_ratios);
    pass_on(traffic, open, &record);
}

static void drop(hfv_open_transmission **link) {
    hfv_open_transmission *open = *link;
    *link = open->next;
    hfv_archive_entry_close(&open->saved);
    free(open);
}

static void on_end(void *user, const hfv_transmission *signal) {
    hfv_traffic *traffic = user;
    hfv_open_transmission **link = link_to(traffic, signal), *open = *link;
    if (!open) return;
    begin_frames(traffic, open, signal);
    if (open->saving) stop_saving(traffic, open);
    const hfv_record record = record_of(HFV_RECORD_END, traffic, open, signal);
    if (traffic->plot) hfv_plot_log_end(traffic->plot, &record.transmission.heard);
    hfv_error error;
    if (open->saving &&
        !hfv_transmission_page_save(traffic->plot, open->saved.plot_path, NULL, &error))
        keep_first_failure(traffic, &error);
    /* A person reading of a file wants them in order. Anyone else wants each at once. */
    if (traffic->live || traffic->settings->report.json)
        hfv_record_put(traffic->outlet.sequencer, traffic->outlet.lane, &record);
    else
        hfv_record_put(traffic->lanes, open->id - 1, &record);
    hfv_sequencer_close_lane(traffic->lanes, open->id - 1);
    traffic->tally.frames += signal->frames;
    traffic->tally.lost += signal->lost;
    drop(link);
}

void hfv_traffic_attach(hfv_traffic *traffic, hfv_rx_config *config, const hfv_source_info *source,
                        double start_s) {
    const hfv_rx_settings *settings = traffic->settings;
    traffic->source = *source;
    traffic->receiver_start_s = start_s;
    config->user = traffic;
    config->on_start = on_start;
    config->on_end = on_end;
    if (settings->frames_path || settings->out_dir) config->on_frame = on_frame;
    if (settings->speech_path || settings->out_dir) config->on_speech = on_speech;
    if (settings->soft_path || traffic->plot) config->on_diagnostics = on_diagnostics;
}

bool hfv_traffic_check(hfv_traffic *traffic, hfv_error *error) {
    if (traffic->failed) *error = traffic->failure;
    return !traffic->failed && hfv_sequencer_check(traffic->lanes, error);
}

void hfv_traffic_release(hfv_traffic *traffic) {
    while (traffic->open) drop(&traffic->open);
    hfv_sequencer_destroy(traffic->lanes);
    hfv_plot_log_destroy(traffic->plot);
}
