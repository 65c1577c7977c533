#include "apps/rx/traffic.h"

#include "apps/interrupt.h"
#include "apps/rx/archive/entry.h"
#include "apps/rx/archive/piece.h"
#include "apps/rx/dibits.h"
#include "dsp/maths.h"

#include <stdlib.h>
#include <string.h>

struct hfv_open_transmission {
    hfv_open_transmission *next;
    unsigned receiver_id;
    unsigned id;         /* From 1 in the recording, through restarts of the receiver. */
    double stream_utc_s; /* As it stood when the transmission began. */
    hfv_level_mark level_at_start;
    double end_s; /* So far, in the receiver's time. */
    bool frames_begun;
    bool saving;
    hfv_archive_entry saved;
    hfv_piece piece;
};

static void forward_to_outlet(void *user, const void *record, size_t size) {
    const hfv_outlet *outlet = user;
    hfv_sequencer_put(outlet->sequencer, outlet->lane, record, size);
}

bool hfv_traffic_init(hfv_traffic *traffic, const hfv_rx_settings *settings,
                      const hfv_rx_origin *origin, hfv_error *error) {
    *traffic = (hfv_traffic){.settings = settings, .origin = *origin};
    traffic->lanes = hfv_sequencer_create(forward_to_outlet, &traffic->origin.outlet);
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
    heard.file = traffic->origin.file;
    return heard;
}

static hfv_record record_of(hfv_record_kind kind, const hfv_traffic *traffic,
                            const hfv_open_transmission *open, const hfv_transmission *signal) {
    return (hfv_record){.kind = kind, .transmission.heard = heard_of(traffic, open, *signal)};
}

static void put_now(const hfv_traffic *traffic, const hfv_record *record) {
    hfv_record_put(traffic->origin.outlet.sequencer, traffic->origin.outlet.lane, record);
}

static void stop_saving(hfv_traffic *traffic, hfv_open_transmission *open, const hfv_error *error) {
    keep_first_failure(traffic, error);
    open->saving = false;
}

static void start_saving(hfv_traffic *traffic, hfv_open_transmission *open, const hfv_heard *heard,
                         double start_s) {
    const hfv_entry_request request = {.archive = traffic->origin.archive,
                                       .recording = traffic->origin.fingerprint,
                                       .heard = heard,
                                       .history = &traffic->history,
                                       .start_s = start_s};
    hfv_error error;
    open->saving = true;
    hfv_piece_begin(&open->piece, heard, start_s);
    if (!hfv_archive_entry_open(&open->saved, &request, &error)) stop_saving(traffic, open, &error);
}

static void pass_on(hfv_traffic *traffic, hfv_open_transmission *open, const hfv_record *record) {
    const hfv_rx_settings *settings = traffic->settings;
    if (settings->speech_path || settings->frames_path || settings->soft_path ||
        settings->dibits_path)
        hfv_record_put(traffic->lanes, open->id - 1, record);
    if (!open->saving || hfv_rx_outputs_write(&open->saved.outputs, record)) return;
    hfv_error error;
    hfv_rx_outputs_finish(&open->saved.outputs, &error);
    stop_saving(traffic, open, &error);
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
    open->level_at_start = hfv_input_level_at(&traffic->level, signal->start_s);
    open->next = traffic->open;
    traffic->open = open;
    hfv_record record = record_of(HFV_RECORD_START, traffic, open, signal);
    put_now(traffic, &record);
    record.kind = HFV_RECORD_SOFT_BEGIN;
    pass_on(traffic, open, &record);
    record.kind = HFV_RECORD_DIBITS_BEGIN;
    pass_on(traffic, open, &record);
    if (traffic->origin.archive)
        start_saving(traffic, open, &record.transmission.heard, signal->start_s);
}

/* Waits for the first frame, by when the mode is settled. */
static void begin_frames(hfv_traffic *traffic, hfv_open_transmission *open,
                         const hfv_transmission *signal) {
    open->end_s = signal->end_s;
    if (open->frames_begun) return;
    open->frames_begun = true;
    const hfv_record record = record_of(HFV_RECORD_FRAMES_BEGIN, traffic, open, signal);
    hfv_error error;
    if (open->saving && !hfv_archive_entry_begin(&open->saved, signal->mode, traffic->origin.live,
                                                 &traffic->settings->endpoint, &error))
        stop_saving(traffic, open, &error);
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
    record.speech.rate_hz = signal->speech_rate_hz;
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
    /* Data has no frames of bits to begin its entry in the archive. */
    if (signal->why == HFV_WHY_DATA) begin_frames(traffic, open, signal);
    if (traffic->plot) {
        const hfv_heard heard = heard_of(traffic, open, *signal);
        hfv_plot_log_frame(traffic->plot, &heard, frame);
    }
    if (!hfv_rx_mode_has_frames(signal->mode)) return;
    if (traffic->settings->dibits_path) {
        hfv_record line = {.kind = HFV_RECORD_DIBITS};
        hfv_dibit_line(frame, &signal->phase_map, line.text);
        pass_on(traffic, open, &line);
    }
    if (!traffic->settings->soft_path || signal->why == HFV_WHY_DATA) return;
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

/* The most precious files come first, and the loss of a later one does not cost them their row. */
static bool save_files(hfv_traffic *traffic, hfv_open_transmission *open, bool *lacks_signal) {
    hfv_error error;
    if (!hfv_archive_entry_finish(&open->saved, &error)) {
        keep_first_failure(traffic, &error);
        return false;
    }
    *lacks_signal = !hfv_archive_entry_add_signal(&open->saved, open->end_s, &error);
    if (*lacks_signal)
        keep_first_failure(traffic, &error);
    else if (!hfv_archive_entry_add_plot(&open->saved, traffic->plot, &error))
        hfv_outlet_print(&traffic->origin.outlet, HFV_RECORD_WARNING,
                         "%s; the transmission is kept without its plot", error.text);
    return true;
}

/* Names the entry in `ended`, if it is kept. */
static void finish_saving(hfv_traffic *traffic, hfv_open_transmission *open,
                          hfv_transmission_record *ended) {
    if (!open->saving || hfv_rx_abandoned(traffic->settings)) return;
    const hfv_ledger *ledger = &traffic->origin.archive->ledger;
    const char *name =
        hfv_ledger_find(ledger, HFV_LEDGER_WHOLE, hfv_transmission_fingerprint(&ended->heard));
    ended->held_before = name != NULL;
    ended->interrupted = hfv_interrupted();
    hfv_piece_follow(&open->piece, &traffic->level, ledger);
    ended->replaces = open->piece.earlier;
    if (traffic->input_ended) ended->piece = open->piece.fingerprint;
    if (name || save_files(traffic, open, &ended->lacks_signal))
        snprintf(ended->saved_name, sizeof ended->saved_name, "%s", name ? name : open->saved.name);
}

static void on_end(void *user, const hfv_transmission *signal) {
    hfv_traffic *traffic = user;
    hfv_open_transmission **link = link_to(traffic, signal), *open = *link;
    if (!open) return;
    begin_frames(traffic, open, signal);
    pass_on(traffic, open, &(hfv_record){.kind = HFV_RECORD_SPEECH_END});
    hfv_record record = record_of(HFV_RECORD_END, traffic, open, signal);
    hfv_heard *heard = &record.transmission.heard;
    heard->level =
        hfv_level_between(open->level_at_start, hfv_input_level_at(&traffic->level, signal->end_s));
    if (traffic->plot) hfv_plot_log_end(traffic->plot, heard);
    finish_saving(traffic, open, &record.transmission);
    if (traffic->plot && !traffic->settings->plot_path) hfv_plot_log_forget(traffic->plot);
    if (hfv_is_overdriven(heard->level) && !traffic->warned_of_overdrive) {
        traffic->warned_of_overdrive = true;
        hfv_rx_warn_of_overdrive(&traffic->origin.outlet, &traffic->source, heard->level);
    }
    /* A person reading of a file wants them in order. Anyone else wants each at once. */
    if (traffic->origin.live || traffic->settings->report.json)
        put_now(traffic, &record);
    else
        hfv_record_put(traffic->lanes, open->id - 1, &record);
    hfv_sequencer_close_lane(traffic->lanes, open->id - 1);
    traffic->tally.frames += signal->frames;
    traffic->tally.lost += signal->lost;
    drop(link);
}

bool hfv_traffic_attach(hfv_traffic *traffic, hfv_rx_config *config, const hfv_source_info *source,
                        double start_s) {
    const hfv_rx_settings *settings = traffic->settings;
    traffic->source = *source;
    traffic->receiver_start_s = start_s;
    config->user = traffic;
    config->on_start = on_start;
    config->on_end = on_end;
    if (settings->frames_path || settings->out_dir) config->on_frame = on_frame;
    if (settings->speech_path || settings->out_dir) config->on_speech = on_speech;
    if (settings->soft_path || settings->dibits_path || traffic->plot)
        config->on_diagnostics = on_diagnostics;
    hfv_input_level_start(&traffic->level, source->rate_hz, source->iq);
    return !traffic->origin.archive || !traffic->origin.archive->keeps_signals ||
           hfv_history_start(&traffic->history, source->rate_hz, source->iq);
}

void hfv_traffic_take_samples(hfv_traffic *traffic, const float *samples, size_t count) {
    hfv_input_level_push(&traffic->level, samples, count);
    for (hfv_open_transmission *open = traffic->open; open; open = open->next) {
        if (!open->saving) continue;
        hfv_piece_follow(&open->piece, &traffic->level, &traffic->origin.archive->ledger);
        if (open->saved.signal) hfv_signal_file_follow(open->saved.signal, open->end_s, count);
    }
    if (traffic->history.ring) hfv_history_push(&traffic->history, samples, count);
}

bool hfv_traffic_check(hfv_traffic *traffic, hfv_error *error) {
    if (traffic->failed) *error = traffic->failure;
    return !traffic->failed && hfv_sequencer_check(traffic->lanes, error);
}

void hfv_traffic_release(hfv_traffic *traffic) {
    while (traffic->open) drop(&traffic->open);
    hfv_sequencer_destroy(traffic->lanes);
    hfv_plot_log_destroy(traffic->plot);
    hfv_history_release(&traffic->history);
}
